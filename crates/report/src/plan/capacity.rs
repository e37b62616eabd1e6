//! The curve of wait against capacity.

use burstlab_plan::{PlanFigures, Replayed};

use super::words::{LIMIT, OURS, Words, percent};
use crate::view::{Axis, Block, Chart, Section, Series, Style, TRACE, ids};

/// Points this many times over the limit would flatten the part of the curve that matters.
const MAX_SHOWN_EXCESS: f64 = 15.0;

pub fn section(figures: &PlanFigures) -> Section {
    let chart = figures
        .curve
        .as_ref()
        .map(|curve| Block::Chart(chart(figures, curve)));
    Section::new(
        ids::CAPACITY,
        "Wait against capacity",
        chart.into_iter().collect(),
    )
}

/// What the capacity that the user tried achieves.
pub fn trial(figures: &PlanFigures) -> Option<String> {
    let (words, tried) = (Words::of(figures), figures.tried?);
    let verdict = match (
        tried.tally.meets(figures.goal),
        tried.utilization >= 1.0 && !figures.demand.queue.spec.is_always_stable(),
    ) {
        (_, true) => {
            "work arrives faster than it is done, so a longer trace would wait longer still"
                .to_owned()
        }
        (true, _) => format!(
            "the target is met, at a utilization of {}",
            percent(tried.utilization)
        ),
        (false, _) => "the target is missed".to_owned(),
    };
    Some(format!(
        "With {}, {}: {verdict}.",
        words.capacity(tried.capacity),
        words.achieves(tried)
    ))
}

fn chart(figures: &PlanFigures, curve: &[Replayed]) -> Chart {
    let (words, goal) = (Words::of(figures), figures.goal);
    let scale = if goal.is_share() { 100.0 } else { 1.0 };
    let point = |it: &Replayed| [it.capacity, scale * it.value];
    let below = curve
        .iter()
        .rposition(|it| it.capacity < figures.needed.capacity)
        .unwrap_or(0);
    let first = curve
        .iter()
        .position(|it| it.value <= MAX_SHOWN_EXCESS * goal.limit())
        .unwrap_or(0);
    let shown = &curve[first.min(below)..];
    let recommended = figures.recommended.map(|it| it.replayed);
    let capacities = shown.iter().chain(&recommended).map(|it| it.capacity);
    let ends = [f64::min, f64::max].map(|pick| capacities.clone().reduce(pick).unwrap_or(0.0));
    let dot = |key, label, replayed: Replayed| {
        Series::line(key, label, [point(&replayed)]).styled(Style::Dots)
    };
    let mut series = vec![
        Series::line(TRACE, "Replay", shown.iter().map(point)),
        Series::line(LIMIT, "Target", ends.map(|x| [x, scale * goal.limit()]))
            .styled(Style::Dashed),
        dot("needed", "Needed", figures.needed),
    ];
    series.extend(recommended.map(|it| dot(OURS, "Recommended", it)));
    let y = Axis::linear(
        &words.value_label(),
        if goal.is_share() { "%" } else { "s" },
    );
    let title = format!("{} against capacity", words.value_title());
    Chart::new(
        ids::CAPACITY,
        &title,
        "Each point is a replay of the trace.",
        [words.capacity_axis(), y],
        series,
    )
}
