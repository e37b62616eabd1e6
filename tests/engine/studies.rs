//! Whole studies: sizing against closed forms, warnings, and what a change redoes.

use burstlab_capacity::{Goal, SizedQueue, Target, Unknown};
use burstlab_fit::{FitOptions, Method};
use burstlab_model::{DistributionSpec, Model, Ssmp};
use burstlab_queue::{Provenance, QueueSpec, Service};
use burstlab_report::view::{Block, Style};
use burstlab_report::{Report, SizingAnswers, SizingReport};
use burstlab_study::{Session, Source, Study, StudyPart, Views};
use burstlab_trace::Trace;
use burstlab_work::{Place, Registry, RemoteWork, SILENT};

use crate::common::*;

/// The stages that had to be computed, in order.
fn run_views(session: &mut Session, study: &Study, views: Views) -> Vec<String> {
    session.set_study(study.clone(), views).unwrap();
    let (scheduler, mut stages) = (session.scheduler(), Vec::new());
    while let Some(stage) = scheduler.stage() {
        stages.push(stage.to_owned());
        scheduler.advance(Place::Anywhere, &|_, _| {});
    }
    stages
}

fn run(session: &mut Session, study: &Study) -> Vec<String> {
    run_views(session, study, Views::ALL)
}

fn report(session: &Session) -> Report {
    Report::of(session.figures())
}

fn sized(
    source: Source,
    queue: QueueSpec,
    goal: Goal,
    find: Unknown,
    growth: Option<f64>,
) -> SizingReport {
    let mut session = Session::default();
    run_views(
        &mut session,
        &Study {
            source,
            queue,
            target: Some(Target { goal, find }),
            growth,
            ..Study::default()
        },
        Views::SIZING,
    );
    report(&session).sizing.unwrap()
}

fn mm1(rate: f64, queue: QueueSpec, goal: Goal, find: Unknown) -> SizedQueue {
    sized(Source::Model(poisson(rate)), queue, goal, find, None)
        .answers
        .model
        .unwrap()
}

fn exponential(mean: f64) -> QueueSpec {
    Service::Exponential(mean).into()
}

fn bursty_sample(arrivals: usize) -> Source {
    let gaps = [0.002, 0.02].map(|mean| DistributionSpec::Exponential { mean });
    Source::Sample {
        model: Ssmp::two_state(0.6, 0.9, gaps, None).unwrap().into(),
        arrivals,
    }
}

/// For tests to which the CMPP's size makes no difference: its usual hundred states take most of a study's time.
fn small_cmpp() -> FitOptions {
    FitOptions {
        cmpp_states: 8,
        ..FitOptions::default()
    }
}

fn warnings(trace: Trace, load: f64) -> String {
    studied(
        trace,
        Study {
            queue: Service::Load(load).into(),
            fit: small_cmpp(),
            ..Study::default()
        },
        Views {
            queue: true,
            ..Views::RECOMMENDATION
        },
    )
    .warnings
    .join("\n")
}

#[test]
fn each_unknown_matches_its_formula() {
    // A mean wait of λ / (μ (μ − λ)) is 1 for λ = 1 at the golden ratio.
    assert_close(
        mm1(1.0, exponential(5.0), Goal::MeanWait(1.0), Unknown::Service).service_rate,
        1.618034,
        1e-3,
    );
    let percentile = Goal::Percentile {
        percent: 99.9,
        wait: 500_f64.ln(),
    };
    assert_close(
        mm1(1.0, exponential(0.1), percentile, Unknown::Service).service_rate,
        2.0,
        1e-3,
    );
    // At load 1/2 the loss is 1 / (2^(K+1) − 1), which first falls below 10⁻⁶ at K = 19.
    assert_eq!(
        mm1(0.5, exponential(1.0), Goal::Loss(1e-6), Unknown::Buffer)
            .queue
            .capacity,
        Some(19)
    );
    assert_close(
        mm1(
            1.0,
            exponential(1.0).with_capacity(1),
            Goal::Loss(0.2),
            Unknown::Service,
        )
        .service_rate,
        4.0,
        2e-3,
    );
    // Erlang's mean waits for 2 erlangs are 0.44 on three servers and 0.087 on four.
    let servers = mm1(2.0, exponential(1.0), Goal::MeanWait(0.2), Unknown::Servers);
    assert_eq!(
        (servers.queue.servers, servers.result.method),
        (4, Provenance::Solved)
    );
    // The mean wait ρ / (1 − ρ) is 1.5 for six sources and 2.3 for seven.
    let admitted = sized(
        Source::Model(poisson(0.1)),
        exponential(1.0),
        Goal::MeanWait(1.9),
        Unknown::Sources,
        None,
    )
    .answers;
    assert_eq!(
        [
            admitted.model.unwrap().sources,
            admitted.poisson.unwrap().sources
        ],
        [Some(6); 2]
    );
}

