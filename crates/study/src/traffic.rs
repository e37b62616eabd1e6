//! The traffic of a study: all of it, and the selection that is studied.

use burstlab_fit::Method;
use burstlab_model::Model;
use burstlab_queue::TrafficSummary;
use burstlab_stats::Measurements;
use burstlab_trace::{ReadNotes, Reading, SizeKind, Trace};
use burstlab_work::{Progress, Query, Shared};
use serde::Serialize;

use crate::caveats::{CoarseClock, Drift};
use crate::error::StudyError;
use crate::jobs::{JobMeans, size_to_switch_to};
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
    whole: Shared<Measurements>,
}

impl Traffic {
    pub fn read(reading: Reading) -> Self {
        Self::new(Origin::Files(Shared::new(reading.notes)), reading.trace)
    }

    pub fn sample(model: &Model, arrivals: usize, seed: u64) -> Result<Self, StudyError> {
        if arrivals > MAX_SAMPLE_ARRIVALS {
            return Err(StudyError::SampleTooLong(arrivals));
        }
        Ok(Self::new(Origin::Sample, model.generate(arrivals, seed)?))
    }

    pub fn of_model(model: &Model, seed: u64) -> Result<Self, StudyError> {
        let illustration = model.generate(ILLUSTRATION_ARRIVALS, seed)?;
        Ok(Self::new(
            Origin::Model(Shared::new(model.clone())),
            illustration,
        ))
    }

    fn new(origin: Origin, trace: Trace) -> Self {
        let whole = Measurements::new(trace);
        Self {
            origin,
            timeline: Shared::new(Timeline::of(&whole)),
            whole: Shared::new(whole),
        }
    }

    /// The query for what this study looks at.
    pub(crate) fn select(&self, study: &Study) -> Select {
        Select {
            whole: self.whole.clone(),
            range: study.range,
            size: size_to_switch_to(self.whole.trace(), &study.queue),
        }
    }
}

/// The arrivals that a study looks at, with what is known of them before any fit.
#[derive(Clone)]
pub struct Selection {
    pub measurements: Shared<Measurements>,
    pub demand: TrafficSummary,
    pub job_means: JobMeans,
    pub drift: Option<Drift>,
    pub coarse_clock: Option<CoarseClock>,
    /// The fitting methods that are worth listing.
    pub methods: Vec<Method>,
}

/// The query for a [`Selection`]: a range of the traffic, sized by the field that its queue uses.
#[derive(Serialize)]
pub struct Select {
    whole: Shared<Measurements>,
    range: Option<[f64; 2]>,
    size: Option<SizeKind>,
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
        let measure = |trace| Shared::new(Measurements::new(trace));
        let resized = self.size.and_then(|kind| self.whole.trace().sized_by(kind));
        let measurements = match (self.range, resized) {
            (Some(range), resized) => {
                between(resized.as_ref().unwrap_or(self.whole.trace()), range).map(measure)
            }
            (None, resized) => Ok(resized.map_or(self.whole, measure)),
        };
        Staged::Finished(measurements.map(|measurements| {
            Selection {
                demand: measurements.trace().into(),
                job_means: JobMeans::of(measurements.trace()),
                drift: Drift::of(&measurements),
                coarse_clock: CoarseClock::of(&measurements),
                methods: (Method::ALL.into_iter())
                    .filter(|method| method.suits(&measurements))
                    .collect(),
                measurements,
            }
        }))
    }
}

fn between(whole: &Trace, range: [f64; 2]) -> Result<Trace, StudyError> {
    let times = whole.times();
    let since = |time: i64| time.abs_diff(times[0]) as f64 / 1e9;
    let first = times.partition_point(|&time| since(time) < range[0]);
    let end = times.partition_point(|&time| since(time) <= range[1]);
    let range = range.map(|time| time.min(whole.duration()));
    (whole.slice(first..end.max(first))).map_err(|cause| StudyError::Range { range, cause })
}
