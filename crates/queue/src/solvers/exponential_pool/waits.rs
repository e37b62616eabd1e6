//! Waits and sojourns, from the number of jobs that arrivals find.
//!
//! A job that finds j others waiting, and is served, has waited through j + 1 exponential stages
//! with the rates 1 + θ, 1 + 2θ, … in some order, where θ is the rate of giving up. So it waits
//! longer than t if a pure birth process with those rates has had at most j events by then. Their
//! number is negative binomial, and Poisson for θ = 0.

use nalgebra::{DMatrix, DVector};

use super::occupancy::{GeometricTail, Occupancy, norm};
use crate::metrics::Delay;
use burstlab_numeric::dense::product;
use burstlab_numeric::exponential::Propagator;

/// The distribution of a served job's delays.
pub(super) struct Waits {
    pub occupancy: Occupancy,
    servers: usize,
    abandonment: f64,
    /// The share of all arrivals that give up.
    pub abandoned: f64,
    mean_wait: f64,
    /// For each count of events: the share of jobs still waiting, and the share in service.
    stages: Vec<[f64; 2]>,
    /// The logarithm of the probability that a service outlasts all those stages.
    ln_outlasting: f64,
    /// A geometric tail gives a matrix exponential in place of the stages.
    phase_type: Option<PhaseType>,
}

/// The phases of the wait, and one more for the service.
struct PhaseType {
    start: DVector<f64>,
    propagator: Propagator,
    /// The share that is still waiting, from each phase of the wait.
    ends: DVector<f64>,
}

impl Waits {
    pub fn new(occupancy: Occupancy, servers: usize, abandonment: f64) -> Self {
        let (idle, busy) = occupancy.found.split_at(servers);
        let unqueued: f64 = idle.iter().sum();
        let rate = |ahead: usize| 1.0 + (ahead + 1) as f64 * abandonment;
        let (mut abandoned, mut wait, mut waited) = (0.0, 0.0, 0.0);
        let mut served = Vec::with_capacity(busy.len());
        for (ahead, share) in busy.iter().enumerate() {
            served.push(share / rate(ahead));
            abandoned += served[ahead] * (ahead + 1) as f64 * abandonment;
            wait += rate(ahead).recip();
            waited += served[ahead] * wait;
        }
        let mut stages = vec![[0.0, unqueued]; served.len() + 1];
        let mut ln_outlasting = 0.0;
        for (ahead, share) in served.iter().enumerate() {
            let goes_on = 1.0 - (servers as f64 * rate(ahead)).recip();
            stages[ahead + 1][1] = stages[ahead][1] * goes_on + share;
            ln_outlasting += goes_on.ln();
        }
        for (ahead, share) in served.iter().enumerate().rev() {
            stages[ahead][0] = stages[ahead + 1][0] + share;
        }
        let phase_type =
            (occupancy.tail.as_ref()).map(|tail| PhaseType::new(tail, unqueued, servers));
        let mean_wait = match &occupancy.tail {
            Some(tail) => tail
                .first
                .dot(&(&tail.sum_of_powers * (&tail.sum_of_powers * &tail.weights))),
            None => {
                let total = unqueued + stages[0][0];
                stages
                    .iter_mut()
                    .flatten()
                    .for_each(|share| *share /= total);
                waited / total
            }
        };
        Self {
            occupancy,
            servers,
            abandonment,
            abandoned,
            mean_wait,
            stages,
            ln_outlasting,
            phase_type,
        }
    }

    pub fn mean(&self, delay: Delay) -> f64 {
        match delay {
            Delay::Wait => self.mean_wait,
            Delay::Sojourn => self.mean_wait + self.servers as f64,
        }
    }

    /// P(delay > `time`).
    pub fn survival(&self, delay: Delay, time: f64) -> f64 {
        let serving = f64::from(u8::from(delay == Delay::Sojourn));
        if let Some(PhaseType {
            start,
            propagator,
            ends,
        }) = &self.phase_type
        {
            return start
                .dot(&propagator.apply(time, &ends.push(serving)))
                .max(0.0);
        }
        let mut events = Births::new(1.0, self.abandonment, time);
        let mut sum = 0.0;
        for [waiting, in_service] in &self.stages {
            sum += events.probability() * (waiting + serving * in_service);
            events.advance();
            if events.is_past(sum) {
                return sum;
            }
        }
        match delay {
            Delay::Wait => sum,
            Delay::Sojourn => sum + self.in_service_after_all_stages(time),
        }
    }

