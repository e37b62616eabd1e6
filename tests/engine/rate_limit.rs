//! Token buckets, against the queue's replay, plain twins and the textbook.

use std::collections::VecDeque;

use burstlab_capacity::{
    BurstSearch, LimitError, LimitSpec, NginxRate, SolveBurst, TbfLimit, TokenBucket, Tokens,
    replay_limit, replay_limit_curve,
};
use burstlab_model::{DistributionSpec, Map, Model, Ssmp};
use burstlab_numeric::random::stream;
use burstlab_queue::{ExtraMetrics, replay};
use burstlab_trace::{Jobs, Trace};
use burstlab_work::{Part, SILENT};
use rand::RngExt;

/// With two sizes of packet and three clients. `speed` multiplies its rate of about 40 a second.
fn bursty(speed: f64) -> Trace {
    let generator = vec![vec![-speed, speed], vec![3.0 * speed, -3.0 * speed]];
    let model = Model::from(Map::mmpp(generator, vec![10.0 * speed, 130.0 * speed]).unwrap());
    let times = model.generate(4000, 1).unwrap().times().to_vec();
    let mut random = stream(2, 0);
    let mut draws = |count: u32| -> Vec<u32> {
        (times.iter().map(|_| random.random_range(0..count))).collect()
    };
    let size = |kind: u32| [64.0, 1500.0][kind as usize];
    Trace::from_jobs(Jobs {
        bytes: Some(draws(2).into_iter().map(size).collect()),
        clients: Some(draws(4).into_iter().map(|draw| draw % 3).collect()),
        client_names: ["a", "b", "c", "absent"].map(String::from).into(),
        times,
        ..Jobs::default()
    })
    .unwrap()
}

fn spec(loss: f64, tokens: Tokens) -> LimitSpec {
    LimitSpec {
        loss,
        tokens,
        ..LimitSpec::default()
    }
}

/// By the queue's own replay, which shares no code with the buckets.
fn queue_loss(trace: &Trace, bucket: TokenBucket, tokens: Tokens) -> f64 {
    let result = replay(trace, &bucket.as_queue(tokens), &ExtraMetrics::default(), 0);
    result.unwrap().loss
}

#[test]
fn each_point_of_the_curve_is_the_smallest_queue_that_keeps_the_loss() {
    let trace = bursty(1.0);
    for tokens in [Tokens::Requests, Tokens::Bytes] {
        for loss in [0.0, 0.01, 0.2] {
            let curve = replay_limit_curve(&trace, spec(loss, tokens)).unwrap();
            assert!(curve.points.len() > 4);
            assert!(curve.points.iter().any(|it| it.bucket == curve.knee));
            for point in curve.points {
                let (bucket, burst) = (point.bucket, point.bucket.burst - 1);
                assert_eq!(queue_loss(&trace, bucket, tokens), point.loss);
                assert!(point.loss <= loss);
                let smaller = || queue_loss(&trace, TokenBucket { burst, ..bucket }, tokens);
                assert!([0, 1499].contains(&burst) || smaller() > loss);
            }
        }
    }
}

#[test]
fn batches_need_a_token_for_each_job_that_may_not_be_rejected() {
    let times = (0..100).flat_map(|second| [second * 1_000_000_000; 10]);
    let trace = Trace::new(times.collect(), None).unwrap();
    for (loss, burst) in [(0.0, 10), (0.099, 10), (0.1, 9), (0.35, 7), (0.9, 1)] {
        let found = replay_limit(&trace, spec(loss, Tokens::Requests), 10.0).unwrap();
        assert_eq!(found.limit.bucket.burst, burst, "{loss}");
        assert_eq!(found.nginx.unwrap().burst, burst - 1, "{loss}");
    }
    let refusal = replay_limit(&trace, spec(0.1, Tokens::Bytes), 10.0);
    assert_eq!(refusal, Err(LimitError::NoBytes));
}

#[test]
fn nginx_gets_a_whole_rate_and_a_burst_that_suits_its_arithmetic() {
    for (speed, refill, rate, counted) in [
        (1.0, 60.0, NginxRate::PerSecond(60), 60.0),
        (1.0, 60.49, NginxRate::PerMinute(3630), 60.5),
        (0.0003, 0.01, NginxRate::PerMinute(1), 0.016),
        (1000.0, 1e5, NginxRate::PerSecond(100_000), 1e5),
    ] {
        let trace = bursty(speed);
        let found = replay_limit(&trace, spec(0.01, Tokens::Requests), refill).unwrap();
        let nginx = found.nginx.unwrap();
        assert_eq!(nginx.rate, rate);
        let bucket = TokenBucket {
            refill: counted,
            burst: nginx.burst + 1,
        };
        let milliseconds = trace.times().iter().map(|time| time - time % 1_000_000);
        let on_its_clock = Trace::new(milliseconds.collect(), None).unwrap();
        for seen in [&trace, &on_its_clock] {
            assert!(
                queue_loss(seen, bucket, Tokens::Requests) <= 0.01,
                "{refill}"
            );
        }
        let exact = queue_loss(&on_its_clock, bucket, Tokens::Requests);
        assert!(nginx.loss <= 0.01 && (nginx.loss - exact).abs() < 0.001);
    }
}

