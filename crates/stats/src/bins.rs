//! A trace's gaps sorted into at most 256 bins, from which fits build their distributions.

use burstlab_model::{Bin, DistributionSpec};
use burstlab_trace::Trace;

/// Edges are chosen from about this many gaps.
const SAMPLE: usize = 65_536;
/// This many bins are cut at quantiles. The tail gets more, on a log scale.
const QUANTILE_BINS: usize = 48;
const MAX_EDGES: usize = 255;
/// A trace counts as slotted if its mean gap and its longest are at most this many clock ticks.
const MAX_SLOTS_IN_MEAN: u64 = 32;
const MAX_SLOTS_IN_GAP: u64 = 1024;

/// A histogram of a trace's gaps in at most 256 bins, with the bin of every gap (a byte each).
///
/// Each bin keeps its exact minimum, mean and maximum, so a distribution built from the bins has
/// the trace's mean. Gaps of 0, and any very common value, have a bin to themselves.
#[derive(Clone, Debug)]
pub struct GapBins {
    /// In rising order, none empty. Weights are counts.
    bins: Vec<Bin>,
    labels: Vec<u8>,
    /// For a slotted trace: the slot, and the count of gaps of 0, 1, 2, … slots.
    slotted: Option<(f64, Vec<f64>)>,
}

/// The tick of a trace whose gaps are all small whole numbers of one: a discrete-time process.
pub fn slot_of(trace: &Trace) -> Option<f64> {
    let times = trace.times();
    let mean = times[times.len() - 1].abs_diff(times[0]) / (times.len() - 1) as u64;
    let (mut tick, mut longest) = (0, 0);
    for mut gap in whole_gaps(trace) {
        longest = longest.max(gap);
        while gap != 0 && gap != tick {
            (tick, gap) = (gap, tick % gap);
        }
        if tick != 0 && (mean / tick > MAX_SLOTS_IN_MEAN || longest / tick > MAX_SLOTS_IN_GAP) {
            return None;
        }
    }
    Some(tick as f64 / 1e9)
}

fn whole_gaps(trace: &Trace) -> impl Iterator<Item = u64> + '_ {
    trace
        .times()
        .windows(2)
        .map(|pair| pair[1].abs_diff(pair[0]))
}

impl GapBins {
    pub fn of(trace: &Trace) -> Self {
        let edges = choose_edges(trace);
        let mut labels = Vec::with_capacity(trace.arrivals() - 1);
        let mut totals = vec![(0_u64, 0_u64, u64::MAX, 0_u64); edges.len() + 1];
        for gap in whole_gaps(trace) {
            let label = edges.partition_point(|&edge| edge < gap);
            let (count, sum, min, max) = totals[label];
            totals[label] = (count + 1, sum + gap, min.min(gap), max.max(gap));
            labels.push(label as u8);
        }
        let (mut bins, mut renamed) = (Vec::new(), Vec::new());
        for (count, sum, min, max) in totals {
            renamed.push(bins.len() as u8);
            if count > 0 {
                let [sum, min, max] = [sum, min, max].map(|nanoseconds| nanoseconds as f64 / 1e9);
                let mean = (sum / count as f64).clamp(min, max);
                bins.push(Bin {
                    min,
                    mean,
                    max,
                    weight: count as f64,
                });
            }
        }
        labels
            .iter_mut()
            .for_each(|label| *label = renamed[usize::from(*label)]);
        let slotted = slot_of(trace).map(|slot| {
            let mut counts = vec![0.0; (bins[bins.len() - 1].max / slot).round() as usize + 1];
            trace
                .gaps()
                .for_each(|gap| counts[(gap / slot + 0.5) as usize] += 1.0);
            (slot, counts)
        });
        Self {
            bins,
            labels,
            slotted,
        }
    }

    /// In rising order, none empty. Weights are counts, and values are seconds.
    pub fn bins(&self) -> &[Bin] {
        &self.bins
    }

    /// The bin of each gap, in the trace's order.
    pub fn labels(&self) -> &[u8] {
        &self.labels
    }

