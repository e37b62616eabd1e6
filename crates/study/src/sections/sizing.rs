//! What capacity meets the target, and what more traffic would do.

use super::queue::{result_cells, result_columns};
use super::sentence;
use crate::Study;
use crate::findings::Findings;
use crate::sizing::{Basis, Case, Goal, Growth, SizedQueue, Target, Unknown};
use crate::trust::MIN_EVENTS;
use crate::view::{Block, Cell, Row, Section, TRACE, Table};
use burstlab_fit::Method;
use burstlab_numeric::units::{
    format_bit_rate, format_bytes, format_count, format_number, format_time,
};
use burstlab_queue::{Buffer, Service};

pub(super) fn section(study: &Study, findings: &Findings) -> Section {
    let mut blocks = Vec::new();
    if let Some(target) = study.target {
        blocks.push(Block::Table(answers(study, target, findings)));
        blocks.extend(warnings(target, findings).into_iter().map(Block::Warning));
    } else {
        let prompt = "Set a target for the wait or the loss to find the service rate, buffer, servers or number of sources that meets it.";
        blocks.push(Block::Text(prompt.to_owned()));
    }
    if !findings.grown.is_empty() {
        blocks.push(Block::Table(what_if(study, findings)));
    }
    Section::new("sizing", "The sizing", blocks)
}

/// The sentence that answers the target, once the model has.
pub(super) fn answer(study: &Study, findings: &Findings) -> Option<String> {
    let target = study.target?;
    let found = |basis| {
        let (_, outcome) = findings.sized.iter().find(|(case, _)| {
            *case
                == Case {
                    growth: Growth::None,
                    basis,
                }
        })?;
        Some(amount(target.find, outcome.as_ref().ok()?).text)
    };
    let need = match (target.find, target.goal) {
        (Unknown::Sources, _) => "admit at most",
        (Unknown::Buffer, Goal::Loss(_)) => "provide room for",
        (Unknown::Buffer, _) => "allow room for",
        (Unknown::Service, _) => "serve",
        (Unknown::Servers, _) => "run",
    };
    let others = [
        (Basis::Replay, "the trace replayed says"),
        (Basis::Poisson, "Poisson says"),
    ];
    let others: Vec<String> = others
        .iter()
        .filter_map(|&(basis, says)| Some(format!("; {says} {}", found(basis)?)))
        .collect();
    Some(format!(
        "To keep {}, {need} {} by the model{}.",
        target.goal,
        found(Basis::Model)?,
        others.concat()
    ))
}

fn counted(count: u32, noun: &str) -> Cell {
    Cell::formatted(count.into(), |_| {
        format!(
            "{} {noun}{}",
            format_count(count.into()),
            if count == 1 { "" } else { "s" }
        )
    })
}

fn amount(find: Unknown, sized: &SizedQueue) -> Cell {
    let queue = &sized.queue;
    let each = format!("{} a job", format_time(sized.service_time));
    match (find, &queue.service, queue.capacity, queue.buffer) {
        (Unknown::Service, Service::Rate(rate), ..) => {
            Cell::formatted(*rate, format_bit_rate).with_detail(each)
        }
        (Unknown::Service, Service::Speed(speed), ..) => Cell::formatted(*speed, |speed| {
            format!("at {} times the recorded speed", format_number(speed))
        })
        .with_detail(each),
        (Unknown::Service, ..) => Cell::formatted(sized.service_rate, |rate| {
            format!("{} jobs a second", format_number(rate))
        })
        .with_detail(each),
        (Unknown::Servers, ..) => counted(queue.servers, "server"),
        (Unknown::Sources, ..) => counted(sized.sources.unwrap_or(0), "source"),
        (Unknown::Buffer, _, Some(jobs), _) => counted(jobs, "job"),
        (Unknown::Buffer, _, _, Some(Buffer::Bytes(bytes))) => Cell::formatted(bytes, format_bytes),
        (Unknown::Buffer, _, _, Some(Buffer::Seconds(time))) => {
            Cell::formatted(time, |time| format!("{} of work", format_time(time)))
        }
        (Unknown::Buffer, ..) => Cell::text("any number of jobs"),
    }
}

