//! The whole study in a sentence or two.

use burstlab_fit::Method;
use burstlab_numeric::units::{format_digits, format_number, format_time};
use burstlab_queue::format_load;
use burstlab_study::TrafficFigures;

use super::sizing;
use crate::view::sentence;

pub fn answer(figures: &TrafficFigures) -> Option<String> {
    sizing::answer(figures)
        .or_else(|| figures.queue_refusal().map(sentence))
        .or_else(|| waits(figures))
}

fn waits(figures: &TrafficFigures) -> Option<String> {
    let (subject, result) = match figures.has_trace() {
        true => ("this trace's jobs", figures.replayed()?),
        false => ("this model's jobs", figures.candidates[0].solved()?),
    };
    let tail = match result.p99_wait > 0.0 {
        true => format!(
            "one in a hundred waits over {}",
            format_time(result.p99_wait)
        ),
        false => "at least 99 in a hundred do not wait at all".to_owned(),
    };
    let mut text = format!(
        "At load {} ({}), {subject} wait {} on average and {tail}",
        format_load(result.load, 3),
        figures.queue.in_seconds(figures.demand).ok()?,
        format_time(result.mean_wait)
    );
    let poisson = figures
        .candidates
        .iter()
        .find(|candidate| candidate.method == Some(Method::Poisson))
        .and_then(|candidate| candidate.solved())
        .or_else(|| figures.poisson.as_ref()?.as_ref().ok());
    match poisson
        .map(|poisson| result.p99_wait / poisson.p99_wait)
        .filter(|ratio| ratio.is_finite() && *ratio > 0.0)
    {
        Some(ratio @ 1.25..) => {
            text += &format!(", {} times what Poisson predicts", format_digits(ratio, 2))
        }
        Some(0.8..) => text += ", about what Poisson predicts",
        Some(_) => text += ", less than Poisson predicts",
        None => {}
    }
    if result.loss > 0.0 {
        text += &format!(
            ", while {}% of arrivals are lost",
            format_digits(100.0 * result.loss, 2)
        );
    }
    if result.abandoned > 0.0 {
        text += &format!(
            ", and {}% give up",
            format_digits(100.0 * result.abandoned, 2)
        );
    }
    Some(text + &verdict(figures).unwrap_or_default() + ".")
}

fn verdict(figures: &TrafficFigures) -> Option<String> {
    let best = figures.recommended()?;
    let (agreement, title) = (best.agreement?, best.title());
    Some(
        match agreement.is_trusted() && figures.poor_error_factor().is_none() {
            true => format!(
                "; the model to trust is “{title}”, which is within a factor of {} of these figures",
                format_number(agreement.worst)
            ),
            false => "; no model describes it well".to_owned(),
        },
    )
}
