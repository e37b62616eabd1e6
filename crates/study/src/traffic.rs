//! The traffic of a study: all of it, and the selection that is studied.

use burstlab_fit::Method;
use burstlab_model::{DAY, Model};
use burstlab_queue::{Patience, QueueSpec, Service, TrafficSummary, Workload, size_to_switch_to};
use burstlab_stats::{Measurements, Summary};
use burstlab_trace::{ReadNotes, Reading, SizeKind, Trace, WeekFilter};
use burstlab_work::{Progress, Query, Shared};
use serde::Serialize;

use crate::caveats::{CoarseClock, Drift};
use crate::error::StudyError;
use crate::jobs::JobMeans;
use crate::parts::{Staged, StudyPart};
use crate::spec::{MAX_SAMPLE_ARRIVALS, Study};
use crate::timeline::Timeline;

/// A model on its own is drawn beside a sample this long.
const ILLUSTRATION_ARRIVALS: usize = 100_000;

/// Where a traffic's arrivals came from.
#[derive(Clone, Debug)]
pub enum Origin {
    /// Read from files, with these decisions.
    Files(Shared<ReadNotes>),
    /// Generated, and studied as if measured.
    Sample,
    /// The model is what is studied. Its arrivals only illustrate it.
    Model(Shared<Model>),
}

impl Origin {
    /// Whether there are arrivals to replay and to fit models to.
    pub fn is_trace(&self) -> bool {
        !matches!(self, Self::Model(_))
    }
}

/// All the arrivals of a source. Studies of clones of one traffic share their cached results.
#[derive(Clone, Debug)]
pub struct Traffic {
    pub(crate) origin: Origin,
    pub(crate) timeline: Shared<Timeline>,
    pub(crate) whole: Shared<Measurements>,
}

impl Traffic {
    pub fn read(reading: Reading) -> Self {
        Self::new(Origin::Files(Shared::new(reading.notes)), reading.trace)
    }

    pub fn sample(model: &Model, arrivals: usize, seed: u64) -> Result<Self, StudyError> {
        if arrivals > MAX_SAMPLE_ARRIVALS {
            return Err(StudyError::SampleTooLong(arrivals));
        }
        Ok(Self::new(Origin::Sample, generated(model, arrivals, seed)?))
    }

    pub fn of_model(model: &Model, seed: u64) -> Result<Self, StudyError> {
        let illustration = generated(model, ILLUSTRATION_ARRIVALS, seed)?;
        Ok(Self::new(
            Origin::Model(Shared::new(model.clone())),
            illustration,
        ))
    }

    fn new(origin: Origin, trace: Trace) -> Self {
        let whole = Measurements::new(trace);
        Self {
            origin,
            timeline: Shared::new(Timeline::of(&whole, whole.trace())),
            whole: Shared::new(whole),
        }
    }

    /// The query for what this study looks at.
    pub(crate) fn select(&self, study: &Study) -> Select {
        let (trace, queue) = (self.whole.trace(), &study.queue);
        let lacks_durations =
            matches!(queue.service, Service::Speed(_)) && trace.gave_up().is_some();
        let service = match size_to_switch_to(trace, queue) {
            Some(SizeKind::Bytes) => Service::Rate(1.0),
            Some(SizeKind::Seconds) => Service::Speed(1.0),
            None if lacks_durations => Service::Speed(1.0),
            None => Service::Constant(1.0),
        };
        let patience = match queue.patience {
            Some(Patience::Recorded) => Some(Patience::Recorded),
            Some(_) if lacks_durations => Some(Patience::Constant(1.0)),
            _ => None,
        };
        Select {
            whole: self.whole.clone(),
            range: study.range,
            hours: study.hours.clone(),
            is_spliced: study.hours.is_some() && study.queue.schedule.is_none(),
            seed: if lacks_durations { study.seed } else { 0 },
            stand_in: QueueSpec {
                patience,
                ..service.into()
            },
        }
    }
}

/// A model with a cycle starts on a Monday, so its sample is given the dates of one.
fn generated(model: &Model, arrivals: usize, seed: u64) -> Result<Trace, StudyError> {
    const MONDAY_1_JANUARY_2024: f64 = 2818.0 * 7.0 * DAY;
    let trace = model.generate(arrivals, seed)?;
    Ok(match model.period() {
        Some(_) => trace.dated(MONDAY_1_JANUARY_2024),
        None => trace,
    })
}

