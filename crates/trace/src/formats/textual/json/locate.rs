//! Which list in a JSON file holds the records.

use super::cursor::Cursor;
use super::nested::{Location, Nested};
use super::records::Records;
use super::survey::{Item, List, Survey};
use super::syntax::{Walker, is_array_of_objects};
use crate::error::Cause;
use crate::formats::textual::declaration::{RecordShape, Syntax};
use crate::formats::textual::declared::{self, Found};
use crate::formats::textual::known::layouts;
use crate::limits;
use crate::notes::{PossibleReading, ReadNotes, counted, listed, quoted, shown};
use crate::options::ReadOptions;
use crate::part::Part;
use crate::table::names::{Name, Role};
use crate::window::Window;

/// Bytes that are surveyed. If they show no records, up to [`limits::RECORD`] are.
const HEAD: usize = 1 << 20;
/// A list with this many times the items of any other is taken without asking.
const CLEAR_LEAD: u64 = 4;
const OFFERED_LISTS: usize = 8;

pub fn read(
    window: &mut Window,
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    let mut cursor = Cursor { window, line: 1 };
    cursor.skip_to_value()?;
    let mut head = cursor.window.peek(HEAD)?;
    let mut survey = Survey::of(head);
    let shows_records = (survey.lists.iter()).any(|it| it.is_timed && it.item != Item::Scalar);
    if survey.is_partial && !shows_records && head.starts_with(b"{") {
        head = cursor.window.peek(limits::RECORD)?;
        survey = Survey::of(head);
    }
    let asked = options.records.as_deref().unwrap_or_default();
    let (found, location) = match declared_location(head, &survey, options) {
        Some((found, location)) => (Some(found), location),
        None => match choose(&survey, head, options, &mut part.notes)? {
            Some(list) => {
                part.notes.resolved.records = Some(list.path.clone());
                (None, locate(list, &survey, part))
            }
            None if !asked.is_empty() => (None, Location::of_rows(asked)),
            None => {
                let in_array = head.starts_with(b"[")
                    && (is_array_of_objects(head) || !is_line_of_values(head, &survey));
                let mut records = Records::new(cursor, in_array);
                return declared::read(&mut records, None, input, options, part);
            }
        },
    };
    if !location.path.is_empty() {
        let assumed = found.is_none() && options.records.is_none() && survey.lists.len() > 1;
        let value = format!("the array {}", quoted(&location.path));
        part.notes.decide("Records", value, assumed);
    }
    let (path, surveyed) = (location.path.clone(), paths(&survey));
    let mut nested = Nested::new(cursor, location);
    let result = declared::read(&mut nested, found, input, options, part);
    if !nested.has_reached_path() && options.records.is_some() {
        return Err(Cause::NotFound {
            kind: "array",
            name: quoted(path),
            known: listed(&surveyed),
        });
    }
    let unseen = |other: &&String| !surveyed.contains(other) && options.records.is_none();
    if let Some(other) = (nested.long_lists().iter().filter(|_| found.is_none())).find(unseen) {
        part.notes.warn(format!(
            "The long array {} was not read; choose it if it holds the records.",
            quoted(other)
        ));
    }
    result
}

/// Whether the file is JSON Lines of arrays, and not one array.
fn is_line_of_values(head: &[u8], survey: &Survey) -> bool {
    let mut scratch = Vec::new();
    survey.is_sequence && Walker::new(head, &mut scratch).skip(0).is_ok()
}

fn paths(survey: &Survey) -> Vec<String> {
    let paths = survey.lists.iter().map(|list| shown(&list.path));
    paths.filter(|path| !path.is_empty()).collect()
}

fn declared_location(
    head: &[u8],
    survey: &Survey,
    options: &ReadOptions,
) -> Option<(Found, Location)> {
    layouts(options.format).find_map(|found| {
        let Syntax::Nested { path, mark, shape } = found.1.syntax else {
            return None;
        };
        survey.list(path)?;
        memchr::memmem::find(head, mark.as_bytes())?;
        let names = match shape {
            RecordShape::Rows(names) => names.iter().map(|&name| name.to_owned()).collect(),
            RecordShape::Columns => Vec::new(),
        };
        let location = Location {
            names,
            in_columns: shape == RecordShape::Columns,
            is_declared: true,
            ..Location::of_rows(path)
        };
        (options.records.as_ref().is_none_or(|asked| asked == path)).then_some((found, location))
    })
}

