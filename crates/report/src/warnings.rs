//! A study's reasons for doubt, in words.

use burstlab_numeric::units::{format_count, format_digits, format_number, format_time};
use burstlab_queue::format_load;
use burstlab_study::{Drift, ReplayCaveat, TrafficFigures};

use crate::view::sentence;

/// All but those of reading the file.
pub fn all(figures: &TrafficFigures) -> impl Iterator<Item = String> {
    (of_traffic(figures).chain(poor_models(figures))).chain(of_replay(figures))
}

/// About the jobs, whatever is asked of them.
pub fn of_traffic(figures: &TrafficFigures) -> impl Iterator<Item = String> {
    (figures.workload_note.iter().map(sentence)).chain(drift(figures))
}

fn drift(figures: &TrafficFigures) -> Option<String> {
    let finding = match figures.drift? {
        Drift::DailyCycle { trough_over_peak } => format!(
            "The traffic has a daily cycle: its quietest four hours of the day carry {}% as much as its busiest",
            format_digits(100.0 * trough_over_peak, 2)
        ),
        Drift::Trend { rates } => {
            let [min, max] = rates.map(format_number);
            format!(
                "The rate has a trend or a slow swing: over quarters of the trace it runs from {min} to {max} arrivals a second"
            )
        }
    };
    Some(format!(
        "{finding}. The models treat that as chance. To size for the peak, study only the busiest stretch of time."
    ))
}

pub fn poor_models(figures: &TrafficFigures) -> Option<String> {
    let finding = match (figures.poor_error_factor(), figures.agreement()) {
        (Some(error), _) => format!(
            ": the best misses the trace's waits by a factor of {} typically and {} at worst",
            format_number(error.typical),
            format_number(error.worst)
        ),
        (None, Some(agreement)) if !agreement.is_trusted() => format!(
            " for this queue: the best misses the replay by a factor of {}",
            format_number(agreement.worst)
        ),
        (None, _) => return None,
    };
    Some(format!(
        "No model is good{finding}. Rely on the replay, and not on any model beyond it."
    ))
}

/// About the queue that was asked for.
pub fn of_replay(figures: &TrafficFigures) -> impl Iterator<Item = String> {
    figures.replay_caveats.iter().map(|caveat| match *caveat {
        ReplayCaveat::CoarseClock { tick, mean_service, tie_share } => format!(
            "The clock ticks every {}, which is longer than the service time of {}, and {}% of arrivals share a timestamp with the one before. \
             They queue here as if they had come together, which may overstate the waits. Record finer times, or spread the ties over the tick when the file is read.",
            format_time(tick),
            format_time(mean_service),
            format_digits(100.0 * tie_share, 2)
        ),
        ReplayCaveat::FewArrivals { arrivals, advised } => format!(
            "The trace has only {arrivals} arrivals, so its 99th percentile rests on a handful of them. Record {} or more.",
            format_count(advised as u64)
        ),
        ReplayCaveat::TooShort { load, draining, duration, advised } => format!(
            "The trace is too short for load {}: at the mean rate its largest backlog takes {} to drain, and the whole trace lasts {}. \
             The waits rest on one or two such episodes. Record for {} or more, or ask about a lower load.",
            format_load(load, 3),
            format_time(draining),
            format_time(duration),
            format_time(advised)
        ),
    })
}
