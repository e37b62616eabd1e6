//! Gusella's MMPP(2), as in section 4.3 of Adeyemo, "Modeling a superposition of renewal
//! processes by a MMPP".

use crate::dispersion::{LongRun, rise, variable_gaps};
use crate::options::FitOptions;
use crate::refusal::Refusal;
use burstlab_model::{CountMoments, Mmpp2};
use burstlab_numeric::least_squares::minimise;
use burstlab_numeric::units::format_number;
use burstlab_stats::Measurements;

/// A renewal process has its IDC's limit at its SCV. The estimate may fall this far short of it
/// before the gaps count as negatively correlated.
const RENEWAL_SLACK: f64 = 0.7;

pub(super) fn fit(measurements: &Measurements, options: &FitOptions) -> Result<Mmpp2, Refusal> {
    let scv = variable_gaps(measurements)?;
    let long_run = LongRun::measure(measurements, options.t_limit)?;
    if 1.0 + long_run.excess < RENEWAL_SLACK * scv {
        return Err(Refusal(format!(
            "the gaps show no positive correlation: the IDC levels off at {}, below their SCV of {}",
            format_number(1.0 + long_run.excess),
            format_number(scv)
        )));
    }
    let mut switching = long_run.switching(&long_run.knee(measurements, "t0", options.t0)?);
    if options.t0.is_none() {
        let reliable = measurements
            .scales()
            .iter()
            .filter(|scale| scale.is_reliable());
        let curve: Vec<CountMoments> = reliable.map(|scale| scale.counts).collect();
        switching = adjusted(long_run, switching, &curve);
    }
    Ok(matching(long_run, switching, scv))
}

/// Step (d): the rate c = r₁ + r₂ whose IDC is nearest the measured one.
fn adjusted(long_run: LongRun, start: f64, curve: &[CountMoments]) -> f64 {
    // The bound matters where the curve is level throughout, and any faster chain fits better.
    let switching = |point: &[f64]| start * point[0].clamp(-7.0, 7.0).exp();
    let residuals = |point: &[f64]| {
        let residual = |counts: &CountMoments| {
            rise(switching(point) * counts.width) - long_run.fraction_risen(counts)
        };
        curve.iter().map(residual).collect()
    };
    switching(&minimise(vec![vec![0.0]], &residuals))
}

/// Eqs. 5 and 6, by way of SCV − 1 = (I∞ − 1) a c / (λ₁λ₂ + a c), with a the mean rate.
fn matching(long_run: LongRun, switching: f64, scv: f64) -> Mmpp2 {
    let rate = long_run.rate;
    let product = rate * switching * (long_run.excess / (scv - 1.0) - 1.0);
    let asymmetry = (product + long_run.rate_variance(switching)) / rate - rate;
    long_run.mmpp(switching, asymmetry)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dispersion::reference::{LONG_RUN, assert_recovered, counts};

    #[test]
    fn exact_statistics_give_the_true_parameters() {
        let scv = 0.7586206896551726 / 0.25 - 1.0;
        let start = LONG_RUN.switching(&counts());
        assert_recovered(matching(LONG_RUN, start, scv));
        assert_recovered(matching(
            LONG_RUN,
            adjusted(LONG_RUN, 3.0 * start, &[counts()]),
            scv,
        ));
    }
}
