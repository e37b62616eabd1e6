//! Peakedness: the variance over the mean of the number of jobs present, were each served at once
//! for an exponential time. It is 1 for Poisson arrivals.

use burstlab_trace::Trace;

/// A holding time must fit this many times into the trace.
const MIN_HOLDINGS: f64 = 50.0;

/// Points (holding time, peakedness) for up to `count` holding times that double from `shortest`.
///
/// It is 1, plus the earlier jobs that an arrival expects to find, less the mean number present.
/// Those two nearly cancel, so the trace is closed into a ring: an empty start would swamp it.
pub fn peakedness(trace: &Trace, shortest: f64, count: usize) -> Vec<[f64; 2]> {
    let mut holdings: Vec<f64> =
        std::iter::successors(Some(shortest), |holding| Some(2.0 * holding))
            .take(count)
            .take_while(|holding| holding * MIN_HOLDINGS <= trace.duration())
            .collect();
    holdings.reverse();
    let Some(&longest) = holdings.first() else {
        return Vec::new();
    };
    // For each holding time: the jobs present now, and their sum over arrivals.
    let mut found = vec![(0.0, 0.0); holdings.len()];
    let pass = |found: &mut [(f64, f64)], gap: f64| {
        let mut staying = (-gap / longest).exp();
        for (present, sum) in found {
            *present = (*present + 1.0) * staying;
            *sum += *present;
            staying = if staying > 1e-50 {
                staying * staying
            } else {
                0.0
            };
        }
    };
    let times = trace.times();
    let before_end = |time: &i64| time.abs_diff(times[times.len() - 1]) as f64 / 1e9;
    let warm_up = times.partition_point(|time| before_end(time) > 25.0 * longest);
    trace
        .gaps()
        .skip(warm_up.saturating_sub(1))
        .for_each(|gap| pass(&mut found, gap));
    found.iter_mut().for_each(|(_, sum)| *sum = 0.0);
    trace.gaps().for_each(|gap| pass(&mut found, gap));
    let point = |(&holding, &(_, sum)): (&f64, &(f64, f64))| {
        [
            holding,
            1.0 + sum / trace.gaps().len() as f64 - holding / trace.mean_gap(),
        ]
    };
    holdings.iter().zip(&found).rev().map(point).collect()
}