#[test]
fn bursts_need_more_than_poisson_says_and_independent_sources_less_than_one_sped_up() {
    let goal = Goal::Percentile {
        percent: 99.0,
        wait: 0.05,
    };
    let report = sized(
        bursty_sample(30_000),
        QueueSpec::default(),
        goal,
        Unknown::Service,
        Some(3.0),
    );
    let rates = |answers: SizingAnswers| {
        [answers.model, answers.replay, answers.poisson].map(|sized| sized.unwrap().service_rate)
    };
    let [now, faster, independent] = [
        report.answers,
        report.faster.unwrap(),
        report.independent.unwrap(),
    ]
    .map(rates);
    for [model, replay, poisson] in [now, faster, independent] {
        assert_close(model, replay, 0.06);
        assert!(poisson < 0.8 * replay);
    }
    assert!(now[1] < independent[1] && independent[1] < faster[1]);
    assert_close(independent[2], faster[2], 1e-9);
}

#[test]
fn a_given_model_is_set_beside_poisson_in_the_same_queue() {
    let gaps = [0.5, 1.5].map(|mean| DistributionSpec::Exponential { mean });
    let study = Study {
        source: Source::Model(Ssmp::two_state(0.5, 0.9, gaps, None).unwrap().into()),
        queue: exponential(0.6),
        ..Study::default()
    };
    let (mut session, views) = (
        Session::default(),
        Views {
            queue: true,
            ..Views::NONE
        },
    );
    run_views(&mut session, &study, views);
    let report = report(&session);
    let mut blocks = report.sections.iter().flat_map(|section| &section.blocks);
    let row = blocks.find_map(|block| match block {
        Block::Table(table) if table.id == "results" => table.rows.last(),
        _ => None,
    });
    assert_eq!(row.unwrap().key.as_deref(), Some("poisson"));
    // M/M/1 at load 0.6 waits 0.6 / 0.4 service times.
    assert!((row.unwrap().cells[1].value.unwrap() - 0.9).abs() < 1e-3);
    assert!(
        report
            .answer
            .unwrap()
            .contains("times what Poisson predicts")
    );
}

#[test]
fn a_target_that_cannot_be_met_says_why() {
    let refusal = |queue, find| {
        sized(
            Source::Model(poisson(2.0)),
            queue,
            Goal::Loss(0.01),
            find,
            None,
        )
        .answers
        .refusals
        .concat()
    };
    assert!(
        refusal(exponential(0.1), Unknown::Service)
            .contains("nothing is lost with an unlimited buffer")
    );
    assert!(refusal(exponential(1.0), Unknown::Buffer).contains("at load 2"));
    assert!(refusal(exponential(1.0).with_capacity(5), Unknown::Sources).contains("none fits"));
}

