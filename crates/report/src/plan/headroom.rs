//! What the trace needed, what is recommended, and why they differ.

use burstlab_model::DAY;
use burstlab_numeric::units::{format_number, format_time};
use burstlab_plan::{
    CapacityUnit, GrowthNeeds, MAX_ABSORBED_GROWTH, PlanFigures, Recommended, Replayed,
};

use super::words::{OURS, Words, listed, percent, whole_percent};
use crate::view::{Block, Cell, Row, Section, TRACE, Table, ids};

pub fn section(figures: &PlanFigures) -> Section {
    let mut blocks = Vec::new();
    if let Some(recommended) = figures.recommended {
        blocks.extend([
            Block::Table(table(figures, recommended)),
            Block::Text(reason(figures, recommended)),
            Block::Text(absorbed(figures, recommended)),
        ]);
    }
    blocks.extend(
        figures
            .growth
            .map(|needs| Block::Text(growth(figures, needs))),
    );
    Section::new(ids::HEADROOM, "Headroom and growth", blocks)
}

fn table(figures: &PlanFigures, recommended: Recommended) -> Table {
    let words = Words::of(figures);
    let shows_mean = words.measure_title() != "Mean wait";
    let row = |key, name, replayed: Replayed| {
        let mut cells = vec![
            Cell::text(name),
            words.capacity_cell(replayed.capacity),
            words.measure_cell(replayed.tally),
        ];
        cells.extend(shows_mean.then(|| Cell::time(replayed.tally.mean_wait())));
        cells.push(Cell::formatted(replayed.utilization, percent));
        Row::keyed(key, cells)
    };
    let mut rows = vec![
        row(TRACE, "Needed", figures.needed),
        row(OURS, "Recommended", recommended.replayed),
    ];
    rows.extend(figures.tried.map(|tried| row("tried", "Tried", tried)));
    let help = words.measure_help();
    let mut columns = vec![
        ("Plan", ""),
        ("Capacity", ""),
        (words.measure_title(), &*help),
    ];
    columns.extend(shows_mean.then_some(("Mean wait", "")));
    columns.push(("Utilization", "The share of the capacity that is in use"));
    Table::new(
        "plan",
        "Replayed on the trace, so exact for it",
        &columns,
        rows,
    )
}

fn reason(figures: &PlanFigures, recommended: Recommended) -> String {
    let (words, headroom) = (Words::of(figures), recommended.headroom);
    let variation = whole_percent(headroom.variation);
    let mut parts = vec![match headroom.signs.stretches {
        Some([low, high]) => format!(
            "{variation} for variation (the trace's eighths needed from {} to {}, which counts less where the peak is long past)",
            words.amount(low),
            words.capacity(high)
        ),
        None => format!("{variation} for variation, which so short a trace cannot show"),
    }];
    parts.extend(
        (headroom.trend > 0.0)
            .then(|| format!("{} for its rising trend", whole_percent(headroom.trend))),
    );
    parts.push(format!(
        "{} as a margin calibrated on real traces",
        whole_percent(headroom.margin)
    ));
    let start = match words.unit {
        CapacityUnit::Servers => format!(
            "The trace just meets the target at {}, counted as a fraction.",
            words.capacity(headroom.signs.need)
        ),
        _ => "What was just enough for the past holds only about half of the time.".to_owned(),
    };
    format!(
        "{start} The recommendation adds {}, and rounds up.",
        listed(&parts)
    )
}

fn absorbed(figures: &PlanFigures, recommended: Recommended) -> String {
    let room = match recommended.absorbs {
        MAX_ABSORBED_GROWTH.. => format!("absorbs over {MAX_ABSORBED_GROWTH} times this traffic"),
        2.0.. => format!(
            "absorbs {} times this traffic",
            format_number(recommended.absorbs)
        ),
        1.005.. => format!(
            "absorbs {} more traffic",
            whole_percent(recommended.absorbs - 1.0)
        ),
        _ => "absorbs no growth".to_owned(),
    };
    let (clock, duration) = (&figures.demand.clock, figures.demand.duration());
    let trend = figures
        .calendar
        .as_ref()
        .and_then(|calendar| calendar.trend);
    let outlook = match (recommended.runs_out_after, trend) {
        (Some(0.0), _) => {
            "On the trace's rising trend, that is used up by the trace's end.".to_owned()
        }
        (Some(seconds), _) => {
            let date = match clock.is_dated() && (2.0 * DAY..3650.0 * DAY).contains(&seconds) {
                true => format!(
                    ", around {}",
                    clock.format_date(clock.local(duration + seconds))
                ),
                false => String::new(),
            };
            format!(
                "If the trend goes on in a straight line, that runs out about {} after the trace's end{date}.",
                format_time(seconds)
            )
        }
        (None, Some(_)) => {
            "The trace's trend is falling, which the plan does not rely on.".to_owned()
        }
        (None, None) => "The trace shows no clear trend.".to_owned(),
    };
    let part = if recommended.runs_out_after.is_some() {
        "On the last third of the jobs"
    } else {
        "With the same pattern sped up"
    };
    format!("{part}, the recommended capacity {room}. {outlook}")
}

fn growth(figures: &PlanFigures, needs: GrowthNeeds) -> String {
    let words = Words::of(figures);
    let independent = needs.independent.map(|capacity| {
        format!(
            " If it comes from independent sources like today's, whose bursts do not line up, it needs {}.",
            words.capacity(capacity)
        )
    });
    format!(
        "Today's traffic needs {}. {} times as much, as the same pattern sped up, needs {}.{}",
        words.capacity(needs.today),
        format_number(figures.spec.growth.unwrap_or(1.0)),
        words.capacity(figures.needed.capacity),
        independent.unwrap_or_default()
    )
}
