//! The jobs of one input, as its reader collects them.

use burstlab_numeric::units::format_count;

use crate::arrivals::SizeKind;
use crate::clients::ClientNumbers;
use crate::coverage::Coverage;
use crate::error::Cause;
use crate::gauge::Gauge;
use crate::jobs::{FieldList, Jobs, as_field, push_lean};
use crate::limits::{self, Limit};
use crate::local_time::offsets::StampedOffsets;
use crate::notes::{ReadNotes, counted};
use crate::tally::{Place, Tally};

#[derive(Default)]
pub struct Part {
    /// Their times are the stamps as written, until the `lags` are taken off.
    pub jobs: Jobs,
    /// Nanoseconds from each job's arrival to its stamp, where a log stamps the end.
    pub lags: Option<Vec<i64>>,
    /// Whether tied stamps are spread over their tick even if the user does not ask.
    pub spreads_ties: bool,
    pub size_kind: Option<SizeKind>,
    pub origin: Origin,
    /// Whether the times modulo a day are times of day, also without a full date.
    pub has_times_of_day: bool,
    pub offsets: StampedOffsets,
    /// Where the arrivals were placed in bins.
    pub coverage: Option<Coverage>,
    pub client_numbers: ClientNumbers,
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
    /// The same for counts in dated bins.
    DerivedFromEpoch,
}

impl Origin {
    pub fn is_dated(self) -> bool {
        matches!(self, Self::Epoch | Self::DerivedFromEpoch)
    }

    pub fn is_derived(self) -> bool {
        matches!(self, Self::Derived | Self::DerivedFromEpoch)
    }
}

/// The times in a job's row other than its stamp, in nanoseconds, and its outcome.
#[derive(Clone, Copy, Default)]
pub struct Timing {
    pub service: i64,
    pub wait: i64,
    /// From the arrival to the stamp.
    pub lag: i64,
    pub gave_up: bool,
}

/// The earliest or the latest time, kept so that an outlier can be pointed at.
#[derive(Clone, Copy)]
pub struct Extreme {
    pub time: i64,
    pub place: Place,
    pub input: usize,
}

impl Part {
    /// `size` goes to the field that `size_kind` names, if any.
    #[inline(always)]
    pub fn push(&mut self, time: i64, size: f32, place: Place) -> Result<(), Limit> {
        if self.jobs.times.len() == limits::ARRIVALS {
            return Err(Limit::Arrivals);
        }
        if self.jobs.times.len() == self.jobs.times.capacity() {
            self.make_room();
        }
        push_lean(&mut self.jobs.times, time);
        match self.size_kind {
            Some(SizeKind::Bytes) => push_lean(self.jobs.bytes.get_or_insert_default(), size),
            Some(SizeKind::Seconds) => push_lean(self.jobs.durations.get_or_insert_default(), size),
            None => {}
        }
        self.reach(Extreme {
            time,
            place,
            input: 0,
        });
        Ok(())
    }

    /// Gives the job that is pushed next its entry in those fields whose lists have been started.
    #[inline(always)]
    pub fn push_timing(&mut self, timing: Timing) {
        let seconds = |nanoseconds: i64| (nanoseconds as f64 / 1e9) as f32;
        if let Some(durations) = &mut self.jobs.durations
            && self.size_kind != Some(SizeKind::Seconds)
        {
            push_lean(durations, seconds(timing.service));
        }
        if let Some(waits) = &mut self.jobs.waits {
            push_lean(waits, seconds(timing.wait));
        }
        if let Some(gave_up) = &mut self.jobs.gave_up {
            push_lean(gave_up, timing.gave_up);
        }
        if let Some(lags) = &mut self.lags {
            push_lean(lags, timing.lag);
        }
    }

    /// Names the client of the job that is pushed next.
    pub fn push_client(&mut self, label: &[u8]) -> Result<(), Limit> {
        let number = self.client_numbers.number(label)?;
        push_lean(self.jobs.clients.get_or_insert_default(), number);
        Ok(())
    }

    /// The times, and every list that has an entry for each.
    pub fn lists(&mut self) -> (&mut Vec<i64>, impl Iterator<Item = &mut dyn FieldList>) {
        let Jobs {
            times,
            bytes,
            durations,
            waits,
            gave_up,
            clients,
            client_names: _,
        } = &mut self.jobs;
        let fields = [
            as_field(bytes),
            as_field(durations),
            as_field(waits),
            as_field(gave_up),
            as_field(clients),
            as_field(&mut self.lags),
        ];
        (times, fields.into_iter().flatten())
    }

    /// Keeps the jobs whose times pass.
    pub fn retain(&mut self, passes: impl Fn(i64) -> bool) {
        let (times, fields) = self.lists();
        fields.for_each(|field| field.keep(&|index| passes(times[index])));
        times.retain(|&time| passes(time));
    }

    #[cold]
    fn make_room(&mut self) {
        let more = self.gauge.to_come(self.jobs.times.len());
        let (times, fields) = self.lists();
        if times.try_reserve_exact(more).is_ok() {
            fields.for_each(|field| field.reserve(more));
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
        if self.jobs.times.is_empty() {
            return Err(Cause::NoArrivals(match losses.is_empty() {
                true => "it holds no rows of data".to_owned(),
                false => format!("it holds only {}", losses.join(" and ")),
            }));
        }
        let falls = self
            .jobs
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
        let (times, fields) = self.lists();
        times.shrink_to_fit();
        fields.for_each(FieldList::shrink);
        Ok(())
    }
}
