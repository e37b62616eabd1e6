//! Whether the rows are times, gaps or counts per bin, and the arrivals that the last two give.

use rand::RngExt;

use super::choose::Chosen;
use super::column::{Column, Kind, is_trending};
use super::convert::Leftovers;
use super::names::Role;
use crate::numeric::random::stream;
use crate::numeric::units::format_time;
use crate::trace::clock::common_divisor;
use crate::trace::notes::quoted;
use crate::trace::part::{Origin, Part, Tally};
use crate::trace::text::positive_nanoseconds;
use crate::trace::{Cause, Choice, Format, Limit, Placement, ReadOptions, Unit, Values, limits};

/// `input` tells the random streams of merged files apart.
pub fn interpret(
    columns: &[Column],
    chosen: &Chosen,
    leftovers: Leftovers,
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    let time = chosen.time.map(|index| &columns[index]);
    let (values, assumed) = match (options.values, time) {
        (Some(values), _) => (values, false),
        (None, Some(time)) if options.count_column.is_none() || chosen.count.is_none() => {
            infer(time, chosen.count.is_some(), part)
        }
        (None, _) => (Values::Counts, false),
    };
    part.notes.decide("Values", values.label(), assumed);
    part.notes.resolved.values = Some(values);
    match (values, chosen.count) {
        (Values::Counts, Some(count)) => {
            let name = part.notes.columns[count].clone();
            part.notes.decide("Count column", &name, false);
            part.notes.resolved.count_column = Some(name);
            part.skip_all(leftovers.uncounted);
            let width = bin_width(time.is_some(), options, part)?;
            place_counts(&leftovers.counts, width, input, options, part)
        }
        (Values::Gaps, _) => {
            // Capture tools print a gap of 0 for the first packet.
            let from_capture = part.notes.resolved.format == Some(Format::Tcpdump)
                || time.is_some_and(|time| time.name.has("delta"));
            add_up_gaps(leftovers.negative, from_capture, part)
        }
        _ => {
            warn_of_other_meanings(columns, chosen, options, part);
            Ok(())
        }
    }
}

fn infer(time: &Column, has_counts: bool, part: &Part) -> (Values, bool) {
    let trending = || is_trending(&part.times);
    if time.role == Role::Gap && part.origin != Origin::Epoch && !(has_counts && trending()) {
        (Values::Gaps, false)
    } else if has_counts && is_binned(&part.times) {
        (Values::Counts, false)
    } else if part.notes.resolved.format == Some(Format::Tcpdump) && part.times.first() == Some(&0)
    {
        (
            if trending() {
                Values::Times
            } else {
                Values::Gaps
            },
            false,
        )
    } else if time.kind != Kind::Numbers || part.origin == Origin::Epoch {
        (Values::Times, false)
    } else if matches!(time.role, Role::Start | Role::Time | Role::End) && !time.name.is_unit() {
        (Values::Times, !trending())
    } else if trending() || part.times.len() < 2 {
        (Values::Times, true)
    } else {
        (Values::Gaps, true)
    }
}

/// The sorted distances from each row's time to the next that differs.
fn steps(times: &[i64]) -> Vec<u64> {
    let steps = times.windows(2).map(|pair| pair[1].abs_diff(pair[0]));
    let mut steps: Vec<_> = steps.filter(|&step| step > 0).take(10_000).collect();
    steps.sort_unstable();
    steps
}

/// Whether most rows are the same step apart, give or take a sampler's jitter.
fn is_binned(times: &[i64]) -> bool {
    let steps = steps(times);
    steps.get(steps.len() / 4).is_some_and(|&usual| {
        2 * steps
            .iter()
            .filter(|step| step.abs_diff(usual) <= usual / 50)
            .count()
            > steps.len()
    })
}

fn warn_of_other_meanings(
    columns: &[Column],
    chosen: &Chosen,
    options: &ReadOptions,
    part: &mut Part,
) {
    if options.values.is_some() {
        return;
    }
    let steps = steps(&part.times);
    let numbers = columns
        .iter()
        .filter(|column| column.kind == Kind::Numbers)
        .count();
    let timed_by_numbers = chosen
        .time
        .is_some_and(|time| columns[time].kind == Kind::Numbers);
    if let Some(count) = chosen.count {
        let name = quoted(&part.notes.columns[count]);
        part.notes.warn(format!(
            "Each row was read as one arrival. If column {name} counts arrivals, read it as counts."
        ));
    } else if steps.len() >= 5
        && steps.len() == (part.times.len() - 1).min(10_000)
        && steps.first() == steps.last()
        && numbers > usize::from(timed_by_numbers)
    {
        part.notes
            .warn("The rows are evenly spaced in time. If they are bins, read them as counts.");
    } else if timed_by_numbers
        && part.origin != Origin::Epoch
        && steps.len() > 2
        && !is_trending(&part.times)
    {
        part.notes
            .warn("The times are in no order. If they are gaps, read them as gaps.");
    }
}

