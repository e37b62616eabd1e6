//! The page's end of a worker.

use std::cell::Cell;
use std::rc::Rc;

use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, Worker};

use crate::messages::{Reply, Request, pack, unpack};

pub const DEATH: &str = "The engine stopped unexpectedly, perhaps because it ran out of memory. \
    Your settings are kept. Try again; if it recurs, reload the page or use a shorter trace.";

#[wasm_bindgen]
extern "C" {
    /// In static/boot.js.
    #[wasm_bindgen(catch, js_name = startEngine)]
    fn start_worker() -> Result<Worker, JsValue>;
}

/// Dropping it ends the worker at once, whatever it is doing.
pub struct Engine {
    worker: Worker,
    /// A worker hears nothing until it has loaded, so the newest request waits here.
    mailbox: Rc<Cell<Mailbox>>,
    _on_message: Closure<dyn Fn(MessageEvent)>,
    _on_error: Closure<dyn Fn(Event)>,
}

#[derive(Default)]
enum Mailbox {
    #[default]
    Open,
    Waiting(Option<JsValue>),
}

impl Engine {
    /// `listener` hears each reply with its attachment, and None if the worker dies.
    pub fn start(listener: impl Fn(Option<(Reply, JsValue)>) + Clone + 'static) -> Option<Self> {
        let worker = start_worker().ok()?;
        let mailbox = Rc::new(Cell::new(Mailbox::Waiting(None)));
        let on_message = Closure::<dyn Fn(_)>::new({
            let (worker, mailbox, listener) = (worker.clone(), mailbox.clone(), listener.clone());
            move |event| {
                if let Mailbox::Waiting(Some(request)) = mailbox.take() {
                    post(&worker, &request);
                }
                listener(unpack(&event).ok());
            }
        });
        let on_error = Closure::<dyn Fn(_)>::new(move |event: Event| {
            event.prevent_default();
            listener(None);
        });
        worker.set_onmessage(Some(on_message.as_ref().unchecked_ref()));
        worker.set_onerror(Some(on_error.as_ref().unchecked_ref()));
        Some(Self {
            worker,
            mailbox,
            _on_message: on_message,
            _on_error: on_error,
        })
    }

    pub fn send(&self, request: &Request, attachment: &JsValue) {
        let request = pack(request, attachment);
        match self.mailbox.take() {
            Mailbox::Open => post(&self.worker, &request),
            Mailbox::Waiting(_) => self.mailbox.set(Mailbox::Waiting(Some(request))),
        }
    }
}

fn post(worker: &Worker, request: &JsValue) {
    (worker.post_message(request)).expect("text and files can be cloned");
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}
