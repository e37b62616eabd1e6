//! The options and the evidence on durations, waits and outcomes, to a reader of them.

use super::choose::Chosen;
use super::choose_span::{instants_among, span};
use super::column::Column;
use super::expression::{self, Term, written};
use super::fields::Fields;
use super::filter::RowFilter;
use super::find_timing::{Finder, Found, kind_of};
use super::names::Role;
use super::outcome::Outcomes;
use super::row::Row;
use super::span::{Span, StampReader};
use super::timing::{Flaws, Lag, TimingReader};
use crate::choice::Choice;
use crate::error::Cause;
use crate::notes::find_named;
use crate::options::{DurationKind, Moment, NO_COLUMN};
use crate::text::iso::StampCache;
use crate::text::zone::Zone;

pub struct TimingChooser<'a, 'f> {
    pub fields: &'a mut Fields<'f>,
    pub chosen: &'a Chosen,
    pub rows: &'a [&'a Row],
}

impl TimingChooser<'_, '_> {
    /// `size_is_duration` where the size column gives the durations, as it is.
    pub fn choose(mut self, size_is_duration: bool) -> Result<TimingReader, Cause> {
        let (options, columns) = (self.fields.options, self.fields.columns);
        let names = self.fields.notes.columns.clone();
        let are_jobs = !options.values.is_some_and(|values| values.are_bins());
        let finder = self.chosen.time.filter(|_| are_jobs).map(|time| Finder {
            columns,
            rows: self.rows,
            time,
            taken: [
                self.chosen.date,
                self.chosen.size.filter(|_| !size_is_duration),
            ]
            .into_iter()
            .flatten()
            .collect(),
        });
        let move_back = self.chosen.move_back.map(|column| {
            let field = self
                .fields
                .duration("Moved back by", column, options.move_back_unit);
            self.fields.notes.resolved.move_back_unit = field.unit;
            field
        });
        let time = self.chosen.time.map(|time| &columns[time]);
        let named_end = time.is_some_and(|time| time.role == Role::End);
        let seems_end =
            || named_end || (!size_is_duration && finder.as_ref().is_some_and(Finder::logs_ends));
        let marks_end = move_back.is_none()
            && options
                .time_marks
                .map_or_else(seems_end, |it| it == Moment::End);

        let found = match &options.duration {
            _ if size_is_duration && !marks_end => None,
            Some(text) => self.given(text)?,
            None => finder.as_ref().and_then(Finder::duration),
        };
        let mut duration = (found.as_ref())
            .map(|found| span(self.fields, "Duration", found, options.duration_unit))
            .transpose()?;
        let found_wait = match &options.wait_column {
            Some(text) => self.given(text)?,
            None => finder.as_ref().and_then(|it| it.wait(duration.is_some())),
        };
        let wait = (found_wait.as_ref())
            .map(|found| span(self.fields, "Recorded wait", found, options.wait_unit))
            .transpose()?;
        let resolved = &mut self.fields.notes.resolved;
        let written = |found: &Option<Found>| Some(written(&found.as_ref()?.terms, &names));
        resolved.duration = options.duration.clone().or_else(|| written(&found));
        resolved.wait_column = options.wait_column.clone().or_else(|| written(&found_wait));
        if options.duration.is_none() && !size_is_duration {
            duration = duration.or(move_back.map(Span::of_field));
        }

        let (tests, words) = match (&options.gave_up, &finder) {
            (Some(given), _) => (given.clone(), None),
            (None, Some(finder)) => (
                finder.gave_up_flags(&names),
                finder.outcome_words(wait.is_some()),
            ),
            (None, None) => (Vec::new(), None),
        };
        let mut reader = TimingReader {
            whole_stay: duration.as_ref().zip(wait.as_ref()).and_then(whole_stay),
            includes_wait: false,
            assumes_arrivals: false,
            lag: match move_back {
                Some(field) => Lag::Given(Span::of_field(field)),
                None if marks_end && duration.is_some() => Lag::WaitAndService,
                None => Lag::None,
            },
            duration,
            wait,
            outcomes: Outcomes::new(RowFilter::new(&tests, &names)?, words),
            stamps: StampReader {
                caches: vec![StampCache::default(); columns.len()],
                order: options.date_order,
                zone: options.zone.as_deref().map(Zone::named).transpose()?,
            },
            flaws: Flaws::default(),
        };
        if let Some(found) = &found {
            self.decide_kind(found, &mut reader);
            self.note_moment(&mut reader, time);
        }
        Ok(reader)
    }

