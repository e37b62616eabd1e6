//! Labelling each arrival by how busy its surroundings are, at several time scales.

use nalgebra::DMatrix;

use crate::fit::grouping::{group_ends, group_of_each};
use crate::fit::sizes::SizeBins;
use crate::fit::tables::StateCounts;
use crate::stats::Measurements;

/// A feature is measured in this many steps.
const CODES: usize = 256;
/// A label is split only into parts that average this many arrivals.
const FEWEST_ARRIVALS: f64 = 12.0;

/// What tells apart the arrivals that share a label so far.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Feature {
    /// The mean gap in a block of this many arrivals.
    Pace(usize),
    /// The job's own size.
    Size,
    /// How long the label has lasted. States are left at a constant rate, and this lets a spell
    /// be more regular than that, or more drawn out.
    Age,
    /// How far the queue at this load has got in its present climb or descent. Long backlogs
    /// then build up and drain in stages, as they do in the trace.
    Backlog(f64),
}

/// One label for each block of arrivals.
#[derive(Clone)]
pub(super) struct Labels {
    block: usize,
    labels: Vec<u8>,
    pub count: usize,
}

impl Labels {
    pub fn none(gaps: usize) -> Self {
        Self {
            block: gaps.next_power_of_two(),
            labels: vec![0],
            count: 1,
        }
    }

    /// Each label cut into at most `parts`. Blocks are powers of two.
    pub fn split(
        &self,
        feature: Feature,
        parts: usize,
        measurements: &Measurements,
        sizes: Option<&SizeBins>,
    ) -> Self {
        let (times, mean_gap) = (
            measurements.trace().times(),
            measurements.summary().mean_gap,
        );
        let gaps = times.len() - 1;
        let span = |length: usize, index: usize| index * length..((index + 1) * length).min(gaps);
        let (length, codes): (usize, Vec<u8>) = match (feature, sizes) {
            (Feature::Pace(1), _) => {
                let codes: Vec<u8> = measurements
                    .bins()
                    .bins()
                    .iter()
                    .map(|bin| pace_code(bin.mean / mean_gap))
                    .collect();
                (
                    1,
                    measurements
                        .bins()
                        .labels()
                        .iter()
                        .map(|&bin| codes[usize::from(bin)])
                        .collect(),
                )
            }
            (Feature::Pace(length), _) => {
                let pace = |block: std::ops::Range<usize>| {
                    times[block.end].abs_diff(times[block.start]) as f64 / 1e9 / block.len() as f64
                };
                (
                    length,
                    (0..gaps.div_ceil(length))
                        .map(|index| pace_code(pace(span(length, index)) / mean_gap))
                        .collect(),
                )
            }
            (Feature::Size, Some(sizes)) => {
                let codes: Vec<u8> = sizes
                    .bins
                    .iter()
                    .map(|bin| root_code(bin.mean / sizes.mean / 16.0))
                    .collect();
                (
                    1,
                    (0..gaps).map(|index| codes[sizes.label(index)]).collect(),
                )
            }
            (Feature::Size, None) => return self.clone(),
            (Feature::Backlog(load), _) => backlog_stages(times, load * mean_gap),
            (Feature::Age, _) => self.ages(gaps, parts),
        };
        let block = self.block.min(length);
        let [own_shift, code_shift] = [self.block, length].map(|length| (length / block).ilog2());
        let pairs = || {
            (0..gaps.div_ceil(block)).map(|index| {
                (
                    usize::from(self.labels[index >> own_shift]),
                    usize::from(codes[index >> code_shift]),
                )
            })
        };
        let mut histograms = vec![[0_u32; CODES]; self.count];
        pairs().for_each(|(label, code)| histograms[label][code] += 1);
        let mut count = 0;
        let children = |histogram: &[u32; CODES]| -> Vec<u8> {
            let points: Vec<(f64, f64)> = (0..=u8::MAX)
                .zip(histogram)
                .map(|(code, &blocks)| (code.into(), blocks.into()))
                .collect();
            let arrivals = points.iter().map(|point| point.1).sum::<f64>() * block as f64;
            let ends = group_ends(
                &points,
                parts.min((arrivals / FEWEST_ARRIVALS) as usize),
                1.0,
            );
            let first = count as u8;
            count += ends.len();
            group_of_each(&ends)
                .into_iter()
                .map(|child| first + child)
                .collect()
        };
        let children: Vec<Vec<u8>> = histograms.iter().map(children).collect();
        Self {
            block,
            labels: pairs().map(|(label, code)| children[label][code]).collect(),
            count,
        }
    }

