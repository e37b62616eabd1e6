//! Matrices of probabilities on a graded grid of times, and rounding onto it.

/// Times of 0, 1, 2, … units up to twice `density`, and then `density` to each doubling.
#[derive(Clone, Copy)]
pub(super) struct TimeGrid {
    /// In seconds.
    pub unit: f64,
    pub density: usize,
}

impl TimeGrid {
    pub fn time(self, index: usize) -> f64 {
        let doubling = (index / self.density).saturating_sub(1);
        ((index - doubling * self.density) as u64 * (1 << doubling)) as f64 * self.unit
    }

    /// The index of the last time that is not after this one.
    pub fn index_at(self, time: f64) -> usize {
        let units = (time / self.unit * (1.0 + 1e-12)) as u64;
        let doubling = (units / self.density as u64).max(1).ilog2() as usize;
        doubling * self.density + (units >> doubling) as usize
    }
}

/// Shares each time between the two points around it, which keeps its mean. That adds variance,
/// and a sum of many rounded gaps would pile it up, so it is taken out again at the end.
pub(super) struct Rounding {
    grid: TimeGrid,
    /// The entries of one matrix.
    size: usize,
    /// A matrix for each point.
    masses: Vec<f64>,
    /// For each entry of those, probability times the variance that was added near it.
    excess: Vec<f64>,
}

impl Rounding {
    pub fn new(grid: TimeGrid, size: usize) -> Self {
        Self {
            grid,
            size,
            masses: Vec::new(),
            excess: Vec::new(),
        }
    }

    /// Adds a matrix of probabilities at this time.
    pub fn add(&mut self, time: f64, masses: &[f64]) {
        self.add_with_excess(time, masses, 0.0);
    }

    /// The same, with this much more variance to be taken out.
    pub fn add_with_excess(&mut self, time: f64, masses: &[f64], excess: f64) {
        let index = self.grid.index_at(time);
        let [before, after] = [index, index + 1].map(|index| self.grid.time(index));
        let later = Some((time - before) / (after - before)).filter(|&share| share > 1e-9);
        let later = later.unwrap_or(0.0);
        let excess = excess + later * (1.0 - later) * (after - before).powi(2);
        let length = self.masses.len().max((index + 2) * self.size);
        self.masses.resize(length, 0.0);
        self.excess.resize(length, 0.0);
        for (index, share) in [(index, 1.0 - later), (index + 1, later)] {
            let first = index * self.size;
            let entries = self.masses[first..]
                .iter_mut()
                .zip(&mut self.excess[first..]);
            for ((sum, added), mass) in entries.zip(masses) {
                *sum += share * mass;
                *added += share * mass * excess;
            }
        }
    }

    /// A matrix for each point. Each point draws probability from its two neighbours, in the
    /// proportion that keeps the mean, until the added variance is gone or they have given half.
    pub fn finish(self) -> Vec<f64> {
        let Self {
            grid,
            size,
            masses,
            excess,
        } = self;
        let mut result = masses.clone();
        for index in 1..(masses.len() / size).saturating_sub(1) {
            let left = grid.time(index) - grid.time(index - 1);
            let right = grid.time(index + 1) - grid.time(index);
            for entry in index * size..(index + 1) * size {
                let moment = (excess[entry] / (left + right))
                    .min(0.5 * left * masses[entry - size])
                    .min(0.5 * right * masses[entry + size]);
                result[entry - size] -= moment / left;
                result[entry + size] -= moment / right;
                result[entry] += moment / left + moment / right;
            }
        }
        result.iter_mut().for_each(|mass| *mass = mass.max(0.0));
        result
    }
}
