use std::cell::Cell;

use burstlab_model::Model;
use burstlab_numeric::parameter::settings;
use burstlab_papers::Experiment;
use burstlab_queue::{ExtraMetrics, QueueSpec, Service, Simulation, simulate};
use burstlab_report::view::Section;
use burstlab_report::{experiment_answer, experiment_sections};
use burstlab_work::SILENT;

use crate::{assert_close, assert_presentable, built, table, value};

fn experiment(key: &str, changes: &[(&str, f64)]) -> Experiment {
    Experiment {
        key: key.to_owned(),
        parameters: settings(changes),
    }
}

fn run(key: &str, changes: &[(&str, f64)]) -> Vec<Section> {
    let reached = Cell::new(0.0);
    let progress = |share: f64| assert!(share >= reached.replace(share) && share <= 1.0);
    let sections = experiment_sections(&experiment(key, changes).run(0, &progress).unwrap());
    assert_eq!(reached.get(), 1.0);
    assert_presentable(&sections);
    sections
}

/// The column "Confirmed" of the paper's findings.
fn confirmed(sections: &[Section]) -> Vec<bool> {
    let rows = table(sections, "claims").rows.iter();
    rows.map(|row| row.cells[1].text == "Yes").collect()
}

#[test]
fn dings_superposition_and_its_fits_have_the_reference_waits() {
    let sections = run("ding-superposition", &[]);
    let waits = table(&sections, "ding-waits");
    let reference = [
        (2.78, 0.665),
        (1.61, 0.617),
        (1.70, 0.630),
        (2.89, 0.692),
        (2.67, 0.665),
    ];
    for (row, (mean_wait, p_wait)) in reference.into_iter().enumerate() {
        assert_close(value(waits, row, 1), mean_wait, 0.03);
        assert_close(value(waits, row, 2), p_wait, 0.01);
    }
    assert_close(value(waits, 0, 3), 0.0479, 0.05);
    assert_eq!(confirmed(&sections), [true; 4]);
}

#[test]
fn the_iterates_close_on_the_exact_wait_from_both_sides() {
    let sections = run("ding-decker-bounds", &[]);
    let means = table(&sections, "bounds-means");
    for row in 0..4 {
        assert!(
            value(means, row, 1) < value(means, row + 1, 1) && value(means, row + 1, 1) < 7.0 / 3.0
        );
        assert!(
            value(means, row, 2) > value(means, row + 1, 2) && value(means, row + 1, 2) > 7.0 / 3.0
        );
    }
    for column in [1, 2] {
        assert_close(value(means, 7, column), 7.0 / 3.0, 0.005);
    }
    assert_eq!(confirmed(&sections), [true; 3]);
}

#[test]
fn waits_against_correlation_match_a_direct_solve() {
    let sections = run("ding-decker-correlation", &[]);
    let waits = table(&sections, "correlation-waits");
    let reference = [
        (0, 1, 0.795484453),
        (5, 2, 2.65189138),
        (0, 3, 3.99175041),
        (5, 3, 7.24967825),
        (9, 3, 30.183207),
        (9, 4, 151.980476),
        (11, 4, 1529.78491),
    ];
    for (row, column, wait) in reference {
        assert_close(value(waits, row, column), wait, 1e-4);
    }
    assert_eq!(confirmed(&sections), [true; 2]);
}

#[test]
fn the_dispersions_are_the_thesiss() {
    let sections = run("adeyemo-dispersion", &[]);
    assert_eq!(confirmed(&sections), [true; 2]);
    for (id, tolerance) in [("table-5-1", 0.03), ("table-5-2", 0.1)] {
        for row in 0..20 {
            for column in [1, 3, 5] {
                assert_close(
                    value(table(&sections, id), row, column),
                    value(table(&sections, id), row, column + 1),
                    tolerance,
                );
            }
        }
    }
}

