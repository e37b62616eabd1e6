//! Bins of counts, rates or running totals, and the arrivals placed in them.

use burstlab_numeric::random::stream;
use burstlab_numeric::units::format_time;
use rand::RngExt;

use super::column::{Column, Kind};
use super::grid::Grid;
use crate::choice::Choice;
use crate::coverage::Coverage;
use crate::error::Cause;
use crate::jobs::Jobs;
use crate::limits::{self, Limit};
use crate::notes::{ReadNotes, counted, quoted};
use crate::options::{Placement, ReadOptions, Unit, Values};
use crate::part::{Origin, Part};
use crate::text::instant::positive_nanoseconds;

/// Nanoseconds, and a number of arrivals that need not be whole.
pub struct Bin {
    start: i64,
    width: i64,
    arrivals: f64,
}

/// Each time once, in order, with the sum of its rows' amounts. Unreadable amounts are NaN.
pub fn sums_by_time(times: &[i64], amounts: &[f64]) -> Vec<(i64, f64)> {
    let rows = times.iter().copied().zip(amounts.iter().copied());
    let mut rows: Vec<_> = rows.filter(|(_, amount)| !amount.is_nan()).collect();
    rows.sort_by_key(|&(time, _)| time);
    rows.dedup_by(|next, kept| {
        let is_same = next.0 == kept.0;
        kept.1 += if is_same { next.1 } else { 0.0 };
        is_same
    });
    rows
}

