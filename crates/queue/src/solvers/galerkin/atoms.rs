//! Atoms: single levels that hold probability of their own, and the error that they cause.
//!
//! Where some gaps and service times recur exactly, their sums from the empty queue are atoms of
//! the work's distribution. Polynomials smear an atom over the levels around it, perhaps across
//! the time asked about or the end of the buffer. The fine and the coarse solution do so alike, so
//! their distance does not show that error, and it is bounded here.

use std::collections::BTreeMap;

use nalgebra::DVector;

use crate::solvers::input::MarkovInput;

/// The search for atoms drops paths less likely than this.
const MIN_PROBABILITY: f64 = 1e-5;
/// It stops once it has found this many.
const MAX_ATOMS: usize = 1000;
/// In mean services. Gaps or service times this near each other count as one value.
const MERGE_DISTANCE: f64 = 1e-3;
/// In mean services. How far an atom is smeared near 0 or the buffer's end, where elements are narrow.
const SMOOTHING_WIDTH: f64 = 1.0 / 32.0;

/// Times in seconds, each with its probability per arrival.
type PointMasses = Vec<(f64, f64)>;

#[derive(Default)]
pub(super) struct Atoms {
    /// The mean service time.
    service: f64,
    /// The atoms of the wait. A negative one is how long the queue had been empty.
    waits: PointMasses,
    /// The fraction of arrivals that may be wrongly admitted or blocked.
    pub admission_error: f64,
}

impl Atoms {
    /// Follows the discrete gaps and services outwards from the empty queue, breadth first. `empty`
    /// has the fraction of arrivals that find the queue empty, by phase.
    pub fn new(input: &MarkovInput, empty: DVector<f64>) -> Self {
        let service = input.mean_service;
        let mut atoms = Self {
            service,
            ..Self::default()
        };
        let (tolerance, limit) = (1e-9 * service, input.limit.unwrap_or(f64::INFINITY));
        let values: Vec<[PointMasses; 2]> = (input.kinds.iter())
            .map(|kind| {
                [
                    kind.service
                        .atoms(MERGE_DISTANCE * service / input.service_scale),
                    kind.gap.atoms(MERGE_DISTANCE * service),
                ]
            })
            .collect();
        // How far arriving work overflows the buffer; negative where it fits.
        let mut overflows = PointMasses::new();
        // Each entry is a level, whether it lies inside an element, and its probability by phase.
        // A whole number of mean services is an element's edge, across which nothing is smeared.
        let mut frontier = vec![(0.0, false, empty)];
        while !frontier.is_empty() && atoms.waits.len() < MAX_ATOMS {
            let mut next: BTreeMap<(i64, bool), DVector<f64>> = BTreeMap::new();
            for (level, is_inside_element, phases) in &frontier {
                for (kind, [services, gaps]) in input.kinds.iter().zip(&values) {
                    let mut moved = DVector::zeros(phases.len());
                    kind.transitions.iter().for_each(|transition| {
                        moved[transition.to] += phases[transition.from] * transition.rate
                    });
                    for &(work, probability) in services {
                        let (work, mass) = (work * input.service_scale, probability * moved.sum());
                        let is_inside_element =
                            *is_inside_element || (work - service).abs() > tolerance;
                        let overflow = level + work - limit - tolerance;
                        if is_inside_element && limit.is_finite() {
                            overflows.push((overflow, mass));
                        }
                        let after = if overflow > 0.0 { *level } else { level + work };
                        for &(gap, chance) in
                            gaps.iter().filter(|gap| gap.1 * mass > MIN_PROBABILITY)
                        {
                            let key = (
                                ((after - gap) / tolerance).round() as i64,
                                is_inside_element || gap > 2.0 * SMOOTHING_WIDTH * service,
                            );
                            let phases = next.entry(key).or_insert_with(|| &moved * 0.0);
                            phases.axpy(probability * chance, &moved, 1.0);
                        }
                    }
                }
            }
            frontier.clear();
            for ((multiple, is_inside_element), phases) in next {
                let wait = multiple as f64 * tolerance;
                atoms.waits.push((wait, phases.sum()));
                match wait > 0.0 {
                    true => frontier.push((wait, is_inside_element, phases)),
                    // If the queue has only just emptied, smearing leaves some of it busy.
                    false => frontier.push((
                        0.0,
                        true,
                        phases * smoothing_kernel(wait, SMOOTHING_WIDTH * service) / 2.0,
                    )),
                }
            }
        }
        atoms.admission_error = error_bound(&overflows, 0.0, SMOOTHING_WIDTH * service);
        atoms
    }

    /// The probability that may be on the wrong side of this wait.
    pub fn error_at(&self, wait: f64) -> f64 {
        let width = if wait > 0.0 {
            wait.max(self.service) / 8.0
        } else {
            SMOOTHING_WIDTH * self.service
        };
        error_bound(&self.waits, wait, width)
    }
}

/// The fraction of an atom that may be smeared this far: a Lorentzian, cut off at four widths.
fn smoothing_kernel(distance: f64, width: f64) -> f64 {
    let widths = (distance / width).abs();
    if widths < 4.0 {
        (1.0 + widths * widths).recip()
    } else {
        0.0
    }
}

/// The probability that may be smeared across `limit`. What crosses from the two sides cancels, as
/// it does for a density, but the bound is never less than the part of any one atom.
fn error_bound(masses: &PointMasses, limit: f64, width: f64) -> f64 {
    let smeared = masses.iter().map(|&(at, mass)| {
        mass * smoothing_kernel(at - limit, width) * if at > limit { 1.0 } else { -1.0 }
    });
    smeared
        .clone()
        .sum::<f64>()
        .abs()
        .max(smeared.map(f64::abs).fold(0.0, f64::max))
}
