//! The choice between the formats that are text.

use super::declaration::{Layout, Syntax};
use super::declared::{self, Found};
use super::delimited::{Delimited, Splitter};
use super::first_rows::FirstRows;
use super::json::{locate, records};
use super::known::layouts;
use super::line::rows::{LineReader, LineRows};
use super::line::trial::{Fit, Trial};
use super::line::wrapper::Wrapping;
use super::{jmeter_xml, log, separator};
use crate::error::Cause;
use crate::format::Format;
use crate::formats::foreign;
use crate::limits::Limit;
use crate::options::{ReadOptions, Separator};
use crate::part::Part;
use crate::table::row::{Row, Rows, Skim};
use crate::text::bytes::trim;
use crate::text::lines::is_comment;
use crate::window::Window;

/// Bytes from which a format is recognised.
pub const HEAD: usize = 1 << 18;
const HEAD_LINES: usize = 300;
/// Columns of an application log and of Docker's records. A filter on one of them keeps a file
/// from being read in a format that lacks it.
const GENERAL_COLUMNS: [&str; 4] = ["level", "message", "log", "stream"];

enum Reader {
    JmeterXml(Option<Found>),
    /// With no layout, the lines are JSON within a wrapper.
    Lines(LineReader, Option<Found>),
    Csv(Found, &'static [&'static str], Splitter),
    Json,
    Table(separator::Layout),
    Log(LineReader),
}

pub fn read(
    window: &mut Window,
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    let head = window.peek(HEAD)?;
    if head.len() < HEAD && trim(head).is_empty() {
        return Err(Cause::Empty);
    }
    if let Some(kind) = foreign::recognise_text(head).filter(|_| options.format.is_none()) {
        return Err(Cause::NotATrace(kind));
    }
    let last_end = memchr::memrchr2(b'\n', b'\r', head).filter(|_| head.len() == HEAD);
    let read = |rows: &mut dyn Rows, found, part: &mut Part| {
        declared::read(rows, found, input, options, part)
    };
    match choose(&head[..last_end.unwrap_or(head.len())], options)? {
        Reader::JmeterXml(found) => read(&mut jmeter_xml::Samples::new(window), found, part),
        Reader::Lines(reader, found) => {
            part.notes.note_format(Format::Json);
            reader.wrapping.note(&mut part.notes);
            read(&mut LineRows::new(window, reader), found, part)
        }
        Reader::Csv(found, names, splitter) => {
            let rows = Delimited::new(window, splitter);
            read(&mut Named { rows, names }, Some(found), part)
        }
        Reader::Json => {
            part.notes.note_format(Format::Json);
            locate::read(window, input, options, part)
        }
        Reader::Table(layout) => {
            part.notes.note_format(Format::Table);
            layout.note(&mut part.notes);
            read(&mut Delimited::new(window, layout.splitter), None, part)
        }
        Reader::Log(reader) => {
            part.notes.note_format(Format::Log);
            read(&mut LineRows::new(window, reader), None, part)
        }
    }
}

fn choose(head: &[u8], options: &ReadOptions) -> Result<Reader, Cause> {
    let all_lines = head.split(|byte| matches!(byte, b'\n' | b'\r'));
    let all_lines: Vec<_> = all_lines.filter(|line| !trim(line).is_empty()).collect();
    let lines = all_lines.iter().copied().filter(|line| !is_comment(line));
    let lines: Vec<_> = lines.take(HEAD_LINES).collect();
    let asked = options.format.or(options.separator.map(|_| Format::Table));
    if !matches!(asked, Some(Format::Table | Format::Log)) {
        let is_json = asked == Some(Format::Json) || records::recognise(&lines);
        let xml = layouts(asked).find(|(_, layout)| matches!(layout.syntax, Syntax::JmeterXml));
        if xml.is_some() && jmeter_xml::recognise(&lines) {
            return Ok(Reader::JmeterXml(xml));
        } else if let Some(reader) = known_lines(&all_lines, is_json, options) {
            return Ok(reader);
        } else if is_json {
            return Ok(Reader::Json);
        } else if let Some(reader) = known_csv(head, &lines, options) {
            return Ok(reader);
        }
    }
    let has_columns = |(_, layout): Found| matches!(layout.syntax, Syntax::Columns(_));
    if let Some(format) = asked.filter(|_| !layouts(asked).any(has_columns)) {
        return Err(declared::not_of(format));
    }
    let is_log = asked.map_or_else(
        || log::starts_with_long_entry(&lines),
        |it| it == Format::Log,
    );
    let layout = (!is_log)
        .then(|| separator::find(head, &lines, asked.is_some(), options))
        .flatten();
    Ok(layout.map_or_else(|| Reader::Log(log::reader(&lines)), Reader::Table))
}

