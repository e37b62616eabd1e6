//! The terms of a duration or a wait, to the fields that read them.

use super::column::Kind;
use super::expression::{Term, written};
use super::fields::Fields;
use super::find_timing::Found;
use super::names::Role;
use super::span::Span;
use crate::choice::Choice;
use crate::error::Cause;
use crate::notes::{listed, quoted};
use crate::options::Unit;

fn is_time(column: usize, fields: &Fields) -> bool {
    fields.time_column.is_some_and(|time| time.index == column)
}

/// The columns of the start and the end, if the terms take one instant from another.
pub fn instants_among(terms: &[Term], fields: &Fields) -> Option<[usize; 2]> {
    let with_factor = |factor: f64| {
        let bare = terms
            .iter()
            .filter(|term| term.factor == factor && term.unit.is_none());
        bare.filter_map(|term| term.column).find(|&at| {
            let column = &fields.columns[at];
            let is_named = matches!(column.role, Role::Start | Role::End);
            column.kind != Kind::Numbers && column.role != Role::Duration
                || column.epoch.is_some()
                || is_named
                || is_time(at, fields)
        })
    };
    let start = with_factor(-1.0)?;
    let first_added = terms
        .iter()
        .find(|term| term.factor == 1.0 && term.unit.is_none());
    Some([start, with_factor(1.0).or(first_added?.column)?])
}

/// Also notes it under `topic`. `given` is the unit of bare numbers.
pub fn span(
    fields: &mut Fields,
    topic: &str,
    found: &Found,
    given: Option<Unit>,
) -> Result<Span, Cause> {
    let (names, columns) = (fields.notes.columns.clone(), fields.columns);
    let mut span = Span::default();
    let instants = instants_among(&found.terms, fields);
    if let Some(ends) = instants {
        match ends.map(|at| columns[at].kind == Kind::Numbers) {
            [true, true] => {
                let given = given.filter(|_| ends.iter().all(|&at| !is_time(at, fields)));
                let [start, end] = ends.map(|at| fields.instant(at, given));
                span.terms = vec![(end, 1.0), (start, -1.0)];
            }
            [false, false] => span.stamps = Some(ends),
            _ => {
                let [start, end] = ends.map(|at| quoted(&names[at]));
                return Err(Cause::BadOption(format!(
                    "columns {start} and {end} must both hold dates or both numbers"
                )));
            }
        }
    }
    let (mut text, mut assumed) = (written(&found.terms, &names), found.assumed);
    for term in &found.terms {
        let seconds = term.factor * term.unit.map_or(1.0, Unit::seconds);
        match (term.column, term.unit) {
            (None, _) => {
                span.constant = span.constant.saturating_add((seconds * 1e9).round() as i64)
            }
            (Some(at), None) if instants.is_some_and(|ends| ends.contains(&at)) => {}
            (Some(at), _) if matches!(columns[at].kind, Kind::Dates | Kind::DatesWithTimes) => {
                return Err(Cause::BadOption(format!(
                    "column {} holds dates, not durations; write END-START",
                    quoted(&names[at])
                )));
            }
            (Some(at), Some(_)) => span.terms.push((fields.multiplier(at), seconds)),
            (Some(at), None) => {
                let (field, is_guess) = fields.job_duration(at, given);
                if let ([_], Some(unit), Kind::Numbers) =
                    (&found.terms[..], field.unit, columns[at].kind)
                {
                    text = format!("{text}, in {}", unit.label());
                }
                assumed |= is_guess;
                span.terms.push((field, term.factor));
            }
        }
    }
    if !found.rivals.is_empty() {
        let rivals: Vec<_> = found.rivals.iter().map(|&at| quoted(&names[at])).collect();
        fields.notes.warn(format!(
            "Column {} was taken as the {}, but {} could be as well.",
            quoted(written(&found.terms, &names)),
            topic.to_lowercase(),
            listed(&rivals)
        ));
    }
    fields.notes.decide(topic, text, assumed);
    Ok(span)
}