#[test]
fn doubts_about_a_trace_are_put_into_words() {
    let steady = poisson(100.0).generate(6000, 1).unwrap();
    let with_gaps = |scale: &dyn Fn(usize) -> f64| {
        Trace::from_gaps(
            steady
                .gaps()
                .enumerate()
                .map(|(index, gap)| gap * scale(index)),
        )
        .unwrap()
    };
    assert_eq!(warnings(steady.clone(), 0.5), "");
    let trend = warnings(with_gaps(&|index| 1.0 + index as f64 / 2000.0), 0.9);
    assert!(
        trend.contains("has a trend") && trend.contains("too short for load 0.9"),
        "{trend}"
    );
    let daily =
        Trace::from_gaps((0..5).flat_map(|_| [vec![43.2; 1000], vec![216.0; 200]].concat()))
            .unwrap();
    assert!(warnings(daily, 0.3).contains("daily cycle"));
    let coarse = Trace::new(
        steady
            .times()
            .iter()
            .map(|time| time - time % 100_000_000)
            .collect(),
        None,
    )
    .unwrap();
    assert!(warnings(coarse, 0.5).contains("The clock ticks every 100 ms"));
    let hopeless = warnings(
        Trace::from_gaps([vec![0.001; 40], vec![1.0; 40]].concat()[..45].to_vec()).unwrap(),
        0.5,
    );
    assert!(
        hopeless.contains("No model is good") && hopeless.contains("only 46 arrivals"),
        "{hopeless}"
    );
}

#[test]
fn a_new_queue_is_solved_without_fitting_again_and_threads_change_nothing() {
    let mut study = Study {
        source: bursty_sample(4000),
        fit: small_cmpp(),
        ..Study::default()
    };
    let mut session = Session::default();
    run(&mut session, &study);
    study.queue = Service::Load(0.5).into();
    let stages = run(&mut session, &study);
    assert!(
        !stages.is_empty()
            && stages
                .iter()
                .all(|stage| stage.starts_with("Solving") || stage.starts_with("Replaying")),
        "{stages:?}"
    );

    let mut threaded = Session::default();
    threaded.set_study(study, Views::ALL).unwrap();
    threaded.scheduler().finish(3, &|_, _| {});
    assert!(report(&threaded) == report(&session));
    let report = report(&session);

    let holdout = report.holdout.unwrap();
    assert!(holdout.fitted.typical > 1.0 && holdout.replays.typical > 1.0);
    let blocks = || report.sections.iter().flat_map(|section| &section.blocks);
    let Some(Block::Chart(tails)) =
        blocks().find(|block| matches!(block, Block::Chart(chart) if chart.id == "wait"))
    else {
        panic!()
    };
    let (dashed, solid): (Vec<_>, Vec<_>) = tails
        .series
        .iter()
        .filter(|series| series.key == "poisson")
        .partition(|series| series.style == Style::Dashed);
    assert!(
        solid[0]
            .points
            .iter()
            .all(|point| point[1] >= 10.0 / 4000.0)
            && dashed[0].points[1][1] < 10.0 / 4000.0
    );
}

#[test]
fn the_smallest_and_oddest_traces_give_a_report_of_finite_numbers() {
    let giant_gap = [vec![1e-6; 150], vec![1e6], vec![0.0; 150]].concat();
    let heavy = Model::from(
        Ssmp::renewal(
            DistributionSpec::Pareto {
                shape: 1.05,
                mean: 1.0,
            },
            None,
        )
        .unwrap(),
    );
    let traces = [
        Trace::from_gaps([1.0]),
        Trace::from_gaps([0.0, 0.0, 1e-9]),
        Trace::from_gaps(giant_gap),
        heavy.generate(1000, 1),
    ];
    for trace in traces.map(Result::unwrap) {
        let target = Some(Target {
            goal: Goal::MeanWait(trace.mean_gap()),
            find: Unknown::Service,
        });
        let report = studied(
            trace,
            Study {
                target,
                ..Study::default()
            },
            Views::ALL,
        );
        let json = serde_json::to_string(&report).unwrap();
        // JSON writes what is not finite as null, which no number reads back from.
        assert!(
            serde_json::from_str::<Report>(&json).is_ok()
                && !json.contains("NaN")
                && report.answer.is_some()
        );
    }
}

