//! Which columns hold the times, the dates, the sizes and the counts.

use super::check_time;
use super::choose_counts::{self, Hint, Series};
use super::choose_time::TimeFinder;
use super::column::{Column, DATE, Kind, are_dates};
use super::date_like::refuse_if_date_like;
use super::names::Role;
use super::row::{Row, is_full_sample};
use crate::choice::Choice;
use crate::error::Cause;
use crate::notes::{ReadNotes, find_named, listed, quoted};
use crate::options::{NO_COLUMN, ReadOptions};

/// Indices of columns.
pub struct Chosen {
    /// Only counts can do without.
    pub time: Option<usize>,
    pub date: Option<usize>,
    pub size: Option<usize>,
    /// The column that counts arrivals, if the rows prove to be bins.
    pub count: Option<usize>,
    pub move_back: Option<usize>,
    pub series: Option<Series>,
}

pub fn choose(
    columns: &[Column],
    rows: &[&Row],
    has_names: bool,
    options: &ReadOptions,
    notes: &mut ReadNotes,
) -> Result<Chosen, Cause> {
    let names = notes.columns.clone();
    // The outer option says whether the user chose, the inner whether a column or none.
    let given = |option: &Option<String>| match option.as_deref() {
        None => Ok(None),
        Some(name) => match find_named("column", &names, name) {
            Err(_) if name == NO_COLUMN => Ok(Some(None)),
            found => found.map(|index| Some(Some(index))),
        },
    };
    let (time, given_count) = (given(&options.time_column)?, given(&options.count_column)?);
    let mut count = given_count
        .unwrap_or_else(|| choose_counts::named(columns, time.flatten(), options.values));
    if let Some(values) = options
        .values
        .filter(|values| values.are_bins() && count.is_none())
    {
        let (names, values) = (listed(&names), values.name());
        return Err(Cause::BadOption(format!(
            "none of the columns ({names}) holds {values}"
        )));
    }
    let time = match time {
        Some(time) if time.or(count).is_some() => {
            time.inspect(|&time| notes.decide("Time column", &names[time], false))
        }
        _ => {
            let is_telling = |&at: &usize| Hint::of(&columns[at]).is_telling();
            let finder = TimeFinder {
                columns,
                rows,
                has_names,
                values: options.values,
                count: count.filter(|at| {
                    is_telling(at) || options.values.is_some() || given_count.is_some()
                }),
            };
            finder.find(notes)?
        }
    };
    let time = time.filter(|&time| Some(time) != count);
    if let Some(time) = time {
        check_time::check(&columns[time], columns, rows, options, notes)?;
    }
    let time_of_day = time.filter(|&time| columns[time].kind == Kind::TimesOfDay);
    let date = match (given(&options.date_column)?, time_of_day) {
        (_, None) => None,
        (Some(date), _) => date,
        (None, Some(time)) => find_date(columns, rows, time, notes)?,
    };
    let size = match given(&options.size_column)? {
        Some(size) => size,
        None => find_size(columns, time, has_names, notes).filter(|&size| Some(size) != count),
    };
    let is_open = options.values.is_none() && given_count.is_none();
    let series = time
        .filter(|_| is_open)
        .map(|time| Series::new(columns, rows, time, date));
    if let Some(series) = &series {
        // Reading a column that cannot be the counts would only cost time and memory.
        count = count.filter(|&at| series.is_bare || Hint::of(&columns[at]).is_telling());
        count = count.or(series
            .unnamed
            .first()
            .copied()
            .filter(|_| size.is_none() || (!has_names && options.size_column.is_none())));
    }
    let move_back = given(&options.move_back_by)?.flatten();
    let name = |index: Option<usize>| index.map(|index| names[index].clone());
    if let Some(date) = name(date) {
        notes.decide("Date column", &date, false);
        notes.resolved.date_column = Some(date);
    }
    notes.resolved.time_column = name(time).or(options.time_column.clone());
    notes.resolved.size_column = name(size).or(options.size_column.clone());
    notes.resolved.move_back_by = name(move_back);
    Ok(Chosen {
        time,
        date,
        size,
        count,
        move_back,
        series,
    })
}

/// The column of dates nearest to the times of day.
fn find_date(
    columns: &[Column],
    rows: &[&Row],
    time: usize,
    notes: &ReadNotes,
) -> Result<Option<usize>, Cause> {
    let holds_dates = |column: &&Column| match column.kind {
        Kind::Dates => column.role != Role::Duration,
        // Without a name, only their place and their few values tell 240131 from other numbers.
        Kind::Numbers if column.role == Role::Unknown && column.index + 1 == time => {
            let cells: Vec<_> = rows.iter().map(|row| row.cell(column.index)).collect();
            2 * column.distinct <= rows.len() && are_dates(&cells)
        }
        _ => false,
    };
    let nearest = (columns.iter().filter(holds_dates)).min_by_key(|it| it.index.abs_diff(time));
    if nearest.is_none() && columns[time].role != Role::Gap {
        // Where the whole file has one date, the times of day are all that is needed.
        let start =
            |row: &Row, at: usize| row.cell(at).iter().take(10).copied().collect::<Vec<_>>();
        let may_change = |column: &&Column| {
            is_full_sample(rows)
                || rows
                    .iter()
                    .any(|row| start(row, column.index) != start(rows[0], column.index))
        };
        (columns.iter().filter(may_change)).try_for_each(|column| {
            refuse_if_date_like(column, column.name.has(DATE), rows, notes)
        })?;
    }
    Ok(nearest.map(|column| column.index))
}

/// A column that is plainly bytes: of several, one that is not all 0, and a response's first.
fn find_size(
    columns: &[Column],
    time: Option<usize>,
    has_names: bool,
    notes: &mut ReadNotes,
) -> Option<usize> {
    let is_bytes = |column: &Column| {
        column.kind == Kind::Numbers
            && (column.is_whole() || column.proven_mark.is_none())
            && column.values.iter().all(|&value| value >= 0.0)
            && column.epoch.is_none()
    };
    if !has_names {
        return (columns.len() == 2 && time == Some(0) && is_bytes(&columns[1])).then_some(1);
    }
    let named = columns.iter().filter(|column| {
        column.role == Role::Bytes
            && !column.name.has("cumulative cum flight used free")
            && column.kind == Kind::Numbers
            && Some(column.index) != time
    });
    let rank = |column: &&Column| {
        let is_empty = column.values.iter().all(|&value| value <= 0.0);
        (
            is_empty,
            column.name.has("request req cs header headers orig"),
        )
    };
    let best = named.clone().min_by_key(rank)?;
    let rivals = named.filter(|other| other.index != best.index && rank(other) == rank(&best));
    let rivals: Vec<_> = rivals.map(|it| quoted(&notes.columns[it.index])).collect();
    if !rivals.is_empty() {
        notes.warn(format!(
            "Column {} was taken as the size, but {} could be as well.",
            quoted(&notes.columns[best.index]),
            listed(&rivals)
        ));
    }
    Some(best.index)
}
