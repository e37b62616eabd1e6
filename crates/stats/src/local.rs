//! The four measures that Ding's fit reads (section 4 of "A Unified Correlated Input Process
//! Model for Telecommunication Networks").

use crate::bins::GapBins;
use burstlab_model::{Map, Ssmp};

/// Statistics of the event "this gap is at most x", for one threshold x.
///
/// They show which gaps are correlated, short or long, which the autocorrelation cannot. Where F(x)
/// is within about 1e-14 of 0 or 1, the correlations are given as 0. Ding, section 4.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LocalCorrelation {
    /// x, in seconds.
    pub threshold: f64,
    /// F(x): the probability of the event.
    pub share: f64,
    /// ρ₁(x): the correlation of the event between one gap and the next.
    pub first: f64,
    /// ρ₂(x): the same, two gaps apart.
    pub second: f64,
    /// h(x): the probability of three such gaps in a row.
    pub triple: f64,
}

impl LocalCorrelation {
    /// The trace is closed into a ring, so that every gap is in as many pairs and triples.
    pub(super) fn measure(bins: &GapBins) -> Vec<Self> {
        let labels = bins.labels();
        // Several gaps are all at most x when the largest is, so one pass serves every threshold.
        let mut counts = [[0_u64; 3]; 256];
        let mut last = labels[labels.len() - 1];
        let mut before_last = labels[labels.len().saturating_sub(2)];
        for &label in labels {
            let largest = [
                label.max(last),
                label.max(before_last),
                label.max(last).max(before_last),
            ];
            for (kind, largest) in largest.into_iter().enumerate() {
                counts[usize::from(largest)][kind] += 1;
            }
            (before_last, last) = (last, label);
        }
        let total = labels.len() as f64;
        let (mut share, mut joint) = (0.0, [0.0; 3]);
        let thresholds = &bins.bins()[..bins.bins().len() - 1];
        let at_threshold = |(bin, counts): (&burstlab_model::Bin, [u64; 3])| {
            share += bin.weight / total;
            joint = [0, 1, 2].map(|kind| joint[kind] + counts[kind] as f64 / total);
            Self::from_joint(bin.max, share, joint)
        };
        thresholds.iter().zip(counts).map(at_threshold).collect()
    }

    /// The exact values for a model (eqs. 34 to 37, for any number of states).
    pub fn of_ssmp(ssmp: &Ssmp, threshold: f64) -> Self {
        let at_most = ssmp
            .states()
            .iter()
            .map(|state| 1.0 - state.gap().survival(threshold));
        let at_most = nalgebra::DVector::from_iterator(ssmp.states().len(), at_most);
        let first = ssmp.stationary().component_mul(&at_most);
        let next = ssmp.transitions() * &at_most;
        let joint = [
            first.dot(&next),
            first.dot(&(ssmp.transitions() * &next)),
            first.dot(&(ssmp.transitions() * next.component_mul(&at_most))),
        ];
        Self::from_joint(threshold, first.sum(), joint)
    }

    /// The exact values for a MAP, at thresholds in rising order.
    pub fn of_map(map: &Map, thresholds: &[f64]) -> Vec<Self> {
        let no_arrival = map.no_arrival_propagator(thresholds);
        let transitions = map.embedded_transitions();
        let ones = nalgebra::DVector::repeat(transitions.nrows(), 1.0);
        let at = |&threshold: &f64| {
            // `then` has the probability of some event from each state. This gives that of a gap
            // within the threshold, followed by the event.
            let short = |then: &nalgebra::DVector<f64>| {
                let any = &transitions * then;
                &any - no_arrival.apply(threshold, &any)
            };
            let one = short(&ones);
            let two = short(&one);
            let joint = [&two, &short(&(&transitions * &one)), &short(&two)]
                .map(|event| map.after_arrival().dot(event));
            Self::from_joint(threshold, map.after_arrival().dot(&one), joint)
        };
        thresholds.iter().map(at).collect()
    }

    /// From F(x) and the probabilities of two neighbours, of two gaps two apart, and of three in a
    /// row all being at most x.
    pub fn from_joint(
        threshold: f64,
        share: f64,
        [neighbours, two_apart, triple]: [f64; 3],
    ) -> Self {
        let variance = share * (1.0 - share);
        let correlation = |both: f64| {
            if variance > 1e-14 {
                (both - share * share) / variance
            } else {
                0.0
            }
        };
        Self {
            threshold,
            share,
            first: correlation(neighbours),
            second: correlation(two_apart),
            triple,
        }
    }

    /// F(x)(1 − F(x)), the weight of eq. 39.
    pub fn variance(&self) -> f64 {
        self.share * (1.0 - self.share)
    }
}