/// The list that holds the records, or `None` if they are the values at the top level.
fn choose<'s>(
    survey: &'s Survey,
    head: &[u8],
    options: &ReadOptions,
    notes: &mut ReadNotes,
) -> Result<Option<&'s List>, Cause> {
    if let Some(path) = &options.records {
        return Ok(survey.list(path));
    }
    if survey.is_sequence && survey.is_timed {
        return Ok(None);
    }
    let is_many = survey.is_sequence || head.starts_with(b"[");
    // Records may have lists of their own, such as a span's events. A list with a single item is
    // rather a wrapper.
    let timed = || survey.lists.iter().filter(|list| list.is_timed);
    let mut candidates: Vec<_> = timed()
        .filter(|list| !timed().any(|outer| outer.count > 1 && list.is_within(outer)))
        .filter(|list| list.count > 1 || !timed().any(|inner| inner.is_within(list)))
        .filter(|list| list.item != Item::Scalar || !survey.is_timed || list.count > 1)
        .collect();
    candidates.sort_by_key(|list| std::cmp::Reverse(list.count));
    let Some(&best) = candidates.first() else {
        return Ok(most_likely(survey, is_many));
    };
    candidates.retain(|list| {
        let is_rival = CLEAR_LEAD * list.count > best.count && list.count > 1;
        list.path == best.path || (is_rival && !are_columns(best, list))
    });
    if candidates.len() == 1 {
        let is_plain = best.path.is_empty() && !best.is_grouped && is_many;
        return Ok((!is_plain).then_some(best));
    }
    let reading = |list: &&List| PossibleReading {
        label: format!("{} ({})", shown(&list.path), counted(list.count, "item")),
        options: ReadOptions {
            records: Some(list.path.clone()),
            ..ReadOptions::default()
        },
        examples: (list.examples.iter())
            .map(|item| [item.clone(), "one record".to_owned()])
            .collect(),
    };
    let readings = candidates.iter().take(OFFERED_LISTS).map(reading).collect();
    Err(notes.ask("several of its arrays hold times".to_owned(), readings))
}

/// Where nothing has a time: the longest list of objects or arrays, or else of values.
fn most_likely(survey: &Survey, is_many: bool) -> Option<&List> {
    let outermost = |list: &&List| !survey.lists.iter().any(|outer| list.is_within(outer));
    let is_telling =
        |list: &List| list.item != Item::Scalar || Name::new(&list.path).role() == Role::Count;
    let lists = survey.lists.iter().filter(outermost);
    let best = lists.max_by_key(|list| (is_telling(list), list.bytes))?;
    match is_many {
        true => (best.is_grouped && best.path.is_empty()).then_some(best),
        // An object with a time of its own is a lone record, even if it holds a list.
        false => (is_telling(best) || !survey.is_timed).then_some(best),
    }
}

/// Whether two lists are columns of one table.
fn are_columns(one: &List, other: &List) -> bool {
    let shape = |list: &List| (list.item, list.count, list.parent);
    one.item == Item::Scalar
        && shape(one) == shape(other)
        && one.path.get(..one.parent) == other.path.get(..other.parent)
}

fn locate(list: &List, survey: &Survey, part: &mut Part) -> Location {
    let others = || survey.lists.iter().filter(|other| other.path != list.path);
    let parent = list.path.get(..list.parent).unwrap_or_default();
    if others().any(|other| are_columns(list, other)) && !survey.is_partial {
        return Location {
            in_columns: true,
            ..Location::of_rows(parent)
        };
    }
    if list.item == Item::Scalar && list.is_keyed && survey.is_partial {
        part.notes.warn(format!(
            "Only the column {} was read, as the file is cut off or over {} MB; \
             write it with one record for each row.",
            quoted(&list.path),
            limits::RECORD / 1_000_000
        ));
    }
    // pandas' "split" form and InfluxDB name the columns beside the rows.
    let header = others().find(|other| {
        let key = other.path.strip_prefix(parent);
        list.item == Item::Array && matches!(key, Some("columns" | ".columns"))
    });
    let mut names = header.map_or(Vec::new(), |header| header.texts.clone());
    // Each series repeats them.
    let repeat = names.iter().skip(1).position(|name| *name == names[0]);
    names.truncate(repeat.map_or(usize::MAX, |at| at + 1));
    Location {
        names,
        ..Location::of_rows(&list.path)
    }
}
