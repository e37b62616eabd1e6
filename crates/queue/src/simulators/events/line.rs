//! The waiting line, which decides who is served next.

use std::collections::VecDeque;

use super::clock::Ticks;

/// A job that has been admitted and has not started service.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    pub number: u64,
    pub found: usize,
    pub arrival: Ticks,
    /// The service time in seconds, as it was given.
    pub service: f64,
    /// The same in ticks.
    pub work: Ticks,
}

/// A job's place in a [`Line`]. No two jobs ever have the same.
pub(super) type Place = u64;

/// First in, first out, with removal from anywhere in constant time.
#[derive(Default)]
pub(super) struct Line {
    /// A job that leaves from the middle leaves `None`, so that the others keep their places.
    places: VecDeque<Option<Waiting>>,
    /// The place of the first entry, which is never `None`.
    front: Place,
    len: usize,
    work: Ticks,
}

impl Line {
    pub fn len(&self) -> usize {
        self.len
    }

    /// The sum of the waiting jobs' service times.
    pub fn work(&self) -> Ticks {
        self.work
    }

    pub fn push(&mut self, job: Waiting) -> Place {
        let place = self.front + self.places.len() as Place;
        self.places.push_back(Some(job));
        self.len += 1;
        self.work += job.work;
        place
    }

    /// Takes the job that is to be served next.
    pub fn pop(&mut self) -> Option<Waiting> {
        self.remove(self.front)
    }

    /// Takes the job at this place, unless it has left.
    pub fn remove(&mut self, place: Place) -> Option<Waiting> {
        let index = place.checked_sub(self.front)? as usize;
        let job = self.places.get_mut(index)?.take()?;
        self.len -= 1;
        self.work -= job.work;
        while let Some(None) = self.places.front() {
            self.places.pop_front();
            self.front += 1;
        }
        Some(job)
    }

    /// Whether the line has moved past this place, so that its job has left.
    pub fn has_passed(&self, place: Place) -> bool {
        place < self.front
    }
}
