//! Timestamps that lie far from all the others, as a clock that was not yet set writes them.

use burstlab_numeric::units::format_time;

use crate::notes::counted;
use crate::part::{Origin, Part};
use crate::text::instant::{DAY, format_instant};

/// A time is an outlier if it is over a day, and this many times the bulk's duration, from the bulk.
const OUTLIER_DISTANCE: i64 = 100;
/// One gap that takes this share of the duration decides every figure.
const DOMINANT_SHARE: f64 = 0.9;
const MIN_FOR_DOMINANCE: usize = 10;

/// Names outliers among sorted ones, and leaves them out unless they are to be kept.
pub fn examine(whole: &mut Part, keep: bool) {
    let count = whole.jobs.times.len();
    let margin = (count / 100).max((count / 5).min(3));
    if margin > 0 && !whole.origin.is_derived() {
        let (first, last) = (
            whole.jobs.times[margin],
            whole.jobs.times[count - 1 - margin],
        );
        let reach = last
            .saturating_sub(first)
            .saturating_mul(OUTLIER_DISTANCE)
            .max(DAY);
        let start = whole
            .jobs
            .times
            .partition_point(|&time| time < first.saturating_sub(reach));
        let end = whole
            .jobs
            .times
            .partition_point(|&time| time <= last.saturating_add(reach));
        let verb = if keep { "Kept" } else { "Left out" };
        for (outliers, index, side) in [(start, 0, "before"), (count - end, count - 1, "after")] {
            if outliers > 0 {
                let warning = format!(
                    "{verb} {} long {side} the rest, as far as {}.",
                    counted(outliers as u64, "outlying timestamp"),
                    name(whole, whole.jobs.times[index])
                );
                whole.notes.warn(warning);
            }
        }
        if end - start < count {
            whole
                .notes
                .decide("Outlying timestamps", verb.to_lowercase(), !keep);
            if keep {
                return;
            }
            let kept = whole.jobs.times[start]..=whole.jobs.times[end - 1];
            whole.retain(|time| kept.contains(&time));
        }
    }
    name_dominant_gap(whole);
}

fn name_dominant_gap(whole: &mut Part) {
    let times = &whole.jobs.times;
    if times.len() < MIN_FOR_DOMINANCE {
        return;
    }
    // A gap that is most of the trace contains its middle.
    let middle = times[0].midpoint(times[times.len() - 1]);
    let next = times
        .partition_point(|&time| time <= middle)
        .min(times.len() - 1);
    let (from, to) = (times[next - 1], times[next]);
    let gap = to.abs_diff(from) as f64;
    if gap > DOMINANT_SHARE * times[times.len() - 1].abs_diff(times[0]) as f64 {
        let warning = format!(
            "One gap of {} is nearly the whole trace, from {} to {}. Check for an outlying timestamp.",
            format_time(gap / 1e9),
            name(whole, from),
            name(whole, to)
        );
        whole.notes.warn(warning);
    }
}

fn name(whole: &Part, time: i64) -> String {
    let instant = match whole.origin {
        Origin::Epoch => format_instant(time),
        _ => format!("{} s", time as f64 / 1e9),
    };
    match whole
        .extremes
        .iter()
        .flatten()
        .find(|extreme| extreme.time == time)
    {
        Some(extreme) if extreme.input > 0 => {
            format!("{instant} (file {}, {})", extreme.input + 1, extreme.place)
        }
        Some(extreme) => format!("{instant} ({})", extreme.place),
        None => instant,
    }
}
