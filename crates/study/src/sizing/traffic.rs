//! The traffic that a queue is sized for: from which source of belief, and how much of it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use serde::{Deserialize, Serialize};

use burstlab_model::{DistributionSpec, JobSpec, Model, Ssmp, SsmpSpec, StateSpec};
use burstlab_numeric::random::stream;
use burstlab_numeric::units::format_number;
use burstlab_queue::{
    Demand, Extras, Queue, QueueError, QueueResult, QueueSpec, Simulation, Solver, replay,
    simulate, solve,
};
use burstlab_work::Part;
use burstlab_work::{Progress, SILENT};

use crate::Study;
use crate::findings::Findings;
use burstlab_trace::Trace;

/// Each trial of a search that has to be simulated, or merged from copies, is about this long.
const TRIAL_ARRIVALS: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Basis {
    Model,
    Replay,
    Poisson,
}

/// How the traffic is multiplied by the study's growth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Growth {
    None,
    /// The same pattern, with every gap shortened.
    Faster,
    /// Independent sources, each like the traffic. Only for a whole number of them.
    Independent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Case {
    pub growth: Growth,
    pub basis: Basis,
}

impl Basis {
    pub fn title(self) -> &'static str {
        match self {
            Self::Model => "Model",
            Self::Replay => "Trace",
            Self::Poisson => "Poisson",
        }
    }
}

impl Case {
    pub fn all(has_trace: bool, factor: Option<f64>) -> Vec<Self> {
        let growths = [
            Some(Growth::None),
            factor.map(|_| Growth::Faster),
            factor
                .filter(|factor| factor.fract() == 0.0)
                .map(|_| Growth::Independent),
        ];
        let bases = [Basis::Model, Basis::Replay, Basis::Poisson]
            .into_iter()
            .filter(|&basis| has_trace || basis != Basis::Replay);
        growths
            .into_iter()
            .flatten()
            .flat_map(|growth| bases.clone().map(move |basis| Self { growth, basis }))
            .collect()
    }
}

#[derive(Clone, Serialize, Deserialize)]
enum Origin {
    /// Never leaves the session's worker.
    #[serde(skip)]
    Trace(Trace),
    Fitted(Model),
    Model(Model),
    Poisson(Model),
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Traffic {
    origin: Origin,
    demand: Demand,
    speed: f64,
    copies: u32,
    seed: u64,
}

/// The study's own queue under some traffic.
#[derive(Serialize, Deserialize)]
pub(crate) struct Trying {
    pub traffic: Traffic,
    pub queue: QueueSpec,
}

impl Part for Trying {
    /// A refusal is short enough to repeat down a table.
    type Output = Result<QueueResult, String>;

    fn run(&self, _: Progress) -> Self::Output {
        self.traffic
            .through(&self.queue, &Extras::default())
            .map_err(|error| match error {
                QueueError::Unstable(load) => format!(
                    "unstable at load {}: waits grow without end",
                    format_number(load)
                ),
                other => other.to_string(),
            })
    }

    fn is_light(&self) -> bool {
        self.traffic.is_trace()
    }
}

impl Traffic {
    pub fn of(case: Case, study: &Study, findings: &Findings) -> Option<Self> {
        let (model, trace) = (findings.trusted()?.model()?, findings.measurements.trace());
        let factor = study.growth.unwrap_or(1.0);
        Some(Self {
            origin: match case.basis {
                Basis::Replay => Origin::Trace(trace.clone()),
                Basis::Model if findings.has_trace() => Origin::Fitted(model.clone()),
                Basis::Model => Origin::Model(model.clone()),
                Basis::Poisson => Origin::Poisson(poisson_like(model)),
            },
            demand: if findings.has_trace() {
                trace.into()
            } else {
                model.into()
            },
            speed: if case.growth == Growth::Faster {
                factor
            } else {
                1.0
            },
            copies: if case.growth == Growth::Independent {
                factor as u32
            } else {
                1
            },
            seed: study.seed,
        })
    }

    /// Before any growth, which is what a load or a slot in the study's queue refers to.
    pub(super) fn demand(&self) -> Demand {
        self.demand
    }

    pub(super) fn is_trace(&self) -> bool {
        matches!(self.origin, Origin::Trace(_))
    }

    pub(super) fn copies(&self) -> u32 {
        self.copies
    }

    pub(super) fn times(&self, count: u32) -> Self {
        Self {
            copies: self.copies * count,
            ..self.clone()
        }
    }

    /// The mean service time, and the seconds of work that arrive in a second.
    pub(super) fn offered(&self, queue: &QueueSpec) -> Result<[f64; 2], QueueError> {
        let bounded = QueueSpec::from(queue.service.clone()).with_capacity(1);
        let station = Queue::new(&bounded, self.demand)?;
        Ok([
            station.mean_service,
            station.load * self.speed * f64::from(self.copies),
        ])
    }