/// Each row is the gap before an arrival, and one more arrival starts the trace.
fn add_up_gaps(negative: Tally, from_capture: bool, part: &mut Part) -> Result<(), Cause> {
    let mut kept = part.times.iter().map(|&gap| gap >= 0);
    part.sizes.retain(|_| kept.next() == Some(true));
    part.times.retain(|&gap| gap >= 0);
    part.skip_all(negative);
    (part.origin, part.extremes) = (Origin::Derived, None);
    if part
        .times
        .first()
        .is_some_and(|&first| first > 0 || !from_capture)
    {
        part.times.reserve_exact(1);
        part.times.insert(0, 0);
        if let Some(&size) = part.sizes.first() {
            part.sizes.reserve_exact(1);
            part.sizes.insert(0, size);
        }
    }
    let unit = part.notes.resolved.unit.unwrap_or(Unit::S);
    let too_long = || Cause::WhichUnit("the sum of the gaps".to_owned(), unit.label());
    let mut now = 0_i64;
    for time in &mut part.times {
        now = now.checked_add(*time).ok_or_else(too_long)?;
        *time = now;
    }
    Ok(())
}

/// In nanoseconds. Without a time column, it also turns row numbers into the starts of bins.
fn bin_width(has_times: bool, options: &ReadOptions, part: &mut Part) -> Result<i64, Cause> {
    let steps = if has_times {
        steps(&part.times)
    } else {
        Vec::new()
    };
    let (width, assumed) = match (options.bin_width, steps.first()) {
        (Some(seconds), _) => (positive_nanoseconds("bin width", seconds)?, false),
        (None, Some(&shortest)) => {
            // Empty bins may be left out, and a sampler's times may jitter.
            let exact = common_divisor(steps.iter().copied()) == shortest;
            let width = if exact {
                shortest
            } else {
                steps[steps.len() / 2]
            };
            (width.try_into().unwrap_or(i64::MAX), !exact)
        }
        (None, None) => {
            let seconds = options.unit.unwrap_or(Unit::S).seconds();
            (
                positive_nanoseconds("bin width", seconds)?,
                options.unit.is_none(),
            )
        }
    };
    let seconds = width as f64 / 1e9;
    if assumed && steps.is_empty() {
        part.notes.warn(format!(
            "The bins have no width; {} was assumed.",
            format_time(seconds)
        ));
    }
    part.notes
        .decide("Bin width", format_time(seconds), assumed);
    part.notes.resolved.bin_width = Some(seconds);
    if !has_times {
        let too_long = || Cause::BadOption("the bins go past the limit of 292 years".to_owned());
        for start in &mut part.times {
            *start = start.checked_mul(width).ok_or_else(too_long)?;
        }
    }
    Ok(width)
}

fn place_counts(
    counts: &[u32],
    width: i64,
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    let total: u64 = counts.iter().map(|&count| u64::from(count)).sum();
    if total > limits::ARRIVALS as u64 {
        return Err(Limit::Arrivals.into());
    }
    if total == 0 && !counts.is_empty() {
        return Err(Cause::NoArrivals("no bin has a count above 0".to_owned()));
    }
    let placement = options.placement.unwrap_or(Placement::Random);
    let mut random = stream(options.seed, input as u64);
    let mut times = Vec::with_capacity(total as usize);
    for (&start, &count) in part.times.iter().zip(counts) {
        times.extend((0..count).map(|index| {
            start.saturating_add(match placement {
                Placement::Random => random.random_range(0..width),
                Placement::Even => {
                    (i128::from(width) * i128::from(index) / i128::from(count)) as i64
                }
                Placement::Start => 0,
            })
        }));
    }
    times.sort_unstable();
    (part.times, part.origin, part.extremes) = (times, Origin::Derived, None);
    if part.size_kind.take().is_some() {
        part.sizes = Vec::new();
        part.notes
            .decisions
            .retain(|decision| decision.topic != "Size column");
        part.notes.resolved.size_column = None;
    }
    part.notes.decide(
        "Arrivals placed",
        placement.label(),
        options.placement.is_none(),
    );
    part.notes.resolved.placement = Some(placement);
    part.notes.warn(format!(
        "Arrivals were placed {}, so the trace says nothing of bursts shorter than {}.",
        placement.label(),
        format_time(width as f64 / 1e9)
    ));
    Ok(())
}
