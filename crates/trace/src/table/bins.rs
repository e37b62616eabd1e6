//! Counts per bin: the bins' width, and the arrivals placed in them.

use rand::RngExt;

use crate::clock::common_divisor;
use crate::part::{Origin, Part};
use crate::text::instant::positive_nanoseconds;
use crate::{Cause, Choice, Limit, Placement, ReadOptions, Unit, limits};
use burstlab_numeric::random::stream;
use burstlab_numeric::units::format_time;

pub const SAMPLED_STEPS: usize = 10_000;

/// The sorted distances from each row's time to the next that differs.
pub fn steps(times: &[i64]) -> Vec<u64> {
    let steps = times.windows(2).map(|pair| pair[1].abs_diff(pair[0]));
    let mut steps: Vec<_> = steps.filter(|&step| step > 0).take(SAMPLED_STEPS).collect();
    steps.sort_unstable();
    steps
}

/// Whether most rows are the same step apart, give or take a sampler's jitter.
pub fn is_binned(times: &[i64]) -> bool {
    let steps = steps(times);
    steps.get(steps.len() / 4).is_some_and(|&usual| {
        2 * steps
            .iter()
            .filter(|step| step.abs_diff(usual) <= usual / 50)
            .count()
            > steps.len()
    })
}

/// In nanoseconds. Without a time column, it also turns row numbers into the starts of bins.
pub fn bin_width(has_times: bool, options: &ReadOptions, part: &mut Part) -> Result<i64, Cause> {
    let steps = if has_times {
        steps(&part.jobs.times)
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
        for start in &mut part.jobs.times {
            *start = start.checked_mul(width).ok_or_else(too_long)?;
        }
    }
    Ok(width)
}

pub fn place_counts(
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
    for (&start, &count) in part.jobs.times.iter().zip(counts) {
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
    (part.jobs.times, part.origin, part.extremes) = (times, Origin::Derived, None);
    (part.jobs, part.lags) = (
        crate::jobs::Jobs {
            times: std::mem::take(&mut part.jobs.times),
            ..Default::default()
        },
        None,
    );
    if part.size_kind.take().is_some() {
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