#[test]
fn the_exact_columns_of_table_5_4_are_met_but_for_one_stray_entry() {
    let sections = run("adeyemo-queue", &[]);
    for (id, tolerance) in [
        ("wait-low", 0.03),
        ("found-low", 0.03),
        ("wait-high", 0.06),
        ("found-high", 0.06),
    ] {
        let shown = table(&sections, id);
        assert_eq!(shown.rows.len(), 16);
        for row in 0..16 {
            assert!(
                shown.rows[row]
                    .cells
                    .iter()
                    .all(|cell| cell.value.is_some())
            );
            match (id, value(shown, row, 0)) {
                // The thesis has 6.84, above its rows on either side, though the wait falls with
                // the number of sources. Long runs give 6.40: see docs/experiments.md.
                ("wait-high", 110.0) => assert_close(value(shown, row, 1), 6.40, 0.03),
                _ => assert_close(value(shown, row, 1), value(shown, row, 2), tolerance),
            }
        }
    }
    // One source makes a G/M/1 queue.
    assert_close(value(table(&sections, "wait-low"), 0, 1), 2.325701, 0.02);
    assert_close(value(table(&sections, "found-low"), 0, 1), 0.489037, 0.01);
    assert_close(value(table(&sections, "wait-high"), 0, 1), 12.18548, 0.02);
    assert_eq!(confirmed(&sections), [true, true, true, false, true, false]);
}

#[test]
fn the_paper_is_left_out_where_parameters_differ() {
    let sections = run("adeyemo-queue", &[("low", 0.3), ("sources", 1.0)]);
    assert_eq!(table(&sections, "wait-low").rows[0].cells[2].value, None);
    assert_eq!(value(table(&sections, "wait-high"), 0, 2), 11.889);
}

#[test]
fn a_verdict_needs_the_papers_setup() {
    let result = |changes| {
        experiment("ding-decker-bounds", changes)
            .run(0, SILENT)
            .unwrap()
    };
    let answer = experiment_answer(&result(&[("load", 0.5)]));
    assert_eq!(
        answer,
        "This run neither confirms nor refutes the paper, as it changes “Load”."
    );
    assert!(experiment_answer(&result(&[])).starts_with("This run confirms the paper: "));
}

#[test]
fn the_buffers_of_like_sources_agree_with_their_simulation_and_their_fits() {
    let sections = run("nogueira-buffers", &[("simulated", 1e6), ("buffer", 200.0)]);
    let (losses, waits) = (table(&sections, "loss-2"), table(&sections, "wait-2"));
    let merged = Model::superposition(vec![(120, built("ipp", &[]))]).unwrap();
    let queue = QueueSpec::from(Service::Constant(424.0 / 1.5e6)).with_capacity(100);
    let plan = Simulation::of_length(10_000_000, 1);
    let simulated = simulate(&merged, &queue, &ExtraMetrics::default(), plan, SILENT).unwrap();
    assert!(simulated.loss_estimate().contains(value(losses, 3, 1)));
    assert!(simulated.mean_wait_estimate().contains(value(waits, 3, 1)));
    assert_eq!(confirmed(&sections), [true, true, false, false, false]);
    let mixed = table(&sections, "loss-3");
    assert!(value(mixed, 5, 1) < 0.5 * value(mixed, 0, 1));
    for (row, column) in (0..6).flat_map(|row| [(row, 2), (row, 3)]) {
        assert_close(value(waits, row, column), value(waits, row, 1), 0.2);
        assert_close(value(losses, row, column), value(losses, row, 1), 0.4);
    }
}

#[test]
fn each_kind_of_traffic_gets_a_cmpp_with_its_mean_rate() {
    let sections = run("nogueira-cmpp", &[]);
    assert_eq!(confirmed(&sections), [true; 5]);
    let statistics = table(&sections, "table-1");
    assert_eq!(statistics.rows.len(), 4 * 9);
    for original in (0..36).step_by(4) {
        assert_close(
            value(statistics, original + 1, 2),
            value(statistics, original, 2),
            0.1,
        );
        assert_close(
            value(statistics, original, 2),
            value(statistics, original + 2, 2),
            0.12,
        );
    }
    // The five Markov-modulated sources are a CMPP's own kind.
    for original in (0..20).step_by(4) {
        assert_close(
            value(statistics, original + 1, 5),
            value(statistics, original, 5),
            0.1,
        );
    }
}

#[test]
fn a_wrong_experiment_is_refused_with_the_cause() {
    let refusal = |key, changes| {
        experiment(key, changes)
            .run(0, SILENT)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal("ding", &[]).contains("there are: ding-superposition"));
    assert!(refusal("ding-decker-bounds", &[("load", 1.5)]).contains("load is 1.5"));
    assert!(refusal("ding-superposition", &[("others", 50.0)]).contains("unstable"));
    assert!(
        refusal("ding-decker-correlation", &[("lowest", 0.1)])
            .contains("longest is 32.0, but must be from 50")
    );
    let stored: Experiment = serde_json::from_str(r#"{"key":"adeyemo-queue"}"#).unwrap();
    assert_eq!(stored, Experiment::new("adeyemo-queue"));
}
