//! Reasons to doubt a plan.

use burstlab_model::DAY;
use burstlab_numeric::units::{format_count, format_digits, format_time};
use burstlab_plan::{Calendar, CapacityUnit, PlanFigures, allowed, overall};
use burstlab_study::{MIN_EVENTS, Origin, Scope};
use burstlab_trace::Placement;

use super::backtest;
use super::words::{Words, listed, moment, percent, whole_percent};
use crate::view::sentence;

/// A trend that adds less than this over the trace is told with the headroom, and is no warning.
const NOTABLE_RISE: f64 = 0.2;
/// A host takes part in both directions if the quieter one has this share of its packets.
const NOTABLE_DIRECTION: f64 = 0.1;
const MAX_LISTED: usize = 6;

/// All but those of reading the file, gravest first.
pub fn warnings(figures: &PlanFigures, scope: &Scope) -> Vec<String> {
    let calendar = figures.calendar.as_deref();
    let all = [
        calendar.and_then(|it| growth(figures, it)),
        failed_backtest(figures),
        unmet_periods(figures),
        both_directions(figures, scope),
        few_events(figures),
        coarse_times(figures, scope),
        figures.demand.note.as_ref().map(sentence),
        calendar.and_then(|it| outages(figures, it)),
        calendar.and_then(|it| unusual_days(figures, it)),
    ];
    all.into_iter().flatten().collect()
}

fn growth(figures: &PlanFigures, calendar: &Calendar) -> Option<String> {
    let (trend, duration) = (calendar.trend?, figures.demand.duration());
    (trend.slope * duration >= NOTABLE_RISE).then(|| {
        format!(
            "The traffic is growing: its trend rises from {} to {} of its mean rate in {}. The plan allows for some of that, but no plan survives growth that it has not seen.",
            whole_percent(trend.level_at(0.0)),
            whole_percent(trend.level_at(duration)),
            format_time(duration)
        )
    })
}

fn failed_backtest(figures: &PlanFigures) -> Option<String> {
    let (words, backtest) = match figures.backtest.as_ref()? {
        Ok(backtest) => (Words::of(figures), backtest),
        Err(reason) => return Some(backtest::refusal(reason)),
    };
    let schedule = backtest
        .schedule
        .iter()
        .flatten()
        .filter_map(|it| it.replays.as_ref());
    let plans = [(
        words.capacity(backtest.recommended),
        overall(&backtest.periods),
    )]
    .into_iter()
    .chain(schedule.map(|it| ("the schedule".to_owned(), overall(&it.ours))));
    let failed = plans.filter(|(_, tally)| !tally.meets(figures.goal));
    let failed: Vec<String> = failed
        .map(|(name, tally)| format!("with {name}, {}", words.outcome(tally)))
        .collect();
    (!failed.is_empty()).then(|| {
        format!(
            "The backtest failed. Planned from the trace's earlier part and replayed on the rest, {}, where {} is allowed.",
            failed.join("; "),
            words.measure(allowed(figures.goal))
        )
    })
}

fn unmet_periods(figures: &PlanFigures) -> Option<String> {
    let planned = figures.schedule.as_ref()?.as_ref().ok()?;
    let (count, all) = match &planned.modelled {
        Some(modelled) => (modelled.found.unmet.len(), planned.week.0.len()),
        None if planned.week.peak() < figures.needed.capacity => {
            (planned.week.0.len(), planned.week.0.len())
        }
        None => return None,
    };
    let reason = match figures.spec.schedule?.max_servers {
        Some(servers) => format!(
            "with no more than {}",
            Words::of(figures).capacity(servers.into())
        ),
        None => "at any capacity".to_owned(),
    };
    (count > 0).then(|| format!("The schedule misses the target in {count} of the week's {all} periods, which cannot meet it {reason}."))
}

/// It names no host, as a link carries the warnings.
fn both_directions(figures: &PlanFigures, scope: &Scope) -> Option<String> {
    let Origin::Files(notes) = &scope.origin else {
        return None;
    };
    let (host, options) = (notes.hosts.first()?, &notes.resolved);
    let quieter = host.sent.min(host.received) as f64 / (host.sent + host.received) as f64;
    let is_mixed = options.source.is_none() && options.destination.is_none();
    (is_mixed && quieter >= NOTABLE_DIRECTION && figures.demand.queue.unit == CapacityUnit::BitRate).then(|| {
        "This capture has packets in both directions, and they share one queue here. On a full-duplex link each direction has its own: keep only the packets from one host, or to it.".to_owned()
    })
}

fn few_events(figures: &PlanFigures) -> Option<String> {
    let (words, arrivals) = (Words::of(figures), figures.needed.tally.arrivals);
    let share = if words.measures_share() {
        allowed(figures.goal)
    } else {
        0.01
    };
    (arrivals as f64 * share < MIN_EVENTS * (1.0 - 1e-9)).then(|| {
        format!(
            "With only {} jobs, the answer rests on the worst few of them, and another sample may need much more. Record {} or more.",
            format_count(arrivals),
            format_count((MIN_EVENTS / share).round() as u64)
        )
    })
}

fn coarse_times(figures: &PlanFigures, scope: &Scope) -> Option<String> {
    let Origin::Files(notes) = &scope.origin else {
        return None;
    };
    if let Some(bins) = figures.demand.trace.bins() {
        let placed = match notes.resolved.placement {
            Some(Placement::Even) => "evenly spaced, which is the kindest case",
            Some(Placement::Start) => "all at its start, which is the harshest case",
            Some(Placement::Random) | None => {
                "at random, as Poisson arrivals. Bursts shorter than a bin would need more capacity"
            }
        };
        return Some(format!(
            "The file has only counts, in bins of {}. Within a bin the jobs are taken to arrive {placed}.",
            format_time(bins.width)
        ));
    }
    let tick = figures
        .demand
        .summary
        .slot
        .filter(|_| !figures.goal.is_share() && notes.tie_share > 0.01)?;
    (tick > figures.goal.limit()).then(|| {
        format!(
            "The clock ticks every {}, which is longer than the target, and {} of jobs share a timestamp with the one before. They queue here as if they had come together, which may overstate the need. Record finer times, or spread the ties over the tick.",
            format_time(tick),
            percent(notes.tie_share)
        )
    })
}

fn outages(figures: &PlanFigures, calendar: &Calendar) -> Option<String> {
    let clock = &figures.demand.clock;
    let spans = (calendar.outages.iter()).map(|it| {
        format!(
            "{} from {}",
            format_time(it.end - it.start),
            moment(clock, clock.local(it.start))
        )
    });
    let spans = abridged(spans.collect())?;
    Some(format!(
        "No job came for {spans}, though such hours are usually busy. That is taken as an outage, and left out of the cycle."
    ))
}

fn unusual_days(figures: &PlanFigures, calendar: &Calendar) -> Option<String> {
    let clock = &figures.demand.clock;
    let days = (calendar.unusual_days.iter()).map(|it| {
        format!(
            "{} ({} times the usual jobs)",
            clock.format_date(it.day as f64 * DAY),
            format_digits(it.factor, 2)
        )
    });
    Some(format!(
        "Unusual days: {}. They count like any other unless you leave them out.",
        abridged(days.collect())?
    ))
}

/// None for an empty list.
fn abridged(mut items: Vec<String>) -> Option<String> {
    if items.len() > MAX_LISTED {
        let more = items.drain(MAX_LISTED - 1..).count();
        items.push(format!("{more} more"));
    }
    (!items.is_empty()).then(|| listed(&items))
}
