//! Schreiber's limited relative error, in its discrete form, for P(wait > x).
//!
//! It understates the error of queue waits, so it only ever stops a run; the intervals come from
//! replications.

use serde::{Deserialize, Serialize};

use super::histogram::{BINS, Histogram};

/// How often successive waits fell from above each level to it or below.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Crossings {
    /// The bin of the last wait.
    previous: usize,
    /// Differences between the counts at neighbouring levels, which are the histogram's bins. So a
    /// fall through many levels changes only two entries.
    changes: Vec<i64>,
}

impl Crossings {
    pub fn new() -> Self {
        Self {
            previous: 0,
            changes: vec![0; BINS],
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.changes
            .iter_mut()
            .zip(&other.changes)
            .for_each(|(change, more)| *change += more);
    }

    #[inline]
    pub fn step_to(&mut self, bin: usize) {
        if bin < self.previous {
            self.changes[bin] += 1;
            self.changes[self.previous] -= 1;
        }
        self.previous = bin;
    }
}

/// The largest relative error over the levels exceeded with probability `down_to` or more, unless
/// one of them has too few samples for an error figure.
pub(crate) fn largest_error(waits: &Histogram, runs: &[&Crossings], down_to: f64) -> Option<f64> {
    let samples = waits.count() as f64;
    let (mut above, mut falls, mut largest) = (samples, 0, 0.0_f64);
    for (level, bin) in waits.bins.iter().enumerate() {
        above -= bin.count as f64;
        falls += runs.iter().map(|run| run.changes[level]).sum::<i64>();
        let is_asked = (down_to..=1.0 - down_to).contains(&(above / samples));
        if is_asked {
            largest = largest.max(relative_error(samples, above, falls as f64)?);
        }
    }
    Some(largest)
}

fn relative_error(samples: f64, above: f64, falls: f64) -> Option<f64> {
    let rarer = above.min(samples - above);
    if samples < 1000.0 || rarer < 100.0 || falls < 10.0 || rarer - falls < 10.0 {
        return None;
    }
    let correlation = 1.0 - falls / above - falls / (samples - above);
    Some(((1.0 - above / samples) / above * (1.0 + correlation) / (1.0 - correlation)).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstlab_numeric::assert_close;

    #[test]
    fn is_the_binomial_error_without_correlation_and_absent_with_few_samples() {
        // Of 10,000 independent samples with 10% above, 900 steps fall.
        assert_close(relative_error(1e4, 1e3, 900.0).unwrap(), 0.03, 1e-12);
        assert_eq!(relative_error(1e4, 99.0, 50.0), None);
    }

    #[test]
    fn counts_the_falls_of_a_square_wave() {
        let (mut waits, mut crossings) = (Histogram::new(1.0), Crossings::new());
        for step in 0..4000 {
            crossings.step_to(waits.add(if step % 8 < 4 { 3.0 } else { 0.0 }));
        }
        // 2,000 above and 500 falls: the local correlation is 1/2.
        let expected = (0.5 / 2000.0 * 3.0_f64).sqrt();
        assert_close(
            largest_error(&waits, &[&crossings], 0.01).unwrap(),
            expected,
            1e-12,
        );
    }
}
