//! All that a trace says of its own calendar.

use std::ops::Range;

use burstlab_model::{Cycle, CycleSpec, DAY};

use super::coverage::{STEPS, Segment, segments};
use super::day_kinds::{Comparison, UnusualDay};
use super::days::{Day, Steps, kept_shares, tabulate};
use super::outages::outages;
use super::smoothing::{Observation, Smoothing};
use super::trend::{Stretch, Trend};
use crate::demand::Demand;

/// In days. A shorter trace does not show one whole day.
const MIN_SPAN: f64 = 0.9;
/// A shorter trace cannot show that a day repeats.
const MIN_TESTED_SPAN: f64 = 1.9;
const MAX_SPAN: f64 = 4000.0;
/// Of the highest rate over the lowest. A smaller swing is not worth a schedule.
const MIN_SWING: f64 = 1.15;
/// A trace without enough days is cut into this many stretches to find its trend.
const STRETCHES: usize = 8;

/// What [`Calendar::of`] finds.
#[derive(Debug, Default)]
pub struct Calendar {
    pub cycle: Option<FoundCycle>,
    pub trend: Option<Trend>,
    /// In seconds after the first arrival. They count as unobserved, not as idle.
    pub outages: Vec<Range<f64>>,
    pub unusual_days: Vec<UnusualDay>,
}

/// A daily or weekly cycle. The rates in its description are arrivals a second.
#[derive(Debug)]
pub struct FoundCycle {
    pub cycle: Cycle,
    /// False if the trace is too short to show that its day repeats.
    pub is_tested: bool,
    /// From 0 for Monday. The trace has no whole day of these, so they get its busiest kind of day.
    pub unseen_weekdays: Vec<usize>,
}

impl FoundCycle {
    /// Arrivals a second at this local time.
    pub fn rate_at(&self, local: f64) -> f64 {
        let spec = self.cycle.spec();
        let steps = (local.rem_euclid(self.cycle.period()) / DAY * STEPS as f64) as usize;
        spec.rates[spec.days[steps / STEPS % spec.days.len()]][steps % STEPS]
    }

    /// Half the relative standard error of an average hour's rate, from so many arrivals. The model
    /// is fitted to the very jobs that gave the rates, so it cannot see that they are uncertain.
    pub(crate) fn allowance(&self, arrivals: usize) -> f64 {
        let jobs_an_hour = arrivals as f64 / (24 * self.cycle.spec().rates.len()) as f64;
        0.5 / jobs_an_hour.max(1.0).sqrt()
    }

    /// The weekdays of each kind of day.
    pub fn kinds(&self) -> Vec<Vec<usize>> {
        let CycleSpec { days, rates, .. } = self.cycle.spec();
        let weekdays = |kind| {
            (0..7)
                .filter(|day| days[day % days.len()] == kind)
                .collect()
        };
        (0..rates.len()).map(weekdays).collect()
    }
}

impl Calendar {
    pub(crate) fn of(demand: &Demand) -> Self {
        let (duration, span) = (demand.duration(), demand.duration() / DAY);
        if !(MIN_SPAN..MAX_SPAN).contains(&span) {
            let trend = Trend::of(&equal_stretches(demand), duration);
            return Self {
                trend,
                ..Self::default()
            };
        }
        let mut outages = outages(demand.jobs.times());
        let is_known = |outage: &Range<f64>| {
            let overlap =
                |it: &Range<f64>| (it.end.min(outage.end) - it.start.max(outage.start)).max(0.0);
            demand.unobserved.iter().map(overlap).sum::<f64>() > 0.5 * (outage.end - outage.start)
        };
        outages.retain(|outage| !is_known(outage));
        let kept = kept_shares(demand);
        let days = tabulate(demand, &observed(demand, &outages), &kept);
        let comparison = Comparison::of(&days);
        let kinds = comparison.kinds();
        let is_tested = span >= MIN_TESTED_SPAN;
        let cycle = cycle_of(&days, &kinds, &kept, is_tested).map(|cycle| FoundCycle {
            cycle,
            is_tested,
            unseen_weekdays: (comparison.unseen_weekdays())
                .filter(|&day| kept[day].iter().any(|&share| share > 0.0))
                .collect(),
        });
        let stretches = match (&cycle, span >= 4.0) {
            (_, true) => days
                .iter()
                .map(|day| daily_stretch(demand, day, cycle.as_ref()))
                .collect(),
            // A few days cannot tell a trend from the cycle.
            (Some(_), false) => Vec::new(),
            (None, false) => equal_stretches(demand),
        };
        Self {
            trend: Trend::of(&stretches, duration),
            unusual_days: comparison.unusual_days(&kinds),
            cycle,
            outages,
        }
    }
}

