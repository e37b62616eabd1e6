//! The jobs of a trace, whatever file they came from.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::coverage::{Bins, Coverage};
use crate::jobs::Jobs;
use crate::local_time::local_clock::{Dating, LocalClock};

const NANOSECOND: f64 = 1e-9;

/// Which of a job's fields is its size, from which its service time follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SizeKind {
    /// Bytes, or other units of work that a rate turns into a service time.
    Bytes,
    /// The job's own service time.
    Seconds,
}

/// Why some arrivals make no trace.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TraceError {
    #[error("a trace needs at least 2 arrivals, and this has {0}")]
    TooFew(usize),
    #[error("all {0} arrivals have the same time, so the trace has no duration")]
    NoDuration(usize),
}

/// What a trace shares with its slices and subsets, beside the jobs.
#[derive(Debug, Default)]
struct Recording {
    /// The time, in nanoseconds, from which `clock` counts elapsed seconds.
    origin: i64,
    clock: LocalClock,
    coverage: Option<Coverage>,
}

/// At least two jobs in order of arrival, spanning a positive duration.
/// Copies and slices share their memory.
#[derive(Clone, Debug)]
pub struct Trace {
    all: Arc<Jobs>,
    range: Range<usize>,
    size_kind: Option<SizeKind>,
    recording: Arc<Recording>,
    mean_bytes: Option<f64>,
    /// Over all jobs, also those that gave up.
    mean_seconds: Option<f64>,
}

impl PartialEq for Trace {
    fn eq(&self, other: &Self) -> bool {
        (self.times(), self.size_kind) == (other.times(), other.size_kind)
            && (self.bytes(), self.durations()) == (other.bytes(), other.durations())
            && (self.recorded_waits(), self.gave_up()) == (other.recorded_waits(), other.gave_up())
            && self.clients() == other.clients()
    }
}

impl Trace {
    /// `times` are sorted nanoseconds from any origin; `sizes` has one entry for each.
    pub fn new(times: Vec<i64>, sizes: Option<(SizeKind, Vec<f32>)>) -> Result<Self, TraceError> {
        let mut jobs = Jobs {
            times,
            ..Jobs::default()
        };
        let size_kind = sizes.as_ref().map(|(kind, _)| *kind);
        match sizes {
            Some((SizeKind::Bytes, bytes)) => jobs.bytes = Some(bytes),
            Some((SizeKind::Seconds, durations)) => jobs.durations = Some(durations),
            None => {}
        }
        Self::described(jobs, size_kind)
    }

    /// Jobs in order of arrival, sized by their bytes if they have any.
    pub fn from_jobs(jobs: Jobs) -> Result<Self, TraceError> {
        let size_kind = jobs.bytes.is_some().then_some(SizeKind::Bytes);
        Self::described(jobs, size_kind)
    }

    /// The same jobs, with the first arrival at `start` in local seconds (see [`LocalClock`]), on a
    /// clock that keeps to UTC.
    pub fn dated(self, start: f64) -> Self {
        self.with_clock(LocalClock::new(Dating::Dates, start, 0, Vec::new()))
    }

    /// The same jobs on a clock whose elapsed seconds count from their first arrival.
    pub fn with_clock(self, clock: LocalClock) -> Self {
        self.recorded(clock, None)
    }

    pub(crate) fn recorded(mut self, clock: LocalClock, coverage: Option<Coverage>) -> Self {
        self.recording = Arc::new(Recording {
            origin: self.times()[0],
            clock,
            coverage,
        });
        self
    }

    pub(crate) fn described(jobs: Jobs, size_kind: Option<SizeKind>) -> Result<Self, TraceError> {
        debug_assert!(jobs.times.is_sorted());
        let whole = Self {
            range: 0..jobs.times.len(),
            all: jobs.into(),
            size_kind,
            recording: Arc::default(),
            mean_bytes: None,
            mean_seconds: None,
        };
        Ok((whole.slice(0..whole.arrivals())?).with_clock(LocalClock::default()))
    }

    /// A first arrival at time 0, and one more after each gap (in seconds).
    pub fn from_gaps(gaps: impl IntoIterator<Item = f64>) -> Result<Self, TraceError> {
        let mut times = vec![0_i64];
        let mut now = 0_i64;
        for gap in gaps {
            now = now.saturating_add((gap / NANOSECOND).round() as i64);
            times.push(now);
        }
        Self::new(times, None)
    }

    pub fn arrivals(&self) -> usize {
        self.range.len()
    }

    /// Arrival times in nanoseconds.
    pub fn times(&self) -> &[i64] {
        &self.all.times[self.range.clone()]
    }

    /// The local time of each moment, from this trace's own first arrival.
    pub fn local_clock(&self) -> LocalClock {
        let Recording { origin, clock, .. } = &*self.recording;
        clock.starting_at(self.times()[0].saturating_sub(*origin) as f64 / 1e9)
    }

    /// `None` unless the arrivals were placed in bins from counts, rates or running totals.
    pub fn bins(&self) -> Option<Bins> {
        self.recording.coverage.as_ref()?.bins(self.times()[0])
    }

