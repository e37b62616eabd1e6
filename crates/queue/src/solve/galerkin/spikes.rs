//! Single levels that hold probability of their own, and the doubt that they cast.
//!
//! From an empty queue, common gaps and services lead to such levels. Both of the solver's
//! solutions smear them alike, so their distance does not show what is smeared across a limit.

use std::collections::BTreeMap;

use nalgebra::DVector;

use crate::solve::flow::Flow;

/// Less probability than this is not followed, and no more levels than this.
const SLIGHT: f64 = 1e-5;
const MAX_SPIKES: usize = 1000;
/// In services: values this near each other count as one, and how far smearing reaches at a wall.
const SAME: f64 = 1e-3;
const REACH: f64 = 1.0 / 32.0;

/// Places in seconds, each with its share of all arrivals.
type Places = Vec<(f64, f64)>;

#[derive(Default)]
pub(super) struct Spikes {
    service: f64,
    /// The waits, which are negative where the queue had just emptied.
    waits: Places,
    /// The share of arrivals that may be wrongly admitted or refused.
    pub doubt_of_admission: f64,
}

impl Spikes {
    /// `empty` has the share of arrivals that find the queue empty, by phase.
    pub fn new(flow: &Flow, empty: DVector<f64>) -> Self {
        let service = flow.mean_service;
        let mut spikes = Self {
            service,
            ..Self::default()
        };
        let (instant, limit) = (1e-9 * service, flow.limit.unwrap_or(f64::INFINITY));
        let atoms: Vec<[Places; 2]> = (flow.kinds.iter())
            .map(|kind| {
                [
                    kind.service.atoms(SAME * service / flow.service_scale),
                    kind.gap.atoms(SAME * service),
                ]
            })
            .collect();
        // How far arriving work overflows the buffer; negative where it fits.
        let mut overflows = Places::new();
        // A level that only whole services have led to is the end of an element, and is safe there.
        let mut frontier = vec![(0.0, false, empty)];
        while !frontier.is_empty() && spikes.waits.len() < MAX_SPIKES {
            let mut next: BTreeMap<(i64, bool), DVector<f64>> = BTreeMap::new();
            for (level, is_loose, phases) in &frontier {
                for (kind, [services, gaps]) in flow.kinds.iter().zip(&atoms) {
                    let mut moved = DVector::zeros(phases.len());
                    kind.moves
                        .iter()
                        .for_each(|one| moved[one.to] += phases[one.from] * one.rate);
                    for &(work, share) in services {
                        let (work, mass) = (work * flow.service_scale, share * moved.sum());
                        let is_loose = *is_loose || (work - service).abs() > instant;
                        let overflow = level + work - limit - instant;
                        if is_loose && limit.is_finite() {
                            overflows.push((overflow, mass));
                        }
                        let after = if overflow > 0.0 { *level } else { level + work };
                        for &(gap, chance) in gaps.iter().filter(|gap| gap.1 * mass > SLIGHT) {
                            let key = (
                                ((after - gap) / instant).round() as i64,
                                is_loose || gap > 2.0 * REACH * service,
                            );
                            let phases = next.entry(key).or_insert_with(|| &moved * 0.0);
                            phases.axpy(share * chance, &moved, 1.0);
                        }
                    }
                }
            }
            frontier.clear();
            for ((instants, is_loose), phases) in next {
                let wait = instants as f64 * instant;
                spikes.waits.push((wait, phases.sum()));
                match wait > 0.0 {
                    true => frontier.push((wait, is_loose, phases)),
                    // The solver may not see that the queue has emptied.
                    false => {
                        frontier.push((0.0, true, phases * nearness(wait, REACH * service) / 2.0))
                    }
                }
            }
        }
        spikes.doubt_of_admission = doubt(&overflows, 0.0, REACH * service);
        spikes
    }

    /// The probability that may be on the wrong side of this wait.
    pub fn doubt_at(&self, wait: f64) -> f64 {
        let reach = if wait > 0.0 {
            wait.max(self.service) / 8.0
        } else {
            REACH * self.service
        };
        doubt(&self.waits, wait, reach)
    }
}

fn nearness(distance: f64, reach: f64) -> f64 {
    let reaches = (distance / reach).abs();
    if reaches < 4.0 {
        (1.0 + reaches * reaches).recip()
    } else {
        0.0
    }
}

/// Smearing from the two sides cancels, as it does for a density, but one spike's may be left.
fn doubt(places: &Places, limit: f64, reach: f64) -> f64 {
    let smeared = places.iter().map(|&(at, mass)| {
        mass * nearness(at - limit, reach) * if at > limit { 1.0 } else { -1.0 }
    });
    smeared
        .clone()
        .sum::<f64>()
        .abs()
        .max(smeared.map(f64::abs).fold(0.0, f64::max))
}
