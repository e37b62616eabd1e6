//! Prints the tables of docs/backtests.md: `cargo run --release --example backtests -- FOLDER`,
//! where the folder holds the public traces.

mod headroom;
mod plans;
mod schedules;

use std::path::Path;

use burstlab_plan::Weights;
use headroom::{Base, Case, Score, TRACES, calibrated, cases, flat, left_out, score};
use plans::{ALIBABA, BANK, Fallible, Planner, TAXI, percentile, public_trace};
use schedules::{
    Backtested, backtested, best_schedule, cycle_error, known_model, plan_from_sample, weeks,
};

fn main() -> Fallible {
    let folder = std::env::args()
        .nth(1)
        .ok_or("name the folder that holds the traces")?;
    known_truth()?;
    real_schedules(Path::new(&folder))?;
    let all = TRACES
        .into_iter()
        .map(|file| cases(Path::new(&folder), file));
    headroom(&all.collect::<Fallible<Vec<_>>>()?.concat());
    Ok(())
}

fn heading(titles: &[&str]) {
    println!(
        "\n| {} |\n|{}",
        titles.join(" | "),
        " --- |".repeat(titles.len())
    );
}

fn known_truth() -> Fallible {
    heading(&[
        "arrivals",
        "target",
        "error of the cycle",
        "mean servers",
        "over the true model's",
        "over Erlang C's",
        "furthest from Erlang C",
    ]);
    for (name, has_bursts) in [("bursty", true), ("Poisson", false)] {
        let model = known_model(20.0, 120.0, has_bursts)?;
        for (goal, seed) in [
            percentile(80.0, 20.0),
            percentile(95.0, 30.0),
            percentile(99.0, 30.0),
        ]
        .into_iter()
        .zip(1..)
        {
            let plan = plan_from_sample(&model, goal, seed)?;
            let [ours, erlang] = weeks(&plan)?;
            let furthest = ours
                .0
                .iter()
                .zip(&erlang.0)
                .map(|(a, b)| (a - b).abs())
                .fold(0.0, f64::max);
            println!(
                "| {name} | {goal} | {:.1}% | {:.2} | {:.3} | {:.3} | {furthest} |",
                100.0 * cycle_error(&model, &plan)?,
                ours.mean(),
                ours.mean() / best_schedule(&model, &plan)?.mean(),
                ours.mean() / erlang.mean()
            );
        }
    }
    Ok(())
}

fn real_schedules(folder: &Path) -> Fallible {
    heading(&[
        "trace",
        "target",
        "our schedule",
        "Erlang C's",
        "server-hours, ours over Erlang C's",
    ]);
    let cell = |it: Backtested| {
        let verdict = if it.excess <= 1.0 { "" } else { "**failed** " };
        format!("{verdict}{:.2}, {:.2}", it.excess, it.mean_servers)
    };
    for (file, waits) in [
        (BANK, [20.0, 45.0, 45.0]),
        (TAXI, [200.0; 3]),
        (ALIBABA, [10.0; 3]),
    ] {
        let mut planner = Planner::new(public_trace(folder, file)?);
        for (percent, wait) in [80.0, 95.0, 99.0].into_iter().zip(waits) {
            let goal = percentile(percent, wait);
            let [ours, erlang] = backtested(&planner.hourly(goal)?)?;
            println!(
                "| {file} | {goal} | {} | {} | {:.2} |",
                cell(ours),
                cell(erlang),
                ours.mean_servers / erlang.mean_servers
            );
        }
    }
    Ok(())
}

fn headroom(cases: &[Case]) {
    let cells = |it: Score| {
        format!(
            "{} of {} ({:.0}%) | {:.3}",
            it.held,
            it.cases,
            100.0 * it.held as f64 / it.cases as f64,
            it.mean_ratio
        )
    };
    let rule = left_out(cases);
    let unseen = score(cases, &rule);
    heading(&["capacity", "held", "mean over the past's need"]);
    println!(
        "| just what the past needed | {} |",
        cells(flat(cases, Base::Needed, 1.0).1)
    );
    println!(
        "| recommended, with each trace left out of its calibration | {} |",
        cells(unseen)
    );
    for (base, name) in [
        (Base::Needed, "the need"),
        (Base::Fraction, "the need as a fraction"),
    ] {
        let (margin, result) = flat(cases, base, unseen.mean_ratio);
        println!(
            "| a flat {:.1}% on {name} | {} |",
            100.0 * margin,
            cells(result)
        );
    }
    println!(
        "| recommended, as shipped | {} |",
        cells(score(cases, |case| case.recommended(Weights::CALIBRATED)))
    );
    heading(&["trace, left out", "held", "mean over the past's need"]);
    for file in TRACES {
        println!(
            "| {file} | {} |",
            cells(score(cases.iter().filter(|case| case.trace == file), &rule))
        );
    }
    println!("\nCalibrated on all: {:?}", calibrated(cases));
}
