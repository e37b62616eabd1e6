//! A rate that follows the time of day and the day of the week.

use serde::{Deserialize, Serialize};

use crate::error::{ModelError, non_negative, positive, require, require_length};
use crate::process::Arrival;

/// Seconds.
pub const DAY: f64 = 86_400.0;
/// A step of one minute.
const MAX_STEPS_A_DAY: usize = 1440;
const MAX_DAYS: usize = 28;

/// The unchecked description of a [`Cycle`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CycleSpec {
    /// For each day from a Monday until the cycle repeats, its row of `rates`, counted from 0.
    pub days: Vec<usize>,
    /// For each kind of day, the rate in equal steps from midnight. Only their ratios matter.
    pub rates: Vec<Vec<f64>>,
    /// The mean size of a job in equal steps from midnight, of which only the ratios matter. Empty
    /// if sizes do not depend on the time of day.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sizes: Vec<f64>,
}

/// A periodic change of time, which turns stationary arrivals into arrivals with a cycle.
///
/// With r(t) the rate over its mean, *operational time* is Λ(t) = ∫₀ᵗ r. Arrivals that are
/// stationary in operational time have the rate r(t) times their own in clock time, and keep their
/// bursts. Time 0 is a Monday at 00:00. A cycle has 1 to 28 days of 1 to 1,440 steps.
///
/// Feldman, Mandelbaum, Massey and Whitt, "Staffing of Time-Varying Queues to Achieve Time-Stable
/// Performance", has the same for Poisson arrivals.
#[derive(Clone, Debug)]
pub struct Cycle {
    spec: CycleSpec,
    step: f64,
    /// r(t) in each step of the period.
    speeds: Vec<f64>,
    /// Λ(t) at the start of each step.
    elapsed: Vec<f64>,
    /// For each step of a day, with a mean of 1 over the arrivals.
    size_factors: Vec<f64>,
}

impl Cycle {
    /// Checks the description.
    pub fn new(spec: CycleSpec) -> Result<Self, ModelError> {
        let within = |name, count: usize, max, expected| {
            require((1..=max).contains(&count), name, count as f64, expected)
        };
        within(
            "the number of days",
            spec.days.len(),
            MAX_DAYS,
            "from 1 to 28",
        )?;
        within(
            "the number of kinds of day",
            spec.rates.len(),
            MAX_DAYS,
            "from 1 to 28",
        )?;
        let steps = spec.rates[0].len();
        within(
            "the number of rates in a day",
            steps,
            MAX_STEPS_A_DAY,
            "from 1 to 1,440",
        )?;
        for (row, number) in spec.rates.iter().zip(1..) {
            require_length(&format!("row {number} of the rates"), row.len(), steps)?;
            (row.iter()).try_for_each(|&rate| non_negative("a rate", rate).map(drop))?;
        }
        let mut speeds = Vec::new();
        for &kind in &spec.days {
            let expected = "a row of the rates, counted from 0";
            require(
                kind < spec.rates.len(),
                "a kind of day",
                kind as f64,
                expected,
            )?;
            speeds.extend(&spec.rates[kind]);
        }
        let mean = positive(
            "the mean rate",
            speeds.iter().sum::<f64>() / speeds.len() as f64,
        )?;
        speeds.iter_mut().for_each(|speed| *speed /= mean);
        let step = DAY / steps as f64;
        let running =
            |total: &mut f64, speed: &f64| Some(std::mem::replace(total, *total + speed * step));
        Ok(Self {
            elapsed: speeds.iter().scan(0.0, running).collect(),
            size_factors: size_factors(&spec.sizes, &speeds, steps)?,
            spec,
            step,
            speeds,
        })
    }

    pub fn spec(&self) -> &CycleSpec {
        &self.spec
    }

    /// Seconds until it repeats.
    pub fn period(&self) -> f64 {
        self.spec.days.len() as f64 * DAY
    }

    /// The rate at this time, over the mean rate.
    pub fn speed_at(&self, time: f64) -> f64 {
        self.speeds[self.step_at(time)]
    }

