//! What the sections call the traffic and its models.

use burstlab_queue::QueueError;
use burstlab_study::{Candidate, TrafficFigures};

use crate::view::Cell;

/// The name of the measured series.
pub fn measured_label(figures: &TrafficFigures) -> &'static str {
    match figures.has_trace() {
        true => "Trace",
        false => "Simulated sample",
    }
}

/// A model's name, marked if it is the best for a trace.
pub fn name_cell(candidate: &Candidate, figures: &TrafficFigures) -> Cell {
    let is_best = figures.has_trace()
        && (figures.recommended()).is_some_and(|best| best.method == candidate.method);
    let is_off = figures.is_trusted() == Some(false)
        || candidate.agreement.is_some_and(|it| !it.is_trusted());
    Cell::text(candidate.title()).with_detail(match (is_best, is_off) {
        (true, false) => "recommended",
        (true, true) => "the best, but not trusted here",
        (false, _) => "",
    })
}

/// Why a candidate has no model, or no result for it.
pub fn refusal(candidate: &Candidate) -> Option<String> {
    match (&candidate.fitted, &candidate.result) {
        (Some(Err(reason)), _) => Some(reason.to_string()),
        (_, Some(Err(QueueError::NoBytes | QueueError::NoDurations))) => {
            Some("this kind of model has no job sizes".to_owned())
        }
        (_, Some(Err(error))) => Some(error.to_string()),
        _ => None,
    }
}
