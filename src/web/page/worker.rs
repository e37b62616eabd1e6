//! The page's end of a worker.

use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker};

use crate::messages::{Reply, Request, pack, unpack};

/// What the user is told when a worker dies.
pub const WORKER_DIED: &str = "The engine stopped unexpectedly, perhaps because it ran out of memory. \
    Your settings are kept. Try again; if it recurs, reload the page or use a shorter trace.";

#[wasm_bindgen]
extern "C" {
    /// In static/boot.js.
    #[wasm_bindgen(catch, js_name = startEngine)]
    fn new_worker() -> Result<Worker, JsValue>;
}

/// Dropping it ends the worker and its pool at once, whatever they are doing.
pub struct WorkerHandle {
    worker: Worker,
    _on_message: Closure<dyn Fn(MessageEvent)>,
    _on_error: Closure<dyn Fn()>,
}

impl WorkerHandle {
    /// `listener` is given each reply with its attachment, or None if the worker dies.
    pub fn start(listener: impl Fn(Option<(Reply, JsValue)>) + Clone + 'static) -> Option<Self> {
        let worker = new_worker().ok()?;
        let on_message = Closure::<dyn Fn(_)>::new({
            let listener = listener.clone();
            move |event| listener(unpack(&event).ok())
        });
        let on_error = Closure::<dyn Fn()>::new(move || listener(None));
        worker.set_onmessage(Some(on_message.as_ref().unchecked_ref()));
        worker.set_onerror(Some(on_error.as_ref().unchecked_ref()));
        Some(Self {
            worker,
            _on_message: on_message,
            _on_error: on_error,
        })
    }

    pub fn send(&self, request: &Request, attachment: &JsValue) {
        (self.worker.post_message(&pack(request, attachment)))
            .expect("text and files can be cloned");
    }
}

impl Drop for WorkerHandle {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}
