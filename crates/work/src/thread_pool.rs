//! A scheduler's work items on several threads.

use std::sync::{Condvar, Mutex, PoisonError};

use crate::scheduler::{Computation, Scheduler};
use crate::task::Place;
use crate::threads::side_by_side;

struct Pool<'a, C: Computation> {
    scheduler: &'a mut Scheduler<C>,
    /// The threads that are working on an item, and so may yet make others ready.
    busy: usize,
}

/// Counts a thread as busy until it is dropped, so that a panic leaves no other thread waiting.
struct Busy<'a, 'b, C: Computation>(&'a Mutex<Pool<'b, C>>, &'a Condvar);

impl<C: Computation> Drop for Busy<'_, '_, C> {
    fn drop(&mut self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).busy -= 1;
        self.1.notify_all();
    }
}

impl<C: Computation> Scheduler<C> {
    /// Does all that is left on so many threads.
    pub fn finish(&mut self, threads: usize, on_stage: &(dyn Fn(&str, f64) + Sync)) {
        let pool = Mutex::new(Pool {
            scheduler: self,
            busy: 0,
        });
        let changed = Condvar::new();
        let work = || -> Option<()> {
            loop {
                let mut state = pool.lock().ok()?;
                let item = loop {
                    match state.scheduler.take(Place::Anywhere) {
                        Some(item) => break item,
                        None if state.busy == 0 => return None,
                        None => state = changed.wait(state).ok()?,
                    }
                };
                state.busy += 1;
                drop(state);
                let _busy = Busy(&pool, &changed);
                let (id, output) = item.run(on_stage);
                pool.lock().ok()?.scheduler.complete(id, output);
            }
        };
        side_by_side(threads, work, work);
    }
}
