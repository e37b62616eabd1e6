//! The recommended model of each public trace against the figures that docs/accuracy.md prints.
//!
//! The figures are read from that page, so it cannot claim more than is tested.

#[path = "../../../examples/accuracy/figures.rs"]
mod figures;

use std::path::Path;
use std::sync::OnceLock;

use burstlab_fit::{ErrorFactor, SCORED_LOADS};
use burstlab_model::Model;
use burstlab_test_macros::needs_data;
use burstlab_trace::Trace;

use crate::common::assert_close;
use figures::{
    BELLCORE_GAPS, LOSS_QUEUES, PUBLIC_TRACES, UNSEEN_LOADS, at_loads, halves, losses, of_poisson,
    recommended, sizing_ratios, with_sizes,
};

const PAGE: &str = include_str!("../../../docs/accuracy.md");
/// The page rounds to two decimals.
const ROUNDING: f64 = 0.005;

/// The columns of the page's first table.
#[derive(Clone, Copy)]
enum Column {
    States = 2,
    Scored = 4,
    Unseen,
    Halves,
    Sized,
    Poisson,
    Sizing,
}

/// The numbers in each cell of the row that starts with these cells.
fn row(start: &str) -> Vec<Vec<f64>> {
    let start = format!("| {start} |");
    let line = PAGE.lines().find(|line| line.starts_with(&start)).unwrap();
    let numbers = |cell: &str| {
        let words = cell.split([' ', ',', '(', ')']);
        words.filter_map(|word| word.parse().ok()).collect()
    };
    line.split('|').skip(1).map(numbers).collect()
}

struct Fitted {
    file: &'static str,
    trace: Trace,
    model: Model,
}

impl Fitted {
    fn claims(&self, column: Column) -> Vec<f64> {
        row(self.file).swap_remove(column as usize)
    }

    /// The error factors found are no worse than those in the column.
    #[track_caller]
    fn assert_meets(&self, column: Column, found: impl IntoIterator<Item = ErrorFactor>) {
        let found: Vec<f64> = found
            .into_iter()
            .flat_map(|it| [it.typical, it.worst])
            .collect();
        let claims = self.claims(column);
        let holds = |(found, claim): (&f64, &f64)| *found <= claim + ROUNDING;
        assert!(
            found.len() == claims.len() && found.iter().zip(&claims).all(holds),
            "{}: found {found:?}, and the page says {claims:?}",
            self.file
        );
    }
}

/// Each trace is read and fitted once, for all the tests.
fn all_fitted() -> impl Iterator<Item = &'static Fitted> {
    static FITTED: [OnceLock<Fitted>; 7] = [const { OnceLock::new() }; 7];
    FITTED.iter().zip(PUBLIC_TRACES).map(|(fitted, public)| {
        fitted.get_or_init(|| {
            let data = std::env::var_os("BURSTLAB_DATA").unwrap();
            let trace = public.read(&Path::new(&data).join("traces")).unwrap();
            Fitted {
                file: public.file,
                model: recommended(&trace).unwrap().1,
                trace,
            }
        })
    })
}

#[test]
fn the_readme_gives_the_range_of_the_table() {
    let typical = PUBLIC_TRACES.map(|public| row(public.file)[Column::Scored as usize][0]);
    let [min, max] = [f64::min, f64::max].map(|pick| typical.into_iter().reduce(pick).unwrap());
    assert!(include_str!("../../../README.md").contains(&format!("{min:.2} to {max:.2}")));
}

#[needs_data]
#[test]
fn waits_are_predicted_at_scored_and_unseen_loads_and_with_sizes() {
    for fitted @ Fitted { file, trace, model } in all_fitted() {
        assert_eq!(
            fitted.claims(Column::States),
            [model.state_count() as f64],
            "{file}"
        );
        fitted.assert_meets(Column::Scored, at_loads(model, trace, &SCORED_LOADS));
        fitted.assert_meets(Column::Unseen, at_loads(model, trace, &UNSEEN_LOADS));
        fitted.assert_meets(Column::Sized, with_sizes(model, trace).unwrap());
    }
}

#[test]
#[ignore = "fourteen more fits take minutes: run it with --ignored and BURSTLAB_DATA"]
fn each_half_is_predicted_by_its_own_model() {
    for fitted in all_fitted() {
        fitted.assert_meets(Column::Halves, halves(&fitted.trace).unwrap());
    }
}

#[needs_data]
#[test]
fn poisson_is_as_far_off_as_stated() {
    for fitted in all_fitted() {
        let found = of_poisson(&fitted.trace).unwrap();
        let claims = fitted.claims(Column::Poisson);
        assert_close(found.typical, claims[0], 0.003);
        assert_close(found.worst, claims[1], 0.003);
    }
}

#[needs_data]
#[test]
fn a_service_sized_by_the_model_meets_the_target_in_the_replay() {
    for fitted @ Fitted { file, trace, model } in all_fitted() {
        let (ratios, claims) = (
            sizing_ratios(model, trace).unwrap(),
            fitted.claims(Column::Sizing),
        );
        assert_eq!(ratios.len(), claims.len());
        for (ratio, claim) in ratios.into_iter().zip(claims) {
            assert!(
                (ratio - 1.0).abs() <= (claim - 1.0).abs() + ROUNDING,
                "{file}: found {ratio}, and the page says {claim}"
            );
        }
    }
}

#[needs_data]
#[test]
fn losses_are_predicted_at_unseen_capacities() {
    let Fitted { trace, model, .. } = all_fitted()
        .find(|it| it.file == BELLCORE_GAPS.file)
        .unwrap();
    let reference_losses = [0.01182, 0.001476, 0.1027, 0.05338];
    for ((load, capacity), reference) in LOSS_QUEUES.into_iter().zip(reference_losses) {
        let [predicted, replayed] = losses(model, trace, load, capacity).unwrap();
        assert_close(replayed, reference, 1e-3);
        let claimed_ratio = row(&format!("{load} | {capacity}"))[4][0];
        assert_close(predicted, replayed, (claimed_ratio - 1.0).abs() + ROUNDING);
    }
}