/// The rows of `part` as bins. Without times, its rows are numbered from 0.
pub fn of_rows(
    (values, column): (Values, &Column),
    amounts: &[f64],
    has_times: bool,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<Vec<Bin>, Cause> {
    let (times, notes) = (&mut part.jobs.times, &mut part.notes);
    let grid = Grid::of(if has_times { times } else { &[] });
    let width = width(&grid, options, notes)?;
    if !has_times {
        let too_long = || Cause::BadOption("the bins go past the limit of 292 years".to_owned());
        for start in times.iter_mut() {
            *start = start.checked_mul(width).ok_or_else(too_long)?;
        }
    }
    if values == Values::Totals {
        return between_totals(times, amounts, &grid, notes);
    }
    let missing = grid.missing(width as u64);
    if missing > 0 && options.bin_width.is_none() {
        notes.warn(format!(
            "No arrivals were taken for {} with no row.",
            counted(missing, "bin")
        ));
    }
    let scale = match values {
        Values::Rates => width as f64 / 1e9 / rate_unit(column, options, notes).seconds(),
        _ => 1.0,
    };
    let rows = times
        .iter()
        .zip(amounts)
        .filter(|(_, amount)| !amount.is_nan());
    let bin = |(&start, amount): (&i64, &f64)| Bin {
        start,
        width,
        arrivals: amount * scale,
    };
    Ok(rows.map(bin).collect())
}

/// In nanoseconds.
fn width(grid: &Grid, options: &ReadOptions, notes: &mut ReadNotes) -> Result<i64, Cause> {
    let (width, assumed) = match (options.bin_width, grid.width()) {
        (Some(seconds), _) => (positive_nanoseconds("bin width", seconds)?, false),
        (None, Some((width, is_exact))) => (width.try_into().unwrap_or(i64::MAX), !is_exact),
        (None, None) => {
            let seconds = options.unit.unwrap_or(Unit::S).seconds();
            if options.unit.is_none() {
                let width = format_time(seconds);
                notes.warn(format!("The bins have no width; {width} was assumed."));
            }
            (
                positive_nanoseconds("bin width", seconds)?,
                options.unit.is_none(),
            )
        }
    };
    let seconds = width as f64 / 1e9;
    notes.decide("Bin width", format_time(seconds), assumed);
    notes.resolved.bin_width = Some(seconds);
    Ok(width)
}

fn rate_unit(column: &Column, options: &ReadOptions, notes: &mut ReadNotes) -> Unit {
    let name = &notes.columns[column.index];
    // Cells with a unit were read as per second, and Prometheus's rate() is.
    let in_cells = (column.kind == Kind::Rates).then_some(Unit::S);
    let is_prometheus = name.contains("rate(") && !name.contains('*');
    let stated = (in_cells.or(options.rate_unit).or(column.name.rate_unit()))
        .or(is_prometheus.then_some(Unit::S));
    if stated.is_none() && options.values.is_none() {
        notes.warn(format!(
            "The rates in column {} have no unit; per second was assumed.",
            quoted(name)
        ));
    }
    let unit = stated.unwrap_or(Unit::S);
    notes.decide("Rates are per", unit.singular(), stated.is_none());
    notes.resolved.rate_unit = Some(unit);
    unit
}

/// Each rise of a counter, over the time since its last reading. As in Prometheus, a fall means
/// that it started again from 0.
fn between_totals(
    times: &[i64],
    totals: &[f64],
    grid: &Grid,
    notes: &mut ReadNotes,
) -> Result<Vec<Bin>, Cause> {
    if grid.has_repeats() && !grid.is_balanced {
        let fault = "its rows mix the running totals of several counters; filter the rows of one";
        return Err(Cause::BadOption(fault.to_owned()));
    }
    let readings = sums_by_time(times, totals);
    let resets = readings
        .windows(2)
        .filter(|pair| pair[1].1 < pair[0].1)
        .count();
    if resets > 0 && grid.has_repeats() {
        let fault = "one of its several counters starts again; filter the rows of one";
        return Err(Cause::BadOption(fault.to_owned()));
    }
    if resets > 0 {
        let times = counted(resets as u64, "time");
        notes.warn(format!(
            "The total falls {times}, and was taken to start again from 0."
        ));
    }
    let bin = |pair: &[(i64, f64)]| Bin {
        start: pair[0].0,
        width: pair[1].0.saturating_sub(pair[0].0),
        arrivals: pair[1].1
            - if pair[1].1 < pair[0].1 {
                0.0
            } else {
                pair[0].1
            },
    };
    Ok(readings.windows(2).map(bin).collect())
}

/// Replaces the rows of `part` with arrivals. `input` tells merged files' random streams apart.
pub fn place(
    bins: &[Bin],
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    let total = bins.iter().map(|bin| bin.arrivals).sum::<f64>().round();
    if total > limits::ARRIVALS as f64 {
        return Err(Limit::Arrivals.into());
    }
    if total == 0.0 && !part.jobs.times.is_empty() {
        return Err(Cause::NoArrivals("no bin has a count above 0".to_owned()));
    }
    let placement = options.placement.unwrap_or(Placement::Random);
    let mut random = stream(options.seed, input as u64);
    let (mut times, mut due) = (Vec::with_capacity(total as usize), 0.0);
    for bin in bins {
        // Fractions are carried over, so that low rates do not round away.
        due += bin.arrivals;
        let count = due.round() as usize - times.len();
        times.extend((0..count).map(|index| {
            bin.start.saturating_add(match placement {
                Placement::Random => random.random_range(0..bin.width),
                Placement::Even => (i128::from(bin.width) * index as i128 / count as i128) as i64,
                Placement::Start => 0,
            })
        }));
    }
    times.sort_unstable();
    part.jobs = Jobs {
        times,
        ..Jobs::default()
    };
    let width = (part.notes.resolved.bin_width.unwrap_or_default() * 1e9).round() as i64;
    let covered = (bins.iter()).map(|bin| bin.start..bin.start.saturating_add(bin.width));
    part.coverage = Some(Coverage::new(width, covered));
    part.origin = if part.origin.is_dated() {
        Origin::DerivedFromEpoch
    } else {
        Origin::Derived
    };
    (part.lags, part.size_kind, part.extremes, part.spreads_ties) = (None, None, None, false);
    let notes = &mut part.notes;
    notes.decide(
        "Arrivals placed",
        placement.label(),
        options.placement.is_none(),
    );
    notes.resolved.duration = None;
    notes.resolved.placement = Some(placement);
    notes.warn(format!(
        "Arrivals were placed {}, so the trace says nothing of bursts shorter than {}.",
        placement.label(),
        format_time(notes.resolved.bin_width.unwrap_or_default())
    ));
    Ok(())
}
