//! How much more than a trace needed its next stretch is likely to need.
//!
//! A stationary model's own interval is far too narrow for this, as real traffic drifts. So the
//! headroom comes from the trace's own changes, with weights calibrated on real traces.
//! docs/plan.md has the method and how often it holds.

use crate::calendar::trend::Trend;
use crate::need::Sizing;

/// The need is compared across this many stretches of equally many jobs.
const STRETCHES: usize = 8;
const MIN_JOBS_A_STRETCH: usize = 10;
/// Wider variation comes from quiet stretches, which say nothing of the next peak.
const MAX_VARIATION: f64 = 0.2;
/// Variation no longer counts once the later half needs this much less, as a logarithm, than the
/// whole trace: the need already holds a peak that recent traffic is well below.
const FADED: f64 = 0.2;
/// The share of a trend's rise that is added, and the largest rise that counts. These two are not
/// calibrated, as too few real traces have a trend.
const TREND_WEIGHT: f64 = 0.25;
const MAX_RISE: f64 = 1.0;

/// The calibrated part of the rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weights {
    /// The share that is always added.
    pub margin: f64,
    /// The share added for each unit of variation.
    pub variation: f64,
}

impl Weights {
    /// As `cargo run --release --example backtests` finds them.
    pub const CALIBRATED: Self = Self {
        margin: 0.06,
        variation: 1.4,
    };
}

/// What a trace shows of how its need may change. Needs count servers as a fraction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signs {
    pub need: f64,
    /// The lowest and the highest need of any stretch. None if the trace has too few jobs to tell.
    pub stretches: Option<[f64; 2]>,
    /// The standard deviation of the logarithms of the stretches' needs, as far as it counts.
    variation: f64,
    /// Of the trend over the whole trace, as a share of the mean rate; 0 without one.
    rise: f64,
}

impl Signs {
    /// `needed` is the least capacity for all of the sizing's jobs, which span `duration` seconds.
    pub(crate) fn of(sizing: Sizing, needed: f64, trend: Option<Trend>, duration: f64) -> Self {
        let need = sizing.as_fraction(needed);
        let rise = trend.map_or(0.0, |trend| trend.slope * duration);
        if sizing.stream.indices().len() < STRETCHES * MIN_JOBS_A_STRETCH {
            return Self {
                need,
                stretches: None,
                variation: MAX_VARIATION,
                rise,
            };
        }
        let need_of = |part: Sizing| {
            part.least_capacity()
                .map_or(need, |least| part.as_fraction(least))
        };
        let needs: [f64; STRETCHES] =
            std::array::from_fn(|index| need_of(sizing.part(index, STRETCHES)));
        let mean = needs.iter().map(|it| it.ln()).sum::<f64>() / STRETCHES as f64;
        let variance =
            needs.iter().map(|it| (it.ln() - mean).powi(2)).sum::<f64>() / STRETCHES as f64;
        let recency = (1.0 + (need_of(sizing.part(1, 2)) / need).ln() / FADED).clamp(0.0, 1.0);
        Self {
            need,
            stretches: Some(
                [f64::min, f64::max].map(|pick| needs.into_iter().fold(needs[0], pick)),
            ),
            variation: variance.sqrt().min(MAX_VARIATION) * recency,
            rise,
        }
    }
}

/// Three shares of the need, which are added to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Headroom {
    pub signs: Signs,
    pub variation: f64,
    pub trend: f64,
    pub margin: f64,
}

impl Headroom {
    pub fn new(signs: Signs, weights: Weights) -> Self {
        Self {
            signs,
            variation: weights.variation * signs.variation,
            trend: TREND_WEIGHT * signs.rise.clamp(0.0, MAX_RISE),
            margin: weights.margin,
        }
    }

    /// The need with its headroom, before it is rounded up.
    pub fn capacity(self) -> f64 {
        self.signs.need * (1.0 + self.variation + self.trend + self.margin)
    }
}
