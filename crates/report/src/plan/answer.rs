//! The plan in two sentences: what the trace needed, and what to do.

use burstlab_numeric::units::{format_bytes, format_count, format_number, format_time};
use burstlab_plan::{CapacityUnit, PlanFigures, Replayed, overall};
use burstlab_queue::{Buffer, QueueSpec, Service};
use burstlab_study::{Origin, Scope};

use super::words::{Words, listed, moment};
use crate::view::sentence;

/// It rests on the replay alone, so it does not change as other figures arrive.
pub fn answer(figures: &PlanFigures, scope: &Scope) -> String {
    let (words, needed, demand) = (Words::of(figures), figures.needed, &figures.demand);
    let (capacity, servers) = (words.capacity(needed.capacity), demand.queue.spec.servers);
    let subject = match words.unit {
        CapacityUnit::Servers if needed.capacity == 1.0 => format!("{capacity} keeps"),
        CapacityUnit::Servers => format!("{capacity} keep"),
        _ if servers > 1 => format!(
            "{capacity} on each of {} parallel servers keep",
            format_count(servers.into())
        ),
        CapacityUnit::BitRate => match lossless_buffer(figures, needed) {
            Some(bytes) => format!(
                "a link of {capacity} with a buffer of {} loses nothing and keeps",
                format_bytes(bytes)
            ),
            None => format!("a link of {capacity} keeps"),
        },
        CapacityUnit::ServiceRate => format!("one server that does {capacity} keeps"),
    };
    let growth = match figures.spec.growth.filter(|&it| it != 1.0) {
        Some(factor) => format!(" arriving {} times as fast", format_number(factor)),
        None => String::new(),
    };
    let kind = match scope.origin {
        // Without patience, the jobs that gave up in the log are left out.
        Origin::Files(_) if demand.note.is_some() && demand.queue.spec.patience.is_none() => {
            " served"
        }
        Origin::Files(_) => "",
        Origin::Sample | Origin::Model(_) => " generated",
    };
    sentence(format!(
        "{subject} {}, in a replay of the {}{kind} jobs{}{growth}, with {}",
        figures.goal,
        format_count(needed.tally.arrivals),
        part(figures, scope),
        listed(&assumptions(words.unit, &demand.queue.spec))
    ))
}

/// The bytes that a link with no limit held at most, rounded up as they are printed.
pub fn lossless_buffer(figures: &PlanFigures, replayed: Replayed) -> Option<f64> {
    let queue = &figures.demand.queue;
    let bytes = (replayed.max_response * replayed.capacity / 8.0)
        .ceil()
        .max(1.0);
    let step = 10_f64.powf((bytes.log10().floor() - 2.0).max(0.0));
    let is_lossless = queue.unit == CapacityUnit::BitRate
        && queue.spec.servers == 1
        && !queue.spec.is_always_stable();
    is_lossless.then(|| (bytes / step).ceil() * step)
}

/// Which of the trace's jobs are studied; empty for all of them.
fn part(figures: &PlanFigures, scope: &Scope) -> String {
    let at = |elapsed: f64| moment(&scope.clock, scope.clock.local(elapsed));
    let range = scope
        .range
        .map(|[from, to]| format!(" from {} to {}", at(from), at(to)));
    let hours = scope.hours.as_ref().map(|hours| format!(" during {hours}"));
    let excluded = match figures.spec.excluded_days.len() {
        0 => None,
        1 => Some(" (one day left out)".to_owned()),
        days => Some(format!(" ({days} days left out)")),
    };
    [range, hours, excluded].into_iter().flatten().collect()
}

fn assumptions(unit: CapacityUnit, queue: &QueueSpec) -> Vec<String> {
    let QueueSpec {
        service,
        capacity,
        buffer,
        servers: _,
        patience,
        schedule: _,
    } = queue;
    let service = match (unit, service) {
        (CapacityUnit::BitRate, _) => "their recorded sizes".to_owned(),
        (CapacityUnit::Servers, Service::Speed(1.0)) => "their recorded durations".to_owned(),
        (CapacityUnit::Servers, _) => {
            let whole = QueueSpec::from(service.clone()).to_string();
            whole
                .trim_start_matches("one server, ")
                .trim_end_matches(", an unlimited buffer")
                .to_owned()
        }
        (CapacityUnit::ServiceRate, Service::Constant(_) | Service::Load(_)) => {
            "every job taking equally long".to_owned()
        }
        (CapacityUnit::ServiceRate, Service::Speed(_)) => {
            "service times in proportion to the recorded ones".to_owned()
        }
        (CapacityUnit::ServiceRate, Service::Exponential(_)) => {
            "exponential service times".to_owned()
        }
        (CapacityUnit::ServiceRate, _) => "service times of the shape given".to_owned(),
    };
    let limit = capacity.map(|jobs| format!("room for {} jobs", format_count(jobs.into())));
    let buffer = buffer.map(|buffer| match buffer {
        Buffer::Bytes(bytes) => format!("a buffer of {}", format_bytes(bytes)),
        Buffer::Seconds(time) => format!("a buffer for {} of work", format_time(time)),
    });
    let patience = patience.as_ref().map(ToString::to_string);
    [
        Some(service),
        limit,
        buffer,
        patience,
        Some("one first-come, first-served line".to_owned()),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// None until the headroom is known.
pub fn advice(figures: &PlanFigures) -> Option<String> {
    let (words, recommended) = (Words::of(figures), figures.recommended?);
    let mut text = format!(
        "For what comes next we recommend {}",
        words.capacity(recommended.replayed.capacity)
    );
    if let Some(bytes) = lossless_buffer(figures, recommended.replayed) {
        text += &format!(" with at least {}", format_bytes(bytes));
    }
    let mut held = figures
        .backtest
        .as_ref()
        .and_then(|it| it.as_ref().ok())
        .map(|it| vec![overall(&it.periods)]);
    if let Some(Ok(schedule)) = figures
        .schedule
        .as_ref()
        .filter(|it| it.as_ref().is_ok_and(|it| it.modelled.is_some()))
    {
        let week = &schedule.week;
        text += &format!(
            ", or a schedule of {} to {}, {} on average",
            words.amount(week.0.iter().copied().fold(f64::INFINITY, f64::min)),
            words.capacity(week.peak()),
            words.amount(week.mean())
        );
        let replays = figures
            .backtest
            .iter()
            .flatten()
            .filter_map(|it| it.schedule.as_ref()?.as_ref().ok()?.replays.as_ref());
        held.iter_mut()
            .for_each(|held| held.extend(replays.clone().map(|it| overall(&it.ours))));
    }
    let held: Option<Vec<bool>> =
        held.map(|tallies| tallies.iter().map(|it| it.meets(figures.goal)).collect());
    let backtest = match held.as_deref() {
        None => "",
        Some([true]) => {
            " Made the same way from the trace's earlier part, such a plan held on the rest."
        }
        Some([true, true]) => {
            " Made the same way from the trace's earlier part, both held on the rest."
        }
        Some([true, false]) => {
            " Made the same way from the trace's earlier part, the constant capacity held on the rest, but the schedule failed."
        }
        Some([false, true]) => {
            " Made the same way from the trace's earlier part, the schedule held on the rest, but the constant capacity failed."
        }
        Some(_) => {
            " But made the same way from the trace's earlier part, such a plan failed on the rest."
        }
    };
    Some(format!("{text}.{backtest}"))
}