/// The arrivals that a study looks at, with what is known of them before any fit.
#[derive(Clone)]
pub struct Selection {
    /// Of the jobs that the queue is offered: see [`Workload`].
    pub measurements: Shared<Measurements>,
    /// Of the range, if there is one.
    pub timeline: Option<Shared<Timeline>>,
    pub demand: TrafficSummary,
    /// What was done about the jobs that gave up.
    pub workload_note: Option<String>,
    /// What [`Patience::Recorded`] comes to, if that was asked for.
    recorded_patience: Option<Patience>,
    /// Of all the jobs in the range.
    pub summary: Summary,
    pub job_means: JobMeans,
    pub drift: Option<Drift>,
    pub coarse_clock: Option<CoarseClock>,
    /// The fitting methods that are worth listing.
    pub methods: Vec<Method>,
}

impl Selection {
    /// The study's queue, with any recorded patience estimated from these jobs.
    pub(crate) fn queue(&self, study: &Study) -> QueueSpec {
        QueueSpec {
            patience: (self.recorded_patience.clone()).or_else(|| study.queue.patience.clone()),
            ..study.queue.clone()
        }
    }
}

/// The query for a [`Selection`]: a range of the traffic, as its queue is offered it.
#[derive(Serialize)]
pub struct Select {
    whole: Shared<Measurements>,
    range: Option<[f64; 2]>,
    hours: Option<WeekFilter>,
    /// Whether the hours left out are cut from the time axis. A stationary model would take each
    /// night for one long gap.
    is_spliced: bool,
    /// A queue that is offered the same jobs as the study's. Many queues share one, and so share
    /// their fits.
    stand_in: QueueSpec,
    seed: u64,
}

impl Query for Select {
    type Parts = StudyPart;
    type Output = Result<Selection, StudyError>;
    // Its measurements may take a byte or more for each arrival.
    const KEPT_FOR: u64 = 0;

    fn stage(&self) -> String {
        "Measuring the traffic".to_owned()
    }

    fn start(self, _: Progress) -> Staged<Self::Output> {
        Staged::Finished(self.selection())
    }
}

impl Select {
    /// The same jobs at their own times, for questions that follow the clock.
    pub(crate) fn on_own_clock(self) -> Self {
        Self {
            is_spliced: false,
            ..self
        }
    }

    fn selection(self) -> Result<Selection, StudyError> {
        let measure = |trace| Shared::new(Measurements::new(trace));
        let mut in_range = match self.range {
            Some(range) => measure(between(self.whole.trace(), range)?),
            None => self.whole.clone(),
        };
        let timeline =
            (self.range).map(|_| Shared::new(Timeline::of(&in_range, self.whole.trace())));
        if let Some(hours) = &self.hours {
            in_range = measure(during(in_range.trace(), hours, self.is_spliced)?);
        }
        // A queue that does not suit the trace is refused when it is replayed.
        let workload = Workload::new(in_range.trace(), &self.stand_in, self.seed).ok();
        let (offered, patience, workload_note) = match workload {
            Some(Workload { trace, queue, note }) => {
                let is_changed =
                    note.is_some() || trace.mean_size() != in_range.trace().mean_size();
                (is_changed.then_some(trace), queue.patience, note)
            }
            None => (None, None, None),
        };
        let measurements = offered.map_or_else(|| in_range.clone(), measure);
        Ok(Selection {
            demand: measurements.trace().into(),
            timeline,
            workload_note,
            recorded_patience: patience
                .filter(|_| self.stand_in.patience == Some(Patience::Recorded)),
            summary: *in_range.summary(),
            job_means: JobMeans::of(in_range.trace()),
            drift: Drift::of(&measurements),
            coarse_clock: CoarseClock::of(&measurements),
            methods: (Method::ALL.into_iter())
                .filter(|method| method.suits(&measurements))
                .collect(),
            measurements,
        })
    }
}

fn during(trace: &Trace, hours: &WeekFilter, is_spliced: bool) -> Result<Trace, StudyError> {
    let (clock, times) = (trace.local_clock(), trace.times());
    hours.check(&clock)?;
    // Local times are good to a microsecond, and arrivals often fall just on the hour.
    let local = |index: usize| clock.local(times[index].abs_diff(times[0]) as f64 / 1e9 + 1e-6);
    let kept = match is_spliced {
        true => trace.spliced(&hours.spans(&clock, trace.duration())),
        false => trace.filtered(|index| hours.keeps(local(index))),
    };
    kept.map_err(|cause| StudyError::Hours {
        hours: hours.clone(),
        cause,
    })
}

fn between(whole: &Trace, range: [f64; 2]) -> Result<Trace, StudyError> {
    let times = whole.times();
    let since = |time: i64| time.abs_diff(times[0]) as f64 / 1e9;
    let first = times.partition_point(|&time| since(time) < range[0]);
    let end = times.partition_point(|&time| since(time) <= range[1]);
    if first == times.len() {
        return Err(StudyError::PastTheEnd {
            start: range[0],
            duration: whole.duration(),
        });
    }
    let range = range.map(|time| time.min(whole.duration()));
    (whole.slice(first..end.max(first))).map_err(|cause| StudyError::Range { range, cause })
}