    /// What the counts beyond the last stage add to a sojourn's tail. From one to the next, the
    /// share in service falls as if events came at the rates of a pool with one server fewer.
    fn in_service_after_all_stages(&self, time: f64) -> f64 {
        let (count, service) = (self.stages.len(), (self.servers as f64).recip());
        let mut slower = Births::new(1.0 - service, self.abandonment, time);
        let mut fewer = 0.0;
        for _ in 0..count {
            fewer += slower.probability();
            slower.advance();
        }
        // Either sum has all its digits: the complement of a small one, or one that converges.
        let ln_more = match fewer < 0.9 {
            true => (1.0 - fewer).ln(),
            false => slower.ln_sum_of_rest(),
        };
        self.stages[count - 1][1] * (ln_more - self.ln_outlasting - service * time).exp()
    }

    /// The share of arrivals that find `jobs` or more.
    pub fn p_found(&self, jobs: usize) -> f64 {
        let Occupancy {
            found,
            blocked,
            tail,
        } = &self.occupancy;
        let listed: f64 = found.iter().skip(jobs).sum();
        let Some(tail) = tail else {
            return listed + if jobs <= found.len() { *blocked } else { 0.0 };
        };
        let (mut ends, mut power) = (&tail.sum_of_powers * &tail.weights, tail.rate.clone());
        let mut exponent = jobs.saturating_sub(found.len());
        while exponent > 0 {
            if exponent % 2 == 1 {
                ends = &power * ends;
            }
            (power, exponent) = (product(&power, &power), exponent / 2);
        }
        listed + tail.first.dot(&ends)
    }
}

impl PhaseType {
    fn new(tail: &GeometricTail, unqueued: f64, servers: usize) -> Self {
        let phases = tail.first.len();
        let mut generator = DMatrix::identity(phases + 1, phases + 1) * -1.0;
        generator
            .view_mut((0, 0), (phases, phases))
            .zip_apply(&tail.rate, |to, rate| *to += rate);
        generator
            .view_mut((0, phases), (phases, 1))
            .copy_from(&tail.weights);
        generator[(phases, phases)] = -(servers as f64).recip();
        // By then every probability has underflowed.
        let max_time = 1e3 * (norm(&tail.sum_of_powers) + servers as f64);
        Self {
            start: tail.first.push(unqueued),
            propagator: Propagator::new(&generator, max_time),
            ends: &tail.sum_of_powers * &tail.weights,
        }
    }
}

/// The probability of each number of events in turn, for a pure birth process at some time. Its
/// rate is `base` + (k + 1) `growth` after k events.
struct Births {
    /// The rate at the present count.
    rate: f64,
    growth: f64,
    /// (1 − exp(−`growth` t)) / `growth`, which is t without growth.
    span: f64,
    count: f64,
    /// The probability is `scaled` × `scale`. The first may be below the range of a float.
    scaled: f64,
    scale: f64,
    ln_scale: f64,
}

impl Births {
    fn new(base: f64, growth: f64, time: f64) -> Self {
        let ln_scale = -(base + growth) * time;
        Self {
            rate: base + growth,
            growth,
            span: if growth > 0.0 {
                -(-growth * time).exp_m1() / growth
            } else {
                time
            },
            count: 0.0,
            scaled: 1.0,
            scale: ln_scale.exp(),
            ln_scale,
        }
    }

    fn probability(&self) -> f64 {
        self.scaled * self.scale
    }

    /// The next probability over this one.
    fn ratio(&self) -> f64 {
        self.rate * self.span / (self.count + 1.0)
    }

    fn advance(&mut self) {
        self.scaled *= self.ratio();
        self.rate += self.growth;
        self.count += 1.0;
        if !(1e-50..1e50).contains(&self.scaled) {
            self.ln_scale += self.scaled.ln();
            (self.scaled, self.scale) = (1.0, self.ln_scale.exp());
        }
    }

    /// Whether this and all later probabilities are negligible beside `sum`. Ratios never rise.
    fn is_past(&self, sum: f64) -> bool {
        self.probability() < 1e-17 * sum * (1.0 - self.ratio())
    }

    /// The logarithm of the sum of this and all later probabilities.
    fn ln_sum_of_rest(mut self) -> f64 {
        let ln_first = self.ln_scale + self.scaled.ln();
        (self.scaled, self.scale, self.ln_scale) = (1.0, 1.0, 0.0);
        let mut sum = 0.0;
        while !self.is_past(sum) {
            sum += self.probability();
            self.advance();
        }
        ln_first + sum.ln()
    }
}
