//! Traffic and service in the one form that the solvers take.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};

use super::lattice::{graded, round_onto};
use super::unsolvable;
use crate::station::Timing;
use crate::{Queue, QueueError};
use burstlab_model::{Distribution, DistributionSpec, Map, Model, Ssmp};
use burstlab_numeric::poisson::{SMOOTH, poisson_weights};

/// Less than this share of a distribution may be moved in from its far end.
pub(super) const NEGLIGIBLE: f64 = 1e-18;

/// A change of phase, with its long-run rate per arrival while in the first phase.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub from: usize,
    pub to: usize,
    pub rate: f64,
}

/// A kind of arrival: it brings work, a gap passes, and the phase moves.
#[derive(Clone)]
pub(super) struct Kind {
    pub moves: Vec<Move>,
    /// Times [`Flow::service_scale`], in seconds.
    pub service: Distribution,
    pub gap: Distribution,
}

/// Phases are the model's states that are visited in the long run.
#[derive(Clone)]
pub(super) struct Flow {
    /// The model's state behind each phase.
    pub states: Vec<usize>,
    pub shares: DVector<f64>,
    /// The rates of all changes of phase, with or without an arrival. Rows sum to 0.
    pub generator: DMatrix<f64>,
    pub kinds: Vec<Kind>,
    pub service_scale: f64,
    /// For a model in continuous time: the seconds of work served per arrival, drained steadily
    /// and not in gaps.
    pub drain: Option<f64>,
    /// The model's own slot.
    pub slot: Option<f64>,
    /// Room in seconds of work.
    pub limit: Option<f64>,
    pub mean_service: f64,
    pub may_never_empty: bool,
    /// Where work stands for jobs with exponential service, each counted as its mean: how finely
    /// the number that end in a given time is summed over, in points to a standard deviation.
    pub counts_jobs: Option<f64>,
}

impl Flow {
    pub fn new(model: &Model, station: &Queue) -> Result<Self, QueueError> {
        if station.servers > 1 {
            return unsolvable(format!(
                "the solver takes one server, and this queue has {}",
                station.servers
            ));
        }
        match (model.as_ssmp(), model.as_map(), &station.timing) {
            (Some(ssmp), ..) => Ok(Self::of_ssmp(ssmp, station)),
            (_, Some(map), Timing::Drawn(service)) => Self::of_map(map, service, station),
            _ => unsolvable("the solver takes SSMP, MMPP and MAP models only"),
        }
    }

    fn of_ssmp(ssmp: &Ssmp, station: &Queue) -> Self {
        let mut flow = Self::without_arrivals(ssmp.transitions(), ssmp.shares(), station);
        flow.slot = ssmp.spec().slot;
        for (from, &state) in flow.states.iter().enumerate() {
            for job in ssmp.states()[state]
                .jobs()
                .iter()
                .filter(|job| job.probability > 0.0)
            {
                let rates = flow
                    .states
                    .iter()
                    .map(|&next| job.probability * ssmp.transitions()[(state, next)]);
                let service = match &station.timing {
                    Timing::Drawn(service) => Some(service),
                    Timing::PerSize(_) => job.size.as_ref(),
                };
                let kind = |service: &Distribution| Kind {
                    moves: moves(from, rates).collect(),
                    service: service.clone(),
                    gap: job.gap.clone(),
                };
                flow.kinds.extend(service.map(kind));
            }
        }
        flow
    }

    fn of_map(map: &Map, service: &Distribution, station: &Queue) -> Result<Self, QueueError> {
        let mean_gap = map.gap_moment(1);
        let mut flow = Self::without_arrivals(
            &((map.d0() + map.d1()) * mean_gap),
            map.time_shares(),
            station,
        );
        let arrivals = flow.states.iter().enumerate().flat_map(|(from, &state)| {
            moves(
                from,
                flow.states
                    .iter()
                    .map(move |&next| map.d1()[(state, next)] * mean_gap),
            )
        });
        let gap = Distribution::new(&DistributionSpec::Constant(0.0), None)?;
        flow.kinds = vec![Kind {
            moves: arrivals.collect(),
            service: service.clone(),
            gap,
        }];
        flow.drain = Some(mean_gap);
        Ok(flow)
    }

    fn without_arrivals(changes: &DMatrix<f64>, shares: &DVector<f64>, station: &Queue) -> Self {
        let states: Vec<usize> = (0..shares.len())
            .filter(|&state| shares[state] > 0.0)
            .collect();
        Self {
            shares: shares.select_rows(&states),
            generator: generator_of(changes.select_rows(&states).select_columns(&states)),
            states,
            kinds: Vec::new(),
            service_scale: if let Timing::PerSize(seconds) = station.timing {
                seconds
            } else {
                1.0
            },
            drain: None,
            slot: None,
            limit: station.work_limit,
            mean_service: station.mean_service,
            may_never_empty: station.load >= 1.0 - 1e-12,
            counts_jobs: None,
        }
    }

    /// A kind's share of all arrivals.
    pub fn rate_of(&self, kind: &Kind) -> f64 {
        kind.moves
            .iter()
            .map(|one| self.shares[one.from] * one.rate)
            .sum()
    }

    /// The same queue with exponential service, as a walk of the number of jobs: each arrival adds
    /// one, and a Poisson number could leave in each gap. Nothing is rounded but the gaps, finely.
    pub fn counting_jobs(&self, job_limit: Option<usize>, dense: i64) -> Result<Self, QueueError> {
        let job = self.mean_service;
        let service = Distribution::new(&DistributionSpec::Constant(job), None)?;
        let convert = |kind: &Kind| {
            let gap = Distribution::new(&departures_in(&kind.gap, job, dense), Some(job))?;
            Ok(Kind {
                moves: kind.moves.clone(),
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
            // A full buffer puts a step in the number of jobs, which takes more points.
            counts_jobs: Some(if job_limit.is_some() {
                dense as f64 / 2.0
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

pub(super) fn moves(from: usize, rates: impl Iterator<Item = f64>) -> impl Iterator<Item = Move> {
    rates
        .enumerate()
        .filter(|(_, rate)| *rate > 0.0)
        .map(move |(to, rate)| Move { from, to, rate })
}

/// The number of exponential services of mean `job` that end within a gap, in slots of `job`.
fn departures_in(gap: &Distribution, job: f64, dense: i64) -> DistributionSpec {
    if gap.is_exponential() {
        return DistributionSpec::Geometric { mean: gap.mean() };
    }
    let lengths = gap.values().unwrap_or_else(|| {
        let unit = job / dense as f64;
        let longest = (gap.inverse_survival(NEGLIGIBLE) / unit).min(1e12) as i64 + 1;
        let knots: Vec<f64> = graded(longest, dense)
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
