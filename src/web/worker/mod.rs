//! The web workers. The page talks to one, the coordinator, which holds the trace, runs the study
//! a step at a time, and looks for a newer request between steps. The coordinator starts a pool of
//! further workers for the study's parallel parts.

mod blobs;
mod coordinator;
mod pool;
mod reports;
mod scope;
mod waker;

use std::cell::RefCell;
use std::io::BufWriter;
use std::rc::Rc;

use burstlab_export::trace_csv;
use burstlab_model::Model;
use burstlab_study::StudyPart;
use burstlab_work::Registry;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::MessageEvent;

use crate::messages::{Reply, Request, unpack};
use blobs::BlobWriter;
use coordinator::Coordinator;
use scope::{Throttle, post, scope, send, send_with};
use waker::Waker;

/// What static/start-worker.js calls the workers of the pool.
const POOL_WORKER_NAME: &str = "pool";

/// Everything runs in plain event handlers, so a panic reaches the page as the worker's error.
pub fn serve() {
    match scope().name().as_str() {
        POOL_WORKER_NAME => run_parts(),
        _ => coordinate(),
    }
}

/// Answers each packed part with its progress as numbers, and then with its output as bytes.
fn run_parts() {
    let on_part = Closure::<dyn Fn(MessageEvent)>::new(|event: MessageEvent| {
        let throttle = Throttle::default();
        let progress = |share: f64| {
            if throttle.is_due(share) {
                post(&share.into());
            }
        };
        let output = StudyPart::run_packed(&Uint8Array::from(event.data()).to_vec(), &progress);
        post(&Uint8Array::from(&output[..]));
    });
    scope().set_onmessage(Some(on_part.into_js_value().unchecked_ref()));
}

fn coordinate() {
    let (waker, newest) = (Waker::new(), Rc::new(RefCell::new(None)));
    waker.on_wake({
        let (newest, mut coordinator) = (newest.clone(), Coordinator::new(waker.clone()));
        move || coordinator.step(newest.take())
    });
    let on_request = Closure::<dyn Fn(MessageEvent)>::new(move |event| {
        let (request, files) = unpack(&event).expect("the page sends valid requests");
        match request {
            Request::Generate { model, count, seed } => generate(&model, count, seed),
            Request::Study(request) => {
                let files = Array::from(&files).iter().map(Into::into).collect();
                newest.replace(Some((*request, files)));
                waker.wake();
            }
        }
    });
    scope().set_onmessage(Some(on_request.into_js_value().unchecked_ref()));
    send(&Reply::Ready);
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