    pub(super) fn through(
        &self,
        queue: &QueueSpec,
        extras: &Extras,
    ) -> Result<QueueResult, QueueError> {
        // Poisson streams merge into a faster one.
        let (speed, copies) = match self.origin {
            Origin::Poisson(_) => (self.speed * f64::from(self.copies), 1),
            _ => (self.speed, self.copies),
        };
        // Faster traffic is slower service, seen on a faster clock.
        let queue = queue.in_seconds(self.demand)?.slowed(speed);
        Queue::new(
            &queue,
            Demand {
                mean_gap: self.demand.mean_gap / f64::from(copies),
                ..self.demand
            },
        )?;
        let result = match &self.origin {
            Origin::Trace(trace) if copies == 1 => replay(trace, &queue, extras, self.seed),
            Origin::Trace(trace) => replay(
                &merged_copies(trace, copies, self.seed)?,
                &queue,
                extras,
                self.seed,
            ),
            Origin::Fitted(model) | Origin::Model(model) | Origin::Poisson(model) => {
                let is_clocked = copies > 1 && matches!(self.origin, Origin::Fitted(_));
                let each = is_clocked
                    .then(|| without_slot(model))
                    .flatten()
                    .unwrap_or_else(|| model.clone());
                let model = Model::superposition(vec![(copies, each)])?;
                match model.has_theory() && queue.servers == 1 {
                    true => solve(&model, &queue, extras, Solver::Auto, self.seed, SILENT),
                    // One length and seed for every trial keeps a search's figures in order.
                    false => simulate(
                        &model,
                        &queue,
                        extras,
                        Simulation::of_length(TRIAL_ARRIVALS as u64, self.seed),
                        SILENT,
                    ),
                }
            }
        };
        Ok(result?.with_times_scaled(speed.recip()))
    }
}

/// The same gaps with no slot. Copies of a slotted model share its clock, but a trace's slot is
/// only its recorder's, which independent sources do not tick to.
fn without_slot(model: &Model) -> Option<Model> {
    let mut spec = model.as_ssmp()?.spec().clone();
    let slot = spec.slot.take()?;
    for state in &mut spec.states {
        let StateSpec::Single(JobSpec { gap, .. }) = state else {
            continue;
        };
        match gap {
            DistributionSpec::Pmf(pmf) => {
                *gap = DistributionSpec::Table {
                    values: (0..pmf.len()).map(|slots| slots as f64 * slot).collect(),
                    probabilities: pmf.clone(),
                }
            }
            DistributionSpec::Geometric { mean } => {
                *gap = DistributionSpec::Exponential { mean: *mean }
            }
            _ => {}
        }
    }
    Some(Ssmp::new(spec).ok()?.into())
}

/// Poisson arrivals at the model's rate, with its sizes in random order.
fn poisson_like(model: &Model) -> Model {
    let (mut probabilities, mut of) = (Vec::new(), Vec::new());
    if let Some(ssmp) = model.as_ssmp() {
        for ((spec, state), share) in ssmp
            .spec()
            .states
            .iter()
            .zip(ssmp.states())
            .zip(ssmp.shares())
        {
            let specs = match spec {
                StateSpec::Single(job) => std::slice::from_ref(job),
                StateSpec::Joint { jobs, .. } => jobs,
            };
            probabilities.extend(state.jobs().iter().map(|job| share * job.probability));
            of.extend(specs.iter().filter_map(|job| job.size.clone()));
        }
    }
    let size = (!of.is_empty()).then_some(DistributionSpec::Mixture { probabilities, of });
    let state = StateSpec::Single(JobSpec {
        gap: DistributionSpec::Exponential {
            mean: model.mean_gap(),
        },
        size,
    });
    let size_unit = model.mean_size().map(|(kind, _)| kind);
    let spec = SsmpSpec {
        slot: model.slot(),
        size_unit,
        transitions: vec![vec![1.0]],
        states: vec![state],
    };
    Ssmp::new(spec)
        .expect("its parts come from a valid model")
        .into()
}

/// Copies of the trace, closed into a ring and each started at a random time of its own share of
/// the ring, so that together they carry the mean rate.
fn merged_copies(trace: &Trace, copies: u32, seed: u64) -> Result<Trace, QueueError> {
    let (times, sizes) = (trace.times(), trace.sizes());
    let offset_of = |index: usize| times[index].abs_diff(times[0]);
    let count = times.len() - 1;
    let period = offset_of(count);
    let mut random = stream(seed, u64::MAX);
    // Each cursor is the time of its next arrival, and which arrival of the trace that is.
    let start = |copy: u32| {
        let shift =
            ((f64::from(copy) + random.random::<f64>()) / f64::from(copies) * period as f64) as u64;
        let index = times[..count].partition_point(|&time| time.abs_diff(times[0]) < shift);
        Reverse((offset_of(index).saturating_sub(shift), index))
    };
    let mut cursors: BinaryHeap<Reverse<(u64, usize)>> = (0..copies).map(start).collect();
    let length = count
        .saturating_mul(copies as usize)
        .min(TRIAL_ARRIVALS.max(count));
    let (mut merged, mut merged_sizes) = (Vec::with_capacity(length), Vec::new());
    while let Some(mut next) = cursors.peek_mut().filter(|_| merged.len() < length) {
        let (time, index) = (next.0.0, next.0.1 % count);
        merged.push(time.min(i64::MAX as u64) as i64);
        merged_sizes.extend(sizes.map(|(_, sizes)| sizes[index]));
        next.0 = (
            time.saturating_add(offset_of(index + 1) - offset_of(index)),
            index + 1,
        );
    }
    Trace::new(merged, sizes.map(|(kind, _)| (kind, merged_sizes)))
        .map_err(|error| QueueError::Unsolvable(error.to_string()))
}
