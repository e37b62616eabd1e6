//! The schedule, beside Erlang's and a constant capacity.

use burstlab_numeric::units::{format_count, format_time};
use burstlab_plan::{ErlangFormula, Period, PlanFigures, PlannedSchedule, Week, overall};

use super::cycle;
use super::words::{ERLANG, OURS, Words, whole_percent};
use crate::view::{Axis, Block, Cell, Chart, Row, Section, Series, TRACE, Table, ids, sentence};

pub fn section(figures: &PlanFigures) -> Section {
    let mut blocks = Vec::new();
    if let Some(calendar) = &figures.calendar {
        let (found, schedule) = (calendar.cycle.as_ref(), figures.schedule.as_ref());
        let planned = schedule.and_then(|it| it.as_ref().ok());
        blocks.push(Block::Text(cycle::description(figures, found)));
        let week = planned.map(|it| &it.week);
        blocks.extend(found.map(|found| Block::Table(cycle::heat_map(figures, found, week))));
        blocks.extend(
            schedule
                .and_then(|it| it.as_ref().err())
                .map(|error| Block::Warning(sentence(error))),
        );
        if let Some(planned) = planned {
            blocks.extend([
                Block::Text(method(figures, planned)),
                Block::Table(table(figures, planned)),
            ]);
            blocks.extend(found.map(|_| Block::Chart(chart(figures, planned))));
        }
    }
    Section::new(ids::SCHEDULE, "Hour by hour", blocks)
}

pub fn erlang_name(formula: ErlangFormula) -> &'static str {
    match formula {
        ErlangFormula::C => "Erlang C's schedule",
        ErlangFormula::A => "Erlang A's schedule",
    }
}

/// The share of the recommended constant capacity that the schedule saves; negative if it takes more.
pub fn saving(figures: &PlanFigures, planned: &PlannedSchedule) -> Option<f64> {
    Some(1.0 - planned.week.mean() / figures.recommended?.replayed.capacity)
}

fn method(figures: &PlanFigures, planned: &PlannedSchedule) -> String {
    let Some(modelled) = &planned.modelled else {
        return "With no cycle to follow, the schedule is the recommended capacity throughout."
            .to_owned();
    };
    let trend = match modelled.trend_level {
        1.005.. => format!(
            ", at next week's rate on the trend: {} over the trace's mean",
            whole_percent(modelled.trend_level - 1.0)
        ),
        _ => String::new(),
    };
    let saving = match saving(figures, planned) {
        Some(saving @ 0.0..) => format!(
            " It saves {} of the recommended constant capacity.",
            whole_percent(saving)
        ),
        Some(extra) => format!(
            " It takes {} more than the recommended constant capacity, which meets the target only over all periods together.",
            whole_percent(-extra)
        ),
        None => String::new(),
    };
    format!(
        "This is the least schedule found that meets the target in every period of {}, with backlog carried from each to the next. \
         It was simulated for {} days on a model with this cycle and the trace's bursts and swings from day to day{trend}. \
         The only margin is {} more traffic, for the error in the cycle. Another seed may move a period by a step.{saving}",
        format_time(planned.week.every()),
        format_count(modelled.found.simulated_days as u64),
        whole_percent(modelled.allowance)
    )
}

fn table(figures: &PlanFigures, planned: &PlannedSchedule) -> Table {
    let (words, replays) = (Words::of(figures), planned.replays.as_ref());
    let row = |key, name: &str, [mean, peak]: [f64; 2], tally: Option<_>| {
        let achieved = tally.map_or(Cell::dash(), |tally| words.measure_cell(tally));
        Row::keyed(
            key,
            [
                Cell::text(name),
                words.capacity_cell(mean),
                words.capacity_cell(peak),
                achieved,
            ],
        )
    };
    let of_week = |key, name, week: &Week, periods: Option<&[Period]>| {
        row(key, name, [week.mean(), week.peak()], periods.map(overall))
    };
    let mut rows = vec![of_week(
        OURS,
        "Our schedule",
        &planned.week,
        replays.map(|it| &it.ours[..]),
    )];
    rows.extend(planned.erlang.as_ref().map(|(formula, week)| {
        of_week(
            ERLANG,
            erlang_name(*formula),
            week,
            replays.and_then(|it| Some(&it.erlang.as_ref()?[..])),
        )
    }));
    let constant = figures.recommended.map(|it| it.replayed);
    rows.extend(constant.map(|it| {
        row(
            TRACE,
            "Constant, as recommended",
            [it.capacity; 2],
            Some(it.tally),
        )
    }));
    let help = words.measure_help();
    let columns = [
        ("Plan", ""),
        ("Mean capacity", ""),
        ("Peak", ""),
        (words.measure_title(), &*help),
    ];
    Table::new(
        "schedules",
        "Replayed on the trace that they were made from",
        &columns,
        rows,
    )
}

fn chart(figures: &PlanFigures, planned: &PlannedSchedule) -> Chart {
    let steps = |key, label, week: &Week| {
        let (mut points, mut start) = (Vec::new(), 0);
        for run in week.0.chunk_by(|a, b| a == b) {
            points.extend(
                [start, start + run.len()].map(|index| [index as f64 * week.every(), run[0]]),
            );
            start += run.len();
        }
        Series::line(key, label, points)
    };
    let mut series = vec![steps(OURS, "Our schedule", &planned.week)];
    series.extend(
        planned
            .erlang
            .as_ref()
            .map(|(formula, week)| steps(ERLANG, erlang_name(*formula), week)),
    );
    let axes = [
        Axis::week(figures.demand.clock.is_dated()),
        Words::of(figures).capacity_axis(),
    ];
    let caption =
        "Erlang's formula takes each period alone, with Poisson arrivals and exponential service.";
    Chart::new(ids::SCHEDULE, "The week's schedule", caption, axes, series)
}
