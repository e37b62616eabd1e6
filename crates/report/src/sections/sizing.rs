//! What capacity meets the target, and what more traffic would do.

use burstlab_capacity::{Basis, Goal, Growth, Scenario, SizedQueue, Target, Unknown};
use burstlab_fit::Method;
use burstlab_numeric::units::{
    format_bit_rate, format_bytes, format_count, format_number, format_time,
};
use burstlab_queue::{Buffer, QueueResult, Service};
use burstlab_study::{MIN_EVENTS, TrafficFigures};

use super::agreement::compared_cells;
use crate::result_table::result_columns;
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

/// The sentences that answer the target. The replay leads, unless the target is about events too
/// rare for it and the model is trusted.
pub fn answer(figures: &TrafficFigures) -> Option<String> {
    let target = figures.target?;
    let found = |basis| {
        let growth = Growth::None;
        let today = Scenario { growth, basis };
        let (_, outcome) = figures.sized.iter().find(|done| done.0 == today)?;
        outcome.as_ref().ok()
    };
    let need = match (target.find, target.goal) {
        (Unknown::Sources, _) => "admit at most",
        (Unknown::Buffer, Goal::Loss(_)) => "provide a buffer for",
        (Unknown::Buffer, _) => "allow a buffer for",
        (Unknown::Service, _) => "serve",
        (Unknown::Servers, _) => "run",
    };
    let is_trusted = figures.is_trusted();
    let model_leads = found(Basis::Model).is_some()
        && (found(Basis::Replay).is_none()
            || (is_beyond_trace(target, figures) && is_trusted == Some(true)));
    let leader = if model_leads {
        Basis::Model
    } else {
        Basis::Replay
    };
    let name = |basis| match (basis, is_trusted) {
        (Basis::Replay, _) => "the trace replayed",
        (Basis::Model, Some(false)) => "the best model (not trusted here)",
        (Basis::Model, _) => "the model",
        (Basis::Poisson, _) => "Poisson",
    };
    let says = |basis| {
        Some(format!(
            "; {} says {}",
            name(basis),
            amount(target.find, found(basis)?).text
        ))
    };
    let others = [Basis::Replay, Basis::Model, Basis::Poisson].into_iter();
    let others: String = others
        .filter(|&basis| basis != leader)
        .filter_map(says)
        .collect();
    let sized = found(leader)?;
    Some(format!(
        "To keep {}, {need} {} by {}{others}. That is for {}.",
        target.goal,
        amount(target.find, sized).text,
        name(leader),
        sized.queue
    ))
}

/// Whether the trace holds too few of the events that the target is about.
fn is_beyond_trace(target: Target, figures: &TrafficFigures) -> bool {
    figures.has_trace() && target.goal.rarity() * (figures.summary.arrivals as f64) < MIN_EVENTS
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
    cells: impl Fn(Scenario, &T) -> Vec<Cell>,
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
        let cells = match outcome {
            Ok(outcome) => cells(*scenario, outcome),
            Err(reason) => vec![Cell::text(sentence(reason))],
        };
        let name = Cell::text(title).with_detail(growth);
        Some(Row::keyed(key, [name].into_iter().chain(cells)))
    };
    let for_one_traffic = outcomes.chunk_by(|one, other| one.0.growth == other.0.growth);
    let replay_first = for_one_traffic.flat_map(|outcomes| {
        let mut outcomes: Vec<_> = outcomes.iter().collect();
        outcomes.sort_by_key(|(scenario, _)| scenario.basis != Basis::Replay);
        outcomes
    });
    replay_first.filter_map(row).collect()
}

fn answers(target: Target, figures: &TrafficFigures) -> Table {
    let cells = |scenario: Scenario, sized: &SizedQueue| {
        let mut answer = amount(target.find, sized);
        let is_judged = (scenario.basis, scenario.growth) == (Basis::Model, Growth::None);
        if let Some(agreement) = figures.agreement().filter(|_| is_judged) {
            let separator = if answer.detail.is_empty() { "" } else { "; " };
            let factor = format_number(agreement.worst);
            answer.detail += &format!("{separator}off the replay by a factor of {factor}");
        }
        vec![
            answer,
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
    if is_beyond_trace(target, figures) {
        warnings.push(format!(
            "The target is about events rarer than {} arrivals can show. The model's answer is extrapolation, and the trace's is only what its own worst moment needs.",
            format_count(arrivals as u64)
        ));
    }
    warnings
}

fn what_if(figures: &TrafficFigures) -> Table {
    let cells = |scenario: Scenario, result: &QueueResult| {
        let replayed = Scenario {
            basis: Basis::Replay,
            ..scenario
        };
        let replay = (figures.grown.iter()).find(|done| done.0 == replayed && scenario != replayed);
        compared_cells(
            &figures.queue,
            result,
            replay.and_then(|done| done.1.as_ref().ok()),
        )
    };
    let columns = [vec![("According to", "")], result_columns(&figures.queue)].concat();
    Table::new(
        "growth",
        "The same queue with more traffic",
        &columns,
        rows(figures, &figures.grown, cells),
    )
}