    /// See [`slot_of`].
    pub fn slot(&self) -> Option<f64> {
        self.slotted.as_ref().map(|(slot, _)| *slot)
    }

    /// The distribution that gives each bin this weight, and keeps the bin's own range and mean.
    pub fn distribution(&self, weights: &[f64]) -> DistributionSpec {
        let Some((slot, counts)) = &self.slotted else {
            let weighted = self
                .bins
                .iter()
                .zip(weights)
                .map(|(bin, &weight)| Bin { weight, ..*bin });
            return DistributionSpec::from_bins(&weighted.collect::<Vec<_>>());
        };
        let total: f64 = weights.iter().sum();
        let mut pmf = vec![0.0; counts.len()];
        for (bin, weight) in self.bins.iter().zip(weights) {
            let [min, max] = [bin.min, bin.max].map(|gap| (gap / slot).round() as usize);
            for slots in min..=max {
                pmf[slots] = weight / total * counts[slots] / bin.weight;
            }
        }
        while pmf.last() == Some(&0.0) {
            pmf.pop();
        }
        DistributionSpec::Pmf(pmf)
    }
}

/// The inclusive upper ends of the bins, in nanoseconds.
fn choose_edges(trace: &Trace) -> Vec<u64> {
    let times = trace.times();
    let count = times.len() - 1;
    // Jittered, so that a periodic trace cannot hide some of its gaps from the sample.
    let stride = count.div_ceil(SAMPLE);
    let indices =
        (0..count / stride).map(|k| k * stride + (k.wrapping_mul(40_503) >> 7 & 0xffff) % stride);
    let mut sample: Vec<u64> = indices
        .map(|index| times[index + 1].abs_diff(times[index]))
        .collect();
    sample.sort_unstable();
    let quantile =
        |share: f64| sample[((share * sample.len() as f64) as usize).min(sample.len() - 1)];
    let mut edges = vec![0];
    for step in 1..QUANTILE_BINS {
        let edge = quantile(step as f64 / QUANTILE_BINS as f64);
        let ties =
            sample.partition_point(|&gap| gap <= edge) - sample.partition_point(|&gap| gap < edge);
        // A common value, such as a packet's transmission time, gets a bin to itself.
        edges.extend((ties * 2 * QUANTILE_BINS > sample.len()).then_some(edge.saturating_sub(1)));
        edges.push(edge);
    }
    // No bin above the median spans more than a fixed ratio, which keeps the tail's shape.
    let longest = whole_gaps(trace).max().unwrap_or(0) as f64;
    let start = (quantile(0.5) as f64)
        .max(trace.mean_gap() * 1e9 / 8.0)
        .max(1.0);
    let steps = ((longest / start).max(1.0).ln() / 0.15).min((MAX_EDGES - 2 * QUANTILE_BINS) as f64)
        as usize;
    edges.extend(burstlab_numeric::log_spaced(start, longest, steps).map(|edge| edge as u64));
    edges.sort_unstable();
    edges.dedup();
    edges
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstlab_model::{Distribution, Model, Ssmp};
    use burstlab_numeric::assert_close;

    #[test]
    fn binning_keeps_the_mean_and_the_variance() {
        let heavy = Model::from(
            Ssmp::renewal(
                DistributionSpec::Weibull {
                    shape: 0.4,
                    mean: 0.01,
                },
                None,
            )
            .unwrap(),
        );
        let slotted = Model::from(
            Ssmp::renewal(DistributionSpec::Geometric { mean: 0.01 }, Some(0.002)).unwrap(),
        );
        for model in [heavy, slotted] {
            let trace = model.generate(100_000, 1).unwrap();
            let bins = GapBins::of(&trace);
            assert_eq!(bins.slot(), model.slot());
            let counts: Vec<f64> = bins.bins().iter().map(|bin| bin.weight).collect();
            let binned = Distribution::new(&bins.distribution(&counts), bins.slot()).unwrap();
            assert_close(binned.mean(), trace.mean_gap(), 1e-12);
            assert_close(
                binned.moment(2),
                trace.gaps().map(|gap| gap * gap).sum::<f64>() / 99_999.0,
                1e-3,
            );
        }
    }
}
