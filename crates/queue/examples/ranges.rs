//! Holds the stated ranges of random queues against exact oracles, and prints how many hold.
//!
//! `cargo run --release -p burstlab-queue --example ranges -- solved|simulated [FIRST COUNT [FAMILY]]`
//! takes COUNT cases of each family from number FIRST on. It fails if a solved figure lies outside
//! its range, or if any kind of 95% interval covers less than 90% of the time.

use std::collections::BTreeMap;
use std::process::ExitCode;

use burstlab_queue::{Provenance, Simulation, Solver, simulate, solving_within};
use burstlab_work::SILENT;
use sweep::cases::{FAMILIES, case};
use sweep::tally::{Figure, extras, figures};

#[path = "../tests/queue/sweep/mod.rs"]
mod sweep;

const SIMULATED_ARRIVALS: u64 = 400_000;
const MIN_COVERAGE: f64 = 0.9;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let number = |index: usize| arguments.get(index).and_then(|it| it.parse::<u64>().ok());
    let is_solved = arguments.first().is_none_or(|it| it != "simulated");
    let (first, count) = (number(1).unwrap_or(0), number(2).unwrap_or(80));
    let mut rows: BTreeMap<&str, Vec<Figure>> = BTreeMap::new();
    for (family, (name, _)) in FAMILIES.iter().enumerate() {
        let is_chosen = number(3).is_none_or(|only| only == family as u64);
        let cases = (first..).filter_map(|number| Some((number, case(family, number)?)));
        for (number, case) in cases.take(if is_chosen { count as usize } else { 0 }) {
            let plan = Simulation::of_length(SIMULATED_ARRIVALS, number);
            let (model, queue, extras) = (&case.model, &case.queue, &extras(&case));
            let result = match is_solved {
                true => solving_within(model, queue, extras, Solver::Auto, plan).finish(SILENT),
                false => simulate(model, queue, extras, plan, SILENT),
            };
            let label = format!(
                "family {family} case {number}, {} states, {queue}",
                model.state_count()
            );
            let result = result.unwrap_or_else(|error| panic!("{label}: {error}"));
            if is_solved && result.method != Provenance::Solved {
                eprintln!("{label}: {}", result.warnings[0]);
                continue;
            }
            for figure in figures(&case, &result) {
                if is_solved && !figure.holds {
                    eprintln!("OUTSIDE {label}: {figure}");
                }
                let row = if is_solved { name } else { figure.kind };
                rows.entry(row).or_default().push(figure);
            }
        }
    }
    println!("| | figures | outside | inside | median margin |\n| --- | --- | --- | --- | --- |");
    let least = rows
        .iter()
        .map(|(name, figures)| print_row(name, figures.iter()));
    let least = least.fold(1.0, f64::min);
    print_row("all", rows.values().flatten());
    ExitCode::from(u8::from(least < if is_solved { 1.0 } else { MIN_COVERAGE }))
}

/// Gives the share of the figures that hold.
fn print_row<'a>(name: &str, figures: impl Iterator<Item = &'a Figure> + Clone) -> f64 {
    let count = figures.clone().count();
    let outside = figures.clone().filter(|figure| !figure.holds).count();
    let positive = figures.map(|it| it.estimate).filter(|it| it.value > 0.0);
    let mut margins: Vec<f64> = positive.map(|it| it.margin() / it.value).collect();
    margins.sort_by(f64::total_cmp);
    let median = margins.get(margins.len() / 2).unwrap_or(&0.0);
    let share = 1.0 - outside as f64 / count as f64;
    println!(
        "| {name} | {count} | {outside} | {:.1}% | {median:.0e} |",
        100.0 * share
    );
    share
}
