//! How the plan from the trace's earlier part did on its later part.

use burstlab_model::DAY;
use burstlab_numeric::units::format_count;
use burstlab_plan::{
    Backtest, MIN_PART_ARRIVALS, NoBacktest, Period, PlanFigures, allowed, overall,
};

use super::schedule::erlang_name;
use super::words::{ERLANG, LIMIT, OURS, Words, moment, span};
use crate::view::{
    Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table, ids, sentence,
};

/// More periods than this are drawn by the day.
const MAX_POINTS: usize = 600;
const MAX_ROWS: usize = 31;

/// One way of providing capacity, replayed on the later part.
struct Contender<'a> {
    key: &'static str,
    name: String,
    mean_capacity: f64,
    periods: &'a [Period],
}

pub fn section(figures: &PlanFigures) -> Section {
    let blocks = match &figures.backtest {
        None => Vec::new(),
        Some(Err(reason)) => vec![Block::Text(refusal(reason))],
        Some(Ok(backtest)) => {
            let (words, contenders) = (Words::of(figures), contenders(backtest));
            let mut blocks = vec![Block::Text(story(figures, backtest))];
            let refusals = backtest.schedule.iter().filter_map(|it| it.as_ref().err());
            blocks.extend(refusals.map(|error| {
                Block::Text(sentence(format!(
                    "the earlier part gave no schedule: {error}"
                )))
            }));
            blocks.extend([
                Block::Table(summary(words, &contenders)),
                Block::Chart(chart(words, backtest, &contenders)),
                Block::Table(by_period(words, backtest, &contenders)),
            ]);
            blocks
        }
    };
    Section::new(ids::BACKTEST, "Would it have held?", blocks)
}

pub fn refusal(reason: &NoBacktest) -> String {
    match reason {
        NoBacktest::TooShort => format!(
            "The trace is too short for a backtest, which needs {MIN_PART_ARRIVALS} jobs in each half of it. Nothing shows that the plan will hold."
        ),
        NoBacktest::Refused(error) => sentence(format!(
            "there is no backtest, as half of the trace has no plan: {error}"
        )),
    }
}

fn story(figures: &PlanFigures, backtest: &Backtest) -> String {
    let (words, tally) = (Words::of(figures), overall(&backtest.periods));
    let later = backtest
        .later_needed
        .map(|needed| format!(" That part needed {}.", words.capacity(needed)));
    let growth = if figures.growth.is_some() {
        " It is of today's traffic, without the growth."
    } else {
        ""
    };
    let flat = match &backtest.schedule {
        Some(Ok(schedule)) if schedule.modelled.is_none() => {
            " The earlier part shows no cycle, so its schedule is flat."
        }
        _ => "",
    };
    format!(
        "The plan was made again from {} alone, which needed {}, and recommended {}. Replayed on {}, that {}: {}.{}{flat}{growth}",
        span(&backtest.earlier),
        words.capacity(backtest.needed),
        words.capacity(backtest.recommended),
        span(&backtest.later),
        if tally.meets(figures.goal) {
            "held"
        } else {
            "failed"
        },
        words.outcome(tally),
        later.unwrap_or_default()
    )
}

fn contenders(backtest: &Backtest) -> Vec<Contender<'_>> {
    let mut all = vec![Contender {
        key: TRACE,
        name: "Constant".to_owned(),
        mean_capacity: backtest.recommended,
        periods: &backtest.periods,
    }];
    if let Some(Ok(schedule)) = &backtest.schedule
        && let Some(replays) = &schedule.replays
    {
        all.push(Contender {
            key: OURS,
            name: "Our schedule".to_owned(),
            mean_capacity: schedule.week.mean(),
            periods: &replays.ours,
        });
        let erlang = schedule.erlang.as_ref().zip(replays.erlang.as_ref());
        all.extend(erlang.map(|((formula, week), periods)| Contender {
            key: ERLANG,
            name: erlang_name(*formula).to_owned(),
            mean_capacity: week.mean(),
            periods,
        }));
    }
    all
}

