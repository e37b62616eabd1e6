//! Counts of delays in bins under 1% wide.

use serde::{Deserialize, Serialize};

use crate::queue::TIE_TOLERANCE;

/// A float's exponent and its leading seven bits make 128 bins to a doubling.
const DROPPED_BITS: u32 = 52 - 7;
/// In units. Shorter delays, other than 0, share bin 1.
const SMALLEST: f64 = 1.0 / 1024.0;
pub(super) const BINS: usize = 2 + 44 * 128;

#[derive(Clone, Copy)]
pub(crate) struct Bin {
    pub count: u64,
    pub min: f64,
    pub max: f64,
}

/// Bin 0 holds exact zeros. Each bin knows its least and greatest value, so that delays on a
/// lattice are read back exactly.
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "SparseHistogram", into = "SparseHistogram")]
pub(crate) struct Histogram {
    per_unit: f64,
    pub bins: Vec<Bin>,
    pub sum: f64,
    count: u64,
}

/// A histogram as it travels between workers: without the empty bins, which are most of them.
#[derive(Serialize, Deserialize)]
struct SparseHistogram {
    per_unit: f64,
    sum: f64,
    bins: Vec<(usize, u64, f64, f64)>,
}

impl From<Histogram> for SparseHistogram {
    fn from(
        Histogram {
            per_unit,
            bins,
            sum,
            ..
        }: Histogram,
    ) -> Self {
        let used = bins.iter().enumerate().filter(|(_, bin)| bin.count > 0);
        let bins = used
            .map(|(index, bin)| (index, bin.count, bin.min, bin.max))
            .collect();
        Self {
            per_unit,
            sum,
            bins,
        }
    }
}

impl From<SparseHistogram> for Histogram {
    fn from(
        SparseHistogram {
            per_unit,
            sum,
            bins,
        }: SparseHistogram,
    ) -> Self {
        let mut histogram = Self {
            per_unit,
            sum,
            ..Self::new(1.0)
        };
        for (index, count, min, max) in bins {
            histogram.bins[index] = Bin { count, min, max };
            histogram.count += count;
        }
        histogram
    }
}

impl Histogram {
    /// For delays within a few powers of ten below, and thirteen above, `unit`.
    pub fn new(unit: f64) -> Self {
        let empty = Bin {
            count: 0,
            min: f64::INFINITY,
            max: 0.0,
        };
        Self {
            per_unit: unit.recip(),
            bins: vec![empty; BINS],
            sum: 0.0,
            count: 0,
        }
    }

    #[inline]
    pub fn bin_of(&self, delay: f64) -> usize {
        let code = |value: f64| value.to_bits() >> DROPPED_BITS;
        let above_smallest = code(delay * self.per_unit).saturating_sub(code(SMALLEST));
        usize::from(delay > 0.0) + (above_smallest as usize).min(BINS - 2)
    }

    /// Counts a delay, and gives its bin.
    #[inline]
    pub fn add(&mut self, delay: f64) -> usize {
        let index = self.bin_of(delay);
        let bin = &mut self.bins[index];
        bin.count += 1;
        bin.min = if delay < bin.min { delay } else { bin.min };
        bin.max = if delay > bin.max { delay } else { bin.max };
        self.sum += delay;
        self.count += 1;
        index
    }

    pub fn merge(&mut self, other: &Self) {
        for (bin, more) in self.bins.iter_mut().zip(&other.bins) {
            *bin = Bin {
                count: bin.count + more.count,
                min: bin.min.min(more.min),
                max: bin.max.max(more.max),
            };
        }
        self.sum += other.sum;
        self.count += other.count;
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// Summed from below, since most of the bins lie above any delay that occurs.
    fn count_from(&self, index: usize) -> u64 {
        self.count - self.bins[..index].iter().map(|bin| bin.count).sum::<u64>()
    }

    /// `time`, raised past the delays that differ from it only by rounding.
    fn just_after(&self, time: f64) -> f64 {
        if time > 0.0 {
            time + TIE_TOLERANCE / self.per_unit
        } else {
            0.0
        }
    }

    /// How many delays exceed `time`, and whether that is exact or interpolated within a bin.
    pub fn above(&self, time: f64) -> (f64, bool) {
        let time = self.just_after(time);
        let index = self.bin_of(time);
        let bin = self.bins[index];
        let (fraction, exact) = match time {
            _ if time >= bin.max => (0.0, true),
            _ if time < bin.min => (1.0, true),
            _ => ((bin.max - time) / (bin.max - bin.min), false),
        };
        (
            self.count_from(index + 1) as f64 + fraction * bin.count as f64,
            exact,
        )
    }

    /// `time`, or the end of its bin if [`Self::above`] would have to interpolate.
    pub fn exact_time_near(&self, time: f64) -> f64 {
        match self.above(time) {
            (_, true) => time,
            _ => self.bins[self.bin_of(self.just_after(time))].max,
        }
    }

    /// The bin of the shortest delay that at most a fraction `probability` of all exceed, and how
    /// many of that bin's delays lie above it.
    pub fn locate(&self, probability: f64) -> (usize, u64) {
        let count = self.count();
        let mut above = ((probability * count as f64 + 1e-9) as u64).min(count.saturating_sub(1));
        for (index, bin) in self.bins.iter().enumerate().rev() {
            if bin.count > above {
                return (index, above);
            }
            above -= bin.count;
        }
        (0, 0)
    }

    /// The delay that [`Self::locate`] finds, interpolated within its bin.
    pub fn inverse_survival(&self, probability: f64) -> f64 {
        let (index, above) = self.locate(probability);
        let bin = self.bins[index];
        match above {
            0 => bin.max,
            _ => bin.max - (bin.max - bin.min) * above as f64 / (bin.count - 1) as f64,
        }
    }
}