/// As the page does it, with outputs coming back last first.
fn run_remotely(session: &mut Session) {
    let scheduler = session.scheduler();
    while scheduler.stage().is_some() {
        let parts: Vec<RemoteWork> = std::iter::from_fn(|| scheduler.take_remote()).collect();
        for part in parts.into_iter().rev() {
            scheduler.deliver(part.label.id, StudyPart::run_packed(&part.packed, SILENT));
        }
        scheduler.advance(Place::Local, &|_, _| {});
    }
}

#[test]
fn packed_parts_give_the_report_of_one_thread() {
    let target = Some(Target {
        goal: Goal::MeanWait(0.01),
        find: Unknown::Service,
    });
    let fitted = Study {
        source: bursty_sample(3000),
        fit: small_cmpp(),
        target,
        growth: Some(1.2),
        ..Study::default()
    };
    let simulated = Study {
        source: Source::Model(poisson(1.0)),
        queue: QueueSpec {
            servers: 2,
            ..Service::Gamma { mean: 1.2, cv: 0.5 }.into()
        },
        ..Study::default()
    };
    let experiment = Study {
        source: Source::Experiment(burstlab_papers::Experiment::new("ding-decker-bounds")),
        ..Study::default()
    };
    for study in [fitted, simulated, experiment] {
        let [mut plain, mut shared] = [(); 2].map(|()| Session::default());
        run(&mut plain, &study);
        shared.set_study(study, Views::ALL).unwrap();
        run_remotely(&mut shared);
        assert!(report(&shared) == report(&plain));
    }
}

#[test]
fn a_fit_option_refits_only_its_method_and_gives_a_fresh_studys_report() {
    let mut study = Study {
        source: bursty_sample(2000),
        growth: Some(1.2),
        fit: small_cmpp(),
        ..Study::default()
    };
    let mut session = Session::default();
    run(&mut session, &study);
    type Change = fn(&mut FitOptions);
    let changes: [(Method, Change); 2] = [
        (Method::Cmpp, |options| options.cmpp_states = 6),
        (Method::Em, |options| options.em_states = Some(1)),
    ];
    for (method, change) in changes {
        let before = report(&session);
        change(&mut study.fit);
        let mut fitted = run(&mut session, &study);
        fitted.retain(|stage| stage.starts_with("Fitting:"));
        fitted.dedup();
        assert_eq!(fitted, [format!("Fitting: {}", method.title())]);
        let mut fresh = Session::default();
        run(&mut fresh, &study);
        assert!(report(&session) == report(&fresh) && report(&fresh) != before);
    }
}

#[test]
fn an_answer_to_an_earlier_queue_is_not_wanted_and_changes_nothing() {
    let with_service = |mean| Study {
        source: Source::Model(poisson(1.0)),
        queue: QueueSpec {
            servers: 2,
            ..exponential(mean)
        },
        ..Study::default()
    };
    let mut session = Session::default();
    session.set_study(with_service(1.5), Views::ALL).unwrap();
    session.scheduler().advance(Place::Local, &|_, _| {});
    let RemoteWork { label, packed } = session.scheduler().take_remote().unwrap();
    assert!(session.scheduler().wants(label.id));
    session.set_study(with_service(1.0), Views::ALL).unwrap();
    session.scheduler().advance(Place::Local, &|_, _| {});
    assert!(!session.scheduler().wants(label.id));
    session
        .scheduler()
        .deliver(label.id, StudyPart::run_packed(&packed, SILENT));
    run_remotely(&mut session);
    // Erlang's formula for one erlang on two servers.
    assert_close(
        report(&session).models[0]
            .result
            .as_ref()
            .unwrap()
            .mean_wait,
        1.0 / 3.0,
        0.02,
    );
}

#[test]
fn independent_copies_of_a_fit_do_not_share_the_clock_of_its_trace() {
    let target = Some(Target {
        goal: Goal::MeanWait(1.0),
        find: Unknown::Buffer,
    });
    let study = Study {
        queue: Service::Load(0.01).into(),
        target,
        growth: Some(20.0),
        ..Study::default()
    };
    let answers = studied(Trace::from_gaps([0.001; 60]).unwrap(), study, Views::SIZING)
        .sizing
        .unwrap()
        .independent
        .unwrap();
    // Twenty in step would wait 95 µs on average; at random phases it is about 1 µs.
    assert!(answers.model.unwrap().result.mean_wait < 5e-6);
}