    fn field<'a, T>(&self, list: &'a Option<Vec<T>>) -> Option<&'a [T]> {
        list.as_ref().map(|list| &list[self.range.clone()])
    }

    pub fn bytes(&self) -> Option<&[f32]> {
        self.field(&self.all.bytes)
    }

    /// Service times in seconds.
    pub fn durations(&self) -> Option<&[f32]> {
        self.field(&self.all.durations)
    }

    /// Seconds that each job waited in the recorded system, until it was served or gave up.
    pub fn recorded_waits(&self) -> Option<&[f32]> {
        self.field(&self.all.waits)
    }

    pub fn gave_up(&self) -> Option<&[bool]> {
        self.field(&self.all.gave_up)
    }

    /// Each job's client as an index into the names, some of which may have no job in a slice.
    pub fn clients(&self) -> Option<(&[u32], &[String])> {
        Some((self.field(&self.all.clients)?, &self.all.client_names))
    }

    pub fn mean_bytes(&self) -> Option<f64> {
        self.mean_bytes
    }

    /// Over the jobs that did not give up.
    pub fn mean_duration(&self) -> Option<f64> {
        self.mean_of_served(self.durations()?)
    }

    /// Over the jobs that did not give up.
    pub fn mean_recorded_wait(&self) -> Option<f64> {
        self.mean_of_served(self.recorded_waits()?)
    }

    fn mean_of_served(&self, values: &[f32]) -> Option<f64> {
        let Some(gave_up) = self.gave_up() else {
            return mean(values.iter());
        };
        let served = values.iter().zip(gave_up).filter(|(_, gave_up)| !**gave_up);
        mean(served.map(|(value, _)| value))
    }

    /// The field that fits and queues take as each job's size: bytes, unless durations were asked
    /// for.
    pub fn sizes(&self) -> Option<(SizeKind, &[f32])> {
        self.size_kind.zip(match self.size_kind? {
            SizeKind::Bytes => self.bytes(),
            SizeKind::Seconds => self.durations(),
        })
    }

    /// The mean of [`sizes`](Self::sizes).
    pub fn mean_size(&self) -> Option<(SizeKind, f64)> {
        self.size_kind.zip(match self.size_kind? {
            SizeKind::Bytes => self.mean_bytes,
            SizeKind::Seconds => self.mean_seconds,
        })
    }

    /// The same jobs with this field as their size, if they have it. Nothing is copied.
    pub fn sized_by(&self, kind: SizeKind) -> Option<Self> {
        let view = Self {
            size_kind: Some(kind),
            ..self.clone()
        };
        view.sizes().is_some().then_some(view)
    }

    /// Seconds from the first arrival to the last.
    pub fn duration(&self) -> f64 {
        seconds_between(self.times()[0], self.times()[self.arrivals() - 1])
    }

    pub fn mean_gap(&self) -> f64 {
        self.duration() / (self.arrivals() - 1) as f64
    }

    /// Seconds from each arrival to the next.
    pub fn gaps(&self) -> impl ExactSizeIterator<Item = f64> + Clone + '_ {
        self.times()
            .windows(2)
            .map(|pair| seconds_between(pair[0], pair[1]))
    }

    /// The jobs whose indices pass, with all their fields and their local times.
    pub fn filtered(&self, mut keep: impl FnMut(usize) -> bool) -> Result<Self, TraceError> {
        let kept = (0..self.arrivals()).filter(|&index| keep(index));
        let kept: Vec<_> = kept.map(|index| self.range.start + index).collect();
        self.with_jobs(self.all.picked(&kept))
    }

    /// Other jobs, in order of arrival, on the same clock and sized by the same field.
    pub fn with_jobs(&self, jobs: Jobs) -> Result<Self, TraceError> {
        Ok(Self {
            recording: self.recording.clone(),
            ..Self::described(jobs, self.size_kind)?
        })
    }

    /// The jobs that arrive within these spans, with the time between the spans cut out, so that a
    /// night that is left out is no long gap. The result has no local clock.
    /// The spans are seconds after the first arrival, in order and apart.
    pub fn spliced(&self, spans: &[Range<f64>]) -> Result<Self, TraceError> {
        let (all, first) = (self.times(), self.times()[0]);
        let (mut kept, mut times, mut passed) = (Vec::new(), Vec::new(), 0_i64);
        for span in spans {
            // Local times are good to a microsecond, and arrivals often fall just on the hour.
            let [start, end] = [span.start, span.end].map(|seconds| {
                let microseconds = (seconds.max(0.0) * 1e6).round() as i64;
                first.saturating_add(microseconds.saturating_mul(1000))
            });
            let [from, to] = [start, end].map(|edge| all.partition_point(|&time| time < edge));
            kept.extend(self.range.start + from..self.range.start + to);
            times.extend((from..to).map(|index| passed.saturating_add(all[index] - start)));
            passed = passed.saturating_add(end.saturating_sub(start));
        }
        let jobs = Jobs {
            times,
            ..self.all.picked(&kept)
        };
        Self::described(jobs, self.size_kind)
    }

    /// The arrivals with these indices, as a trace of their own.
    pub fn slice(&self, range: Range<usize>) -> Result<Self, TraceError> {
        let times = &self.times()[range.clone()];
        if times.len() < 2 {
            return Err(TraceError::TooFew(times.len()));
        }
        if times.first() == times.last() {
            return Err(TraceError::NoDuration(times.len()));
        }
        let mean_in_range = |values: &[f32]| mean(values[range.clone()].iter());
        Ok(Self {
            mean_bytes: self.bytes().and_then(mean_in_range),
            mean_seconds: self.durations().and_then(mean_in_range),
            range: self.range.start + range.start..self.range.start + range.end,
            ..self.clone()
        })
    }
}

fn mean<'a>(values: impl Iterator<Item = &'a f32>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0_usize), |(sum, count), &value| {
        (sum + f64::from(value), count + 1)
    });
    (count > 0).then(|| sum / count as f64)
}

fn seconds_between(earlier: i64, later: i64) -> f64 {
    later.abs_diff(earlier) as f64 / 1e9
}
