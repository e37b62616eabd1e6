//! The unfinished work as a Markov-modulated random walk on whole slots, reflected at 0.

use nalgebra::{DMatrix, DVector};

use super::grid::{graded, round_onto};
use super::input::{JobKind, MarkovInput, NEGLIGIBLE, Transition};
use super::lattice::Lattice;
use crate::error::{QueueError, unsolvable};
use burstlab_model::Distribution;

/// Levels stay far enough below 2⁵³ to be exact as floats.
pub(super) const HIGHEST_LEVEL: i64 = 1 << 48;
/// With more distinct service times than this, they are rounded to fewer.
const MAX_SERVICES: usize = 128;
/// Kinds times services times shifts. A limited buffer keeps them all, at 8 bytes each.
const MAX_STORED_STEPS: f64 = 8e6;
const MAX_SUMMED_STEPS: f64 = 2e8;

/// The steps of the walk. There is a kind of step for each kind of job, and for a MAP one more, in
/// which the server drains a slot.
pub(super) struct Walk {
    pub lattice: Lattice,
    /// The changes of level that can occur, rising.
    pub shifts: Vec<i64>,
    /// The changes of phase that go with each kind of step.
    pub transitions: Vec<Vec<Transition>>,
    /// From level 0 upwards. The first has every job admitted that can ever be.
    pub bands: Vec<Band>,
    pub services: Vec<ServiceTime>,
    /// The highest level, where the buffer is limited.
    pub limit: Option<i64>,
}

/// Levels at which the same jobs are admitted.
pub(super) struct Band {
    /// The highest of them.
    pub last: i64,
    /// The probability of each shift (a column) for each kind of step (a row).
    pub steps: DMatrix<f64>,
}

/// One of the service times that the walk tells apart.
pub(super) struct ServiceTime {
    pub slots: f64,
    /// The highest level at which such a job is admitted; negative if it never is.
    pub admitted_up_to: i64,
    /// Its probability in each kind of job.
    probabilities: Vec<f64>,
}

impl Walk {
    /// No step goes further down than `deepest`, which the caller knows to empty the queue.
    pub fn new(input: &MarkovInput, lattice: Lattice, deepest: i64) -> Result<Self, QueueError> {
        let buffer = input
            .limit
            .map(|limit| limit / lattice.slot)
            .filter(|&buffer| buffer < HIGHEST_LEVEL as f64);
        let floor = |slots: f64| (slots + 1e-9 * input.mean_service / lattice.slot).floor() as i64;
        let limit = buffer.map(floor);
        let timed = |(slots, probabilities)| ServiceTime {
            slots,
            admitted_up_to: buffer.map_or(HIGHEST_LEVEL, |buffer| floor(buffer - slots)),
            probabilities,
        };
        let services: Vec<ServiceTime> = service_times(input, lattice)?
            .into_iter()
            .map(timed)
            .collect();
        let fitting = &services[..services.partition_point(|service| service.admitted_up_to >= 0)];
        let Some(longest) = fitting.last() else {
            return Err(QueueError::NothingFits(input.limit.unwrap_or(0.0)));
        };
        let longest_gap = input
            .kinds
            .iter()
            .map(|kind| far_end(&kind.gap))
            .fold(0.0, f64::max)
            / lattice.slot;
        let down = (longest_gap.ceil() as i64)
            .min(deepest)
            .min(limit.unwrap_or(HIGHEST_LEVEL))
            .max(1);
        let mut shifts: Vec<i64> = graded(down, lattice.density)
            .skip(1)
            .map(|point| -point)
            .collect();
        shifts.reverse();
        let up = (longest.slots - input.shortest_gap / lattice.slot - 1e-9).ceil();
        shifts.extend(rises(up.max(0.0) as i64, lattice));

        let cells = fitting.len() as f64 * input.kinds.len() as f64 * shifts.len() as f64;
        if cells
            > if limit.is_some() {
                MAX_STORED_STEPS
            } else {
                MAX_SUMMED_STEPS
            }
        {
            return unsolvable(format!(
                "{} kinds of job with {} service times are past the solver's memory limit",
                input.kinds.len(),
                fitting.len()
            ));
        }

        let mut transitions: Vec<Vec<Transition>> = input
            .kinds
            .iter()
            .map(|kind| kind.transitions.clone())
            .collect();
        let mut admitted = DMatrix::zeros(
            transitions.len() + usize::from(input.drain.is_some()),
            shifts.len(),
        );
        let mut refused = admitted.clone();
        if let Some(drain) = input.drain {
            let rate = drain / lattice.slot;
            admitted[(
                transitions.len(),
                shifts.partition_point(|&shift| shift < -1),
            )] = 1.0;
            transitions.push(
                (0..input.states.len())
                    .map(|phase| Transition {
                        from: phase,
                        to: phase,
                        rate,
                    })
                    .collect(),
            );
        }
        let add_steps = |steps: &mut DMatrix<f64>, row: usize, work: f64, probability: f64| {
            let knots: Vec<f64> = shifts
                .iter()
                .rev()
                .map(|&shift| (work - shift as f64) * lattice.slot)
                .collect();
            let weights = round_onto(
                &input.kinds[row].gap,
                &knots,
                lattice.exact.then_some(lattice.slot),
            );
            steps
                .row_mut(row)
                .iter_mut()
                .zip(weights.iter().rev())
                .for_each(|(step, weight)| *step += probability * weight);
        };

        // From the top down, longer and longer jobs are admitted.
        let mut bands = Vec::new();
        if let Some(last) = limit {
            (0..input.kinds.len()).for_each(|row| add_steps(&mut refused, row, 0.0, 1.0));
            bands.push(Band {
                last,
                steps: &admitted + &refused,
            });
        }
        for (index, service) in fitting.iter().enumerate() {
            for (row, &probability) in service
                .probabilities
                .iter()
                .enumerate()
                .filter(|(_, probability)| **probability > 0.0)
            {
                add_steps(&mut admitted, row, service.slots, probability);
            }
            if fitting
                .get(index + 1)
                .is_none_or(|next| next.admitted_up_to < service.admitted_up_to)
            {
                let mut steps = admitted.clone();
                for row in 0..input.kinds.len() {
                    let probability: f64 = services[index + 1..]
                        .iter()
                        .map(|longer| longer.probabilities[row])
                        .sum();
                    steps.set_row(row, &(admitted.row(row) + refused.row(row) * probability));
                }
                bands.push(Band {
                    last: service.admitted_up_to,
                    steps,
                });
            }
        }
        bands.reverse();
        bands.dedup_by_key(|band| band.last);
        Ok(Self {
            lattice,
            shifts,
            transitions,
            bands,
            services,
            limit,
        })
    }

