//! The workers. The page talks to the leader, which runs its study a step at a time and looks for
//! a newer one between steps. The leader's helpers run errands.

mod bell;
mod blobs;
mod crew;
mod outcomes;
mod runner;

use std::cell::{Cell, RefCell};
use std::io::BufWriter;
use std::rc::Rc;

use burstlab_export::trace_csv;
use burstlab_model::Model;
use burstlab_study::Errand;
use burstlab_study::experiments::{Preset, presets};
use js_sys::{Array, Date, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use crate::messages::{Described, PresetForm, Reply, Request, pack, unpack};
use bell::Bell;
use blobs::BlobWriter;
use runner::{Order, Runner};

/// Everything runs in plain event handlers, so a panic reaches the page as the worker's error.
pub fn serve() {
    match scope().name().as_str() {
        "helper" => help(),
        _ => lead(),
    }
}

/// Answers each errand with its progress as numbers, and then with bytes.
fn help() {
    let on_errand = Closure::<dyn Fn(MessageEvent)>::new(|event: MessageEvent| {
        let throttle = Throttle::default();
        let progress = |share: f64| {
            if throttle.lets(share) {
                post(&share.into());
            }
        };
        let answer = Errand::run(&Uint8Array::from(event.data()).to_vec(), &progress);
        post(&Uint8Array::from(&answer[..]));
    });
    scope().set_onmessage(Some(on_errand.into_js_value().unchecked_ref()));
}

fn lead() {
    let (bell, newest) = (Bell::new(), Rc::new(RefCell::new(None)));
    bell.answer_with({
        let (newest, mut runner) = (newest.clone(), Runner::new(bell.clone()));
        move || runner.step(newest.take())
    });
    let on_request = Closure::<dyn Fn(MessageEvent)>::new(move |event| {
        let (request, files) = unpack(&event).expect("the page sends valid requests");
        match request {
            Request::Generate { model, count, seed } => generate(&model, count, seed),
            Request::Study {
                ticket,
                study,
                input,
            } => {
                let files = Array::from(&files).iter().map(Into::into).collect();
                newest.replace(Some(Order {
                    ticket,
                    study: *study,
                    input,
                    files,
                }));
                bell.ring();
            }
        }
    });
    scope().set_onmessage(Some(on_request.into_js_value().unchecked_ref()));
    send(&Reply::Ready(presets().iter().map(form_of).collect()));
}

fn form_of(preset: &Preset) -> PresetForm {
    PresetForm {
        key: preset.key.to_owned(),
        title: preset.title.to_owned(),
        description: preset.description.to_owned(),
        parameters: preset.parameters.iter().copied().map(Described).collect(),
    }
}

fn generate(model: &Model, count: u64, seed: u64) {
    let throttle = Throttle::default();
    let progress = throttle.reporter("Generating the trace");
    progress(0.0);
    let mut blob = BlobWriter::new(|lines| progress(lines as f64 / count as f64));
    let out = BufWriter::with_capacity(blobs::WRITTEN_BYTES, &mut blob);
    match trace_csv::write(model, count, seed, out).and_then(|()| blob.finish()) {
        Ok(blob) => send_with(&Reply::Generated(Ok(())), &blob),
        Err(error) => send(&Reply::Generated(Err(error.to_string()))),
    }
}

/// Keeps reports of progress few, as the page repaints for each.
#[derive(Default)]
struct Throttle(Cell<f64>);

impl Throttle {
    fn lets(&self, share: f64) -> bool {
        const MIN_INTERVAL_MS: f64 = 150.0;
        let now = Date::now();
        let is_due = now - self.0.get() >= MIN_INTERVAL_MS && share.is_finite();
        if is_due {
            self.0.set(now);
        }
        is_due
    }

    /// Gives the function that reports how far a stage has come.
    fn reporter<'a>(&'a self, stage: &'a str) -> impl Fn(f64) + 'a {
        move |share| {
            if self.lets(share) {
                let stage = stage.to_owned();
                send(&Reply::Progress { stage, share });
            }
        }
    }
}

fn send(reply: &Reply) {
    send_with(reply, &JsValue::NULL);
}

fn send_with(reply: &Reply, attachment: &JsValue) {
    post(&pack(reply, attachment));
}

fn post(message: &JsValue) {
    scope()
        .post_message(message)
        .expect("a reply can be cloned");
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}
