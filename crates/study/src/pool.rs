//! A session's pieces on several threads.

use std::sync::{Condvar, Mutex, PoisonError};

use super::Session;
use super::board::Place;
use burstlab_work::threads::side_by_side;

/// The threads or workers that may study a trace of so many arrivals. Each has memory of its own,
/// and a long trace leaves little to spare.
pub fn most_workers(arrivals: usize) -> usize {
    if arrivals > 2_000_000 { 2 } else { 8 }
}

struct Shared<'a> {
    session: &'a mut Session,
    /// The threads that are working on a piece, and so may yet make others ready.
    busy: usize,
}

/// Counts a thread as busy until it is dropped, so that a panic leaves no other thread waiting.
struct Busy<'a, 'b>(&'a Mutex<Shared<'b>>, &'a Condvar);

impl Drop for Busy<'_, '_> {
    fn drop(&mut self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).busy -= 1;
        self.1.notify_all();
    }
}

pub(super) fn finish(session: &mut Session, threads: usize, on_stage: &(dyn Fn(&str, f64) + Sync)) {
    let (shared, changed) = (Mutex::new(Shared { session, busy: 0 }), Condvar::new());
    let work = || -> Option<()> {
        loop {
            let mut state = shared.lock().ok()?;
            let piece = loop {
                match state.session.take(Place::Anywhere) {
                    Some(piece) => break piece,
                    None if state.busy == 0 => return None,
                    None => state = changed.wait(state).ok()?,
                }
            };
            state.busy += 1;
            drop(state);
            let _busy = Busy(&shared, &changed);
            let (ticket, done) = piece.run(on_stage);
            shared.lock().ok()?.session.put(ticket, done);
        }
    };
    side_by_side(threads, work, work);
}
