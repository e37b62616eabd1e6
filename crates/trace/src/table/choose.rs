//! Which column holds the times, which the sizes and which the counts.

use super::column::{Column, Kind, is_trending};
use super::names::Role;
use crate::error::Cause;
use crate::notes::{ReadNotes, find_named, listed, quoted};
use crate::options::{NO_COLUMN, ReadOptions, Values};

/// A score from which a column's name or content says that it holds times or gaps.
const EVIDENT: i32 = 40;
/// A score from which it at least behaves like times.
const PLAUSIBLE: i32 = 25;

/// Indices of columns.
pub struct Chosen {
    /// Only counts can do without.
    pub time: Option<usize>,
    pub date: Option<usize>,
    pub size: Option<usize>,
    pub count: Option<usize>,
    pub move_back: Option<usize>,
}

pub fn choose(
    columns: &[Column],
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
    let time = given(&options.time_column)?;
    let count = match given(&options.count_column)? {
        Some(count) => count,
        None => find_counts(columns, time.flatten(), options.values),
    };
    if options.values == Some(Values::Counts) && count.is_none() {
        let names = listed(&names);
        return Err(Cause::BadOption(format!(
            "none of the columns ({names}) holds counts"
        )));
    }
    let time = match time {
        Some(time) if time.or(count).is_some() => {
            time.inspect(|&time| notes.decide("Time column", &names[time], false))
        }
        _ => find_time(columns, count, has_names, options.values, notes)?,
    };
    let time = time.filter(|&time| Some(time) != count);
    let of_kind = |kind| {
        let fits =
            |&index: &usize| columns[index].kind == kind && columns[index].role != Role::Duration;
        (0..columns.len())
            .filter(fits)
            .min_by_key(|index| index.abs_diff(time.unwrap_or(0)))
    };
    let date = match given(&options.date_column)? {
        Some(date) => date,
        None => of_kind(Kind::Dates),
    };
    let date = date.filter(|_| time.is_some_and(|time| columns[time].kind == Kind::TimesOfDay));
    let size = match given(&options.size_column)? {
        Some(size) => size,
        None => find_size(columns, time, has_names).filter(|&size| Some(size) != count),
    };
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
    })
}

fn find_time(
    columns: &[Column],
    count: Option<usize>,
    has_names: bool,
    values: Option<Values>,
    notes: &mut ReadNotes,
) -> Result<Option<usize>, Cause> {
    let has_dates = columns.iter().any(|column| column.kind == Kind::Dates);
    let mut ranked: Vec<_> = (0..columns.len())
        .filter(|&index| columns[index].kind != Kind::Text && Some(index) != count)
        .map(|index| (score(&columns[index], has_dates, values), index))
        .collect();
    ranked.sort_by_key(|&(score, _)| -score);
    let Some(&(best, index)) = ranked.first() else {
        let first = notes.preview.first().unwrap_or(&notes.columns).join(" ");
        return count
            .map(|_| None)
            .ok_or_else(|| Cause::NoTimes(quoted(first.trim())));
    };
    let alone = columns
        .iter()
        .filter(|column| column.coverage > 0.0 || column.kind != Kind::Text);
    let alone = alone.count() == 1 && columns.len() <= 2;
    let others_are_row_numbers = ranked[1..]
        .iter()
        .all(|other| columns[other.1].is_row_number());
    let unexplained = columns[index].role == Role::Unknown && !columns[index].is_row_number();
    if best < PLAUSIBLE && count.is_some() {
        return Ok(None);
    }
    let only_choice = alone || (unexplained && columns.len() == 2 && others_are_row_numbers);
    if best < PLAUSIBLE && has_names && !only_choice {
        return Err(Cause::WhichColumn(listed(&notes.columns)));
    }
    let tied = ranked.get(1).is_some_and(|second| second.0 == best);
    let name = notes.columns[index].clone();
    let customary = !has_names && index == 0;
    let assumed = columns.len() > 1 && (best < EVIDENT || tied);
    if assumed && !customary {
        notes.warn(format!(
            "Column {} was assumed to hold the times or gaps.",
            quoted(&name)
        ));
    }
    notes.decide("Time column", name, assumed);
    Ok(Some(index))
}

/// How much a column looks like the times (or gaps) of arrivals.
fn score(column: &Column, has_dates: bool, values: Option<Values>) -> i32 {
    let trending = is_trending(&column.values);
    let named = matches!(column.role, Role::Start | Role::Time | Role::End);
    let base = match (column.kind, column.role) {
        (_, Role::Gap) if values == Some(Values::Gaps) => 150,
        (Kind::DatesWithTimes, _) => 100,
        (Kind::TimesOfDay, Role::Duration) => 30,
        (_, Role::Gap) => 55,
        (Kind::TimesOfDay, _) => 80 + 20 * i32::from(has_dates),
        (Kind::Dates, _) => 45,
        (_, Role::Index | Role::Bytes | Role::Count) => 2,
        _ if column.epoch.is_some() => 50 + 50 * i32::from(named),
        _ if named => 60 + 10 * i32::from(trending),
        _ if column.is_row_number() => 1,
        _ if trending && values != Some(Values::Gaps) => 30,
        (_, Role::Duration) => 5,
        _ => 10,
    };
    let preference = match column.role {
        Role::Start if column.name.is_enqueue() => 9,
        Role::Start => 8,
        Role::Time => 4,
        Role::End => -8,
        _ => 0,
    };
    let score = base + preference;
    if column.constant || column.coverage < 0.5 {
        score / 2
    } else {
        score
    }
}

fn find_counts(columns: &[Column], time: Option<usize>, values: Option<Values>) -> Option<usize> {
    let whole = || (0..columns.len()).filter(|&index| columns[index].is_whole());
    let named = whole().find(|&index| columns[index].role == Role::Count && Some(index) != time);
    match values {
        // "arrivals" can also name a column of times, and "jobs" one of row numbers.
        None => named.filter(|&index| match columns.len() {
            1 => columns[index].values.len() < 4 || !columns[index].values.is_sorted(),
            2 => true,
            _ => !columns[index].is_row_number(),
        }),
        Some(Values::Counts) => named.or_else(|| {
            let numeric = (0..columns.len()).filter(|&index| columns[index].kind == Kind::Numbers);
            let first = columns.iter().position(|column| column.kind != Kind::Text);
            numeric.min_by_key(|&index| {
                let column = &columns[index];
                let is_time = Some(index) == time.or(first) && column.role == Role::Unknown;
                let other = column.role != Role::Unknown || column.epoch.is_some();
                (Some(index) == time, other, !column.is_whole(), is_time)
            })
        }),
        Some(_) => None,
    }
}

/// A column that is plainly bytes.
fn find_size(columns: &[Column], time: Option<usize>, has_names: bool) -> Option<usize> {
    if !has_names {
        let is_bytes = |column: &Column| {
            column.kind == Kind::Numbers
                && (column.is_whole() || column.proven_mark.is_none())
                && column.values.iter().all(|&value| value >= 0.0)
                && column.epoch.is_none()
        };
        return (columns.len() == 2 && time == Some(0) && is_bytes(&columns[1])).then_some(1);
    }
    (0..columns.len()).find(|&index| {
        let column = &columns[index];
        let is_running_total = column.name.has("cumulative cum flight used free");
        column.role == Role::Bytes
            && !is_running_total
            && column.kind == Kind::Numbers
            && Some(index) != time
    })
}
