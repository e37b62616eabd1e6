//! Waking the worker for its next step, after any messages that are waiting.

use std::cell::Cell;
use std::rc::Rc;

use wasm_bindgen::prelude::*;
use web_sys::MessageChannel;

use super::scope::scope;

/// It posts a message to its own worker, because browsers delay a timer by milliseconds.
#[derive(Clone)]
pub struct Waker {
    channel: MessageChannel,
    is_pending: Rc<Cell<bool>>,
}

impl Waker {
    pub fn new() -> Self {
        Self {
            channel: MessageChannel::new().expect("a worker can open a channel"),
            is_pending: Rc::default(),
        }
    }

    pub fn on_wake(&self, mut step: impl FnMut() + 'static) {
        let is_pending = self.is_pending.clone();
        let listener = Closure::<dyn FnMut()>::new(move || {
            is_pending.set(false);
            step();
        });
        (self.channel.port1()).set_onmessage(Some(listener.into_js_value().unchecked_ref()));
    }

    pub fn wake(&self) {
        if !self.is_pending.replace(true) {
            (self.channel.port2().post_message(&JsValue::NULL)).expect("the port is open");
        }
    }

    pub fn wake_after(&self, milliseconds: f64) {
        let waker = self.clone();
        let callback = Closure::once_into_js(move || waker.wake());
        scope()
            .set_timeout_with_callback_and_timeout_and_arguments_0(
                callback.unchecked_ref(),
                milliseconds.ceil() as i32,
            )
            .expect("a worker can set a timer");
    }
}
