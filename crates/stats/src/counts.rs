//! The moments of the number of arrivals in a window, over windows of many lengths.

use burstlab_model::CountMoments;
use burstlab_trace::Trace;

/// The longest window fits this many times into the trace.
const MIN_WINDOWS: u64 = 10;
/// Windows fewer than this say too little about where the index of dispersion levels off.
const RELIABLE_WINDOWS: f64 = 30.0;

/// The sample moments of a trace's counts at one time scale: in windows of one length, of which
/// the trace holds at least ten.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CountScale {
    pub counts: CountMoments,
    /// How many windows fit into the trace side by side.
    pub windows: f64,
}

impl CountScale {
    /// None if the trace is too short for ten such windows.
    pub fn of(trace: &Trace, width: f64) -> Option<Self> {
        let times = trace.times();
        let span = times[times.len() - 1].abs_diff(times[0]);
        let nanoseconds = ((width * 1e9).round() as u64).max(1);
        let windows = span / nanoseconds;
        if windows < MIN_WINDOWS {
            return None;
        }
        let width = nanoseconds as f64 / 1e9;
        let expected = width / trace.mean_gap();
        // Where windows are few, staggered rows of them steady the estimate at little cost.
        let rows = (65_536 / windows).clamp(1, 4);
        let mut sums = [0.0; 4];
        for row in 0..rows {
            let offset = nanoseconds / rows * row;
            for_each_count(times, offset, nanoseconds, |count, repeats| {
                let mut term = repeats;
                for sum in &mut sums {
                    *sum += term;
                    term *= count - expected;
                }
            });
        }
        let [_, shift, second, third] = sums.map(|sum| sum / sums[0]);
        let windows = windows as f64;
        let counts = CountMoments {
            width,
            mean: expected + shift,
            variance: (second - shift * shift).max(0.0) * windows / (windows - 1.0),
            third: third - 3.0 * shift * second + 2.0 * shift.powi(3),
        };
        Some(Self { counts, windows })
    }

    /// Windows that double from an eighth of the mean gap; in whole slots for a slotted trace.
    pub(super) fn all(trace: &Trace, slot: Option<f64>) -> Vec<Self> {
        let finest = trace.mean_gap() / 8.0;
        let first = match slot {
            Some(slot) => slot * (finest / slot).ceil(),
            None => (finest * 1e9).ceil() / 1e9,
        };
        std::iter::successors(Some(first), |width| Some(2.0 * width))
            .map_while(|width| Self::of(trace, width))
            .collect()
    }

    /// The relative standard error of the variance, were the counts normal and independent.
    pub fn noise(&self) -> f64 {
        (2.0 / self.windows).sqrt()
    }

    /// Whether there are at least 30 windows.
    pub fn is_reliable(&self) -> bool {
        self.windows >= RELIABLE_WINDOWS
    }
}

/// Reports each count with the number of windows that have it. The work grows with the windows
/// that are not empty, whatever their length.
fn for_each_count(times: &[i64], offset: u64, width: u64, mut report: impl FnMut(f64, f64)) {
    let since = |time: &i64| time.abs_diff(times[0]);
    let mut empty = (since(&times[times.len() - 1]) - offset) / width;
    let last_end = offset + empty * width;
    let mut rest = &times[times.partition_point(|time| since(time) < offset)..];
    let mut end = offset;
    while let Some(first) = rest.first().map(since).filter(|&first| first < last_end) {
        end += ((first - end) / width + 1) * width;
        let mut reach = 1;
        while rest.get(reach).is_some_and(|time| since(time) < end) {
            reach *= 2;
        }
        let known = reach / 2 + 1;
        let unsure = &rest[known..reach.min(rest.len())];
        let count = known + unsure.partition_point(|time| since(time) < end);
        report(count as f64, 1.0);
        rest = &rest[count..];
        empty -= 1;
    }
    report(0.0, empty as f64);
}

/// An estimate of the limit of the index of dispersion for counts (IDC) over long windows.
///
/// The limit is 1 for Poisson arrivals, and the gaps' squared coefficient of variation for any
/// renewal process. Long-range dependent traffic has none, and the longest reliable window stands
/// in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plateau {
    /// I∞.
    pub dispersion: f64,
    /// Its relative standard error.
    pub noise: f64,
}

impl Plateau {
    /// The mean IDC beyond the first scale whose IDC is not clearly exceeded at any longer scale.
    /// If it is still rising at the last reliable scale, that scale stands in.
    pub(super) fn of(scales: &[CountScale]) -> Option<Self> {
        let scales = &scales[..scales.partition_point(CountScale::is_reliable)];
        let is_level = |&index: &usize| {
            let here = scales[index].counts.dispersion();
            scales[index + 1..].iter().zip(0..).all(|(later, between)| {
                let errors = if between < 2 { 2.0 } else { 4.0 };
                let change = later.counts.dispersion() - here;
                let chance = errors * later.noise() * here;
                change <= chance && (between >= 2 || -change <= chance)
            })
        };
        let first = (0..scales.len()).find(is_level)?;
        let level = &scales[(first + 1).min(scales.len() - 1)..];
        let total = |of: fn(&CountScale) -> f64| level.iter().map(of).sum::<f64>();
        Some(Self {
            dispersion: total(|scale| scale.windows * scale.counts.dispersion())
                / total(|scale| scale.windows),
            noise: level[0].noise(),
        })
    }

    /// Whether counts vary clearly more than Poisson's.
    pub fn is_bursty(self) -> bool {
        self.dispersion > 1.0 + 4.0 * self.noise
    }
}

impl From<CountScale> for Plateau {
    fn from(scale: CountScale) -> Self {
        Self {
            dispersion: scale.counts.dispersion(),
            noise: scale.noise(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rate::counts_per_interval;
    use burstlab_numeric::assert_close;

    #[test]
    fn agrees_with_counting_every_window() {
        let gaps = (0..200_000_u64).map(|k| (k * k % 23 / 8 * (k % 5)) as f64 * 0.37);
        let trace = Trace::from_gaps(gaps).unwrap();
        for width in [0.25, 2.0] {
            let counts = counts_per_interval(&trace, width);
            let windows = counts.len() as f64;
            let moment = |about: f64, order| {
                let powers = counts.iter().map(|&n| (f64::from(n) - about).powi(order));
                powers.sum::<f64>() / windows
            };
            let (mean, fast) = (
                moment(0.0, 1),
                CountScale::of(&trace, width).unwrap().counts,
            );
            assert_close(fast.mean, mean, 1e-9);
            assert_close(
                fast.variance,
                moment(mean, 2) * windows / (windows - 1.0),
                1e-9,
            );
            assert_close(fast.third, moment(mean, 3), 1e-9);
        }
    }
}
