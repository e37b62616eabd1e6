//! A trace as counts by day and quarter of an hour.

use super::coverage::{STEP, STEPS, Segment, arrivals_in};
use crate::demand::Demand;

pub type Steps = [f64; STEPS];

/// What one local day brought.
pub struct Day {
    /// Days since a Monday.
    pub number: i64,
    pub counts: Steps,
    /// The jobs' work, in mean jobs.
    pub work: Steps,
    /// Seconds observed and kept: twice a step where the clocks went back.
    pub exposure: Steps,
    /// Seconds observed, whether or not the user's filter of hours keeps them.
    observed: f64,
}

impl Day {
    /// From 0 for Monday.
    pub fn weekday(&self) -> usize {
        self.number.rem_euclid(7) as usize
    }

    pub fn total(&self) -> f64 {
        self.counts.iter().sum()
    }

    /// Whether its total can be compared with another day's.
    pub fn is_whole(&self) -> bool {
        self.observed >= 0.9 * STEP * STEPS as f64 && self.exposure.iter().any(|&it| it > 0.0)
    }
}

/// The share of each step of each weekday that the user's filter keeps.
pub fn kept_shares(demand: &Demand) -> [Steps; 7] {
    const SAMPLES: usize = 15;
    let share = |step: usize| {
        let Some(filter) = &demand.hours else {
            return 1.0;
        };
        let time = |sample| (step as f64 + (sample as f64 + 0.5) / SAMPLES as f64) * STEP;
        (0..SAMPLES).filter(|&it| filter.keeps(time(it))).count() as f64 / SAMPLES as f64
    };
    std::array::from_fn(|day| std::array::from_fn(|step| share(day * STEPS + step)))
}

/// The days that have any observed time, in order.
pub fn tabulate(demand: &Demand, segments: &[Segment], kept: &[Steps; 7]) -> Vec<Day> {
    let (jobs, mut days) = (&demand.jobs, Vec::<Day>::new());
    for (segment, arrivals) in segments.iter().zip(arrivals_in(segments, jobs.times())) {
        if days.last().is_none_or(|day| day.number < segment.day) {
            days.push(Day {
                number: segment.day,
                counts: [0.0; STEPS],
                work: [0.0; STEPS],
                exposure: [0.0; STEPS],
                observed: 0.0,
            });
        }
        let (last, step) = (days.len() - 1, segment.step);
        let (day, seconds) = (&mut days[last], segment.span.end - segment.span.start);
        let work = jobs.work()[arrivals.clone()]
            .iter()
            .map(|&it| f64::from(it));
        day.work[step] += work.sum::<f64>() / jobs.mean_work;
        day.counts[step] += arrivals.len() as f64;
        day.exposure[step] += seconds * kept[day.weekday()][step];
        day.observed += seconds;
    }
    days
}

/// The middle value, or the mean of the middle two. None if there is none.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    let last = values.len().checked_sub(1)?;
    Some((values[last / 2] + values[last.div_ceil(2)]) / 2.0)
}