    /// The longest step up.
    pub fn reach(&self) -> i64 {
        self.shifts[self.shifts.len() - 1].max(1)
    }

    /// The rate at which jobs of this service time arrive in each phase.
    pub fn arrivals_of(&self, service: &ServiceTime, phases: usize) -> DVector<f64> {
        let mut rates = DVector::zeros(phases);
        for (transitions, probability) in self.transitions.iter().zip(&service.probabilities) {
            transitions
                .iter()
                .for_each(|transition| rates[transition.from] += probability * transition.rate);
        }
        rates
    }
}

/// The steps up, from 0 to `longest`.
///
/// A step from the empty queue lands exactly on one of these levels. Where they stand for a
/// continuous distribution they are offset by half a grid interval, as in the midpoint rule, so
/// that none falls on a power of two, where the direct solver's elements end.
fn rises(longest: i64, lattice: Lattice) -> Vec<i64> {
    let between = |rise: &i64| {
        let step = (*rise as f64 + 0.5).log2() * lattice.density as f64;
        Some(
            (rise + 1).max(
                (((step + 0.5).floor() + 0.5) / lattice.density as f64)
                    .exp2()
                    .round() as i64,
            ),
        )
    };
    let mut rises: Vec<i64> = match lattice.exact || longest <= lattice.density {
        true => graded(longest, lattice.density).collect(),
        false => std::iter::successors(Some(0), between)
            .take_while(|&rise| rise < longest)
            .collect(),
    };
    rises.retain(|&rise| rise < longest);
    rises.push(longest);
    rises
}

/// The largest value, or where an unbounded distribution is cut off.
pub(super) fn far_end(distribution: &Distribution) -> f64 {
    match distribution.largest() {
        f64::INFINITY => distribution.inverse_survival(NEGLIGIBLE),
        largest => largest,
    }
}

/// Rising service times in slots, each with its probability in every kind of job.
fn service_times(
    input: &MarkovInput,
    lattice: Lattice,
) -> Result<Vec<(f64, Vec<f64>)>, QueueError> {
    let per_slot = lattice.slot / input.service_scale;
    let longest = input
        .kinds
        .iter()
        .map(|kind| far_end(&kind.service))
        .fold(0.0, f64::max);
    if longest / per_slot > (HIGHEST_LEVEL >> 8) as f64 {
        return unsolvable(
            "the longest service times are too far above their mean for the solver's lattice",
        );
    }
    let tables: Option<Vec<Vec<(f64, f64)>>> = input
        .kinds
        .iter()
        .map(|kind| kind.service.values())
        .collect();
    let mut knots: Vec<f64> = tables
        .iter()
        .flatten()
        .flatten()
        .map(|(value, _)| *value)
        .collect();
    knots.sort_by(f64::total_cmp);
    knots.dedup();
    let listed = tables.is_some() && knots.len() <= MAX_SERVICES;
    if !listed {
        let density = lattice.service_density;
        let unit = if lattice.exact {
            per_slot
        } else {
            per_slot.max(input.mean_service / input.service_scale / density as f64)
        };
        knots = graded((longest / unit).ceil() as i64, density)
            .map(|point| point as f64 * unit)
            .collect();
    }
    let probabilities_in = |kind: &JobKind| match kind.service.values().filter(|_| listed) {
        Some(table) => knots
            .iter()
            .map(|knot| {
                table
                    .iter()
                    .filter(|row| row.0 == *knot)
                    .map(|row| row.1)
                    .sum()
            })
            .collect(),
        None => round_onto(&kind.service, &knots, lattice.exact.then_some(per_slot)),
    };
    let by_kind: Vec<Vec<f64>> = input.kinds.iter().map(probabilities_in).collect();
    let time = |(index, knot): (usize, &f64)| {
        let slots = knot / per_slot;
        let whole = (slots - slots.round()).abs() < 1e-9 * slots;
        (
            if whole { slots.round() } else { slots },
            by_kind
                .iter()
                .map(|probabilities| probabilities[index])
                .collect::<Vec<f64>>(),
        )
    };
    Ok(knots
        .iter()
        .enumerate()
        .map(time)
        .filter(|(_, probabilities)| probabilities.iter().any(|&probability| probability > 0.0))
        .collect())
}
