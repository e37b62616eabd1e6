//! Heffes and Lucantoni's MMPP(2), as in section 4.4 of Adeyemo, "Modeling a superposition of
//! renewal processes by a MMPP".

use crate::dispersion::{LongRun, rise, scale_at};
use crate::options::FitOptions;
use crate::refusal::Refusal;
use burstlab_model::{CountMoments, Mmpp2};
use burstlab_stats::Measurements;

pub(super) fn fit(measurements: &Measurements, options: &FitOptions) -> Result<Mmpp2, Refusal> {
    let long_run = LongRun::measure(measurements, options.t_limit)?;
    let at_t1 = long_run.knee(measurements, "t1", options.t1)?;
    let at_t2 = match options.t2 {
        Some(window) => scale_at(measurements, "t2", window)?.counts,
        None => at_t1,
    };
    Ok(matching(long_run, &at_t1, &at_t2))
}

/// Eq. 18 in cumulants, which cancel less. The asymmetry of the rates is the paper's K / d.
fn matching(long_run: LongRun, at_t1: &CountMoments, at_t2: &CountMoments) -> Mmpp2 {
    let switching = long_run.switching(at_t1);
    let switches = switching * at_t2.width;
    let from_mean_and_variance = at_t2.mean * (1.0 + 3.0 * long_run.excess * rise(switches));
    // How much of the rate's third moment survives averaging over the window.
    let surviving = match switches {
        ..1e-3 => 1.0 - 0.5 * switches,
        _ => {
            let decayed = (-switches).exp_m1();
            6.0 * (switches * (2.0 + decayed) + 2.0 * decayed) / switches.powi(3)
        }
    };
    let rate_third = (at_t2.third - from_mean_and_variance) / (surviving * at_t2.width.powi(3));
    long_run.mmpp(switching, rate_third / long_run.rate_variance(switching))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dispersion::reference::{LONG_RUN, assert_recovered, counts};
    use burstlab_numeric::assert_close;

    #[test]
    fn exact_statistics_give_the_true_parameters() {
        assert_recovered(matching(LONG_RUN, &counts(), &counts()));
    }

    #[test]
    fn a_skew_that_needs_a_negative_rate_gives_a_silent_state() {
        let skewed = CountMoments {
            third: -1e4,
            ..counts()
        };
        let fitted = matching(LONG_RUN, &counts(), &skewed);
        assert_eq!(fitted.rates[1], 0.0);
        assert_close(fitted.model().unwrap().mean_gap(), 0.5, 1e-12);
    }
}
