//! Waking the worker for its next step, after any messages that are waiting.

use std::cell::Cell;
use std::rc::Rc;

use wasm_bindgen::prelude::*;
use web_sys::MessageChannel;

use super::scope;

/// Unlike a timer, a message to oneself comes without a delay.
#[derive(Clone)]
pub struct Bell {
    channel: MessageChannel,
    is_rung: Rc<Cell<bool>>,
}

impl Bell {
    pub fn new() -> Self {
        Self {
            channel: MessageChannel::new().expect("a worker can open a channel"),
            is_rung: Rc::default(),
        }
    }

    pub fn answer_with(&self, mut step: impl FnMut() + 'static) {
        let is_rung = self.is_rung.clone();
        let listener = Closure::<dyn FnMut()>::new(move || {
            is_rung.set(false);
            step();
        });
        (self.channel.port1()).set_onmessage(Some(listener.into_js_value().unchecked_ref()));
    }

    pub fn ring(&self) {
        if !self.is_rung.replace(true) {
            (self.channel.port2().post_message(&JsValue::NULL)).expect("the port is open");
        }
    }

    pub fn ring_after(&self, milliseconds: f64) {
        let bell = self.clone();
        let wake = Closure::once_into_js(move || bell.ring());
        scope()
            .set_timeout_with_callback_and_timeout_and_arguments_0(
                wake.unchecked_ref(),
                milliseconds.ceil() as i32,
            )
            .expect("a worker can set a timer");
    }
}
