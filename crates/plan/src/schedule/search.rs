//! The least schedule that meets a goal in every period, on a long sample of a model with a cycle.
//!
//! Days of one kind share their capacities and pool their jobs; a period of a kind of day is a
//! *slot*. The search starts from square-root staffing, raises each slot that fails, and then lowers
//! slots for as long as they and their neighbours hold. Every step is a pass over the whole sample,
//! so backlog carries from each period to the next, as in Feldman, Mandelbaum, Massey and Whitt,
//! "Staffing of Time-Varying Queues to Achieve Time-Stable Performance".

use std::ops::Range;

use burstlab_capacity::Goal;
use burstlab_model::{Arrival, Cyclic, DAY, Model};
use burstlab_numeric::random::stream;
use burstlab_queue::TrafficSummary;
use burstlab_work::{Part, Progress};
use serde::{Deserialize, Serialize};

use super::week::{Week, arrivals_by_step};
use crate::jobs::{Arrivals, Jobs, Stream};
use crate::levels::{Levels, first_holding};
use crate::pass::{Step, pass};
use crate::queue::OpenQueue;
use crate::spec::{CapacityUnit, ScheduleSpec};
use crate::tally::{Tally, allowed};

/// A slot of average traffic should see this many of the events that the goal limits.
const EVENTS_A_SLOT: f64 = 100.0;
/// The jobs in a sample, unless the trace itself or one cycle has more.
const SAMPLE_JOBS: [f64; 2] = [300_000.0, 1_200_000.0];
const MAX_SAMPLE_DAYS: f64 = 3640.0;
/// A period's capacity is taken to matter for at most this many periods after it.
const MAX_REACH: usize = 10;
const RATE_DIGITS: u32 = 2;

/// The levels that a period may have.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub levels: Levels,
    pub min: u32,
    pub max: u32,
}

impl Bounds {
    /// A rate is never below a twentieth of the mean offered load, as one stray job would hold a
    /// slower server for many periods.
    pub fn new(queue: &OpenQueue, spec: ScheduleSpec, jobs: Stream) -> Self {
        let levels = queue.levels(RATE_DIGITS);
        let max = spec.max_servers.unwrap_or(u32::MAX).min(levels.last());
        let least = match queue.unit {
            CapacityUnit::Servers => 1,
            _ => levels
                .at_least(jobs.offered() / f64::from(queue.spec.servers) / 20.0)
                .max(1),
        };
        Self {
            levels,
            min: spec.min_servers.unwrap_or(least).min(max),
            max,
        }
    }

    pub fn clamp(self, level: u32) -> u32 {
        level.clamp(self.min, self.max)
    }
}

/// The search, as work for any thread.
#[derive(Serialize, Deserialize)]
pub struct SearchSchedule {
    /// One with a cycle.
    pub model: Model,
    pub queue: OpenQueue,
    /// Of the trace, which a service given as a load or in slots refers to.
    pub traffic: TrafficSummary,
    pub goal: Goal,
    pub spec: ScheduleSpec,
    /// The rate to plan for, over the model's.
    pub level: f64,
    pub trace_arrivals: usize,
    pub seed: u64,
}

/// A schedule, and what it achieves on the sample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FoundSchedule {
    pub week: Week,
    pub tally: Tally,
    pub simulated_days: usize,
    /// The periods of the week that miss the goal even at the most that is allowed.
    pub unmet: Vec<usize>,
}

impl Part for SearchSchedule {
    /// None unless the model has a cycle and suits the queue.
    type Output = Option<FoundSchedule>;

    fn run(&self, progress: Progress) -> Option<FoundSchedule> {
        let Model::Cyclic(model) = &self.model else {
            return None;
        };
        let sample = Sample::draw(self, model)?;
        let mut levels = sample.square_root_staffing();
        progress(0.3);
        let tallies = sample.raise(&mut levels);
        progress(0.5);
        sample.lower(&mut levels, &tallies);
        progress(0.9);
        let tallies = sample.raise(&mut levels);
        let slots = (0..7 * self.spec.periods_a_day()).map(|period| sample.slot_of(period));
        let unmet = slots
            .clone()
            .enumerate()
            .filter(|(_, slot)| !tallies[*slot].meets(self.goal));
        Some(FoundSchedule {
            week: Week(
                slots
                    .map(|slot| sample.bounds.levels.capacity(levels[slot]))
                    .collect(),
            ),
            tally: tallies
                .iter()
                .copied()
                .fold(Tally::default(), Tally::merged),
            simulated_days: sample.days,
            unmet: unmet.map(|(period, _)| period).collect(),
        })
    }
}

struct Sample<'a> {
    search: &'a SearchSchedule,
    bounds: Bounds,
    /// The kind of each day of the cycle.
    kinds: &'a [usize],
    slots: usize,
    days: usize,
    jobs: Jobs,
    /// The jobs that arrive in each period of the sample.
    arrivals: Vec<Range<usize>>,
}

