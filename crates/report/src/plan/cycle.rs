//! The cycle that was found, in words and as a heat map of hour by weekday.

use burstlab_model::DAY;
use burstlab_numeric::units::{format_digits, format_number, prefix_of};
use burstlab_plan::{CapacityUnit, FoundCycle, PlanFigures, Week};

use super::words::{listed, weekday, weekdays};
use crate::view::{Cell, Row, Table};

const HOUR: f64 = 3600.0;

pub fn description(figures: &PlanFigures, cycle: Option<&FoundCycle>) -> String {
    let (clock, Some(found)) = (&figures.demand.clock, cycle) else {
        return match figures.demand.duration() < DAY {
            true => "The trace is shorter than a day, so it cannot show a daily cycle.",
            false => "The trace shows no daily or weekly cycle.",
        }
        .to_owned();
    };
    let rates = (0..7 * 24).map(|hour| (hour, hourly_rate(found, hour)));
    let (peak, highest) = rates
        .clone()
        .rev()
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or_default();
    let mean = rates.map(|it| it.1).sum::<f64>() / (7.0 * 24.0);
    let kinds: Vec<String> = found
        .kinds()
        .iter()
        .map(|days| weekdays(clock, days))
        .collect();
    let days = match kinds.len() {
        1 => "All days are alike.".to_owned(),
        count => format!("It has {count} kinds of day: {}.", kinds.join("; ")),
    };
    // Quiet hours have too few jobs for their sizes to matter.
    let busy = (0..7 * 24).filter(|&hour| hourly_rate(found, hour) >= mean / 2.0);
    let sizes = busy.map(|hour| found.cycle.size_factor_at((hour as f64 + 0.5) * HOUR));
    let [low, high] = [f64::min, f64::max].map(|pick| sizes.clone().reduce(pick).unwrap_or(1.0));
    let sizes = (high > 1.05 * low).then(|| {
        format!(
            " A job takes {} times as much work at some hours as at others.",
            format_digits(high / low, 2)
        )
    });
    let unseen: Vec<String> = found
        .unseen_weekdays
        .iter()
        .map(|&day| weekday(clock, day))
        .collect();
    let assumed = match (found.is_tested, &unseen[..]) {
        (false, _) => {
            " The trace is too short to show that its day repeats: that is assumed.".to_owned()
        }
        (true, []) => String::new(),
        (true, _) => format!(
            " The trace has no whole {}, so the busiest kind of day stands in.",
            listed(&unseen)
        ),
    };
    let start = if clock.has_time_of_day() {
        ""
    } else {
        " The trace has no clock, so its start is taken as midnight."
    };
    format!(
        "The traffic has a cycle whose busiest hour, from {:02}:00, brings {} times the mean rate. {days}{}{assumed}{start}",
        peak % 24,
        format_digits(highest / mean, 2),
        sizes.unwrap_or_default()
    )
}

/// Jobs in the hour of the week with this number.
fn hourly_rate(found: &FoundCycle, hour: usize) -> f64 {
    (0..4)
        .map(|quarter| {
            found.rate_at((hour as f64 + (f64::from(quarter) + 0.5) / 4.0) * HOUR) * HOUR / 4.0
        })
        .sum()
}

/// Shaded by the arrival rate. The figures are the schedule's, or without one the jobs in the hour.
pub fn heat_map(figures: &PlanFigures, found: &FoundCycle, schedule: Option<&Week>) -> Table {
    let value = |hour: usize| match schedule {
        None => hourly_rate(found, hour),
        Some(week) => {
            let [first, end] = [hour, hour + 1].map(|hour| hour as f64 * HOUR / week.every());
            week.0[first as usize..(end.ceil() as usize).min(week.0.len())]
                .iter()
                .copied()
                .fold(0.0, f64::max)
        }
    };
    let highest = |of: &dyn Fn(usize) -> f64| (0..7 * 24).map(of).fold(0.0, f64::max);
    let (peak_rate, peak) = (highest(&|hour| hourly_rate(found, hour)), highest(&value));
    let (prefix, multiple) = prefix_of(peak / 10.0);
    let text = |value: f64| match value / multiple {
        _ if peak / multiple >= 10.0 => format!("{:.0}", value / multiple),
        scaled => format_digits(scaled, 2),
    };
    let times = if multiple > 1.0 {
        format!(", in units of {}", format_number(multiple))
    } else {
        String::new()
    };
    let what = match (schedule, figures.demand.queue.unit) {
        (None, _) => format!("Jobs in each hour{times}"),
        (_, CapacityUnit::Servers) => format!("Servers in each hour{times}"),
        (_, CapacityUnit::BitRate) => format!("Link rate in each hour, in {prefix}bit/s"),
        (_, CapacityUnit::ServiceRate) => format!("Jobs a second to provide in each hour{times}"),
    };
    let most = if schedule.is_some_and(|week| week.every() % HOUR != 0.0) {
        " (the most in that hour)"
    } else {
        ""
    };
    let row = |day: usize| {
        let cell = |hour: usize| Cell {
            shade: Some((100.0 * hourly_rate(found, hour) / peak_rate).round() / 100.0),
            ..Cell::formatted(value(hour), text)
        };
        let name = weekday(&figures.demand.clock, day);
        let name = if figures.demand.clock.is_dated() {
            &name[..3]
        } else {
            &name
        };
        Row::new(
            [Cell::text(name)]
                .into_iter()
                .chain((24 * day..24 * (day + 1)).map(cell)),
        )
    };
    let hours: Vec<String> = (0..24).map(|hour| format!("{hour:02}")).collect();
    let columns: Vec<(&str, &str)> = ["Day"]
        .into_iter()
        .chain(hours.iter().map(|it| &**it))
        .map(|it| (it, ""))
        .collect();
    Table::new(
        "week",
        format!("{what}{most}; busier hours are shaded more"),
        &columns,
        (0..7).map(row).collect(),
    )
}
