//! Features that say how busy the traffic is around an arrival, each quantized to a byte.

use super::backlog::Backlogs;
use super::binned::BinnedTrace;
use super::labels::{Codes, Labels};
use burstlab_model::Bin;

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
    /// The same, with more stages for the smaller backlogs.
    FineBacklog(f64),
    /// The height that the backlog at this load reaches before it is next cleared.
    Peak(f64),
    /// The offered load in a block of this many arrivals. It is [`Self::MeanGap`] with each job
    /// counted by its work.
    Load(usize),
    /// The place in the whole trace.
    Position,
}

impl Feature {
    /// None for the sizes of a trace that has none. Each label is to be cut into `parts`.
    pub fn codes<'a>(
        self,
        labels: &Labels,
        parts: usize,
        binned: BinnedTrace<'a>,
    ) -> Option<Codes<'a>> {
        let BinnedTrace {
            measurements,
            sizes,
            typical_gap,
            ..
        } = binned;
        let of_bins = |bins: &[Bin], values: &'a [u8], code: &dyn Fn(f64) -> u8| Codes {
            block: 1,
            values: values.into(),
            of_value: std::array::from_fn(|bin| bins.get(bin).map_or(0, |bin| code(bin.mean))),
        };
        let (bins, gaps) = (measurements.bins().bins(), measurements.bins().labels());
        let (block, codes) = match self {
            Self::MeanGap(1) => {
                return Some(of_bins(bins, gaps, &|gap| gap_code(gap / typical_gap)));
            }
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
            Self::MeanGap(length) => {
                let by_count = BinnedTrace {
                    work_follows_sizes: false,
                    ..binned
                };
                (length, mean_gap_codes(by_count, length))
            }
            Self::Load(length) => (length, mean_gap_codes(binned, length)),
            Self::Backlog(load) => Backlogs::at_load(binned, load).stages(),
            Self::FineBacklog(load) => Backlogs::at_load(binned, load).compressed().stages(),
            Self::Peak(load) => Backlogs::at_load(binned, load).compressed().peaks(),
            Self::Position => {
                let length = gaps.len().div_ceil(256).next_power_of_two();
                (
                    length,
                    (0..=u8::MAX).take(gaps.len().div_ceil(length)).collect(),
                )
            }
            Self::Age => ages(labels, gaps.len(), parts),
        };
        Some(Codes {
            block,
            values: codes.into(),
            of_value: std::array::from_fn(|value| value as u8),
        })
    }
}

/// For each block, the time that passes for each mean job's work.
fn mean_gap_codes(binned: BinnedTrace, length: usize) -> Vec<u8> {
    let code =
        |(work, seconds): (f64, f64)| gap_code(seconds / binned.typical_gap / work.max(1e-9));
    binned.blocks(length).map(code).collect()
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

/// Logarithmic in a mean gap, given as a multiple of the typical one. All gaps above 3 are simply idle.
fn gap_code(gap: f64) -> u8 {
    // A float's bits are nearly its logarithm: five doublings from 0.1 take 255 steps.
    let bits = |value: f64| f64::from((value as f32).to_bits()) / f64::from(1 << 23);
    (51.0 * (bits(gap + 0.1) - bits(0.1))) as u8
}

/// The code for a fraction from 0 to 1, finer near 0.
fn root_code(share: f64) -> u8 {
    (255.0 * share.sqrt()) as u8
}
