//! Features that say how busy the traffic is around an arrival, each quantized to a byte.

use super::labels::{Codes, Labels};
use crate::sizes::SizeBins;
use burstlab_model::Bin;
use burstlab_stats::Measurements;

/// A property by which arrivals that have the same label so far are split further.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Feature {
    /// The mean gap in a block of this many arrivals.
    MeanGap(usize),
    /// The job's own gap, on a scale that also separates long gaps, since their length decides how
    /// much backlog drains.
    LongGap,
    /// The job's own size.
    Size,
    /// How long the label has lasted. A single state lasts a geometric time; splitting it by age
    /// gives its duration a phase-type distribution, more regular or more variable.
    Age,
    /// How far the queue at this load has got in its present climb or descent. Long backlogs
    /// then build up and drain in stages, as they do in the trace.
    Backlog(f64),
}

impl Feature {
    /// None for the sizes of a trace that has none. Each label is to be cut into `parts`.
    pub fn codes<'a>(
        self,
        labels: &Labels,
        parts: usize,
        measurements: &'a Measurements,
        sizes: Option<&'a SizeBins>,
    ) -> Option<Codes<'a>> {
        let (times, mean_gap) = (
            measurements.trace().times(),
            measurements.summary().mean_gap,
        );
        let of_bins = |bins: &[Bin], values: &'a [u8], code: &dyn Fn(f64) -> u8| Codes {
            block: 1,
            values: values.into(),
            of_value: std::array::from_fn(|bin| bins.get(bin).map_or(0, |bin| code(bin.mean))),
        };
        let (bins, gaps) = (measurements.bins().bins(), measurements.bins().labels());
        let (block, codes) = match self {
            Self::MeanGap(1) => return Some(of_bins(bins, gaps, &|gap| gap_code(gap / mean_gap))),
            Self::LongGap => {
                return Some(of_bins(bins, gaps, &|gap| {
                    root_code(gap / bins[bins.len() - 1].mean)
                }));
            }
            Self::Size => {
                let (sizes, (_, mean_size)) = sizes.zip(measurements.trace().mean_size())?;
                return Some(of_bins(&sizes.bins, &sizes.labels[..gaps.len()], &|size| {
                    root_code(size / mean_size / 16.0)
                }));
            }
            Self::MeanGap(length) => (length, mean_gap_codes(times, length, mean_gap)),
            Self::Backlog(load) => backlog_stages(times, load * mean_gap),
            Self::Age => ages(labels, gaps.len(), parts),
        };
        Some(Codes {
            block,
            values: codes.into(),
            of_value: std::array::from_fn(|value| value as u8),
        })
    }
}

fn mean_gap_codes(times: &[i64], length: usize, mean_gap: f64) -> Vec<u8> {
    let (gaps, per_nanosecond) = (times.len() - 1, 1e-9 / mean_gap);
    let code = |first: usize| {
        let end = (first + length).min(gaps);
        gap_code(
            times[end].saturating_sub(times[first]) as f64 * per_nanosecond / (end - first) as f64,
        )
    };
    (0..gaps).step_by(length).map(code).collect()
}

/// The age of each part of a block, against the oldest that its label gets.
fn ages(labels: &Labels, gaps: usize, parts: usize) -> (usize, Vec<u8>) {
    let length = (labels.block / (4 * parts).next_power_of_two()).max(1);
    let (per_block, count) = (labels.block / length, gaps.div_ceil(length));
    let runs = || {
        labels
            .values
            .chunk_by(|one, other| one == other)
            .scan(count, |left, run| {
                let lasting = (run.len() * per_block).min(*left);
                *left -= lasting;
                Some((usize::from(run[0]), lasting))
            })
    };
    let mut oldest = [1; 256];
    runs().for_each(|(label, lasting)| oldest[label] = oldest[label].max(lasting));
    let mut codes = Vec::with_capacity(count);
    for (label, lasting) in runs() {
        codes.extend((1..lasting + 1).map(|age| root_code(age as f64 / oldest[label] as f64)));
    }
    (length, codes)
}

/// The stage of its busy period that each block is in. From the code for an empty queue, codes
/// rise with the highest backlog so far until the period peaks. After the peak they lie below that
/// code, by the highest backlog still to come.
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
fn gap_code(gap: f64) -> u8 {
    // A float's bits are nearly its logarithm: five doublings from 0.1 take 255 steps.
    let bits = |value: f64| f64::from((value as f32).to_bits()) / f64::from(1 << 23);
    (51.0 * (bits(gap + 0.1) - bits(0.1))) as u8
}

/// The code for a fraction from 0 to 1, finer near 0.
fn root_code(share: f64) -> u8 {
    (255.0 * share.sqrt()) as u8
}
