//! Poisson arrivals at rate 1: M/G/1 by its integral equation, and M/D/c by Franx's formula.

use std::rc::Rc;

use super::lattice::{Gaps, tails, work_found};
use super::truth::{Known, Survival, Truth, nearly, poisson_pmf};
use burstlab_model::Distribution;

const STEPS: usize = 6000;

/// P(W > t) = E max(S − t, 0) + ∫ P(W > t − x) P(S > x) dx, solved with the tail taken as linear
/// over each step, and again with steps twice as long. Any separate service times must be whole
/// numbers of those.
pub fn single_server(service: &Distribution, step: f64) -> Truth {
    let grids = Rc::new([1, 2].map(|it| {
        (
            step * it as f64,
            tail_on_grid(service, step * it as f64, STEPS / it),
        )
    }));
    let known = |[fine, coarse]: [f64; 2]| -> Known {
        [-1.0, 1.0].map(|sign| fine + sign * ((fine - coarse).abs() + 1e-9 * fine + 1e-14))
    };
    let at = move |time: f64| {
        let [fine, coarse] = grids.each_ref().map(|(step, tail)| {
            let (index, share) = ((time / step) as usize, (time / step).fract());
            let [before, after] = [*tail.get(index)?, *tail.get(index + 1)?];
            Some(if time < 0.0 {
                1.0
            } else {
                before + share * (after - before)
            })
        });
        Some([fine?, coarse?])
    };
    let (values, at_wait) = (service.values(), at.clone());
    let sojourn = move |time: f64| match &values {
        Some(values) => values
            .iter()
            .try_fold([0.0; 2], |sum, (value, probability)| {
                let tails = at(time - value)?;
                Some([0, 1].map(|grid| sum[grid] + probability * tails[grid]))
            }),
        // The work crosses a level upwards as often as downwards.
        None => {
            let of_grid = |grid: usize| {
                let half = step * (1 + grid) as f64;
                Some(
                    at(time)?[grid]
                        + (at(time - half)?[grid] - at(time + half)?[grid]) / (2.0 * half),
                )
            };
            Some([of_grid(0)?, of_grid(1)?])
        }
    };
    Truth {
        wait: Box::new(move |time| at_wait(time).map(known)),
        sojourn: Box::new(move |time| sojourn(time).map(known)),
        mean_wait: nearly(service.moment(2) / (2.0 * (1.0 - service.mean()))),
        loss: [0.0; 2],
        abandoned: [0.0; 2],
    }
}

fn tail_on_grid(service: &Distribution, step: f64, steps: usize) -> Vec<f64> {
    let excess = |steps: f64| service.excess(steps * step);
    // Each step's integral of P(S > x), shared between its near and its far end.
    let shares = |index: usize| {
        let [near, middle, far] = [0.0, 0.5, 1.0].map(|it| excess(index as f64 + it));
        let average = (near + 4.0 * middle + far) / 6.0;
        [near - average, average - far]
    };
    let shares: Vec<[f64; 2]> = (0..steps)
        .map(shares)
        .take_while(|it| it[0] > 1e-22)
        .collect();
    let mut tail = vec![service.mean()];
    for index in 1..=steps {
        let mut sum = excess(index as f64) + shares[0][1] * tail[index - 1];
        for (back, [near, far]) in shares.iter().enumerate().take(index).skip(1) {
            sum += near * tail[index - back] + far * tail[index - back - 1];
        }
        tail.push(sum / (1.0 - shares[0][0]));
    }
    tail
}

/// The number waiting, seen once every service time, is Crommelin's chain. A job waits longer than
/// t if the k c servings that end within k D > t do not reach it.
pub fn constant_pool(service: f64, servers: usize) -> Option<Truth> {
    let arrivals = poisson_pmf(service).into_iter().enumerate().collect();
    let waiting = work_found(&Gaps::from([((0, 0, servers), 1.0)]), &arrivals, None)?;
    let more_than = Rc::new(tails(&waiting));
    let survival = |added: f64| -> Survival {
        let more_than = more_than.clone();
        Box::new(move |time| {
            let time = time - added;
            let rounds = (time / service).floor() + 1.0;
            let term = |(ahead, probability): (usize, f64)| {
                let index = (rounds as usize * servers).checked_sub(ahead + 1);
                probability * index.map_or(1.0, |it| more_than.get(it).copied().unwrap_or(0.0))
            };
            let terms = poisson_pmf(rounds * service - time).into_iter().enumerate();
            Some(nearly(terms.map(term).sum()))
        })
    };
    Some(Truth {
        wait: survival(0.0),
        sojourn: survival(service),
        mean_wait: nearly(more_than.iter().sum()),
        loss: [0.0; 2],
        abandoned: [0.0; 2],
    })
}
