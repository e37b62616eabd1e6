//! Traffic and service in the one form that the solvers take.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};

use super::grid::{graded, round_onto};
use crate::error::{QueueError, Unsupported};
use crate::queue::Queue;
use crate::service_times::ServiceTimes;
use burstlab_model::{Distribution, DistributionSpec, Map, Model, Ssmp};
use burstlab_numeric::poisson::{SMOOTH, poisson_weights};

/// An unbounded distribution is cut off where its tail probability falls to this.
pub(super) const NEGLIGIBLE: f64 = 1e-18;

/// A change of phase. Its rate is per arrival, given the phase `from`: for an SSMP, a probability.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub from: usize,
    pub to: usize,
    pub rate: f64,
}

/// A kind of job. It brings work, a gap passes, and the phase changes, each independently.
#[derive(Clone)]
pub(super) struct JobKind {
    pub transitions: Vec<Transition>,
    /// In units of [`MarkovInput::service_scale`] seconds.
    pub service: Distribution,
    pub gap: Distribution,
}

/// The work that a model brings to one server: a Markov additive process. Its phases are the
/// model's recurrent states.
#[derive(Clone)]
pub(super) struct MarkovInput {
    /// The model's state behind each phase.
    pub states: Vec<usize>,
    /// The stationary distribution of the phase: at arrivals for an SSMP, and over time for a MAP.
    pub stationary: DVector<f64>,
    /// The rates of all changes of phase, with or without an arrival. Rows sum to 0.
    pub generator: DMatrix<f64>,
    pub kinds: Vec<JobKind>,
    /// Seconds per unit of size where service follows the size, and otherwise 1.
    pub service_scale: f64,
    /// For a MAP, the mean gap. Its walk is in continuous time: jobs have gaps of 0, and the server
    /// drains this many seconds of work per arrival in steps of its own.
    pub drain: Option<f64>,
    /// The model's own slot.
    pub slot: Option<f64>,
    /// The buffer in seconds of work.
    pub limit: Option<f64>,
    pub mean_service: f64,
    /// The seconds of work that the solver has to resolve: a mean service, or less for a pool.
    pub scale: f64,
    /// No gap is shorter than this.
    pub shortest_gap: f64,
    /// Whether the load is 1 or more.
    pub may_never_empty: bool,
    /// Set if a level is a number of jobs, as [`Self::counting_jobs`] makes it. A delay's tail is
    /// then a Poisson sum, and this is how many of its terms are taken per standard deviation.
    pub counts_jobs: Option<f64>,
}

impl MarkovInput {
    /// For a queue that the solver supports.
    pub fn new(model: &Model, queue: &Queue) -> Result<Self, QueueError> {
        match (model.as_ssmp(), model.as_map(), &queue.parameters().service) {
            (Some(ssmp), ..) => Ok(Self::of_ssmp(ssmp, queue)),
            (_, Some(map), ServiceTimes::Drawn(service)) => Self::of_map(map, service, queue),
            _ => Err(Unsupported::Model.into()),
        }
    }

    fn of_ssmp(ssmp: &Ssmp, queue: &Queue) -> Self {
        let mut input = Self::without_arrivals(ssmp.transitions(), ssmp.stationary(), queue);
        input.slot = ssmp.spec().slot;
        for (from, &state) in input.states.iter().enumerate() {
            for job in ssmp.states()[state]
                .jobs()
                .iter()
                .filter(|job| job.probability > 0.0)
            {
                let rates = input
                    .states
                    .iter()
                    .map(|&next| job.probability * ssmp.transitions()[(state, next)]);
                let service = match &queue.parameters().service {
                    ServiceTimes::Drawn(service) => Some(service),
                    ServiceTimes::PerSize(_) => job.size.as_ref(),
                };
                let kind = |service: &Distribution| JobKind {
                    transitions: transitions(from, rates).collect(),
                    service: service.clone(),
                    gap: job.gap.clone(),
                };
                input.kinds.extend(service.map(kind));
            }
        }
        input
    }

    fn of_map(map: &Map, service: &Distribution, queue: &Queue) -> Result<Self, QueueError> {
        let mean_gap = map.gap_moment(1);
        let mut input =
            Self::without_arrivals(&((map.d0() + map.d1()) * mean_gap), map.stationary(), queue);
        let arrivals = input.states.iter().enumerate().flat_map(|(from, &state)| {
            transitions(
                from,
                input
                    .states
                    .iter()
                    .map(move |&next| map.d1()[(state, next)] * mean_gap),
            )
        });
        let gap = Distribution::new(&DistributionSpec::Constant(0.0), None)?;
        input.kinds = vec![JobKind {
            transitions: arrivals.collect(),
            service: service.clone(),
            gap,
        }];
        input.drain = Some(mean_gap);
        Ok(input)
    }

