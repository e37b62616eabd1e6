//! Evidence that stamps of unknown meaning mark the ends of jobs.
//!
//! Moving arrivals by their own durations blurs their bursts. So if moving the stamps back makes
//! bursts instead, it has undone such a blur.

use crate::jobs::Jobs;

const EXAMINED_JOBS: usize = 4000;
const MIN_JOBS: usize = 30;
/// How many times as many close pairs the moved stamps must have.
const MIN_RATIO: f64 = 1.5;
/// And how many more, in standard deviations of a Poisson count.
const MIN_DEVIATIONS: f64 = 8.0;

pub fn look_like_ends(jobs: &Jobs) -> bool {
    let Some(durations) = jobs.durations.as_ref().filter(|it| it.len() >= MIN_JOBS) else {
        return false;
    };
    let nanoseconds = durations
        .iter()
        .map(|&seconds| (f64::from(seconds) * 1e9) as i64);
    let mut lengths: Vec<_> = nanoseconds.take(EXAMINED_JOBS).collect();
    let stamps = jobs.times[..lengths.len()].to_vec();
    let moved = stamps
        .iter()
        .zip(&lengths)
        .map(|(time, &length)| time.saturating_sub(length));
    let moved = moved.collect();
    lengths.sort_unstable();
    // Well below the blur, which is the spread of the durations.
    let reach = (lengths[lengths.len() * 3 / 4] - lengths[lengths.len() / 4]) / 8;
    let [stamped, moved] = [stamps, moved].map(|times| close_pairs(times, reach) as f64);
    // Regular arrivals have no close pairs, and blurring them makes as many as chance does.
    let span = jobs.times[lengths.len() - 1].abs_diff(jobs.times[0]) as f64;
    let usual = stamped.max((lengths.len() as f64).powi(2) * reach as f64 / span);
    moved > MIN_RATIO * usual && moved - usual > MIN_DEVIATIONS * (usual + 1.0).sqrt()
}

fn close_pairs(mut times: Vec<i64>, reach: i64) -> usize {
    times.sort_unstable();
    let mut earliest = 0;
    let earlier_within_reach = |(index, time): (usize, &i64)| {
        while times[earliest] < time.saturating_sub(reach) {
            earliest += 1;
        }
        index - earliest
    };
    times.iter().enumerate().map(earlier_within_reach).sum()
}
