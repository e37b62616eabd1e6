//! The arrivals of one input, as its reader collects them.

use super::gauge::Gauge;
use super::notes::counted;
use super::tally::{Place, Tally};
use super::{Cause, Limit, ReadNotes, SizeKind, limits};
use burstlab_numeric::units::format_count;

#[derive(Default)]
pub struct Part {
    pub times: Vec<i64>,
    /// One for each time if there is a `size_kind`, and otherwise empty.
    pub sizes: Vec<f32>,
    pub size_kind: Option<SizeKind>,
    pub origin: Origin,
    pub extremes: Option<[Extreme; 2]>,
    pub notes: ReadNotes,
    /// Rows or packets that the user's filters left out.
    pub filtered_out: u64,
    pub gauge: Gauge,
    flaws: Vec<Tally>,
}

/// What times are counted from.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Origin {
    Epoch,
    #[default]
    Unknown,
    /// The times were made from gaps or counts, so none of them is a timestamp.
    Derived,
}

/// The earliest or the latest time, kept so that a wild one can be pointed at.
#[derive(Clone, Copy)]
pub struct Extreme {
    pub time: i64,
    pub place: Place,
    pub input: usize,
}

impl Part {
    /// `size` is dropped unless there is a `size_kind`.
    #[inline(always)]
    pub fn push(&mut self, time: i64, size: f32, place: Place) -> Result<(), Limit> {
        if self.times.len() == limits::ARRIVALS {
            return Err(Limit::Arrivals);
        }
        if self.times.len() == self.times.capacity() {
            self.make_room();
        }
        push_lean(&mut self.times, time);
        if self.size_kind.is_some() {
            push_lean(&mut self.sizes, size);
        }
        self.reach(Extreme {
            time,
            place,
            input: 0,
        });
        Ok(())
    }

    /// If the room that is foreseen cannot be had, the lists still grow by steps.
    #[cold]
    fn make_room(&mut self) {
        let more = self.gauge.to_come(self.times.len());
        if self.times.try_reserve_exact(more).is_ok() && self.size_kind.is_some() {
            let _ = self.sizes.try_reserve_exact(more);
        }
    }

    #[inline]
    pub fn reach(&mut self, arrival: Extreme) {
        let [earliest, latest] = self.extremes.get_or_insert([arrival; 2]);
        if arrival.time < earliest.time {
            *earliest = arrival;
        }
        if arrival.time > latest.time {
            *latest = arrival;
        }
    }

    /// Counts a row that gives no arrival. `reason` completes "3 rows …".
    #[cold]
    pub fn skip(&mut self, reason: &'static str, place: Place, text: &[u8]) {
        match self.flaws.iter_mut().find(|tally| tally.reason == reason) {
            Some(tally) => tally.add(place, text),
            None => {
                self.flaws.push(Tally::new(reason));
                self.skip(reason, place, text);
            }
        }
    }

    pub fn skip_all(&mut self, tally: Tally) {
        self.flaws.push(tally);
    }

    /// Reports what was skipped or out of order, and refuses an input that gave no arrival.
    pub fn close(&mut self) -> Result<(), Cause> {
        let mut losses: Vec<_> = self.flaws.iter().filter_map(Tally::describe).collect();
        self.notes.skipped_rows = self.flaws.iter().map(|tally| tally.count).sum();
        for loss in &losses {
            self.notes.warn(format!("Skipped {loss}."));
        }
        if self.filtered_out > 0 {
            let count = format_count(self.filtered_out);
            let tests = self
                .notes
                .resolved
                .filters
                .iter()
                .map(|test| format!(" {test}"));
            losses.push(format!(
                "{count} that the filter{} leaves out",
                tests.collect::<String>()
            ));
            self.notes.decide("Left out by the filter", count, false);
        }
        if self.times.is_empty() {
            return Err(Cause::NoArrivals(match losses.is_empty() {
                true => "it holds no rows of data".to_owned(),
                false => format!("it holds only {}", losses.join(" and ")),
            }));
        }
        let falls = self
            .times
            .windows(2)
            .filter(|pair| pair[1] < pair[0])
            .count() as u64;
        self.notes.out_of_order = falls;
        if falls > 0 {
            let arrivals = counted(falls, "arrival");
            self.notes
                .warn(format!("Sorted by time: {arrivals} came out of order."));
        }
        self.times.shrink_to_fit();
        self.sizes.shrink_to_fit();
        Ok(())
    }
}

/// Grows by a quarter, where doubling would leave up to half of a large trace's memory unused.
#[inline]
pub fn push_lean<T>(values: &mut Vec<T>, value: T) {
    if values.len() == values.capacity() {
        values.reserve_exact(values.len() / 4 + 1024);
    }
    values.push(value);
}
