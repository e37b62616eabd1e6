//! Reasons to doubt an answer: how the trace differs from itself, and what it cannot show.

use std::error::Error;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::findings::Findings;
use crate::Staged;
use burstlab_fit::{ErrorFactor, FitOptions, Method, ReplayBaseline, SCORED_LOADS, fitting};
use burstlab_numeric::units::{format_count, format_digits, format_number, format_time};
use burstlab_queue::QueueResult;
use burstlab_stats::{Measurements, counts_per_interval};
use burstlab_trace::Trace;
use burstlab_work::Progress;

/// Beyond either of these, a model should not be relied on.
const POOR: ErrorFactor = ErrorFactor {
    typical: 1.5,
    worst: 2.5,
};
/// A trace shows a probability only if it holds this many of the events.
pub(super) const MIN_EVENTS: f64 = 10.0;

/// The recommended method tried on traffic that it was not fitted to. Each half is taken at its
/// own mean rate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Holdout {
    /// A fit to the first half, against the replay of the second.
    pub fitted: ErrorFactor,
    /// The replay of the first half, against that of the second.
    pub replays: ErrorFactor,
}

impl Holdout {
    pub(super) fn testing(
        trace: &Trace,
        method: Method,
        options: &FitOptions,
        seed: u64,
        progress: Progress,
    ) -> Staged<'static, Result<Self, String>> {
        let start = || -> Result<_, Box<dyn Error>> {
            let middle = trace.arrivals() / 2;

            let later =
                ReplayBaseline::at_loads(&trace.slice(middle..trace.arrivals())?, &SCORED_LOADS)?;
            let first = Arc::new(Measurements::new(trace.slice(0..middle)?));
            let earlier = ReplayBaseline::at_loads(first.trace(), &SCORED_LOADS)?;
            let replays = ErrorFactor::between(earlier.replays.iter().zip(&later.replays));
            Ok(
                fitting(method, first, options, seed, progress).and_then(
                    move |model| match model {
                        Ok(model) => later.missing(&model).widen().map(move |fitted| {
                            Ok(Self {
                                fitted: fitted.map_err(|error| error.to_string())?,
                                replays,
                            })
                        }),
                        Err(refusal) => Staged::Finished(Err(refusal.0)),
                    },
                ),
            )
        };
        Staged::unless_refused(start().map_err(|error| error.to_string()))
    }
}

pub(super) fn is_poor(miss: ErrorFactor) -> bool {
    miss.typical > POOR.typical || miss.worst > POOR.worst
}

/// About the traffic itself.
pub(super) fn drift(measurements: &Measurements) -> Option<String> {
    const DAY: f64 = 86_400.0;
    const NOTABLE_RATIO: f64 = 1.3;
    let (trace, duration) = (measurements.trace(), measurements.summary().duration);
    let extremes = |counts: &[f64]| {
        let [least, most] =
            [f64::min, f64::max].map(|pick| counts.iter().copied().reduce(pick).unwrap_or(0.0));
        // Far enough apart that chance among gaps this variable would not explain it.
        let is_clear =
            most - least > 5.0 * ((most + least) * measurements.summary().scv.max(1.0)).sqrt();
        (is_clear && most > NOTABLE_RATIO * least).then_some([least, most])
    };
    let advice = "The models treat that as chance. To size for the peak, study only the busiest stretch (on the page, drag across the timeline; the command has --from and --to)";
    if (1.9..1e4).contains(&(duration / DAY)) {
        let counts = counts_per_interval(trace, DAY / 6.0);
        let by_time_of_day: Vec<f64> = (0..6)
            .map(|part| counts.chunks_exact(6).map(|day| f64::from(day[part])).sum())
            .collect();
        if let Some([least, most]) = extremes(&by_time_of_day) {
            let share = format_digits(100.0 * least / most, 2);
            return Some(format!(
                "The traffic has a daily cycle: its quietest four hours of the day carry {share}% as much as its busiest. {advice}."
            ));
        }
    }
    let quarters: Vec<f64> = counts_per_interval(trace, duration / 4.0)
        .into_iter()
        .map(f64::from)
        .collect();
    let [least, most] = extremes(&quarters)?.map(|count| format_number(4.0 * count / duration));
    Some(format!(
        "The rate has a trend or a slow swing: over quarters of the trace it runs from {least} to {most} arrivals a second. {advice}."
    ))
}

/// About the queue that was asked for.
pub(super) fn queue_warnings(measurements: &Measurements, replay: &QueueResult) -> Vec<String> {
    [
        coarse_clock(measurements, replay),
        too_short(measurements, replay),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn coarse_clock(measurements: &Measurements, replay: &QueueResult) -> Option<String> {
    let bins = measurements.bins();
    let total = measurements.trace().gaps().len() as f64;
    let (ties, rest) = bins
        .bins()
        .split_first()
        .filter(|(first, _)| first.most == 0.0)?;
    // Stray short gaps, as when a coarse clock is printed with more digits, do not set the tick.
    let mut seen = 0.0;
    let tick = rest.iter().find(|bin| {
        seen += bin.weight;
        seen > 0.2 * (total - ties.weight)
    })?;
    let is_lattice = tick.most - tick.least < 0.02 * tick.most;
    (is_lattice && ties.weight > 0.01 * total && tick.least > replay.mean_service).then(|| {
        format!(
            "The clock ticks every {}, which is longer than the service time of {}, and {}% of arrivals share a timestamp with the one before. \
             They queue here as if they had come together, which may overstate the waits. Record finer times, or spread the ties over the tick (on the page, change how the file is read; the command has --spread-ties).",
            format_time(tick.mean),
            format_time(replay.mean_service),
            format_digits(100.0 * ties.weight / total, 2)
        )
    })
}

fn too_short(measurements: &Measurements, replay: &QueueResult) -> Option<String> {
    const MIN_ARRIVALS: usize = 1000;
    const LARGEST_SHARE: f64 = 0.05;
    let summary = measurements.summary();
    if summary.arrivals < MIN_ARRIVALS {
        return Some(format!(
            "The trace has only {} arrivals, so its 99th percentile rests on a handful of them. Record {} or more.",
            summary.arrivals,
            format_count(10 * MIN_ARRIVALS as u64)
        ));
    }
    let draining = replay.tail.last()?.at / (1.0 - replay.load);
    (replay.load < 1.0 && replay.loss == 0.0 && draining > LARGEST_SHARE * summary.duration).then(|| {
        format!(
            "The trace is too short for load {}: at the mean rate its largest backlog takes {} to drain, and the whole trace lasts {}. \
             The waits rest on one or two such episodes. Record for {} or more, or ask about a lower load.",
            format_number(replay.load),
            format_time(draining),
            format_time(summary.duration),
            format_time(draining / LARGEST_SHARE)
        )
    })
}

pub(super) fn poor_models(findings: &Findings) -> Option<String> {
    let miss = findings.trusted()?.assessed()?.miss;
    is_poor(miss).then(|| {
        format!(
            "No model is good: the best misses the trace's waits by a factor of {} typically and {} at worst. Rely on the replay, and not on any model beyond it.",
            format_number(miss.typical),
            format_number(miss.worst)
        )
    })
}

pub(super) fn all_warnings(findings: &Findings) -> Vec<String> {
    let of_queue = findings
        .replayed()
        .map(|replay| queue_warnings(&findings.measurements, replay));
    findings
        .drift
        .clone()
        .into_iter()
        .chain(poor_models(findings))
        .chain(of_queue.unwrap_or_default())
        .collect()
}
