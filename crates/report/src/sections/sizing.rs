//! What capacity meets the target, and what more traffic would do.

use burstlab_capacity::{Basis, Goal, Growth, Scenario, SizedQueue, Target, Unknown};
use burstlab_fit::Method;
use burstlab_numeric::units::{
    format_bit_rate, format_bytes, format_count, format_number, format_time,
};
use burstlab_queue::{Buffer, Service};
use burstlab_study::{MIN_EVENTS, TrafficFigures};

use crate::result_table::{result_cells, result_columns};
use crate::view::{Block, Cell, Row, Section, TRACE, Table, ids, sentence};

pub fn section(figures: &TrafficFigures) -> Section {
    let mut blocks = Vec::new();
    if let Some(target) = figures.target {
        blocks.push(Block::Table(answers(target, figures)));
        blocks.extend(warnings(target, figures).into_iter().map(Block::Warning));
    } else {
        let prompt = "Set a target for the wait or the loss to find the service rate, buffer, servers or number of sources that meets it.";
        blocks.push(Block::Text(prompt.to_owned()));
    }
    if !figures.grown.is_empty() {
        blocks.push(Block::Table(what_if(figures)));
    }
    Section::new(ids::SIZING, "The sizing", blocks)
}

/// The sentence that answers the target, once the model has.
pub fn answer(figures: &TrafficFigures) -> Option<String> {
    let target = figures.target?;
    let found = |basis| {
        let growth = Growth::None;
        let today = Scenario { growth, basis };
        let (_, outcome) = figures.sized.iter().find(|done| done.0 == today)?;
        Some(amount(target.find, outcome.as_ref().ok()?).text)
    };
    let need = match (target.find, target.goal) {
        (Unknown::Sources, _) => "admit at most",
        (Unknown::Buffer, Goal::Loss(_)) => "provide a buffer for",
        (Unknown::Buffer, _) => "allow a buffer for",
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

/// A row for each scenario that is done: its name, then its cells or why it has none.
fn rows<T>(
    figures: &TrafficFigures,
    outcomes: &[(Scenario, Result<T, String>)],
    cells: impl Fn(&T) -> Vec<Cell>,
) -> Vec<Row> {
    let row = |(scenario, outcome): &(Scenario, Result<T, String>)| {
        let title = scenario.basis.title();
        let (key, title) = match (scenario.basis, figures.recommended()) {
            (Basis::Model, Some(best)) if figures.has_trace() => {
                (best.key(), format!("{title}: {}", best.title()))
            }
            (Basis::Model, best) => (best?.key(), title.to_owned()),
            (Basis::Replay, _) => (TRACE, title.to_owned()),
            (Basis::Poisson, _) => (Method::Poisson.key(), title.to_owned()),
        };
        let growth = match (scenario.growth, scenario.basis) {
            (Growth::None, _) if figures.growth.is_none() => String::new(),
            (Growth::None, _) => "as it is".to_owned(),
            (Growth::Faster(factor), _) => format!("{} times as fast", format_number(factor)),
            (Growth::Independent(count), basis) => {
                let what = if basis == Basis::Replay {
                    "copies, randomly shifted"
                } else {
                    "independent sources"
                };
                format!("{} {what}", format_number(count.into()))
            }
        };
        let cells =
            (outcome.as_ref()).map_or_else(|reason| vec![Cell::text(sentence(reason))], &cells);
        let name = Cell::text(title).with_detail(growth);
        Some(Row::keyed(key, [name].into_iter().chain(cells)))
    };
    outcomes.iter().filter_map(row).collect()
}

fn answers(target: Target, figures: &TrafficFigures) -> Table {
    let cells = |sized: &SizedQueue| {
        vec![
            amount(target.find, sized),
            Cell::load(sized.result.load),
            Cell::estimate(target.goal.estimate(&sized.result), |value| {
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
        rows(figures, &figures.sized, cells),
    )
}

fn warnings(target: Target, figures: &TrafficFigures) -> Vec<String> {
    let arrivals = figures.summary.arrivals;
    let mut warnings: Vec<String> = figures
        .sized
        .iter()
        .filter_map(|(_, outcome)| outcome.as_ref().ok())
        .flat_map(|sized| &sized.result.warnings)
        .map(sentence)
        .collect();
    warnings.sort();
    warnings.dedup_by(|later, earlier| later.chars().take(24).eq(earlier.chars().take(24)));
    if figures.has_trace() && target.goal.rarity() * (arrivals as f64) < MIN_EVENTS {
        warnings.push(format!(
            "The target is about events rarer than {} arrivals can show. The model's answer is extrapolation, and the trace's is only what its own worst moment needs.",
            format_count(arrivals as u64)
        ));
    }
    warnings
}

fn what_if(figures: &TrafficFigures) -> Table {
    let columns = [vec![("According to", "")], result_columns(&figures.queue)].concat();
    Table::new(
        "growth",
        "The same queue with more traffic",
        &columns,
        rows(figures, &figures.grown, |result| {
            result_cells(&figures.queue, result)
        }),
    )
}
