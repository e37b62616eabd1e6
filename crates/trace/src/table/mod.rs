//! Rows of cells to arrivals. The first rows decide what the columns mean; the rest stream past.

mod bare_clock;
mod bins;
mod check_time;
mod choose;
mod choose_counts;
mod choose_span;
mod choose_time;
mod choose_timing;
mod client;
pub mod column;
mod converter;
mod date_like;
mod date_parts;
mod end_stamps;
mod epoch;
mod expression;
mod field;
mod fields;
pub mod filter;
mod find_timing;
mod grid;
pub mod header;
mod meaning;
pub mod names;
mod outcome;
pub mod rejoin;
pub mod row;
pub mod schema;
mod skim;
mod span;
mod summer_time;
mod times;
mod timing;
mod values;

use crate::error::Cause;
use crate::notes::{PREVIEW_ROWS, ReadNotes, counted, shown};
use crate::options::{ReadOptions, Separator};
use crate::part::Part;
use crate::tally::Place;
use bare_clock::BareClock;
use column::Column;
use converter::Converter;
use date_parts::DateParts;
use fields::Fields;
use filter::RowFilter;
use header::Header;
use rejoin::Rejoin;
use row::{Row, Rows, State};
use skim::skimmer::Skimmer;

/// The fewest rows that a filter must leave in the sample for them alone to describe the columns.
const TELLING_ROWS: usize = 10;
/// The fewest values on a lone line that make it a list, and not one arrival.
const SHORTEST_LIST: usize = 5;

pub fn read(
    source: &mut dyn Rows,
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    let mut sample = source.sample()?;
    let is_split_at_commas = part.notes.resolved.separator == Some(Separator::Comma);
    let rejoin = is_split_at_commas
        .then(|| Rejoin::mend(&mut sample))
        .flatten();
    if let Some(rejoin) = &rejoin {
        part.notes
            .decide("Unquoted commas", rejoin.describe(), false);
    }
    let mut names = match source.names() {
        Some(names) => names,
        None => take_header(&mut sample, options, &mut part.notes)?,
    };
    let clock = options
        .unit
        .is_none()
        .then(|| BareClock::mend(&mut sample, &names))
        .flatten();
    let date_parts = DateParts::mend(&mut sample, &mut names);
    if let Some(parts) = &date_parts {
        part.notes
            .decide("Times joined from", parts.describe(&names), false);
    }
    let mut rows: Vec<_> = sample.iter().filter(|row| row.has_content()).collect();
    describe(&names, &rows, &mut part.notes);
    if let Some(name) = clock
        .as_ref()
        .and_then(|it| part.notes.columns.get(it.column))
    {
        part.notes
            .decide("Times without colons", name.clone(), false);
    }
    if rows.is_empty() {
        return no_rows(&sample, part);
    }
    let mut schema = source.schema(&part.notes.columns, &rows);
    let options = &schema.fill(options, &part.notes.columns);
    part.notes.decisions.append(&mut schema.decisions);
    part.notes.warnings.append(&mut schema.warnings);
    let filter = RowFilter::new(&options.filters, &part.notes.columns)?;
    part.notes.resolved.filters = options.filters.clone();
    if !filter.is_empty() {
        part.notes.decide("Filter", filter.describe(), false);
    }
    if rows.iter().filter(|row| filter.keeps(row)).count() >= TELLING_ROWS {
        rows.retain(|row| filter.keeps(row));
    }
    let profile = |index| {
        let name = names.get(index).map_or("", String::as_str);
        Column {
            declared_unit: schema.unit_of(index, &part.notes.columns),
            is_part_of_time: date_parts.as_ref().is_some_and(|it| it.joins(index)),
            ..Column::new(name, index, &rows, options.decimal_mark)
        }
    };
    let columns: Vec<_> = (0..part.notes.columns.len()).map(profile).collect();
    let has_names = header::has_letters(&names);
    let chosen = choose::choose(&columns, &rows, has_names, options, &mut part.notes)?;
    let client = client::choose(&columns, options, &mut part.notes)?;

    let fields = Fields {
        columns: &columns,
        options,
        notes: &mut part.notes,
        time_column: chosen.time.map(|time| &columns[time]),
        time: None,
        duration_unit: None,
    };
    let mut converter = Converter::new(filter, &chosen, client, fields, &rows)?;
    converter.prepare(part);
    for row in sample {
        converter.take(&row, part)?;
    }
    let mut row = Row::default();
    let mut skimmer = Skimmer::new(&converter, source.classifier())
        .filter(|_| rejoin.is_none() && clock.is_none() && date_parts.is_none());
    while source.next(&mut row)? {
        if let Some(rejoin) = &rejoin {
            rejoin.apply(&mut row);
        }
        if let Some(clock) = &clock {
            clock.apply(&mut row);
        }
        if let Some(parts) = &date_parts {
            parts.apply(&mut row);
        }
        converter.take(&row, part)?;
        if let Some(skimmer) = &mut skimmer {
            source.skim(&mut |lines, classifier| {
                skimmer.skim(&mut converter, lines, classifier, part)
            })?;
        }
    }
    let leftovers = converter.finish(part)?;
    values::interpret(&columns, &chosen, leftovers, input, options, part)
}

/// Removes the header and any title above it, and returns the names that it gave.
fn take_header(
    sample: &mut Vec<Row>,
    options: &ReadOptions,
    notes: &mut ReadNotes,
) -> Result<Vec<String>, Cause> {
    let header = match options.header_line {
        None => Header::find(sample),
        Some(0) => None,
        Some(line) => {
            let index = sample.iter().position(|row| row.line == line);
            let missing = || format!("line {line} is empty or too far down to be the header");
            Some(Header::at(
                sample,
                index.ok_or_else(|| Cause::BadOption(missing()))?,
            ))
        }
    };
    notes.resolved.header_line = Some(header.as_ref().map_or(0, |header| header.line));
    let Some(header) = header else {
        notes.decide("Header", "none", false);
        stand_list_upright(sample);
        return Ok(Vec::new());
    };
    let above = sample
        .iter()
        .filter(|row| row.line < header.line && row.has_content());
    let place = match above.count() as u64 {
        0 => format!("line {}", header.line),
        titles => format!(
            "line {}, below {} of title",
            header.line,
            counted(titles, "line")
        ),
    };
    notes.decide("Header", place, false);
    sample.drain(..header.end);
    Ok(header.names)
}

/// Turns a lone line of values, as people paste them, into a column.
fn stand_list_upright(sample: &mut Vec<Row>) {
    if let [list] = &sample[..]
        && list.width() >= SHORTEST_LIST
        && list.filled().all(header::is_value)
    {
        let upright = list.filled().map(|cell| {
            let mut row = Row::default();
            row.start(list.line);
            row.push(cell);
            row
        });
        *sample = upright.collect();
    }
}

fn describe(names: &[String], rows: &[&Row], notes: &mut ReadNotes) {
    // Without names, one stray long line should not add columns.
    let width = match names.len() {
        0 => header::usual_width(rows),
        named => rows.iter().map(|row| row.width()).fold(named, usize::max),
    };
    notes.columns = header::distinct(names, width);
    let cells = |row: &&Row| (0..width).map(|index| shown(row.cell(index))).collect();
    notes.preview = rows.iter().take(PREVIEW_ROWS).map(cells).collect();
}

fn no_rows(sample: &[Row], part: &mut Part) -> Result<(), Cause> {
    for row in sample {
        if let State::Unreadable(reason) = row.state {
            part.skip(reason, Place::Line(row.line), row.cell(0));
        }
    }
    Ok(())
}
