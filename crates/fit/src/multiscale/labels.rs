//! Labelling each arrival by one feature after another, and counting what each label is like.

use std::borrow::Cow;

use nalgebra::DMatrix;

use crate::grouping::{group_ends, group_of_each};
use crate::sizes::SizeBins;
use crate::tables::StateCounts;
use burstlab_stats::Measurements;

/// A label is split only into parts that average this many arrivals.
const MIN_ARRIVALS: f64 = 12.0;

/// A feature's value for each block of arrivals.
pub(super) struct Codes<'a> {
    pub block: usize,
    pub values: Cow<'a, [u8]>,
    /// The code that each value stands for, which spares a copy of the trace's own bins.
    pub of_value: [u8; 256],
}

/// A label, the future state, for each block of arrivals. A block's length is a power of two.
pub(super) struct Labels {
    pub block: usize,
    pub values: Vec<u8>,
    pub count: usize,
}

impl Labels {
    pub fn none(gaps: usize) -> Self {
        Self {
            block: gaps.next_power_of_two(),
            values: vec![0],
            count: 1,
        }
    }

    /// Each label cut into at most `parts`.
    pub fn split(mut self, codes: &Codes, parts: usize) -> Self {
        if codes.block < self.block {
            let mut finer = Vec::with_capacity(codes.values.len());
            for (&label, values) in self
                .values
                .iter()
                .zip(codes.values.chunks(self.block / codes.block))
            {
                finer.resize(finer.len() + values.len(), label);
            }
            (self.block, self.values) = (codes.block, finer);
        }
        let shift = (codes.block / self.block).ilog2();
        let value_at = |index: usize| usize::from(codes.values[index >> shift]);
        let mut histograms = vec![[0_u32; 256]; self.count];
        for (index, &label) in self.values.iter().enumerate() {
            histograms[usize::from(label)][value_at(index)] += 1;
        }
        let mut count = 0;
        let children = |histogram: &[u32; 256]| {
            let mut points: Vec<(f64, f64)> =
                (0..=u8::MAX).map(|code| (code.into(), 0.0)).collect();
            for (&code, &blocks) in codes.of_value.iter().zip(histogram) {
                points[usize::from(code)].1 += f64::from(blocks);
            }
            let arrivals = points.iter().map(|point| point.1).sum::<f64>() * self.block as f64;
            let ends = group_ends(&points, parts.min((arrivals / MIN_ARRIVALS) as usize), 1.0);
            let (first, groups) = (count as u8, group_of_each(&ends));
            count += ends.len();
            codes.of_value.map(|code| first + groups[usize::from(code)])
        };
        let children: Vec<[u8; 256]> = histograms.iter().map(children).collect();
        for (index, label) in self.values.iter_mut().enumerate() {
            *label = children[usize::from(*label)][value_at(index)];
        }
        Self { count, ..self }
    }

    /// What each label's arrivals are like, and the moves between labels. The trace is closed
    /// into a ring, so every label is left as often as it is entered.
    pub fn count_states(
        &self,
        measurements: &Measurements,
        sizes: Option<&SizeBins>,
    ) -> (Vec<StateCounts>, DMatrix<f64>) {
        let gaps = measurements.bins().labels();
        let mut states = vec![StateCounts::empty(measurements, sizes); self.count];
        let fill = |counts: &mut [f64], histogram: [u32; 256]| {
            counts
                .iter_mut()
                .zip(histogram)
                .for_each(|(count, found)| *count = found.into());
        };
        for (state, histogram) in states.iter_mut().zip(self.histograms(gaps, self.block)) {
            fill(&mut state.gaps, histogram);
        }
        if let Some(sizes) = sizes {
            for (state, histogram) in states
                .iter_mut()
                .zip(self.histograms(&sizes.labels[..gaps.len()], self.block))
            {
                fill(&mut state.sizes, histogram);
            }
        }
        let next = self.histograms(&self.values[1..], 1);
        let mut moves =
            DMatrix::from_fn(self.count, self.count, |from, to| f64::from(next[from][to]));
        moves[(
            usize::from(self.values[self.values.len() - 1]),
            usize::from(self.values[0]),
        )] += 1.0;
        // The other arrivals are not the last of their block.
        for (label, state) in states.iter().enumerate() {
            moves[(label, label)] += state.visits() - moves.row(label).sum();
        }
        (states, moves)
    }

    /// For each label, how often each value comes with it. A block has `per_block` values.
    fn histograms(&self, values: &[u8], per_block: usize) -> Vec<[u32; 256]> {
        let (mut histograms, shift) = (vec![[0; 256]; self.count], per_block.ilog2());
        for (index, &value) in values.iter().enumerate() {
            histograms[usize::from(self.values[index >> shift])][usize::from(value)] += 1;
        }
        histograms
    }
}
