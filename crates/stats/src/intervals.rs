//! The index of dispersion for intervals (IDI): the variance of a sum of k gaps, over k squared
//! mean gaps. It starts at the SCV and has the same limit as the IDC.

use burstlab_model::Model;
use burstlab_trace::Trace;

/// Over every run of `span` gaps, or over about a million of them spread evenly.
pub fn interval_dispersion(trace: &Trace, span: usize) -> f64 {
    let (times, mean) = (trace.times(), trace.mean_gap() * 1e9);
    let runs = times.len().saturating_sub(span);
    // An odd stride, as even ones fall in step with more kinds of periodic traffic.
    let starts = (0..runs).step_by((runs >> 20) | 1);
    let count = starts.len() as f64;
    let deviation =
        |start: usize| times[start + span].abs_diff(times[start]) as f64 / mean - span as f64;
    starts.map(|start| deviation(start).powi(2)).sum::<f64>() / count / span as f64
}

/// A model's, for spans in rising order. The work grows with the longest.
pub fn model_interval_dispersion(model: &Model, spans: &[usize]) -> Vec<f64> {
    let lags: Vec<usize> = (1..spans.last().copied().unwrap_or(0)).collect();
    let correlations = model.autocorrelation(&lags);
    let scv = model.gap_variance() / model.mean_gap().powi(2);
    let at = |&span: &usize| {
        let weighted = (1..span).map(|lag| correlations[lag - 1] * (span - lag) as f64);
        scv * (1.0 + 2.0 * weighted.sum::<f64>() / span as f64)
    };
    spans.iter().map(at).collect()
}