/// The filter's plain twin, which sends each packet from its queue once the tokens are there.
fn filter_loss(trace: &Trace, tbf: TbfLimit) -> f64 {
    let (rate, size) = (tbf.rate as f64, f64::from(tbf.burst));
    let (mut tokens, mut clock, mut dropped) = (size, 0.0, 0);
    let mut queue = VecDeque::<f64>::new();
    for (&time, &bytes) in trace.times().iter().zip(trace.bytes().unwrap()) {
        let now = time as f64 / 1e9;
        while let Some(&first) = queue.front() {
            let delay = (first - tokens).max(0.0) / rate;
            if clock + delay > now {
                break;
            }
            (tokens, clock) = (tokens.max(first) - first, clock + delay);
            queue.pop_front();
        }
        (tokens, clock) = (size.min(tokens + rate * (now - clock)), now);
        match queue.iter().sum::<f64>() + f64::from(bytes) <= tbf.limit.into() {
            true => queue.push_back(bytes.into()),
            false => dropped += 1,
        }
    }
    f64::from(dropped) / trace.arrivals() as f64
}

#[test]
fn the_filter_keeps_the_loss_with_a_whole_rate_and_a_short_queue() {
    let trace = bursty(1.0);
    for (refill, rate) in [(35_000.5, 35_001), (1e5, 100_000), (1e6, 1_000_000)] {
        let found = replay_limit(&trace, spec(0.01, Tokens::Bytes), refill).unwrap();
        let tbf = found.tbf.unwrap();
        assert_eq!(
            (tbf.rate, tbf.burst.into()),
            (rate, found.limit.bucket.burst)
        );
        assert_eq!(filter_loss(&trace, tbf), tbf.loss);
        assert!(
            tbf.loss <= 0.01 && (1500..=4500).contains(&tbf.limit),
            "{tbf:?}"
        );
    }
}

#[test]
fn each_client_has_a_bucket_of_its_own() {
    let trace = bursty(1.0);
    for (tokens, refill) in [(Tokens::Requests, 30.0), (Tokens::Bytes, 25_000.0)] {
        let per_client = LimitSpec {
            per_client: true,
            ..spec(0.02, tokens)
        };
        let found = replay_limit(&trace, per_client, refill).unwrap();
        let (clients, (owners, names)) = (found.clients.unwrap(), trace.clients().unwrap());
        assert_eq!((clients.count, &*clients.listed[0].client), (3, "a"));
        let mut rejected = 0.0;
        for listed in &clients.listed {
            let own = trace.filtered(|job| names[owners[job] as usize] == listed.client);
            let own = own.unwrap();
            let lost = queue_loss(&own, found.limit.bucket, tokens) * own.arrivals() as f64;
            assert_eq!(listed.rejected as f64, lost.round());
            let alone = replay_limit(&own, spec(0.02, tokens), refill).unwrap();
            assert_eq!(listed.burst, alone.limit.bucket.burst);
            rejected += lost.round();
        }
        assert_eq!(found.limit.loss, rejected / 4000.0);
        assert!(found.limit.loss <= 0.02);
    }
}

/// Against M/D/1/K by its embedded Markov chain.
#[test]
fn a_poisson_model_needs_the_burst_of_the_textbook() {
    const LOAD: f64 = 0.8;
    let textbook_loss = |size: usize| {
        let arrivals = |count: usize| {
            (1..=count).fold((-LOAD).exp(), |chance, next| chance * LOAD / next as f64)
        };
        let mut left = vec![1.0];
        for jobs in 0..size - 1 {
            let others: f64 = (1..=jobs)
                .map(|at| left[at] * arrivals(jobs + 1 - at))
                .sum();
            left.push((left[jobs] - left[0] * arrivals(jobs) - others) / arrivals(0));
        }
        1.0 - 1.0 / (left.iter().sum::<f64>().recip() + LOAD)
    };
    let gaps = DistributionSpec::Exponential { mean: 0.1 };
    for loss in [0.05, 1e-3, 1e-8] {
        let model = Ssmp::renewal(gaps.clone(), None).unwrap().into();
        let search = BurstSearch {
            tokens: Tokens::Requests,
            loss,
            guess: TokenBucket {
                refill: 10.0 / LOAD,
                burst: 3,
            },
            min_burst: 1,
            is_precise: true,
            seed: 0,
        };
        let expected = (1..).find(|&size| textbook_loss(size) <= loss).unwrap();
        let found = SolveBurst(model, search).run(SILENT).unwrap();
        assert_eq!(found.bucket.burst, expected as u64);
    }
}