    /// The mean size at this time, over the mean size.
    pub fn size_factor_at(&self, time: f64) -> f64 {
        self.size_factors[self.step_at(time) % self.size_factors.len()]
    }

    /// Λ(t).
    pub fn operational_time(&self, time: f64) -> f64 {
        let (within, index) = (time.rem_euclid(self.period()), self.step_at(time));
        let in_step = within - index as f64 * self.step;
        (time - within) + self.elapsed[index] + in_step * self.speeds[index]
    }

    /// Arrivals in operational time as arrivals in clock time, with the first at time 0.
    pub fn apply(&self, arrivals: impl Iterator<Item = Arrival>) -> impl Iterator<Item = Arrival> {
        let (mut index, mut seconds_left) = (0, self.step);
        arrivals.map(move |Arrival { size, gap }| {
            let size = size * self.size_factors[index % self.size_factors.len()];
            // A whole period is as long in either time.
            let mut rest = if gap < self.period() {
                gap
            } else {
                gap % self.period()
            };
            let mut gap = gap - rest;
            while rest >= seconds_left * self.speeds[index] {
                rest -= seconds_left * self.speeds[index];
                gap += seconds_left;
                (index, seconds_left) = ((index + 1) % self.speeds.len(), self.step);
            }
            let last = rest / self.speeds[index];
            seconds_left -= last;
            Arrival {
                size,
                gap: gap + last,
            }
        })
    }

    fn step_at(&self, time: f64) -> usize {
        ((time.rem_euclid(self.period()) / self.step) as usize).min(self.speeds.len() - 1)
    }
}

fn size_factors(sizes: &[f64], speeds: &[f64], steps: usize) -> Result<Vec<f64>, ModelError> {
    if sizes.is_empty() {
        return Ok(vec![1.0]);
    }
    require_length("the sizes", sizes.len(), steps)?;
    (sizes.iter()).try_for_each(|&size| positive("a size", size).map(drop))?;
    let weighted = speeds.iter().zip(sizes.iter().cycle());
    let mean = weighted.map(|(speed, size)| speed * size).sum::<f64>() / speeds.len() as f64;
    Ok(sizes.iter().map(|size| size / mean).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstlab_numeric::assert_close;

    fn spec() -> CycleSpec {
        CycleSpec {
            days: vec![0, 0, 1],
            rates: vec![vec![1.0, 5.0, 0.0, 2.0], vec![0.0, 1.0, 1.0, 0.5]],
            sizes: vec![1.0, 2.0, 1.0, 4.0],
        }
    }

    #[test]
    fn operational_time_undoes_the_cycle() {
        let cycle = Cycle::new(spec()).unwrap();
        let gaps = [0.0, 700.0, 31_000.0, 5.5 * DAY]
            .into_iter()
            .cycle()
            .take(99);
        let plain = gaps.clone().map(|gap| Arrival { size: 1.0, gap });
        let (mut clock, mut operational) = (0.0, 1.0);
        for (arrival, gap) in cycle.apply(plain).zip(gaps) {
            assert_close(arrival.size, cycle.size_factor_at(clock), 1e-12);
            (clock, operational) = (clock + arrival.gap, operational + gap);
            assert_close(1.0 + cycle.operational_time(clock), operational, 1e-12);
            assert!(cycle.speed_at(clock) > 0.0);
        }
    }

    #[test]
    fn a_wrong_description_is_refused_with_its_value() {
        let refusal = |change: fn(&mut CycleSpec)| {
            let mut spec = spec();
            change(&mut spec);
            Cycle::new(spec).unwrap_err().to_string()
        };
        assert!(refusal(|it| it.days[1] = 2).starts_with("a kind of day is 2"));
        assert!(refusal(|it| it.rates[1].clear()).starts_with("row 2 of the rates has 0"));
        assert!(refusal(|it| it.rates = vec![vec![0.0]; 2]).starts_with("the mean rate is 0"));
        assert!(refusal(|it| it.sizes[0] = -1.0).starts_with("a size is -1"));
        assert!(refusal(|it| it.rates.clear()).contains("kinds of day is 0"));
    }
}
