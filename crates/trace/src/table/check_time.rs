//! Time columns that can be read, but would give the wrong times.

use super::column::{Column, Kind, is_trending};
use super::epoch::Epoch;
use super::row::{Row, is_full_sample};
use crate::choice::Choice;
use crate::error::Cause;
use crate::notes::{EXAMPLE_ROWS, PossibleReading, ReadNotes, quoted};
use crate::options::{NO_COLUMN, ReadOptions, Unit};

use crate::text::instant::format_instant;

/// The most digits that a spreadsheet keeps of a long number that it shows with an exponent.
const SHOWN_DIGITS: usize = 7;

pub fn check(
    time: &Column,
    columns: &[Column],
    rows: &[&Row],
    options: &ReadOptions,
    notes: &mut ReadNotes,
) -> Result<(), Cause> {
    if time.kind == Kind::Numbers {
        refuse_lost_digits(time, rows, notes)?;
        refuse_filtered_deltas(time, columns, notes)?;
        refuse_dates_apart(time, columns, options, notes)?;
        ask_if_days(time, rows, options, notes)?;
    }
    Ok(())
}

fn refuse_lost_digits(time: &Column, rows: &[&Row], notes: &ReadNotes) -> Result<(), Cause> {
    let is_rounded = |row: &&Row| {
        let cell = row.cell(time.index);
        let exponent = cell
            .iter()
            .position(|byte| byte.eq_ignore_ascii_case(&b'e'));
        exponent.is_some_and(|at| at <= SHOWN_DIGITS + 1)
    };
    match time.epoch.is_some() && 2 * time.distinct <= rows.len() && rows.iter().all(is_rounded) {
        true => Err(Cause::LostDigits {
            column: quoted(&notes.columns[time.index]),
            cell: quoted(rows[0].cell(time.index)),
        }),
        false => Ok(()),
    }
}

/// tshark's `frame.time_delta` runs from the frame captured before, even if a filter hid that one.
fn refuse_filtered_deltas(
    time: &Column,
    columns: &[Column],
    notes: &mut ReadNotes,
) -> Result<(), Cause> {
    let named = |name: &str| {
        columns
            .iter()
            .find(|it| notes.columns[it.index].ends_with(name))
    };
    if named("frame.time_delta").is_none_or(|delta| delta.index != time.index) {
        return Ok(());
    }
    let skips = |numbers: &Column| {
        numbers
            .values
            .windows(2)
            .any(|pair| pair[1] - pair[0] > 1.0)
    };
    match named("frame.number").map(skips) {
        Some(true) => {
            let fault = "its frame numbers skip, so frame.time_delta runs from frames that a display \
                         filter hid; export frame.time_delta_displayed or frame.time_epoch";
            return Err(Cause::BadOption(fault.to_owned()));
        }
        Some(false) => {}
        None => notes.decide(
            "Display filter",
            "none; with one, frame.time_delta is too short",
            true,
        ),
    }
    Ok(())
}

/// Numbers that start again each day cannot stand for the whole time.
fn refuse_dates_apart(
    time: &Column,
    columns: &[Column],
    options: &ReadOptions,
    notes: &ReadNotes,
) -> Result<(), Cause> {
    let is_chosen = options.time_column.is_some()
        || options.values.is_some()
        || options.date_column.as_deref() == Some(NO_COLUMN);
    let dates = columns
        .iter()
        .find(|it| it.kind == Kind::Dates && it.distinct > 1);
    let is_of_day = time.epoch.is_none()
        && time.name.has("time zeit uhrzeit heure hora hour")
        && !time.name.has("inter gap delta between");
    match dates.filter(|_| is_of_day && !is_chosen && !time.values.is_sorted()) {
        Some(dates) => Err(Cause::BadOption(format!(
            "the numbers in column {} cannot be joined to the dates in column {}; write the times \
             of day like 16:04:05, or choose the time column",
            quoted(&notes.columns[time.index]),
            quoted(&notes.columns[dates.index])
        ))),
        None => Ok(()),
    }
}

/// Numbers near 45,000 that rise by less than 1 in all are a short trace either way.
fn ask_if_days(
    time: &Column,
    rows: &[&Row],
    options: &ReadOptions,
    notes: &mut ReadNotes,
) -> Result<(), Cause> {
    let is_brief = time.quartiles().is_some_and(|(low, high)| high - low < 0.5);
    let is_open = options.unit.or(time.stated_unit()).is_none()
        && !time.is_spreadsheet_days()
        && !time.is_named_as_date();
    if !(is_open
        && is_brief
        && time.could_be_spreadsheet_days()
        && is_trending(&time.values)
        && !is_full_sample(rows))
    {
        return Ok(());
    }
    let reading = |label: &str, unit: Unit| {
        let example = |&value: &f64| {
            let meaning = match unit {
                Unit::D => format_instant(
                    (Epoch::SPREADSHEET.seconds_since_1970(value) * 1e3).round() as i64 * 1_000_000,
                ),
                _ => format!("{value} {}", unit.label()),
            };
            [value.to_string(), meaning]
        };
        PossibleReading {
            label: label.to_owned(),
            options: ReadOptions {
                unit: Some(unit),
                ..ReadOptions::default()
            },
            examples: time
                .values
                .iter()
                .filter(|&&it| Epoch::SPREADSHEET.holds(it))
                .take(EXAMPLE_ROWS)
                .map(example)
                .collect(),
        }
    };
    let readings = vec![
        reading("a spreadsheet's dates", Unit::D),
        reading("seconds", Unit::S),
    ];
    let name = quoted(&notes.columns[time.index]);
    Err(notes.ask(
        format!("the numbers in column {name} could be days or seconds; choose the unit"),
        readings,
    ))
}
