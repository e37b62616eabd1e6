//! Curves of the gaps between arrivals.

use super::subject::Subject;
use super::{Curve, whole};
use crate::view::{Axis, Chart};
use burstlab_numeric::log_spaced_integers;
use burstlab_stats::{
    LocalCorrelation, Measurements, interval_dispersion, model_interval_dispersion,
};

const LONGEST_SPAN: usize = 8192;
const MAX_THRESHOLDS: usize = 64;

/// So that rounding cannot put a gap of exactly x on the wrong side.
fn just_above(gaps: &[f64]) -> Vec<f64> {
    gaps.iter().map(|gap| gap * (1.0 + 1e-9)).collect()
}

pub(super) fn distribution(measured: (&Measurements, &str)) -> Curve {
    let caption = "The share of gaps between arrivals that are longer than each length.";
    let axes = [Axis::log("Gap x", "s"), Axis::log("P(gap > x)", "")];
    let measure = |measurements: &Measurements| {
        let bins = measurements.bins().bins();
        let total = measurements.trace().gaps().len() as f64;
        let mut longer = total;
        let points = bins[..bins.len() - 1].iter().map(|bin| {
            longer -= bin.weight;
            [bin.most, longer / total]
        });
        points.collect()
    };
    let chart = Chart::new("gaps", "Gap distribution", caption, axes, Vec::new());
    Curve::new(measured, chart, measure, |subject, gaps| {
        Some(subject.model.gap_survivals(&just_above(gaps)))
    })
}

pub(super) fn autocorrelation(measured: (&Measurements, &str)) -> Curve {
    let caption = "How alike gaps are, so many arrivals apart. Even a little, if it lasts, makes queues long.";
    let axes = [
        Axis::log("Lag", "arrivals"),
        Axis::linear("Correlation", ""),
    ];
    let measure = |measurements: &Measurements| {
        let correlations = measurements.autocorrelation();
        let lags = log_spaced_integers(correlations.len() - 1, 70).into_iter();
        lags.map(|lag| [lag as f64, correlations[lag]]).collect()
    };
    let chart = Chart::new(
        "autocorrelation",
        "Autocorrelation of gaps",
        caption,
        axes,
        Vec::new(),
    );
    Curve::new(measured, chart, measure, |subject, lags| {
        Some(subject.model.autocorrelation(&whole(lags)))
    })
}

/// ρ₁(x), ρ₂(x) and h(x).
pub(super) fn local_correlations(measured: (&Measurements, &str)) -> Vec<Curve> {
    let curve = |id, title, symbol, caption: &str, read: fn(&LocalCorrelation) -> f64| {
        let measure = move |measurements: &Measurements| {
            let all = measurements.local_correlations();
            let shown = all.iter().step_by(all.len() / MAX_THRESHOLDS + 1);
            shown.map(|local| [local.threshold, read(local)]).collect()
        };
        let theory = move |subject: &Subject, thresholds: &[f64]| {
            Some(
                subject
                    .local(&just_above(thresholds))?
                    .iter()
                    .map(read)
                    .collect(),
            )
        };
        let axes = [Axis::log("Gap x", "s"), Axis::linear(symbol, "")];
        Curve::new(
            measured,
            Chart::new(id, title, caption, axes, Vec::new()),
            measure,
            theory,
        )
    };
    vec![
        curve(
            "local-1",
            "First local correlation",
            "ρ₁(x)",
            "How much a gap of at most x foretells that the next is too. Independent gaps have 0.",
            |local| local.first,
        ),
        curve(
            "local-2",
            "Second local correlation",
            "ρ₂(x)",
            "The same for the gap after the next.",
            |local| local.second,
        ),
        curve(
            "triples",
            "Three short gaps in a row",
            "h(x)",
            "The probability that three gaps in a row are all at most x.",
            |local| local.triple,
        ),
    ]
}

pub(super) fn interval_index(measured: (&Measurements, &str)) -> Curve {
    let caption = "The variance of a sum of k gaps, over k squared mean gaps. It is level for independent gaps.";
    let axes = [Axis::log("Gaps summed, k", ""), Axis::log("IDI", "")];
    let measure = |measurements: &Measurements| {
        let trace = measurements.trace();
        let spans = log_spaced_integers((trace.arrivals() / 10).min(LONGEST_SPAN), 20).into_iter();
        spans
            .map(|span| [span as f64, interval_dispersion(trace, span)])
            .collect()
    };
    let theory = |subject: &Subject, spans: &[f64]| {
        let is_quick = subject.model.has_theory() && subject.is_small();
        is_quick.then(|| model_interval_dispersion(subject.model, &whole(spans)))
    };
    let chart = Chart::new(
        "idi",
        "Index of dispersion for intervals",
        caption,
        axes,
        Vec::new(),
    );
    Curve::new(measured, chart, measure, theory)
}
