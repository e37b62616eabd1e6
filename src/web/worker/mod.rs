//! Runs the page's study a step at a time, and looks for a newer one between steps.

mod blobs;
mod runner;

use std::cell::{Cell, RefCell};
use std::io::BufWriter;
use std::rc::Rc;

use burstlab::export::trace_csv;
use burstlab::model::Model;
use burstlab::study::experiments::{Preset, presets};
use js_sys::{Array, Date};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageChannel, MessageEvent};

use crate::messages::{Described, PresetForm, Reply, Request, pack, unpack};
use blobs::BlobWriter;
use runner::{Next, Order, Runner};

/// Everything runs in plain event handlers, so a panic reaches the page as the worker's error.
pub fn serve() {
    // Unlike a timer, a message to oneself yields to the page's messages without a delay.
    let channel = MessageChannel::new().expect("a worker can open a channel");
    let (bell, is_rung) = (channel.port2(), Rc::new(Cell::new(false)));
    let ring = Rc::new({
        let is_rung = is_rung.clone();
        move || {
            if !is_rung.replace(true) {
                bell.post_message(&JsValue::NULL).expect("the port is open");
            }
        }
    });
    let newest = Rc::new(RefCell::new(None));

    let on_bell = Closure::<dyn FnMut()>::new({
        let (newest, ring, mut runner) = (newest.clone(), ring.clone(), Runner::default());
        move || {
            is_rung.set(false);
            match runner.step(newest.take()) {
                Next::Now => ring(),
                Next::AfterMs(delay) => {
                    let ring = ring.clone();
                    let wake = Closure::once_into_js(move || ring());
                    scope()
                        .set_timeout_with_callback_and_timeout_and_arguments_0(
                            wake.unchecked_ref(),
                            delay.ceil() as i32,
                        )
                        .expect("a worker can set a timer");
                }
                Next::OnOrder => {}
            }
        }
    });
    (channel.port1()).set_onmessage(Some(on_bell.into_js_value().unchecked_ref()));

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
                ring();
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
    let progress = reporter("Generating the trace");
    let mut blob = BlobWriter::new(|lines| progress(lines as f64 / count as f64));
    let out = BufWriter::with_capacity(blobs::SLICE_BYTES, &mut blob);
    match trace_csv::write(model, count, seed, out).and_then(|()| blob.finish()) {
        Ok(blob) => send_with(&Reply::Generated(Ok(())), &blob),
        Err(error) => send(&Reply::Generated(Err(error.to_string()))),
    }
}

/// Announces a stage, and gives the function that reports how far it has come.
fn reporter(stage: &str) -> impl Fn(f64) + '_ {
    const LEAST_INTERVAL_MS: f64 = 50.0;
    let last = Cell::new(0.0);
    let report = move |share: f64| {
        let now = Date::now();
        if now - last.get() >= LEAST_INTERVAL_MS && share.is_finite() {
            last.set(now);
            let stage = stage.to_owned();
            send(&Reply::Progress { stage, share });
        }
    };
    report(0.0);
    report
}

fn send(reply: &Reply) {
    send_with(reply, &JsValue::NULL);
}

fn send_with(reply: &Reply, attachment: &JsValue) {
    (scope().post_message(&pack(reply, attachment))).expect("a reply can be cloned");
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}