    fn without_arrivals(changes: &DMatrix<f64>, stationary: &DVector<f64>, queue: &Queue) -> Self {
        let states: Vec<usize> = (0..stationary.len())
            .filter(|&state| stationary[state] > 0.0)
            .collect();
        Self {
            stationary: stationary.select_rows(&states),
            generator: generator_of(changes.select_rows(&states).select_columns(&states)),
            states,
            kinds: Vec::new(),
            service_scale: if let ServiceTimes::PerSize(seconds) = queue.parameters().service {
                seconds
            } else {
                1.0
            },
            drain: None,
            slot: None,
            limit: queue.parameters().work_limit,
            mean_service: queue.mean_service(),
            scale: queue.mean_service(),
            shortest_gap: 0.0,
            may_never_empty: queue.is_saturated(),
            counts_jobs: None,
        }
    }

    /// A kind's fraction of all arrivals.
    pub fn rate_of(&self, kind: &JobKind) -> f64 {
        kind.transitions
            .iter()
            .map(|transition| self.stationary[transition.from] * transition.rate)
            .sum()
    }

    /// The same queue with exponential service, as a walk of the number of jobs: each arrival adds
    /// one, and a Poisson number could leave in each gap. Nothing is rounded but the gaps, finely.
    pub fn counting_jobs(
        &self,
        job_limit: Option<usize>,
        density: i64,
    ) -> Result<Self, QueueError> {
        let job = self.mean_service;
        let service = Distribution::new(&DistributionSpec::Constant(job), None)?;
        let convert = |kind: &JobKind| {
            let gap = Distribution::new(&departures_in(&kind.gap, job, density), Some(job))?;
            Ok(JobKind {
                transitions: kind.transitions.clone(),
                service: service.clone(),
                gap,
            })
        };
        Ok(Self {
            kinds: self
                .kinds
                .iter()
                .map(convert)
                .collect::<Result<_, QueueError>>()?,
            slot: Some(job),
            limit: job_limit.map(|jobs| jobs as f64 * job),
            // A limit cuts the distribution of jobs off sharply, which takes more terms.
            counts_jobs: Some(if job_limit.is_some() {
                density as f64 / 2.0
            } else {
                SMOOTH
            }),
            ..self.clone()
        })
    }
}

/// `rates` with a diagonal that makes each row sum to 0, found without subtracting from 1.
pub(super) fn generator_of(mut rates: DMatrix<f64>) -> DMatrix<f64> {
    rates.fill_diagonal(0.0);
    rates.set_diagonal(&-rates.column_sum());
    rates
}

/// The transitions from one phase that have a positive rate, given the rate to each phase.
pub(super) fn transitions(
    from: usize,
    rates: impl Iterator<Item = f64>,
) -> impl Iterator<Item = Transition> {
    rates
        .enumerate()
        .filter(|(_, rate)| *rate > 0.0)
        .map(move |(to, rate)| Transition { from, to, rate })
}

/// The number of exponential services of mean `job` that end within a gap, in slots of `job`.
fn departures_in(gap: &Distribution, job: f64, density: i64) -> DistributionSpec {
    if gap.is_exponential() {
        return DistributionSpec::Geometric { mean: gap.mean() };
    }
    let lengths = gap.values().unwrap_or_else(|| {
        let unit = job / density as f64;
        let longest = (gap.inverse_survival(NEGLIGIBLE) / unit).min(1e12) as i64 + 1;
        let knots: Vec<f64> = graded(longest, density)
            .map(|point| point as f64 * unit)
            .collect();
        knots
            .iter()
            .copied()
            .zip(round_onto(gap, &knots, None))
            .collect()
    });
    let mut counts: BTreeMap<u64, f64> = BTreeMap::new();
    for (length, probability) in lengths
        .into_iter()
        .filter(|(_, probability)| *probability > 0.0)
    {
        for (count, weight) in poisson_weights(length / job, SMOOTH) {
            *counts.entry(count).or_default() += probability * weight;
        }
    }
    let (values, probabilities) = counts
        .into_iter()
        .map(|(count, probability)| (count as f64 * job, probability))
        .unzip();
    DistributionSpec::Table {
        values,
        probabilities,
    }
}