impl<'a> Sample<'a> {
    fn draw(search: &'a SearchSchedule, model: &'a Cyclic) -> Option<Self> {
        let (cycle, level) = (model.cycle(), search.level);
        let (kinds, periods_a_day) = (&cycle.spec().days, search.spec.periods_a_day());
        let slots = cycle.spec().rates.len() * periods_a_day;
        let rarity = if search.goal.percent().is_some() || search.goal.is_share() {
            allowed(search.goal)
        } else {
            0.05
        };
        let wanted = (slots as f64 * EVENTS_A_SLOT / rarity).clamp(SAMPLE_JOBS[0], SAMPLE_JOBS[1]);
        let seconds = wanted.max(search.trace_arrivals as f64) * search.model.mean_gap() / level;
        let cycles = (seconds.min(MAX_SAMPLE_DAYS * DAY) / cycle.period())
            .round()
            .max(1.0);
        // Growing by doubling would hold a long sample twice.
        let room = (1.25 * cycles * cycle.period() * level / search.model.mean_gap()) as usize;
        let (mut times, mut sizes, mut now) =
            (Vec::with_capacity(room), Vec::with_capacity(room), 0.0);
        let residual = model.residual().arrivals(stream(search.seed, 1));
        let faster = residual.map(|Arrival { size, gap }| Arrival {
            size,
            gap: gap / level,
        });
        // The first arrival is at midnight by construction, so it is left out.
        for (index, arrival) in cycle.apply(faster).enumerate() {
            if now >= cycles * cycle.period() {
                break;
            }
            if index > 0 {
                times.push((now * 1e9) as i64);
                sizes.push(arrival.size as f32);
            }
            now += arrival.gap;
        }
        let sizes = sizes.into_iter().map(f64::from);
        let jobs = Jobs::draw(
            &search.queue,
            search.traffic,
            Arrivals::Drawn(times),
            sizes,
            stream(search.seed, 2),
        )
        .ok()?;
        let mut sample = Self {
            search,
            bounds: Bounds::new(&search.queue, search.spec, jobs.all()),
            kinds,
            slots,
            days: cycles as usize * kinds.len(),
            jobs,
            arrivals: Vec::new(),
        };
        let steps = sample.steps(&vec![1; slots]);
        sample.arrivals =
            arrivals_by_step(&steps[..sample.days * periods_a_day], sample.jobs.times());
        Some(sample)
    }

    fn slot_of(&self, period: usize) -> usize {
        let periods_a_day = self.search.spec.periods_a_day();
        self.kinds[period / periods_a_day % self.kinds.len()] * periods_a_day
            + period % periods_a_day
    }

    /// They go on for a cycle after the sample, so that its last jobs wait as the others do.
    fn steps(&self, levels: &[u32]) -> Vec<Step> {
        let capacities: Vec<f64> = levels
            .iter()
            .map(|&it| self.bounds.levels.capacity(it))
            .collect();
        let periods = (self.days + self.kinds.len()) * self.search.spec.periods_a_day();
        let step = |period: usize| Step {
            start: period as f64 * self.search.spec.every,
            capacity: match period < periods {
                true => capacities[self.slot_of(period)],
                false => self.bounds.levels.capacity(self.bounds.max),
            },
        };
        (0..=periods).map(step).collect()
    }

    /// For each slot.
    fn tallies(&self, levels: &[u32]) -> Vec<Tally> {
        let (mut tallies, goal) = (vec![Tally::default(); self.slots], self.search.goal);
        let (mut period, mut slot) = (0, self.slot_of(0));
        pass(
            &self.search.queue,
            self.jobs.all(),
            &self.steps(levels),
            |index, outcome| {
                while index >= self.arrivals[period].end {
                    period += 1;
                    slot = self.slot_of(period);
                }
                tallies[slot].add(outcome, goal);
            },
        );
        tallies
    }

    /// Each slot's offered load a, plus β√a servers or βa of a rate, with the least β at which all
    /// jobs together meet the goal.
    fn square_root_staffing(&self) -> Vec<u32> {
        const STEPS_A_DOUBLING: f64 = 2.0;
        let SearchSchedule {
            queue, goal, spec, ..
        } = self.search;
        let (mut work, mut seconds) = (vec![0.0; self.slots], vec![0.0; self.slots]);
        for (period, arrivals) in self.arrivals.iter().enumerate() {
            work[self.slot_of(period)] += self.jobs.work()[arrivals.clone()]
                .iter()
                .map(|&it| f64::from(it))
                .sum::<f64>();
            seconds[self.slot_of(period)] += spec.every * f64::from(queue.spec.servers);
        }
        let staffing = |step: u32| -> Vec<u32> {
            let beta = 0.25 * ((f64::from(step) / STEPS_A_DOUBLING).exp2() - 1.0);
            let level = |(work, seconds): (&f64, &f64)| {
                let load = work / seconds;
                let spare = if queue.unit == CapacityUnit::Servers {
                    load.sqrt()
                } else {
                    load
                };
                self.bounds
                    .clamp(self.bounds.levels.at_least(load + beta * spare))
            };
            work.iter().zip(&seconds).map(level).collect()
        };
        let holds = |step| {
            let tallies = self.tallies(&staffing(step)).into_iter();
            tallies.fold(Tally::default(), Tally::merged).meets(*goal)
        };
        staffing(first_holding(0, 40, 7, holds).unwrap_or(7))
    }

