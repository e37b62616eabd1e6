//! What the fits to the index of dispersion for counts (IDC) share. Equations are those of
//! Adeyemo, "Modeling a superposition of renewal processes by a MMPP".

use crate::refusal::Refusal;
use burstlab_model::{CountMoments, Mmpp2};
use burstlab_numeric::search::first_true;
use burstlab_numeric::units::{format_number, format_time};
use burstlab_stats::{CountScale, Measurements, Plateau};

pub(super) const MIN_ARRIVALS: usize = 200;

/// The mean rate and the IDC's limit, which every such fit keeps.
#[derive(Clone, Copy, Debug)]
pub(super) struct LongRun {
    pub rate: f64,
    /// I∞ − 1.
    pub excess: f64,
}

impl LongRun {
    pub fn measure(measurements: &Measurements, window: Option<f64>) -> Result<Self, Refusal> {
        Refusal::require_arrivals(measurements, MIN_ARRIVALS)?;
        let plateau = match window {
            Some(window) => scale_at(measurements, "the limit's window", window)?.into(),
            None => measurements
                .plateau()
                .ok_or_else(|| too_brief(measurements))?,
        };
        let Plateau { dispersion, .. } = plateau;
        if !plateau.is_bursty() {
            return Err(Refusal(format!(
                "the counts vary no more than Poisson's: their index of dispersion (IDC) levels off at {}, \
                 and the model needs it clearly above 1",
                format_number(dispersion)
            )));
        }
        Ok(Self {
            rate: measurements.summary().mean_gap.recip(),
            excess: dispersion - 1.0,
        })
    }

    /// The counts from which the switching rate is read: at the window given, or else at the
    /// first where the IDC is half-way to its limit, as it says most about the rate there.
    pub fn knee(
        self,
        measurements: &Measurements,
        name: &str,
        window: Option<f64>,
    ) -> Result<CountMoments, Refusal> {
        let Some(window) = window else {
            let mut counts = measurements.scales().iter().map(|scale| scale.counts);
            let half_way = counts.find(|counts| self.fraction_risen(counts) >= 0.5);
            return half_way.ok_or_else(|| too_brief(measurements));
        };
        let counts = scale_at(measurements, name, window)?.counts;
        match self.fraction_risen(&counts) {
            fraction_risen if fraction_risen > 0.0 && fraction_risen < 1.0 => Ok(counts),
            _ => Err(Refusal(format!(
                "the IDC at {name} = {} is {}, and must lie between 1 and its limit of {}",
                format_time(window),
                format_number(counts.dispersion()),
                format_number(1.0 + self.excess)
            ))),
        }
    }

    /// The share of the way from 1 to its limit that the IDC has come.
    pub fn fraction_risen(self, counts: &CountMoments) -> f64 {
        (counts.dispersion() - 1.0) / self.excess
    }

    /// r₁ + r₂, from the IDC at one window (eqs. 3 and 12).
    pub fn switching(self, counts: &CountMoments) -> f64 {
        // Batches make the IDC level from the start; the chain is then merely very fast.
        let fraction_risen = self.fraction_risen(counts).min(0.99);
        first_true(1.0, 1e-15, |switches| rise(switches) >= fraction_risen) / counts.width
    }

    /// The variance of the modulated rate (eq. 11).
    pub fn rate_variance(self, switching: f64) -> f64 {
        0.5 * self.excess * self.rate * switching
    }

    /// The MMPP(2) whose rates lie `asymmetry` further above the mean than below it. Where that
    /// needs a negative rate, it is the nearest valid model, which is silent in one state.
    pub fn mmpp(self, switching: f64, asymmetry: f64) -> Mmpp2 {
        let variance = self.rate_variance(switching);
        let distance = (asymmetry * asymmetry + 4.0 * variance).sqrt();
        let below = match asymmetry > 0.0 {
            true => 2.0 * variance / (distance + asymmetry),
            false => 0.5 * (distance - asymmetry),
        };
        let below = below.min(self.rate);
        let above = variance / below;
        Mmpp2 {
            rates: [self.rate + above, self.rate - below],
            switch_rates: [above, below].map(|part| switching * part / (above + below)),
        }
    }
}

/// (IDC(t) − 1) / (I∞ − 1) for an MMPP(2), where `switches` is (r₁ + r₂) t (eq. 1).
pub(super) fn rise(switches: f64) -> f64 {
    match switches {
        ..1e-5 => switches * (0.5 - switches / 6.0),
        _ => 1.0 + (-switches).exp_m1() / switches,
    }
}

pub(super) fn scale_at(
    measurements: &Measurements,
    name: &str,
    window: f64,
) -> Result<CountScale, Refusal> {
    CountScale::of(measurements.trace(), window).ok_or_else(|| {
        Refusal(format!(
            "{name} is {}, but must fit 10 times into the trace's {}",
            format_time(window),
            format_time(measurements.summary().duration)
        ))
    })
}

/// Refuses gaps whose squared coefficient of variation could be Poisson's, or is below it.
pub(super) fn variable_gaps(measurements: &Measurements) -> Result<f64, Refusal> {
    Refusal::require_arrivals(measurements, MIN_ARRIVALS)?;
    let summary = measurements.summary();
    // Three standard errors of the SCV of exponential gaps.
    let threshold = 1.0 + 6.0 / (summary.arrivals as f64).sqrt();
    match summary.scv > threshold {
        true => Ok(summary.scv),
        false => Err(Refusal(format!(
            "the gaps vary no more than Poisson's: their SCV is {}, and an MMPP(2) needs it clearly above 1",
            format_number(summary.scv)
        ))),
    }
}

pub(super) fn too_brief(measurements: &Measurements) -> Refusal {
    Refusal(format!(
        "the trace lasts {}, too few ticks of its clock to show how counts vary",
        format_time(measurements.summary().duration)
    ))
}

#[cfg(test)]
pub(super) mod reference {
    use super::*;
    use burstlab_numeric::assert_close;

    /// The long run of the MMPP(2) with λ = (5, 1) and r = (0.3, 0.1).
    pub const LONG_RUN: LongRun = LongRun {
        rate: 2.0,
        excess: 7.5,
    };

    /// Its counts over 2.5 s, from the IDC and the third factorial moment there.
    pub fn counts() -> CountMoments {
        let (mean, variance) = (5.0, 5.0 * 3.75909580878581);
        CountMoments {
            width: 2.5,
            mean,
            variance,
            third: 390.228742635745
                - 3.0 * (mean - 1.0) * variance
                - mean * (mean - 1.0) * (mean - 2.0),
        }
    }

    #[track_caller]
    pub fn assert_recovered(fitted: Mmpp2) {
        let found = fitted.rates.into_iter().chain(fitted.switch_rates);
        for (found, truth) in found.zip([5.0, 1.0, 0.3, 0.1]) {
            assert_close(found, truth, 1e-8);
        }
    }
}
