//! Self-similar traffic: arrivals whose rate is fractional Gaussian noise.

use std::f64::consts::{SQRT_2, TAU};
use std::fmt;
use std::sync::OnceLock;

use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::error::{ModelError, positive, require};
use crate::process::{Arrival, Arrivals, GapStatistics, Process};
use crate::sample::GapSample;
use burstlab_numeric::fractional::{FractionalNoise, correlation};
use burstlab_numeric::random::Random;

/// The noise is exact within runs of this many intervals, and independent between them.
const RUN: usize = 1 << 16;

/// The unchecked description of [`SelfSimilar`] traffic.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SelfSimilarSpec {
    /// Mean arrivals a second. An interval holds from 0.01 to 1e9 on average.
    pub rate: f64,
    /// The Hurst parameter H, from 0.01 to 0.99. Above 0.5 the rate is long-range dependent.
    pub hurst: f64,
    /// The noise's standard deviation over its mean, from 0 to 10.
    pub variation: f64,
    /// Seconds for which each value of the noise holds.
    pub interval: f64,
}

/// Arrivals whose rate in interval k is proportional to max(1 + `variation` Zₖ, 0), where Z is
/// fractional Gaussian noise. The rates are scaled to keep the mean.
///
/// Within an interval arrivals are evenly spaced, so counts follow the noise to within one. The
/// noise is exact within runs of 65,536 intervals, and independent between runs.
pub struct SelfSimilar {
    spec: SelfSimilarSpec,
    noise: OnceLock<FractionalNoise>,
    sample: OnceLock<GapSample>,
}

impl fmt::Debug for SelfSimilar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.spec.fmt(out)
    }
}

impl SelfSimilar {
    /// Checks the description.
    pub fn new(spec: SelfSimilarSpec) -> Result<Self, ModelError> {
        let SelfSimilarSpec {
            rate,
            hurst,
            variation,
            interval,
        } = spec;
        let each = positive("the rate", rate)? * positive("the interval", interval)?;
        require(
            (0.01..=1e9).contains(&each),
            "the rate times the interval",
            each,
            "from 0.01 to 1e9 arrivals",
        )?;
        require(
            (0.01..=0.99).contains(&hurst),
            "the Hurst parameter",
            hurst,
            "from 0.01 to 0.99",
        )?;
        require(
            (0.0..=10.0).contains(&variation),
            "the variation",
            variation,
            "from 0 to 10",
        )?;
        Ok(Self {
            spec,
            noise: OnceLock::new(),
            sample: OnceLock::new(),
        })
    }

    pub fn spec(&self) -> SelfSimilarSpec {
        self.spec
    }

    fn arrivals_per_interval(&self) -> f64 {
        self.spec.rate * self.spec.interval
    }

    /// The wait from a random instant to the first arrival, and endless arrivals from there.
    pub(crate) fn after_instant(&self, mut random: Random) -> (f64, Arrivals<'_>) {
        let SelfSimilarSpec {
            rate,
            hurst,
            variation,
            interval,
        } = self.spec;
        let noise = self.noise.get_or_init(|| FractionalNoise::new(hurst, RUN));
        let [phase, arrivals]: [f64; 2] = random.random();
        let scale = rate / mean_above_zero(variation);
        let mut rates = std::iter::repeat_with(move || noise.draw(&mut random))
            .flatten()
            .map(move |value| scale * (1.0 + variation * f64::from(value)).max(0.0));
        let (mut rate, mut left) = (rates.next().unwrap_or(rate), interval * (1.0 - phase));
        // The time in which the rate adds up to so many arrivals.
        let mut time_for = move |mut arrivals: f64| {
            let mut gap = 0.0;
            while rate * left <= arrivals {
                (gap, arrivals) = (gap + left, arrivals - rate * left);
                (rate, left) = (rates.next().unwrap_or(scale), interval);
            }
            left -= arrivals / rate;
            gap + arrivals / rate
        };
        let wait = time_for(arrivals);
        (
            wait,
            Box::new(std::iter::repeat_with(move || Arrival {
                size: 0.0,
                gap: time_for(1.0),
            })),
        )
    }
}

impl Process for SelfSimilar {
    fn state_count(&self) -> usize {
        0
    }

    fn gaps(&self) -> &dyn GapStatistics {
        self.sample.get_or_init(|| GapSample::draw(self))
    }

    /// The arrivals until the noise's correlation is below 0.05, as it never reaches 0.
    fn memory(&self) -> f64 {
        let faded = (0..RUN.ilog2())
            .map(|power| 1 << power)
            .find(|&lag| correlation(self.spec.hurst, lag) < 0.05);
        faded.unwrap_or(RUN) as f64 * self.arrivals_per_interval()
    }

    fn cost_per_arrival(&self) -> f64 {
        1.0 + 5.0 / self.arrivals_per_interval()
    }

    fn boxed_arrivals(&self, random: Random) -> Arrivals<'_> {
        self.after_instant(random).1
    }

    fn mean_gap(&self) -> f64 {
        self.spec.rate.recip()
    }
}

/// E max(1 + `deviation` Z, 0) for a standard normal Z.
fn mean_above_zero(deviation: f64) -> f64 {
    let z = deviation.recip();
    0.5 * libm::erfc(-z / SQRT_2) + deviation * libm::exp(-0.5 * z * z) / TAU.sqrt()
}