/// Tries each declaration on the lines without their wrappers, and then with more and more of
/// them left on, as a format's own first field can look like one.
fn known_lines(lines: &[&[u8]], is_json: bool, options: &ReadOptions) -> Option<Reader> {
    let asked = options.format;
    let is_asked = |format| asked == Some(format);
    let is_eligible = |&(declaration, layout): &Found| match asked {
        None => true,
        Some(Format::Known { .. }) => {
            is_asked(declaration.format()) || layout.meaning.only_names_columns()
        }
        Some(_) => false,
    };
    let keeps_filters = |reader: &LineReader| {
        let names = reader.keys.names();
        let mut filtered = options.filters.iter().map(|filter| &filter.column);
        matches!(asked, Some(Format::Known { .. }))
            || !filtered.any(|it| GENERAL_COLUMNS.contains(&it.as_str()) && !names.contains(it))
    };
    let mut wrapping = Some(Wrapping::find(lines));
    while let Some(current) = wrapping.filter(|it| !is_json || !it.is_bare()) {
        let trial = Trial::new(lines, &current, options);
        let mut known = layouts(None).filter(is_eligible).filter_map(|found| {
            let fit = match found.1.meaning.only_names_columns() {
                _ if is_asked(found.0.format()) => Fit::Any,
                true => Fit::NearlyAll,
                false => Fit::Most,
            };
            Some((trial.of_layout(found.1, fit)?, Some(found)))
        });
        let wrapped_json = || {
            let reader = trial.of_parser(&records::line_parser, |_| true, Fit::Most);
            reader.filter(|_| !current.is_bare()).map(|it| (it, None))
        };
        if let Some((reader, found)) = known.next().or_else(wrapped_json) {
            return keeps_filters(&reader).then_some(Reader::Lines(reader, found));
        }
        wrapping = current.without_innermost();
    }
    None
}

fn known_csv(head: &[u8], lines: &[&[u8]], options: &ReadOptions) -> Option<Reader> {
    // A spreadsheet may have saved it with another separator.
    let first = lines.first()?;
    let counted = |separator: Separator| {
        let count = first
            .iter()
            .filter(|&&byte| Some(byte) == separator.byte())
            .count();
        (separator, count)
    };
    let choices = [Separator::Tab, Separator::Semicolon, Separator::Comma].map(counted);
    let (separator, separators) = choices.into_iter().max_by_key(|choice| choice.1)?;
    let splitter = Splitter {
        separator,
        joins_dates: false,
    };
    let names_of = |layout: &Layout| match layout.syntax {
        Syntax::Csv(names) if separators + 1 >= names.len() => Some(names),
        _ => None,
    };
    let mut sample = None;
    layouts(options.format).find_map(|found| {
        let names = names_of(found.1)?;
        let read = || Delimited::new(&mut Window::new(head), splitter).sample();
        let sample = sample.get_or_insert_with(|| read().unwrap_or_default());
        let first = FirstRows {
            columns: &owned(names),
            rows: &Vec::from_iter(sample.iter().filter(|row| row.has_content())),
            options,
        };
        (found.1.meaning.confirm)(&first).then_some(Reader::Csv(found, names, splitter))
    })
}

/// A table whose columns are named by a declaration.
struct Named<'w, 'a> {
    rows: Delimited<'w, 'a>,
    names: &'static [&'static str],
}

impl Rows for Named<'_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        self.rows.next(row)
    }

    fn skim(&mut self, skim: &mut Skim) -> Result<(), Limit> {
        self.rows.skim(skim)
    }

    fn names(&self) -> Option<Vec<String>> {
        Some(owned(self.names))
    }
}

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}
