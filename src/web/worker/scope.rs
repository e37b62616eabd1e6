//! This worker's line to whoever started it.

use std::cell::Cell;

use js_sys::Date;
use wasm_bindgen::prelude::*;
use web_sys::DedicatedWorkerGlobalScope;

use crate::messages::{Reply, pack};

/// Keeps reports of progress few, as the page repaints for each.
#[derive(Default)]
pub struct Throttle(Cell<f64>);

impl Throttle {
    /// Whether to report this share now.
    pub fn is_due(&self, share: f64) -> bool {
        const MIN_INTERVAL_MS: f64 = 150.0;
        let now = Date::now();
        let is_due = now - self.0.get() >= MIN_INTERVAL_MS && share.is_finite();
        if is_due {
            self.0.set(now);
        }
        is_due
    }

    /// Gives the function that reports how far a stage has come.
    pub fn reporter<'a>(&'a self, stage: &'a str) -> impl Fn(f64) + 'a {
        move |share| {
            if self.is_due(share) {
                let stage = stage.to_owned();
                send(&Reply::Progress { stage, share });
            }
        }
    }
}

pub fn send(reply: &Reply) {
    send_with(reply, &JsValue::NULL);
}

pub fn send_with(reply: &Reply, attachment: &JsValue) {
    post(&pack(reply, attachment));
}

pub fn post(message: &JsValue) {
    scope()
        .post_message(message)
        .expect("a reply can be cloned");
}

pub fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}
