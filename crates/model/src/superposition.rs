//! Independent sources merged into one stream.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use rand::{RngExt, SeedableRng};

use crate::component::Component;
use crate::error::{ModelError, require};
use crate::process::{Arrival, Arrivals, GapStatistics, Process};
use crate::sample::GapSample;
use burstlab_numeric::random::{CategoricalSampler, Random};
use burstlab_trace::SizeKind;

const MAX_SOURCES: f64 = 10_000.0;
/// Each holds a long run of noise, in every replication of a simulation.
const MAX_SELF_SIMILAR: f64 = 16.0;

/// The merged arrivals of independent sources. Its rate is the sum of theirs.
///
/// It has from 2 to 10,000 sources, of which 16 may be self-similar. Either all have sizes in one
/// unit or none has. It is built by [`Model::superposition`](crate::Model::superposition).
///
/// The merged gaps have no formula here, so all their statistics but the mean come from a seeded
/// sample. Times are kept as seconds since the start of a run, so the gaps after n arrivals are
/// rounded to about n × 1e-16 of their mean, unless all sources share a slot.
#[derive(Debug)]
pub struct Superposition {
    /// Each with its number of copies, which is at least 1.
    pub(crate) components: Vec<(u32, Component)>,
    sample: OnceLock<GapSample>,
}

impl Superposition {
    pub(crate) fn new(components: Vec<(u32, Component)>) -> Result<Self, ModelError> {
        let count = |is_counted: fn(&Component) -> bool| {
            let counted = components.iter().filter(|(_, source)| is_counted(source));
            counted.fold(0.0, |sum, (count, _)| sum + f64::from(*count))
        };
        let all = count(|_| true);
        let self_similar = count(|source| matches!(source, Component::SelfSimilar(_)));
        require(
            (1.0..=MAX_SOURCES).contains(&all),
            "the number of sources",
            all,
            "from 1 to 10,000",
        )?;
        require(
            self_similar <= MAX_SELF_SIMILAR,
            "the number of self-similar sources",
            self_similar,
            "at most 16",
        )?;
        let size_kind = |(_, source): &(u32, Component)| Some(source.mean_size()?.0);
        let first_kind = size_kind(&components[0]);
        if components.iter().any(|part| size_kind(part) != first_kind) {
            return Err(ModelError::MixedSizes);
        }
        Ok(Self {
            components,
            sample: OnceLock::new(),
        })
    }

    /// Every copy of every component.
    fn sources(&self) -> impl Iterator<Item = &Component> {
        self.components
            .iter()
            .flat_map(|(count, source)| std::iter::repeat_n(source, *count as usize))
    }

    /// Each component once.
    fn processes(&self) -> impl Iterator<Item = &Component> {
        self.components.iter().map(|(_, source)| source)
    }

    /// The total per second of a quantity that each source brings per arrival.
    fn per_second(&self, per_arrival: impl Fn(&Component) -> f64) -> f64 {
        let each = |(count, source): &(u32, Component)| {
            f64::from(*count) * per_arrival(source) / source.mean_gap()
        };
        self.components.iter().map(each).sum()
    }

    fn rate(&self) -> f64 {
        self.per_second(|_| 1.0)
    }
}

impl Process for Superposition {
    fn state_count(&self) -> usize {
        self.processes().map(Process::state_count).sum()
    }

    fn gaps(&self) -> &dyn GapStatistics {
        self.sample.get_or_init(|| GapSample::draw(self))
    }

    fn mean_gap(&self) -> f64 {
        self.rate().recip()
    }

    /// The slot, if all sources keep to the same one. Their slots then line up.
    fn slot(&self) -> Option<f64> {
        let slot = self.processes().next()?.slot()?;
        let mut components = self.components.iter();
        components
            .all(|(_, source)| source.keeps_to(slot))
            .then_some(slot)
    }

    /// The least common multiple of the sources' periods, which are whole days.
    fn period(&self) -> Option<f64> {
        let common = |first: f64, second: f64| {
            std::iter::successors(Some(first), |multiple| Some(multiple + first))
                .find(|multiple| multiple % second == 0.0)
                .unwrap_or(first)
        };
        self.processes().filter_map(Process::period).reduce(common)
    }

    fn mean_size(&self) -> Option<(SizeKind, f64)> {
        let (kind, _) = self.processes().next()?.mean_size()?;
        let work = self.per_second(|source| source.mean_size().map_or(0.0, |(_, mean)| mean));
        Some((kind, work / self.rate()))
    }

    /// The arrivals from all sources during the longest mixing time of any. Even a renewal source
    /// has one: its residual gap lasts about SCV mean gaps.
    fn memory(&self) -> f64 {
        let seconds = |source: &Component| {
            let scv = source.gaps().variance() / source.mean_gap().powi(2);
            source.mean_gap() * source.memory().max(scv.min(100.0))
        };
        self.processes().map(seconds).fold(0.0, f64::max) * self.rate()
    }

    fn cost_per_arrival(&self) -> f64 {
        let generating = self.per_second(|source| source.cost_per_arrival()) / self.rate();
        generating + (self.sources().count() as f64).log2()
    }

    /// Endless arrivals from a typical one: its source, chosen by rate, starts at an arrival, and
    /// every other at a random instant.
    fn boxed_arrivals(&self, mut random: Random) -> Arrivals<'_> {
        let rates = (self.sources()).map(|source| source.mean_gap().recip());
        let first = CategoricalSampler::new(rates).pick(&mut random);
        // Counted in whole slots, times that tie stay tied however long the run.
        let slot = self.slot();
        let mut sources = Vec::new();
        let mut due = BinaryHeap::new();
        for (index, source) in self.sources().enumerate() {
            let own = Random::seed_from_u64(random.random());
            let (wait, arrivals) = match index == first {
                true => (0.0, source.boxed_arrivals(own)),
                false => source.after_instant(own),
            };
            // Ties in a slot go in the order of the sources, so those before `first` start in the
            // next.
            let time = slot.map_or(wait, |slot| {
                (wait / slot).floor() + f64::from(index < first)
            });
            sources.push(arrivals);
            // Non-negative floats sort as their bits do.
            due.push(Reverse((time.to_bits(), index)));
        }
        Box::new(std::iter::from_fn(move || {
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
        }))
    }
}