    fn given(&self, text: &str) -> Result<Option<Found>, Cause> {
        let (names, columns) = (&self.fields.notes.columns, self.fields.columns);
        if text == NO_COLUMN && find_named("column", names, text).is_err() {
            return Ok(None);
        }
        let terms = expression::parse(text, names)?;
        let kind = match (&terms[..], instants_among(&terms, self.fields)) {
            (_, Some([start, _])) if columns[start].name.is_enqueue() && terms.len() == 2 => {
                Some(DurationKind::Response)
            }
            (
                &[
                    Term {
                        column: Some(at),
                        unit: None,
                        ..
                    },
                ],
                _,
            ) => kind_of(&columns[at].name),
            ([_, _], Some([start, _])) if Some(start) == self.chosen.time => None,
            _ => Some(DurationKind::Service),
        };
        Ok(Some(Found {
            terms,
            kind,
            rivals: Vec::new(),
            assumed: false,
        }))
    }

    /// A duration that is ever shorter than its wait cannot include it.
    fn decide_kind(&mut self, found: &Found, reader: &mut TimingReader) {
        let given = self.fields.options.duration_kind;
        let notes = &mut *self.fields.notes;
        let (Some(duration), Some(wait)) = (&reader.duration, &reader.wait) else {
            if given.or(found.kind) != Some(DurationKind::Service) {
                let taken = "taken as service times, with any waiting that they include";
                notes.decide("Durations are", taken, true);
            }
            return;
        };
        let (mut waited, mut shorter) = (0, 0);
        for row in self.rows {
            let mut read = |span: &Span| span.of_row(row, &mut reader.stamps);
            if let (Some(duration @ 1..), Some(wait @ 1..)) = (read(duration), read(wait)) {
                waited += 1;
                shorter += usize::from(duration < wait);
            }
        }
        let (kind, assumed) = match (given, found.kind) {
            (Some(kind), _) | (None, Some(kind @ DurationKind::Service)) => (kind, false),
            _ if 50 * shorter > waited => (DurationKind::Service, false),
            (None, Some(kind)) => (kind, false),
            (None, None) => (DurationKind::Response, true),
        };
        reader.includes_wait = kind == DurationKind::Response;
        let label = match kind {
            DurationKind::Response => "response times, so the recorded wait is taken off",
            DurationKind::Service => kind.label(),
        };
        notes.decide("Durations are", label, assumed);
        notes.resolved.duration_kind = Some(kind);
        if assumed && waited > 0 {
            notes.warn(
                "No duration is shorter than its wait, so the waits were taken off them. \
                 If they are service times already, say so.",
            );
        }
    }

    fn note_moment(&mut self, reader: &mut TimingReader, time: Option<&Column>) {
        let (moment, value) = match reader.lag {
            Lag::Given(_) => return,
            Lag::None => (Moment::Arrival, "each job's arrival"),
            Lag::WaitAndService => (
                Moment::End,
                "each job's end, so they are moved back to its arrival",
            ),
        };
        let is_named =
            time.is_some_and(|time| matches!(time.role, Role::Start | Role::End | Role::Gap));
        let is_measured_from =
            |span: &Span| span.stamps.is_some() || span.terms.iter().any(|term| term.1 < 0.0);
        let is_known = self.fields.options.time_marks.is_some()
            || is_named
            || reader.spans().any(is_measured_from);
        reader.assumes_arrivals = !is_known && moment == Moment::Arrival;
        self.fields.notes.decide("Times mark", value, !is_known);
        self.fields.notes.resolved.time_marks = Some(moment);
    }
}

/// From the start of the wait to the end of the duration, where one ends as the other starts.
fn whole_stay((duration, wait): (&Span, &Span)) -> Option<Span> {
    let mut stay = Span::default();
    match (
        duration.stamps.zip(wait.stamps),
        &duration.terms[..],
        &wait.terms[..],
    ) {
        (Some(([start, end], [enqueued, started])), [], []) if start == started => {
            stay.stamps = Some([enqueued, end]);
        }
        (None, &[end, (start, -1.0)], &[(started, 1.0), enqueued])
            if start.index == started.index =>
        {
            stay.terms = vec![end, enqueued];
        }
        _ => return None,
    }
    Some(stay)
}
