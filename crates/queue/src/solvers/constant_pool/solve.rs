//! A pool with constant service, put in the form that the direct solver takes.

use nalgebra::{DMatrix, DVector};

use super::gap_sum::GapSum;
use super::one_gap;
use super::rounding::{Rounding, TimeGrid};
use crate::error::{QueueError, Unsupported, unsolvable};
use crate::queue::Queue;
use crate::result::{ExtraMetrics, QueueResult};
use crate::solvers::galerkin::direct;
use crate::solvers::input::{JobKind, MarkovInput, Transition, generator_of};
use crate::solvers::jumps::Jumps;
use crate::solvers::lattice::exact_slot_of;
use crate::solvers::levels::{self, slot::slot_and_longest_gap};
use burstlab_model::{Distribution, DistributionSpec, Model};
use burstlab_work::Progress;

/// Every pair of phases is a kind of job. With this many the solver stays under 256 MB.
const MAX_PHASES: usize = 40;
/// For summing gaps without rounding: about 0.2 s.
const MAX_EXACT_OPERATIONS: f64 = 1e9;

/// For a queue that [`support::constant_pool`](crate::solvers::support::constant_pool) takes.
pub(in crate::solvers) fn solve(
    model: &Model,
    queue: &Queue,
    extras: &ExtraMetrics,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    let single = MarkovInput::new(model, queue)?;
    let (servers, phases) = (queue.parameters().servers, single.states.len());
    let too_large = || {
        unsolvable(format!(
            "{servers} servers with constant service and a model of {phases} states are past the solver's limits on time and memory"
        ))
    };
    if phases > MAX_PHASES {
        return too_large();
    }
    // Waits change over about the standard deviation of c gaps, which is D / √c for Poisson ones.
    let sharpness = ((servers as f64).sqrt().ceil() as usize).next_power_of_two();
    let density = match phases {
        ..=2 => 128.max(4 * sharpness),
        3..=8 => 64.max(2 * sharpness),
        9..=16 => 32.max(sharpness),
        _ => 16.max(sharpness),
    };
    let service = single.mean_service;
    let sum_on = |grid: TimeGrid| {
        let gap = match (model.as_ssmp(), model.as_map()) {
            (Some(ssmp), _) => one_gap::of_ssmp(ssmp, &single.states, grid),
            (_, map) => one_gap::of_map(map.ok_or(Unsupported::Model)?, &single.states, grid),
        };
        Ok::<_, QueueError>(gap.repeated(servers))
    };
    let mut template = MarkovInput {
        stationary: match model.as_map() {
            Some(map) => map.after_arrival().select_rows(&single.states),
            None => single.stationary.clone(),
        },
        drain: None,
        scale: service / sharpness as f64,
        ..single.clone()
    };
    if let Some(grid) = exact_grid(&single, servers)
        && let Some(sum) = sum_on(grid)?
    {
        template.slot = Some(grid.unit);
        if let Some(exact) = levels::solution::solve(&input_of(&sum, &template)?, queue, extras) {
            return Ok(exact);
        }
    }
    template.slot = exact_slot_of(&single).filter(|slot| service <= slot * density as f64 / 2.0);
    let sum_at = |density: usize| {
        let unit = template
            .slot
            .unwrap_or(service / (density * sharpness) as f64);
        sum_on(TimeGrid { unit, density })
    };
    let Some(fine) = sum_at(density)? else {
        return too_large();
    };
    let Some(coarse) = sum_at(density / 2)? else {
        return too_large();
    };
    progress(0.3);
    let jumps = match Jumps::of(&single).are_notable && single.drain.is_none() {
        true => Jumps::of_steps(steps_of(&fine, &template.stationary, service)),
        false => Jumps::default(),
    };
    let inputs = [&input_of(&coarse, &template)?, &input_of(&fine, &template)?];
    direct::solve_pair(inputs, jumps, queue, extras, &|done| {
        progress(0.3 + 0.7 * done)
    })
}

/// A grid that holds every sum of so many gaps, if they lie on a lattice and their sums are few.
fn exact_grid(single: &MarkovInput, servers: usize) -> Option<TimeGrid> {
    let (unit, longest) = slot_and_longest_gap(single).filter(|_| single.drain.is_none())?;
    let points = servers as f64 * longest / unit + 2.0;
    let operations = points * points * (single.states.len().pow(3) + 20) as f64;
    (operations <= MAX_EXACT_OPERATIONS).then(|| TimeGrid {
        unit,
        density: (points as usize / 2 + 1).next_power_of_two(),
    })
}

/// Each service less a sum of gaps, with its probability.
fn steps_of(sum: &GapSum, stationary: &DVector<f64>, service: f64) -> Vec<(f64, f64)> {
    let step = |(time, matrix): (f64, &[f64])| {
        let from_each = matrix.iter().zip(stationary.iter().cycle());
        (
            service - time,
            from_each.map(|(mass, share)| mass * share).sum(),
        )
    };
    sum.points().map(step).collect()
}

/// `template` with a kind of job for each pair of phases.
///
/// Without a slot, each point's probability is spread evenly around it, so that the grid leaves no
/// jumps in the waits. The variance that this adds is taken out first.
fn input_of(sum: &GapSum, template: &MarkovInput) -> Result<MarkovInput, QueueError> {
    let GapSum { grid, phases, .. } = *sum;
    let width = |index: usize| match template.slot {
        Some(_) => 0.0,
        None => grid.time(index) - grid.time(index.saturating_sub(1)),
    };
    let mut rounding = Rounding::new(grid, phases * phases);
    for (index, (time, matrix)) in sum.points().enumerate() {
        rounding.add_with_excess(time, matrix, width(index).powi(2) / 12.0);
    }
    let masses = rounding.finish();
    let (mut kinds, mut changes) = (Vec::new(), DMatrix::zeros(phases, phases));
    let mut shortest_gap = f64::INFINITY;
    for (from, to) in (0..phases * phases).map(|pair| (pair / phases, pair % phases)) {
        let of_pair = masses
            .iter()
            .skip(to * phases + from)
            .step_by(phases * phases);
        let (mut p, mut x, mut rate) = (Vec::new(), Vec::<f64>::new(), 0.0);
        for (index, mass) in of_pair.enumerate().filter(|(_, mass)| **mass > 0.0) {
            let (time, half) = (grid.time(index), 0.5 * width(index));
            x.extend([
                (time - half).max(x.last().copied().unwrap_or(0.0)),
                time + half,
            ]);
            p.extend([rate, rate + mass]);
            rate += mass;
        }
        let Some(&shortest) = x.first() else { continue };
        shortest_gap = shortest_gap.min(shortest);
        p.iter_mut().for_each(|below| *below /= rate);
        changes[(from, to)] = rate;
        kinds.push(JobKind {
            transitions: vec![Transition { from, to, rate }],
            service: template.kinds[0].service.clone(),
            gap: Distribution::new(&DistributionSpec::Quantiles { p, x }, None)?,
        });
    }
    Ok(MarkovInput {
        generator: generator_of(changes),
        kinds,
        shortest_gap,
        ..template.clone()
    })
}