    /// The age of each part of a block, against the oldest that its label gets.
    fn ages(&self, gaps: usize, parts: usize) -> (usize, Vec<u8>) {
        let length = (self.block / (4 * parts).next_power_of_two()).max(1);
        let shift = (self.block / length).ilog2();
        let ages = || {
            let labels =
                (0..gaps.div_ceil(length)).map(|index| usize::from(self.labels[index >> shift]));
            labels.scan((usize::MAX, 0_u32), |(last, age), label| {
                (*last, *age) = (label, if label == *last { *age + 1 } else { 0 });
                Some((label, *age))
            })
        };
        let mut oldest = vec![1; self.count];
        ages().for_each(|(label, age)| oldest[label] = oldest[label].max(age + 1));
        (
            length,
            ages()
                .map(|(label, age)| root_code(f64::from(age + 1) / f64::from(oldest[label])))
                .collect(),
        )
    }

    /// What each label's arrivals are like, and the moves between labels. The trace is closed
    /// into a ring, so every label is left as often as it is entered.
    pub fn count_states(
        &self,
        measurements: &Measurements,
        sizes: Option<&SizeBins>,
    ) -> (Vec<StateCounts>, DMatrix<f64>) {
        let mut states = vec![StateCounts::empty(measurements, sizes); self.count];
        let mut moves = DMatrix::zeros(self.count, self.count);
        let mut last = usize::from(self.labels[self.labels.len() - 1]);
        for (index, (bins, &label)) in measurements
            .bins()
            .labels()
            .chunks(self.block)
            .zip(&self.labels)
            .enumerate()
        {
            let label = usize::from(label);
            moves[(last, label)] += 1.0;
            moves[(label, label)] += (bins.len() - 1) as f64;
            last = label;
            let state = &mut states[label];
            bins.iter()
                .for_each(|&bin| state.gaps[usize::from(bin)] += 1.0);
            if let Some(sizes) = sizes {
                (0..bins.len()).for_each(|within| {
                    state.sizes[sizes.label(index * self.block + within)] += 1.0
                });
            }
        }
        (states, moves)
    }
}

/// For each block, from the middle code: upwards by the highest backlog so far until its busy
/// period peaks, and after that downwards by the highest still to come.
fn backlog_stages(times: &[i64], service: f64) -> (usize, Vec<u8>) {
    let gaps = times.len() - 1;
    let length = (gaps >> 17).next_power_of_two();
    let mut backlog = 0.0_f64;
    let after_block = |first: usize| {
        let end = (first + length).min(gaps);
        backlog = (backlog + (end - first) as f64
            - times[end].abs_diff(times[first]) as f64 / 1e9 / service)
            .max(0.0);
        backlog as f32
    };
    let mut stages: Vec<f32> = (0..gaps).step_by(length).map(after_block).collect();
    let highest = stages.iter().copied().fold(1.0, f32::max);
    for period in stages.split_mut(|&backlog| backlog == 0.0) {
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
    (
        length,
        stages
            .into_iter()
            .map(|stage| (85.0 + 170.0 * stage / highest) as u8)
            .collect(),
    )
}

/// Logarithmic in a mean gap, given as a multiple of the trace's. All gaps above 3 are simply idle.
fn pace_code(gap: f64) -> u8 {
    // A float's bits are nearly its logarithm: five doublings from 0.1 take 255 steps.
    let bits = |value: f64| f64::from((value as f32).to_bits()) / f64::from(1 << 23);
    (51.0 * (bits(gap + 0.1) - bits(0.1))) as u8
}

fn root_code(share: f64) -> u8 {
    (255.0 * share.sqrt()) as u8
}
