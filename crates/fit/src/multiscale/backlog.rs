//! Features from the backlog that the trace builds up at one server.

use super::binned::BinnedTrace;

/// The backlog after each block of arrivals, as a share of the highest.
pub(super) struct Backlogs {
    block: usize,
    shares: Vec<f32>,
}

impl Backlogs {
    pub fn at_load(binned: BinnedTrace, load: f64) -> Self {
        let summary = binned.measurements.summary();
        let block = ((summary.arrivals - 1) >> 17).next_power_of_two();
        let (service, mut backlog) = (load * summary.mean_gap, 0.0_f64);
        let after_block = |(work, seconds): (f64, f64)| {
            backlog = (backlog + work - seconds / service).max(0.0);
            backlog as f32
        };
        let mut shares: Vec<f32> = binned.blocks(block).map(after_block).collect();
        let highest = shares.iter().copied().fold(1.0, f32::max);
        shares.iter_mut().for_each(|share| *share /= highest);
        Self { block, shares }
    }

    /// With the shares raised to the power ¾, which tells the smaller backlogs apart better.
    pub fn compressed(mut self) -> Self {
        (self.shares.iter_mut()).for_each(|share| *share = (*share * share.sqrt()).sqrt());
        self
    }

    fn busy_periods(&mut self) -> impl Iterator<Item = &mut [f32]> {
        self.shares.split_mut(|&share| share == 0.0)
    }

    /// The length of a block, and for each block the peak of its busy period.
    pub fn peaks(mut self) -> (usize, Vec<u8>) {
        for period in self.busy_periods() {
            period.fill(period.iter().copied().fold(0.0, f32::max));
        }
        let codes = self.shares.iter().map(|peak| (255.0 * peak) as u8);
        (self.block, codes.collect())
    }

    /// The length of a block, and the stage of its busy period that each is in. From the code for an
    /// empty queue, codes rise with the highest backlog so far until the period peaks. After the
    /// peak they lie below that code, by the highest backlog still to come.
    pub fn stages(mut self) -> (usize, Vec<u8>) {
        for period in self.busy_periods() {
            let peak = (0..period.len())
                .max_by(|&a, &b| period[a].total_cmp(&period[b]))
                .map_or(0, |peak| peak + 1);
            let (climb, descent) = period.split_at_mut(peak);
            (1..climb.len()).for_each(|index| climb[index] = climb[index].max(climb[index - 1]));
            (1..descent.len())
                .rev()
                .for_each(|index| descent[index - 1] = descent[index - 1].max(descent[index]));
            descent.iter_mut().for_each(|stage| *stage *= -0.5);
        }
        let codes = self.shares.iter().map(|stage| (85.0 + 170.0 * stage) as u8);
        (self.block, codes.collect())
    }
}
