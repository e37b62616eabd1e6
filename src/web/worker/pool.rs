//! The workers that run a study's parallel parts, as the coordinator sees them.

use std::cell::RefCell;
use std::rc::Rc;

use burstlab_study::{StudyComputation, StudyPart, max_workers};
use burstlab_work::{Registry, RemoteWork, SILENT};
use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, Worker};

use super::scope::scope;
use super::waker::Waker;

type Scheduler = burstlab_work::Scheduler<StudyComputation>;

/// A study seldom has more long parts at once, and each worker has its own memory.
const MAX_WORKERS: f64 = 4.0;
/// Workers that keep dying, as when their script cannot be loaded, are not started for ever.
const MAX_REPLACEMENTS: u32 = 8;

#[wasm_bindgen]
extern "C" {
    /// In static/start-worker.js.
    #[wasm_bindgen(catch, js_name = startPoolWorker)]
    fn start_pool_worker() -> Result<Worker, JsValue>;
}

/// Empty where the browser lets no worker start another. The coordinator then does everything.
pub struct WorkerPool {
    workers: Vec<PoolWorker>,
    waker: Waker,
    replacements_left: u32,
}

impl WorkerPool {
    pub fn start(waker: Waker) -> Self {
        let mut pool = Self {
            workers: Vec::new(),
            waker,
            replacements_left: 0,
        };
        pool.resize_for(0);
        pool
    }

    /// Gets as many workers as suit a trace of so many arrivals. Any work in hand is lost, so call
    /// it only when the study is replaced.
    pub fn resize_for(&mut self, arrivals: usize) {
        let cores = scope().navigator().hardware_concurrency();
        let count = (cores.clamp(1.0, MAX_WORKERS) as usize).min(max_workers(arrivals) - 1);
        self.workers.truncate(count);
        self.add(count - self.workers.len());
        self.replacements_left = MAX_REPLACEMENTS;
    }

    pub fn is_empty(&self) -> bool {
        self.workers.is_empty()
    }

    /// Delivers the outputs that have come, replaces dead workers, and gives each idle one a part.
    pub fn exchange_with(&mut self, scheduler: &mut Scheduler) {
        let before = self.workers.len();
        self.workers.retain_mut(|worker| worker.deliver(scheduler));
        let replaced = self
            .replacements_left
            .min((before - self.workers.len()) as u32);
        self.replacements_left -= replaced;
        self.add(replaced as usize);
        for worker in &mut self.workers {
            // A part cannot be interrupted, so one that is no longer wanted ends with its worker.
            if (worker.work.as_ref()).is_some_and(|work| !scheduler.wants(work.label.id))
                && let Some(fresh) = PoolWorker::start(&self.waker)
            {
                *worker = fresh;
            }
            if worker.work.is_none()
                && let Some(work) = scheduler.take_remote()
            {
                let packed = Uint8Array::from(&work.packed[..]);
                (worker.worker.post_message(&packed)).expect("bytes can be cloned");
                worker.work = Some(work);
            }
        }
    }

    /// How far the workers are with this stage, if any is at it.
    pub fn share_of(&self, stage: &str) -> Option<f64> {
        let shares = self.workers.iter().filter_map(|worker| {
            let label = &worker.work.as_ref()?.label;
            (label.stage == stage).then(|| label.share(worker.inbox.borrow().share))
        });
        shares.reduce(f64::min)
    }

    fn add(&mut self, count: usize) {
        (self.workers).extend((0..count).filter_map(|_| PoolWorker::start(&self.waker)));
    }
}

/// Dropping it ends its worker.
struct PoolWorker {
    worker: Worker,
    work: Option<RemoteWork>,
    inbox: Rc<RefCell<Inbox>>,
    _listener: Closure<dyn Fn(Event)>,
}

/// What a worker has said since it was given its part.
#[derive(Default)]
struct Inbox {
    share: f64,
    output: Option<Vec<u8>>,
    has_died: bool,
}

impl PoolWorker {
    fn start(waker: &Waker) -> Option<Self> {
        let worker = start_pool_worker().ok()?;
        let inbox = Rc::new(RefCell::new(Inbox::default()));
        let listener = Closure::<dyn Fn(_)>::new({
            let (inbox, waker) = (inbox.clone(), waker.clone());
            move |event: Event| {
                let mut inbox = inbox.borrow_mut();
                match event.dyn_ref().map(MessageEvent::data) {
                    None => inbox.has_died = true,
                    Some(data) => match data.as_f64() {
                        Some(share) => inbox.share = share,
                        None => inbox.output = Some(Uint8Array::from(data).to_vec()),
                    },
                }
                waker.wake();
            }
        });
        worker.set_onmessage(Some(listener.as_ref().unchecked_ref()));
        worker.set_onerror(Some(listener.as_ref().unchecked_ref()));
        Some(Self {
            worker,
            work: None,
            inbox,
            _listener: listener,
        })
    }

    /// False if it has died. Its part is then run here, so that a fault in the part itself reaches
    /// the page instead of killing one worker after another.
    fn deliver(&mut self, scheduler: &mut Scheduler) -> bool {
        let mut inbox = self.inbox.borrow_mut();
        let is_alive = !inbox.has_died;
        if let Some(work) = self.work.take_if(|_| inbox.output.is_some() || !is_alive) {
            inbox.share = 0.0;
            let output = inbox.output.take();
            if scheduler.wants(work.label.id) {
                let output = output.unwrap_or_else(|| StudyPart::run_packed(&work.packed, SILENT));
                scheduler.deliver(work.label.id, output);
            }
        }
        is_alive
    }
}

impl Drop for PoolWorker {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}