    /// Raises failing slots, each by twice as much as before, until none can be helped.
    fn raise(&self, levels: &mut [u32]) -> Vec<Tally> {
        let mut strides: Vec<u32> = levels
            .iter()
            .map(|&level| self.first_stride(level))
            .collect();
        // A slot that fails with any capacity, as when service alone is too slow, is left alone.
        let at_most = self.tallies(&vec![self.bounds.max; self.slots]);
        let is_capped = self.search.spec.max_servers.is_some();
        loop {
            let (tallies, goal) = (self.tallies(levels), self.search.goal);
            let can_be_helped = |&slot: &usize| {
                let is_at_its_best =
                    tallies[slot].excess(goal) <= 1.05 * at_most[slot].excess(goal);
                let is_hopeless = !at_most[slot].meets(goal) && is_at_its_best && !is_capped;
                !tallies[slot].meets(goal) && levels[slot] < self.bounds.max && !is_hopeless
            };
            let failing: Vec<usize> = (0..self.slots).filter(can_be_helped).collect();
            if failing.is_empty() {
                return tallies;
            }
            for slot in failing {
                levels[slot] = self
                    .bounds
                    .clamp(levels[slot].saturating_add(strides[slot]));
                strides[slot] = strides[slot].saturating_mul(2);
            }
        }
    }

    fn first_stride(&self, level: u32) -> u32 {
        match self.bounds.levels {
            Levels::Whole(_) => (f64::from(level).sqrt() / 4.0).max(1.0) as u32,
            Levels::Digits(_) => 4,
        }
    }

    /// Slots whose neighbourhoods do not overlap are lowered in one pass, as any failure then has
    /// only one of them to blame. `before` is what each slot achieved, which may miss the goal.
    fn lower(&self, levels: &mut [u32], before: &[Tally]) {
        let (goal, neighbourhoods) = (self.search.goal, self.neighbourhoods());
        let limits: Vec<f64> = before
            .iter()
            .map(|it| it.excess(goal).max(1.0) + 1e-9)
            .collect();
        // Each slot with its next stride, and whether it has yet to fail. The longest untried is first.
        let mut open: Vec<(usize, u32, bool)> = (0..self.slots)
            .map(|slot| (slot, self.first_stride(levels[slot]), true))
            .collect();
        loop {
            open.retain(|&(slot, stride, _)| stride > 0 && levels[slot] > self.bounds.min);
            if open.is_empty() {
                return;
            }
            let mut is_taken = vec![false; self.slots];
            let (tried, untried): (Vec<_>, Vec<_>) = open.iter().partition(|(slot, ..)| {
                let is_free = neighbourhoods[*slot].iter().all(|&it| !is_taken[it]);
                neighbourhoods[*slot]
                    .iter()
                    .for_each(|&it| is_taken[it] |= is_free);
                is_free
            });
            let mut lowered = levels.to_vec();
            for &(slot, stride, _) in &tried {
                lowered[slot] = self.bounds.clamp(levels[slot].saturating_sub(stride));
            }
            let tallies = self.tallies(&lowered);
            open = untried;
            for (slot, stride, is_falling) in tried {
                let holds = neighbourhoods[slot]
                    .iter()
                    .all(|&it| tallies[it].excess(goal) <= limits[it]);
                if holds {
                    levels[slot] = lowered[slot];
                }
                // Far from the limit it is worth a longer stride.
                let is_far = is_falling && holds && tallies[slot].excess(goal) < 0.02;
                let next = if is_far {
                    2 * stride
                } else if holds {
                    stride
                } else {
                    stride / 2
                };
                open.push((slot, next, is_falling && holds));
            }
        }
    }

    /// For each slot, those whose jobs its capacity matters to: earlier ones that may still be
    /// waiting, and later ones that find its backlog.
    fn neighbourhoods(&self) -> Vec<Vec<usize>> {
        let SearchSchedule {
            queue, goal, spec, ..
        } = self.search;
        let wait = if goal.is_share() { 0.0 } else { goal.limit() };
        let service = if queue.unit == CapacityUnit::Servers {
            self.jobs.mean_work
        } else {
            0.0
        };
        let reach = |seconds: f64| ((seconds / spec.every).ceil() as usize).clamp(1, MAX_REACH);
        let (earlier, later) = (reach(wait), reach(wait + service));
        let periods = self.kinds.len() * spec.periods_a_day();
        let mut neighbourhoods = vec![Vec::new(); self.slots];
        for period in 0..periods {
            let middle = period + MAX_REACH * periods;
            let around = (middle - earlier..=middle + later).map(|it| self.slot_of(it));
            neighbourhoods[self.slot_of(period)].extend(around);
        }
        neighbourhoods
    }
}