/// The time that the trace observed, less its outages.
pub(super) fn observed(demand: &Demand, outages: &[Range<f64>]) -> Vec<Segment> {
    let mut gaps = [&demand.unobserved, outages].concat();
    gaps.sort_by(|a, b| a.start.total_cmp(&b.start));
    segments(&demand.clock, demand.duration(), &gaps)
}

/// None if every step of every day is alike.
fn cycle_of(days: &[Day], kinds: &[usize; 7], kept: &[Steps; 7], is_tested: bool) -> Option<Cycle> {
    let arrivals = days.iter().map(|day| Observation {
        kind: kinds[day.weekday()],
        amount: &day.counts,
        exposure: &day.exposure,
    });
    let arrivals: Vec<Observation> = arrivals.collect();
    let smoothing = match is_tested {
        true => Smoothing::cross_validated(&arrivals),
        false => Smoothing::UNTESTED,
    };
    let mut spec = CycleSpec {
        days: Vec::new(),
        rates: Vec::new(),
        sizes: sizes_of(days),
    };
    for (&kind, kept) in kinds.iter().zip(kept) {
        let rates = smoothing.ratios(arrivals.iter().copied().filter(|day| day.kind == kind));
        let rates: Vec<f64> = rates
            .iter()
            .zip(kept)
            .map(|(rate, share)| rate * share)
            .collect();
        let known = spec.rates.iter().position(|it| *it == rates);
        spec.days.push(known.unwrap_or(spec.rates.len()));
        spec.rates.extend(known.is_none().then_some(rates));
    }
    if spec.rates.len() == 1 {
        spec.days.truncate(1);
    }
    let has_cycle = swings(&spec.rates.concat()) || !spec.sizes.is_empty();
    Cycle::new(spec).ok().filter(|_| has_cycle)
}

/// The mean size by time of day. Empty unless it clearly varies.
fn sizes_of(days: &[Day]) -> Vec<f64> {
    let sizes = days.iter().map(|day| Observation {
        kind: 0,
        amount: &day.work,
        exposure: &day.counts,
    });
    let sizes: Vec<Observation> = sizes.collect();
    let smoothing = Smoothing::cross_validated(&sizes);
    let means = smoothing.ratios(sizes.into_iter());
    match !smoothing.is_flat() && swings(&means) {
        true => means.into(),
        false => Vec::new(),
    }
}

fn swings(values: &[f64]) -> bool {
    let lowest = values.iter().copied().fold(f64::INFINITY, f64::min);
    values.iter().any(|&value| value > MIN_SWING * lowest)
}

fn daily_stretch(demand: &Demand, day: &Day, cycle: Option<&FoundCycle>) -> Stretch {
    let midnight = day.number as f64 * DAY;
    let rate = |step: usize| match cycle {
        Some(cycle) => cycle.rate_at(midnight + (step as f64 + 0.5) * DAY / STEPS as f64),
        None => demand.arrival_rate(),
    };
    Stretch {
        time: demand.clock.elapsed(midnight + DAY / 2.0),
        count: day.total(),
        expected: (0..STEPS).map(|step| rate(step) * day.exposure[step]).sum(),
    }
}

fn equal_stretches(demand: &Demand) -> Vec<Stretch> {
    let (times, length) = (demand.jobs.times(), demand.duration() / STRETCHES as f64);
    let before = |index: usize| times.count_while(|time| time < index as f64 * length);
    let stretch = |index: usize| Stretch {
        time: (index as f64 + 0.5) * length,
        count: (before(index + 1) - before(index)) as f64,
        expected: times.len() as f64 / STRETCHES as f64,
    };
    (0..STRETCHES).map(stretch).collect()
}