#[test]
fn a_view_costs_nothing_until_it_is_opened_and_then_only_its_own_work() {
    let study = Study {
        source: bursty_sample(1500),
        fit: small_cmpp(),
        ..Study::default()
    };
    let mut session = Session::default();
    assert_eq!(run_views(&mut session, &study, Views::NONE), [""; 0]);
    assert_eq!(report(&session).trace.unwrap().summary.arrivals, 1500);
    let further = "Taking further measurements";
    let closed = Views {
        measurements: false,
        ..Views::ALL
    };
    assert!(
        !run_views(&mut session, &study, closed)
            .iter()
            .any(|stage| stage == further)
    );
    assert!(report(&session).sections.last().unwrap().blocks.is_empty());
    let mut stages = run(&mut session, &study);
    stages.dedup();
    assert_eq!(stages, [further]);
    assert!(!report(&session).sections.last().unwrap().blocks.is_empty());
    assert_eq!(run_views(&mut session, &study, closed), [""; 0]);
}

#[test]
fn one_computation_holds_a_sub_study_for_each_period() {
    use burstlab_study::{Figures, Traffic, TrafficFigures, traffic_figures};
    use burstlab_work::{Computation, Results, Scheduler};

    struct Periods(Traffic, Vec<Study>);
    impl Computation for Periods {
        type Parts = StudyPart;
        type Output = Vec<TrafficFigures>;
        fn evaluate(&self, results: &mut Results<StudyPart>) -> Self::Output {
            let of = |study| traffic_figures(&self.0, study, Views::SIZING, results)?.ok();
            self.1.iter().filter_map(of).collect()
        }
    }
    let (model, arrivals) = (poisson(1.0), 270);
    let period = |start: f64| Study {
        source: Source::Sample {
            model: model.clone(),
            arrivals,
        },
        range: Some([start, start + 60.0]),
        target: Some(Target {
            goal: Goal::MeanWait(0.5),
            find: Unknown::Service,
        }),
        ..Study::default()
    };
    let studies = [0.0, 60.0, 120.0].map(period);
    let traffic = Traffic::sample(&model, arrivals, 0).unwrap();
    let mut scheduler = Scheduler::new(Periods(traffic, studies.to_vec()));
    scheduler.finish(2, &|_, _| {});
    assert_eq!(scheduler.output().len(), 3);
    for (study, figures) in studies.iter().zip(scheduler.output()) {
        let mut alone = Session::default();
        run_views(&mut alone, study, Views::SIZING);
        let Figures::Traffic(alone) = alone.figures() else {
            panic!()
        };
        assert_eq!(figures.sized.len(), 3);
        assert_eq!(
            (figures.summary, &figures.sized),
            (alone.summary, &alone.sized)
        );
    }
}

#[test]
fn a_question_that_cannot_work_is_refused_before_any_fit() {
    let target = |goal| {
        Some(Target {
            goal,
            find: Unknown::Service,
        })
    };
    let cases = [
        (
            Service::Speed(1.0),
            None,
            Views::ALL,
            "needs each job's duration",
        ),
        (Service::Load(1.5), None, Views::ALL, "unstable"),
        (
            Service::Rate(1e6),
            target(Goal::MeanWait(1.0)),
            Views::SIZING,
            "needs each job's size",
        ),
        (
            Service::Load(0.5),
            target(Goal::Loss(0.1)),
            Views::SIZING,
            "nothing is lost",
        ),
    ];
    for (service, target, views, cause) in cases {
        let study = Study {
            source: bursty_sample(500),
            queue: service.into(),
            target,
            ..Study::default()
        };
        let mut session = Session::default();
        session.set_study(study, views).unwrap();
        assert!(session.early_refusal().unwrap().contains(cause));
        assert!(report(&session).models.iter().all(|it| it.model.is_none()));
    }
}
