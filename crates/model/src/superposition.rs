//! Independent sources merged into one stream.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rand::{RngExt, SeedableRng};

use super::error::{ModelError, require};
use super::sample::GapSample;
use super::{Arrival, Model};
use burstlab_numeric::random::{CategoricalSampler, Random};
use burstlab_trace::SizeKind;

const MAX_SOURCES: f64 = 10_000.0;
/// Each holds a long run of noise, in every replication of a simulation.
const MAX_SELF_SIMILAR: f64 = 16.0;

/// At least two sources, none of them a superposition itself.
#[derive(Debug)]
pub struct Superposition {
    parts: Vec<(u32, Model)>,
    pub(super) sample: GapSample,
}

impl Model {
    /// So many independent copies of each model, merged. A single source is returned as it is.
    pub fn superposition(given: Vec<(u32, Model)>) -> Result<Self, ModelError> {
        let mut parts = Vec::new();
        for (count, model) in given.into_iter().filter(|(count, _)| *count > 0) {
            match &model {
                Self::Superposition(inner) => parts.extend(
                    inner
                        .parts
                        .iter()
                        .map(|(each, model)| (each.saturating_mul(count), model.clone())),
                ),
                _ => parts.push((count, model)),
            }
        }
        let count = |of: fn(&Model) -> bool| {
            let counted = parts.iter().filter(|(_, model)| of(model));
            counted.fold(0.0, |sum, (count, _)| sum + f64::from(*count))
        };
        let (all, similar) = (
            count(|_| true),
            count(|model| matches!(model, Self::SelfSimilar(_))),
        );
        require(
            (1.0..=MAX_SOURCES).contains(&all),
            "the number of sources",
            all,
            "from 1 to 10,000",
        )?;
        require(
            similar <= MAX_SELF_SIMILAR,
            "the number of self-similar sources",
            similar,
            "at most 16",
        )?;
        let size_kind = |(_, model): &(u32, Model)| model.mean_size().map(|(kind, _)| kind);
        if parts
            .iter()
            .any(|part| size_kind(part) != size_kind(&parts[0]))
        {
            return Err(ModelError::MixedSizes);
        }
        Ok(match all == 1.0 {
            true => parts.remove(0).1,
            false => Self::Superposition(Arc::new(Superposition {
                parts,
                sample: GapSample::default(),
            })),
        })
    }
}

impl Superposition {
    /// Each model with its number of copies.
    pub fn parts(&self) -> &[(u32, Model)] {
        &self.parts
    }

    fn sources(&self) -> impl Iterator<Item = &Model> {
        self.parts
            .iter()
            .flat_map(|(count, model)| std::iter::repeat_n(model, *count as usize))
    }

    /// The sum of a quantity of each source, times that source's rate.
    fn flow(&self, of: impl Fn(&Model) -> f64) -> f64 {
        let each = |(count, model): &(u32, Model)| f64::from(*count) * of(model) / model.mean_gap();
        self.parts.iter().map(each).sum()
    }

    pub(super) fn rate(&self) -> f64 {
        self.flow(|_| 1.0)
    }

    /// The slot, if all sources keep to the same one. Their slots then line up.
    pub(super) fn slot(&self) -> Option<f64> {
        let slot = self.parts[0].1.slot()?;
        let keeps_to_it = |(_, model): &(u32, Model)| {
            model.slot() == Some(slot)
                && model.as_ssmp().is_some_and(|ssmp| {
                    ssmp.states()
                        .iter()
                        .all(|state| state.gap().is_on_lattice(slot))
                })
        };
        self.parts.iter().all(keeps_to_it).then_some(slot)
    }

    pub(super) fn mean_size(&self) -> Option<(SizeKind, f64)> {
        let (kind, _) = self.parts[0].1.mean_size()?;
        let work = self.flow(|model| model.mean_size().map_or(0.0, |(_, mean)| mean));
        Some((kind, work / self.rate()))
    }

    /// The arrivals from all sources while the slowest forgets. Even a renewal source remembers
    /// that it is in a long gap, for about SCV mean gaps.
    pub(super) fn memory(&self) -> f64 {
        let seconds = |(_, model): &(u32, Model)| {
            let scv = model.gap_variance() / model.mean_gap().powi(2);
            model.mean_gap() * model.memory().max(scv.min(100.0))
        };
        self.parts.iter().map(seconds).fold(0.0, f64::max) * self.rate()
    }

    pub(super) fn cost_per_arrival(&self) -> f64 {
        self.flow(Model::cost_per_arrival) / self.rate() + (self.sources().count() as f64).log2()
    }

    /// Endless arrivals from a typical one: its source, chosen by rate, starts at an arrival, and
    /// every other at a random instant.
    pub(super) fn arrivals(&self, mut random: Random) -> impl Iterator<Item = Arrival> + '_ {
        let rates = self.parts.iter().flat_map(|(count, model)| {
            std::iter::repeat_n(model.mean_gap().recip(), *count as usize)
        });
        let first = CategoricalSampler::new(rates).pick(&mut random);
        // Counted in whole slots, times that tie stay tied however long the run.
        let slot = self.slot();
        let mut sources = Vec::new();
        let mut due = BinaryHeap::new();
        for (index, model) in self.sources().enumerate() {
            let own = Random::seed_from_u64(random.random());
            let (wait, arrivals) = match index == first {
                true => (0.0, model.arrivals(own)),
                false => model.after_instant(own),
            };
            // Within a slot sources take turns in order, so the earlier ones have had theirs.
            let time = slot.map_or(wait, |slot| {
                (wait / slot).floor() + f64::from(index < first)
            });
            sources.push(arrivals);
            // Numbers that are not negative have the order of their bits.
            due.push(Reverse((time.to_bits(), index)));
        }
        std::iter::from_fn(move || {
            let mut next = due.peek_mut()?;
            let Reverse((bits, index)) = *next;
            let (now, Arrival { size, gap }) = (f64::from_bits(bits), sources[index].next()?);
            let again = now + slot.map_or(gap, |slot| (gap / slot).round());
            *next = Reverse((again.to_bits(), index));
            drop(next);
            let Reverse((following, _)) = due.peek()?;
            Some(Arrival {
                size,
                gap: (f64::from_bits(*following) - now) * slot.unwrap_or(1.0),
            })
        })
    }
}