/// A row for each case that is done, in order: its name, then its cells or why it has none.
fn rows<T>(
    study: &Study,
    findings: &Findings,
    outcomes: &[(Case, Result<T, String>)],
    cells: impl Fn(&T) -> Vec<Cell>,
) -> Vec<Row> {
    let factor = format_number(study.growth.unwrap_or(1.0));
    let row = |case: Case| {
        let (_, outcome) = outcomes.iter().find(|(done, _)| *done == case)?;
        let (key, title) = match case.basis {
            Basis::Model => (
                findings.trusted()?.key(),
                findings
                    .trusted()
                    .filter(|_| findings.has_trace())
                    .map_or("Model".to_owned(), |it| format!("Model: {}", it.title())),
            ),
            Basis::Replay => (TRACE, "Trace".to_owned()),
            Basis::Poisson => (Method::Poisson.key(), "Poisson".to_owned()),
        };
        let growth = match (case.growth, case.basis) {
            (Growth::None, _) => study
                .growth
                .map_or(String::new(), |_| "as it is".to_owned()),
            (Growth::Faster, _) => format!("{factor} times as fast"),
            (Growth::Independent, Basis::Replay) => format!("{factor} copies, randomly shifted"),
            (Growth::Independent, _) => format!("{factor} independent sources"),
        };
        let cells = outcome
            .as_ref()
            .map_or_else(|reason| vec![Cell::text(sentence(reason))], &cells);
        Some(Row::keyed(
            key,
            [Cell::text(title).with_detail(growth)]
                .into_iter()
                .chain(cells),
        ))
    };
    Case::all(findings.has_trace(), study.growth)
        .into_iter()
        .filter_map(row)
        .collect()
}

fn answers(study: &Study, target: Target, findings: &Findings) -> Table {
    let cells = |sized: &SizedQueue| {
        vec![
            amount(target.find, sized),
            Cell::number(sized.result.load),
            Cell::figure(target.goal.figure(&sized.result), |value| {
                target.goal.format(value)
            }),
            Cell::text(sized.result.provenance()),
        ]
    };
    let columns = [
        ("According to", ""),
        ("Answer", ""),
        (
            "Load",
            "The share of the servers' time that the arriving work would take.",
        ),
        ("Then achieved", "The target's figure with that answer."),
        ("Obtained", ""),
    ];
    Table::new(
        "sizes",
        format!("To keep {}", target.goal),
        &columns,
        rows(study, findings, &findings.sized, cells),
    )
}

fn warnings(target: Target, findings: &Findings) -> Vec<String> {
    let arrivals = findings.measurements.summary().arrivals;
    let mut warnings: Vec<String> = findings
        .sized
        .iter()
        .filter_map(|(_, outcome)| outcome.as_ref().ok())
        .flat_map(|sized| &sized.result.warnings)
        .map(sentence)
        .collect();
    warnings.sort();
    warnings.dedup_by(|later, earlier| later.chars().take(24).eq(earlier.chars().take(24)));
    if findings.has_trace() && target.goal.rarity() * (arrivals as f64) < MIN_EVENTS {
        warnings.push(format!(
            "The target is about events rarer than {} arrivals can show. The model's answer is extrapolation, and the trace's is only what its own worst moment needs.",
            format_count(arrivals as u64)
        ));
    }
    warnings
}

fn what_if(study: &Study, findings: &Findings) -> Table {
    let columns = [vec![("According to", "")], result_columns(study)].concat();
    Table::new(
        "growth",
        "The same queue with more traffic",
        &columns,
        rows(study, findings, &findings.grown, |result| {
            result_cells(study, result)
        }),
    )
}
