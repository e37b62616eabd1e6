//! Models that are fitted for, and judged on, the queue that was asked.

use burstlab_capacity::{Goal, Target, Unknown};
use burstlab_fit::{Agreement, Focus, fitting_for};
use burstlab_model::{DistributionSpec, JobSpec, Model, Ssmp, SsmpSpec, StateSpec};
use burstlab_numeric::assert_close;
use burstlab_queue::{ExtraMetrics, Patience, QueueSpec, Service, Simulation, replay, simulate};
use burstlab_report::Report;
use burstlab_stats::Measurements;
use burstlab_study::{Study, Views};
use burstlab_trace::{SizeKind, Trace};
use burstlab_work::SILENT;

use crate::common::studied;

const QUEUE_VIEW: Views = Views {
    queue: true,
    ..Views::RECOMMENDATION
};

/// Rare rushes, in which jobs also take three times as long.
fn rushes(arrivals: usize) -> Trace {
    let state = |gap, duration| {
        StateSpec::Single(JobSpec {
            gap: DistributionSpec::Exponential { mean: gap },
            size: Some(DistributionSpec::Gamma {
                shape: 2.0,
                mean: duration,
            }),
        })
    };
    let spec = SsmpSpec {
        slot: None,
        size_unit: Some(SizeKind::Seconds),
        transitions: vec![vec![0.997, 0.003], vec![0.03, 0.97]],
        states: vec![state(10.0, 2.0), state(0.5, 6.0)],
    };
    Model::from(Ssmp::new(spec).unwrap())
        .generate(arrivals, 3)
        .unwrap()
}

fn pool(servers: u32) -> QueueSpec {
    QueueSpec {
        servers,
        ..Service::Speed(1.0).into()
    }
}

fn of_queue(trace: Trace, queue: QueueSpec) -> Report {
    studied(
        trace,
        Study {
            queue,
            ..Study::default()
        },
        QUEUE_VIEW,
    )
}

#[test]
fn a_fit_matches_the_replay_in_pools_with_patience_or_limits_and_at_low_load() {
    let measurements = Measurements::new(rushes(4000));
    let (trace, extras) = (measurements.trace(), ExtraMetrics::default());
    let impatient = QueueSpec {
        patience: Some(Patience::Exponential(5.0)),
        ..pool(5)
    };
    for queue in [
        pool(9),
        impatient,
        pool(7).with_capacity(7),
        Service::Load(0.05).into(),
    ] {
        let focus = Focus::on_queue(&queue, trace.into());
        let model = fitting_for(&focus, &measurements, 0, SILENT)
            .finish(SILENT)
            .unwrap();
        assert_close(model.mean_gap(), trace.mean_gap(), 1e-4);
        assert_close(
            model.mean_size().unwrap().1,
            trace.mean_size().unwrap().1,
            1e-3,
        );
        let plan = Simulation::of_length(1_000_000, 9);
        let simulated = simulate(&model, &queue, &extras, plan, SILENT).unwrap();
        let replayed = replay(trace, &queue, &extras, 0).unwrap();
        assert!(replayed.p_wait + replayed.loss > 0.02, "{queue}");
        let agreement = Agreement::between(&simulated, &replayed, trace.arrivals());
        assert!(agreement.worst < 1.3, "{queue}: {agreement:?}");
    }
}

#[test]
fn the_replay_leads_a_search_for_servers_and_the_model_agrees() {
    let goal = Goal::Percentile {
        percent: 99.0,
        wait: 1.0,
    };
    let study = Study {
        queue: pool(1),
        target: Some(Target {
            goal,
            find: Unknown::Servers,
        }),
        ..Study::default()
    };
    let report = studied(rushes(3000), study, Views::SIZING);
    let sizing = report.sizing.unwrap();
    let answers = [
        sizing.answers.replay,
        sizing.answers.model,
        sizing.answers.poisson,
    ];
    let [replay, model, poisson] = answers.map(|sized| sized.unwrap().queue.servers);
    assert!(
        model.abs_diff(replay) <= 1 && 2 * poisson < replay,
        "{model}, {replay}"
    );
    assert!(report.trusted.unwrap() && sizing.model_over_replay.unwrap().worst < 1.5);
    let answer = report.answer.unwrap();
    let start = format!("To keep 99% of waits within 1 s, run {replay} servers by the trace");
    assert!(
        answer.starts_with(&start) && answer.contains("recorded durations"),
        "{answer}"
    );
}

#[test]
fn a_model_that_is_far_off_in_the_queue_asked_is_not_trusted() {
    // Too short for the multiscale fit, and no simpler model has its one batch of long jobs.
    let times = (0..90)
        .map(|job: i64| (job.min(60) * 1000 + job) * 10_000_000)
        .collect();
    let durations = (0..90)
        .map(|job| if job < 60 { 0.01 } else { 20.0 })
        .collect();
    let trace = Trace::new(times, Some((SizeKind::Seconds, durations))).unwrap();
    let report = of_queue(trace, pool(12));
    assert_eq!(report.trusted, Some(false));
    assert!(
        report
            .answer
            .unwrap()
            .ends_with("no model describes it well.")
    );
    assert!(
        report
            .warnings
            .concat()
            .contains("No model is good for this queue")
    );
    let replayed = report.replay.unwrap();
    let offset = 0.05 * replayed.mean_service;
    let mut solved = (report.models.iter())
        .filter_map(|it| it.result.as_ref().zip(it.over_replay))
        .peekable();
    assert!(solved.peek().is_some());
    for (result, ratios) in solved {
        assert_close(
            ratios.p99_wait * (replayed.p99_wait + offset),
            result.p99_wait + offset,
            1e-12,
        );
    }
}
