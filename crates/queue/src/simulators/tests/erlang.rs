//! The event simulator against Erlang's B, C and A, for exponential service of mean 1.

use super::common::queue;
use crate::queue::Queue;
use crate::simulators::events::simulator;
use crate::simulators::job::{Job, Outcome};
use burstlab_model::{Distribution, DistributionSpec};
use burstlab_numeric::interval::Confidence;
use burstlab_numeric::random::stream;

const REPLICATIONS: usize = 10;

/// The probability of each number of jobs up to `max_jobs`, from the birth-death equations.
fn stationary(rate: f64, servers: u32, abandonment_rate: f64, max_jobs: u32) -> Vec<f64> {
    let mut logs = vec![0.0];
    for jobs in 1..=max_jobs {
        let busy = jobs.min(servers);
        let leaving = f64::from(busy) + f64::from(jobs - busy) * abandonment_rate;
        logs.push(logs[logs.len() - 1] + (rate / leaving).ln());
    }
    let largest = logs.iter().copied().fold(0.0, f64::max);
    let total: f64 = logs.iter().map(|log| (log - largest).exp()).sum();
    logs.iter()
        .map(|log| (log - largest).exp() / total)
        .collect()
}

/// Each truth lies within twice the 95% interval of the mean of `measure`, and that interval is
/// within 5% of it. The first `warm_up` jobs of each replication are left out.
#[track_caller]
fn assert_means<const N: usize>(
    queue: &Queue,
    [rate, abandonment_rate]: [f64; 2],
    [warm_up, length]: [u64; 2],
    measure: impl Fn(Outcome) -> [f64; N],
    truths: [f64; N],
) {
    let unit = Distribution::new(&DistributionSpec::Exponential { mean: 1.0 }, None).unwrap();
    let replication = |index: usize| {
        let mut random = stream(1, index as u64);
        let jobs = (0..warm_up + length).map(|_| Job {
            service: unit.sample(&mut random),
            patience: unit.sample(&mut random) / abandonment_rate,
            gap: unit.sample(&mut random) / rate,
        });
        let mut means = [0.0; N];
        simulator::run(queue, jobs, |record| {
            if record.number >= warm_up {
                for (mean, value) in means.iter_mut().zip(measure(record.outcome)) {
                    *mean += value / length as f64;
                }
            }
        });
        means
    };
    let runs: Vec<[f64; N]> = (0..REPLICATIONS).map(replication).collect();
    let confidence = Confidence::for_replications(REPLICATIONS);
    for (index, truth) in truths.into_iter().enumerate() {
        let (mean, margin) = confidence.mean_and_margin(runs.iter().map(|run| run[index]));
        assert!(
            (mean - truth).abs() <= 2.0 * margin && margin < 0.05 * truth,
            "{mean} ± {margin} against {truth}"
        );
    }
}

fn wait_of(outcome: Outcome) -> f64 {
    match outcome {
        Outcome::Served { wait, .. } => wait,
        Outcome::Blocked | Outcome::Abandoned => 0.0,
    }
}

#[test]
fn blocking_meets_erlang_b_on_up_to_ten_thousand_servers() {
    for (servers, rate, lengths) in [
        (3, 2.0, [100, 20_000]),
        (10_000, 15_000.0, [40_000, 40_000]),
    ] {
        assert_means(
            &queue(servers, Some(servers), None),
            [rate, 0.0],
            lengths,
            |outcome| [f64::from(outcome == Outcome::Blocked)],
            [stationary(rate, servers, 0.0, servers)[servers as usize]],
        );
    }
}

#[test]
fn waiting_meets_erlang_c() {
    // Three servers at a total load of 2: C = 4/9, and a wait is exponential with mean 1.
    let measure = |outcome| {
        let wait = wait_of(outcome);
        [wait, f64::from(wait > 0.0), f64::from(wait > 1.0)]
    };
    let truths = [1.0, 1.0, (-1.0_f64).exp()].map(|factor| factor * 4.0 / 9.0);
    assert_means(
        &queue(3, None, None),
        [2.0, 0.0],
        [500, 100_000],
        measure,
        truths,
    );
}

#[test]
fn abandonment_meets_erlang_a_below_and_above_saturation() {
    for (servers, rate, abandonment_rate) in [(5, 4.0, 0.5), (20, 26.0, 2.0)] {
        let probabilities = stationary(rate, servers, abandonment_rate, 200);
        let (mut abandoned, mut wait, mut delayed) = (0.0, 0.0, 0.0);
        // A job with `ahead` others in line stays a time of mean 1 / leaving at each place, and
        // moves up from it with probability 1 − abandonment_rate / leaving.
        let (mut p_served, mut mean_wait) = (1.0, 0.0);
        for (ahead, probability) in (0..).zip(&probabilities[servers as usize..]) {
            let leaving = f64::from(servers) + f64::from(ahead + 1) * abandonment_rate;
            p_served *= 1.0 - abandonment_rate / leaving;
            mean_wait += leaving.recip();
            abandoned += probability * (1.0 - p_served);
            wait += probability * p_served * mean_wait;
            delayed += probability * p_served;
        }
        let measure = |outcome| {
            let wait = wait_of(outcome);
            [
                f64::from(outcome == Outcome::Abandoned),
                wait,
                f64::from(wait > 0.0),
            ]
        };
        assert_means(
            &queue(servers, None, None),
            [rate, abandonment_rate],
            [500, 40_000],
            measure,
            [abandoned, wait, delayed],
        );
    }
}
