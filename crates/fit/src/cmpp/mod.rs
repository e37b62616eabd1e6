//! The circulant-modulated Poisson process in section 3.1 of Nogueira, Salvador and Valadas,
//! "Fitting Algorithms for MMPP ATM Traffic Models". docs/methods.md lists where it departs.

mod circulant;
mod levels;
mod phases;
mod prony;

use crate::dispersion::{LongRun, MIN_ARRIVALS, too_brief};
use crate::options::FitOptions;
use crate::refusal::Refusal;
use burstlab_model::{Map, MapSpec};
use burstlab_numeric::units::{format_number, format_time};
use burstlab_stats::{Measurements, RateProfile};
use circulant::Layout;
use prony::Exponential;

pub(super) fn fit(measurements: &Measurements, options: &FitOptions) -> Result<Map, Refusal> {
    Refusal::require_arrivals(measurements, MIN_ARRIVALS)?;
    let profile = &match options.rate_interval {
        Some(interval) => RateProfile::of(measurements.trace(), interval).ok_or_else(|| {
            Refusal(format!(
                "the rate interval is {}, but must be from the mean gap of {} to a tenth of the trace's {}",
                format_time(interval),
                format_time(measurements.summary().mean_gap),
                format_time(measurements.summary().duration)
            ))
        })?,
        None => {
            LongRun::measure(measurements, None)?;
            measurements.rate().ok_or_else(|| too_brief(measurements))?.clone()
        }
    };
    let covariances = covariances(profile)?;
    let levels = levels::equally_likely(profile, options.cmpp_states);
    // Few states cannot hold many time scales; a single one always fits.
    let mut attempts = (1..=options.exponentials).rev();
    let built = attempts
        .find_map(|max_terms| build(&prony::exponentials(&covariances, max_terms), &levels));
    let (jumps, rates) = built.ok_or_else(|| uncorrelated(profile))?;
    let mean_gap = measurements.summary().mean_gap;
    Ok(Map::new(MapSpec::Circulant {
        jumps: jumps.iter().map(|jump| jump / profile.interval).collect(),
        rates: rates.iter().map(|rate| rate / mean_gap).collect(),
    })?)
}

/// The rate's autocovariance in squared mean rates, for as long as it stands out from noise.
/// Lag 0 is without the Poisson noise of counting, which the model adds of itself.
fn covariances(profile: &RateProfile) -> Result<Vec<f64>, Refusal> {
    let variance = (profile.deviation / profile.mean).powi(2);
    let counting = 1.0 / (profile.mean * profile.interval);
    if variance <= counting {
        return Err(Refusal(format!(
            "the counts vary no more than Poisson's: their index of dispersion (IDC) over {} is {}, and the model needs it above 1",
            format_time(profile.interval),
            format_number(variance / counting)
        )));
    }
    let noise = (profile.intervals as f64).sqrt().recip();
    let correlations = &profile.autocorrelation;
    if correlations[1] < 3.0 * noise {
        return Err(uncorrelated(profile));
    }
    let faded = correlations
        .iter()
        .position(|&correlation| correlation < noise);
    let lags = faded.map_or(usize::MAX, |lag| 2 * lag + 4);
    let mut covariances: Vec<f64> = correlations
        .iter()
        .take(lags)
        .map(|one| one * variance)
        .collect();
    covariances[0] -= counting;
    Ok(covariances)
}

fn uncorrelated(profile: &RateProfile) -> Refusal {
    Refusal(format!(
        "the rate shows no positive correlation: it is {} from one interval of {} to the next",
        format_number(profile.autocorrelation[1]),
        format_time(profile.interval)
    ))
}

/// The jumps per interval and the rates in mean rates, for the layout that best matches `levels`
/// among those that have a generator.
fn build(exponentials: &[Exponential], levels: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
    if exponentials.is_empty() {
        return None;
    }
    let matcher = phases::Matcher::new(exponentials, levels);
    let nested = Layout::nested(levels.len(), exponentials.len()).into_iter();
    let mut matched: Vec<_> = nested
        .map(|layout| (matcher.rates(&layout), layout))
        .collect();
    matched.sort_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
    let mut matched = matched.into_iter();
    let best = matched.find_map(|(found, layout)| Some((layout.jumps(exponentials)?, found.rates)));
    best.or_else(|| {
        let layout = Layout::searched(levels.len(), exponentials)?;
        // A few cosines that stay above 0 cannot vary as much as bursty traffic does.
        let found = Some(matcher.rates(&layout)).filter(|found| found.lost_share < 0.02)?;
        Some((layout.jumps(exponentials)?, found.rates))
    })
}