fn summary(words: Words, contenders: &[Contender]) -> Table {
    let row = |it: &Contender| {
        let met = it
            .periods
            .iter()
            .filter(|period| period.tally.meets(words.goal))
            .count();
        let counts = [met, it.periods.len()].map(|count| format_count(count as u64));
        let cells = [
            Cell::text(&it.name),
            words.capacity_cell(it.mean_capacity),
            words.measure_cell(overall(it.periods)),
            Cell::formatted(met as f64, |_| counts.join(" of ")),
        ];
        Row::keyed(it.key, cells)
    };
    let help = words.measure_help();
    let columns = [
        ("Plan", ""),
        ("Mean capacity", ""),
        (words.measure_title(), &*help),
        ("Periods met", "A period with few jobs may miss by chance"),
    ];
    Table::new(
        "backtest",
        "Replayed on the later part",
        &columns,
        contenders.iter().map(row).collect(),
    )
}

fn by_day(periods: &[Period]) -> Vec<Period> {
    let day = |period: &Period| (period.start / DAY).floor();
    let merged = |periods: &[Period]| Period {
        start: day(&periods[0]) * DAY,
        tally: overall(periods),
        ..periods[0]
    };
    periods
        .chunk_by(|a, b| day(a) == day(b))
        .map(merged)
        .collect()
}

fn chart(words: Words, backtest: &Backtest, contenders: &[Contender]) -> Chart {
    let (clock, scale) = (
        &backtest.later.clock,
        if words.measures_share() { 100.0 } else { 1.0 },
    );
    let line = |it: &Contender| {
        let periods = if it.periods.len() > MAX_POINTS {
            by_day(it.periods)
        } else {
            it.periods.to_vec()
        };
        let point = |period: &Period| {
            [
                clock.elapsed(period.start).max(0.0),
                scale * period.tally.measure(words.goal),
            ]
        };
        Series {
            // Three jagged lines hide each other.
            hidden: it.key == ERLANG,
            ..Series::line(it.key, &it.name, periods.iter().map(point))
        }
    };
    let mut series: Vec<Series> = contenders.iter().map(line).collect();
    let ends = [0.0, backtest.later.duration()].map(|x| [x, scale * allowed(words.goal)]);
    series.push(Series::line(LIMIT, "Target", ends).styled(Style::Dashed));
    let y = Axis::linear(
        words.measure_title(),
        if words.measures_share() { "%" } else { "s" },
    );
    let axes = [Axis::on_clock("Time into the later part", clock), y];
    Chart::new(
        "backtest-periods",
        "Period by period",
        "The target is met at or below the dashed line.",
        axes,
        series,
    )
}

/// The days or eighths in which the constant capacity was judged, with the schedules' for the same.
fn by_period(words: Words, backtest: &Backtest, contenders: &[Contender]) -> Table {
    let (clock, periods) = (&backtest.later.clock, &backtest.periods);
    let is_daily = backtest.later.duration() >= 2.0 * DAY;
    let shown = if is_daily {
        contenders
    } else {
        &contenders[..1]
    };
    let days: Vec<Vec<Period>> = shown
        .iter()
        .map(|it| {
            if is_daily {
                by_day(it.periods)
            } else {
                it.periods.to_vec()
            }
        })
        .collect();
    let row = |(index, period): (usize, &Period)| {
        let start = match (is_daily, clock.is_dated()) {
            (true, true) => format!(
                "{} {}",
                &clock.format_weekday(period.start)[..3],
                clock.format_date(period.start)
            ),
            (true, false) => clock.format_date(period.start),
            (false, _) => moment(clock, period.start),
        };
        let measures = days.iter().map(|days| {
            days.get(index)
                .map_or(Cell::dash(), |it| words.measure_cell(it.tally))
        });
        Row::new(
            [Cell::text(start), Cell::count(period.tally.arrivals)]
                .into_iter()
                .chain(measures),
        )
    };
    let mut columns = vec![(if is_daily { "Day" } else { "From" }, ""), ("Jobs", "")];
    columns.extend(shown.iter().map(|it| (&*it.name, "")));
    let more = if periods.len() > MAX_ROWS {
        format!(": the first {MAX_ROWS} of {}", periods.len())
    } else {
        String::new()
    };
    let caption = format!(
        "{}, in each {}{more}",
        words.measure_title(),
        if is_daily { "day" } else { "part" }
    );
    Table::new(
        "backtest-days",
        caption,
        &columns,
        periods.iter().take(MAX_ROWS).enumerate().map(row).collect(),
    )
}
