//! The workers that run the session's errands, as their leader sees them.

use std::cell::RefCell;
use std::rc::Rc;

use burstlab_study::{Errand, Session, most_workers};
use burstlab_work::SILENT;
use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, Worker};

use super::bell::Bell;
use super::scope;

/// A study seldom has more long errands at once, and each helper has its own memory.
const MAX_HELPERS: f64 = 4.0;

#[wasm_bindgen]
extern "C" {
    /// In static/start-worker.js.
    #[wasm_bindgen(catch, js_name = startHelper)]
    fn start_helper() -> Result<Worker, JsValue>;
}

/// Empty where the browser lets no worker start another. The leader then does everything.
pub struct Crew {
    helpers: Vec<Helper>,
    bell: Bell,
}

impl Crew {
    pub fn start(bell: Bell) -> Self {
        let mut crew = Self {
            helpers: Vec::new(),
            bell,
        };
        crew.suit(0);
        crew
    }

    /// Gets as many helpers as suit a trace of so many arrivals. No errand may be wanted.
    pub fn suit(&mut self, arrivals: usize) {
        let cores = scope()
            .navigator()
            .hardware_concurrency()
            .clamp(1.0, MAX_HELPERS);
        let count = (cores as usize).min(most_workers(arrivals) - 1);
        self.helpers.truncate(count);
        let more = (self.helpers.len()..count).filter_map(|_| Helper::start(&self.bell));
        self.helpers.extend(more);
    }

    pub fn is_empty(&self) -> bool {
        self.helpers.is_empty()
    }

    /// Takes in the answers, and gives every idle helper an errand if there is one.
    pub fn attend(&mut self, session: &mut Session) {
        self.helpers.retain_mut(|helper| helper.hand_in(session));
        for helper in &mut self.helpers {
            // An errand cannot be interrupted, so a pointless one ends with its worker.
            if (helper.errand.as_ref()).is_some_and(|errand| !session.wants(errand.label.ticket))
                && let Some(fresh) = Helper::start(&self.bell)
            {
                *helper = fresh;
            }
            if helper.errand.is_none()
                && let Some(errand) = session.take_errand()
            {
                let packed = Uint8Array::from(&errand.packed[..]);
                helper
                    .worker
                    .post_message(&packed)
                    .expect("bytes can be cloned");
                helper.errand = Some(errand);
            }
        }
    }

    /// How far the helpers are with this stage, if any is at it.
    pub fn share_of(&self, stage: &str) -> Option<f64> {
        let shares = self.helpers.iter().filter_map(|helper| {
            let label = &helper.errand.as_ref()?.label;
            (label.stage == stage).then(|| label.share(helper.news.borrow().share))
        });
        shares.reduce(f64::min)
    }
}

/// Dropping it ends its worker.
struct Helper {
    worker: Worker,
    errand: Option<Errand>,
    news: Rc<RefCell<News>>,
    _listener: Closure<dyn Fn(Event)>,
}

#[derive(Default)]
struct News {
    share: f64,
    answer: Option<Vec<u8>>,
    has_died: bool,
}

impl Helper {
    fn start(bell: &Bell) -> Option<Self> {
        let (worker, news) = (start_helper().ok()?, Rc::new(RefCell::new(News::default())));
        let listener = Closure::<dyn Fn(_)>::new({
            let (news, bell) = (news.clone(), bell.clone());
            move |event: Event| {
                let mut news = news.borrow_mut();
                match event.dyn_ref().map(MessageEvent::data) {
                    None => news.has_died = true,
                    Some(data) => match data.as_f64() {
                        Some(share) => news.share = share,
                        None => news.answer = Some(Uint8Array::from(data).to_vec()),
                    },
                }
                bell.ring();
            }
        });
        worker.set_onmessage(Some(listener.as_ref().unchecked_ref()));
        worker.set_onerror(Some(listener.as_ref().unchecked_ref()));
        Some(Self {
            worker,
            errand: None,
            news,
            _listener: listener,
        })
    }

    /// False if it has died. Its errand is then run here, where a lasting fault reaches the page.
    fn hand_in(&mut self, session: &mut Session) -> bool {
        let mut news = self.news.borrow_mut();
        let is_alive = !news.has_died;
        if let Some(errand) = self.errand.take_if(|_| news.answer.is_some() || !is_alive) {
            news.share = 0.0;
            let (ticket, answer) = (errand.label.ticket, news.answer.take());
            if session.wants(ticket) {
                session.deliver(
                    ticket,
                    answer.unwrap_or_else(|| Errand::run(&errand.packed, SILENT)),
                );
            }
        }
        is_alive
    }
}

impl Drop for Helper {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}
