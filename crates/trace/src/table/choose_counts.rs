//! Which column could say how many arrivals a row stands for. Whether it does is decided later,
//! from the spacing of all the rows.

use std::collections::HashSet;

use super::column::{Column, Kind};
use super::grid::Grid;
use super::names::{COUNT, Role};
use super::row::Row;
use crate::options::Values;

/// Words for what one job has or a system holds, and not for what arrives.
const ATTRIBUTE: &str = "retry retries attempt attempts redirect error errors fail failed failure \
    failures user users thread threads worker item items token tokens row rows word line hop byte bytes \
    bit bits kb mb passenger cpu core node gpu active open pending queue queued concurrent flight \
    dropped loss miss cache heart";
const CODE: &str = "status code port pid level priority version year month type";
const ARRIVING: &str = "req op ops msg messages arrival request";

/// What a column's name or unit says of its numbers, from most to least telling.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hint {
    Count,
    /// A running total, or else the total of each bin.
    Total,
    Rate,
    /// A count of something else, such as `retry_count`.
    OtherCount,
    /// A metric's export calls its numbers `value` or `Sum`.
    Value,
    None,
}

impl Hint {
    pub fn of(column: &Column) -> Self {
        let name = &column.name;
        let is_attribute = name.has(ATTRIBUTE);
        let is_counted = column.role == Role::Count || name.has(ARRIVING);
        let is_rate = name.has("rate irate throughput")
            || (name.rate_unit().is_some() && (is_counted || name.has(COUNT) || !name.has("per")));
        if column.kind == Kind::Rates || (is_rate && !is_attribute) {
            Self::Rate
        } else if name.has("increase")
            || (name.has("n num")
                && name.has(ARRIVING)
                && name.has_only_units_and(&["n num", ARRIVING]))
        {
            Self::Count
        } else if column.role == Role::Count && is_attribute {
            Self::OtherCount
        } else if name.has("total cumulative cum counter")
            && (is_counted || column.role == Role::Unknown)
            && !is_attribute
        {
            if is_counted || !name.has("total") {
                Self::Total
            } else {
                Self::Value
            }
        } else if column.role == Role::Count {
            Self::Count
        } else if name.has_only_units_and(&["value values val sum y volume wert"])
            && name.has("value values val sum y volume wert")
        {
            Self::Value
        } else {
            Self::None
        }
    }

    /// Whether the name speaks of arrivals.
    pub fn is_telling(self) -> bool {
        self <= Self::Rate
    }
}

/// The column that is named for counts, rates or totals, or that must hold them as `values` says.
pub fn named(columns: &[Column], time: Option<usize>, values: Option<Values>) -> Option<usize> {
    let numeric = columns
        .iter()
        .filter(|column| matches!(column.kind, Kind::Numbers | Kind::Rates));
    let wanted = match values {
        Some(Values::Rates) => Hint::Rate,
        Some(Values::Totals) => Hint::Total,
        _ => Hint::Count,
    };
    let is_named = |column: &&Column| {
        let hint = Hint::of(column);
        // "arrivals" with decimals names a column of times.
        let could_be_times =
            hint == Hint::Count && !column.is_whole() && !column.name.has("increase");
        hint <= Hint::OtherCount && Some(column.index) != time && !could_be_times
    };
    let named = (numeric.clone().filter(is_named))
        .min_by_key(|column| (Hint::of(column) != wanted, Hint::of(column)));
    let column = match values {
        // "arrivals" can also name a column of times, and "jobs" one of row numbers.
        None => named.filter(|column| match columns.len() {
            1 => {
                column.values.len() < 4
                    || !column.values.is_sorted()
                    || Hint::of(column) != Hint::Count
            }
            2 => true,
            _ => !column.is_row_number(),
        }),
        Some(Values::Times | Values::Gaps) => None,
        Some(values) => named.or_else(|| {
            let first = columns.iter().position(|column| column.kind != Kind::Text);
            numeric.min_by_key(|column| {
                let is_time = Some(column.index) == time.or(first) && column.role == Role::Unknown;
                let is_other = column.role != Role::Unknown || column.epoch.is_some();
                let is_fractional = values != Values::Rates && !column.is_whole();
                (Some(column.index) == time, is_other, is_fractional, is_time)
            })
        }),
    };
    column.map(|column| column.index)
}

/// What the first rows show of a table that may be one of bins.
pub struct Series {
    /// Columns of numbers that could be counts, though they are not named so.
    pub unnamed: Vec<usize>,
    /// Rows that share a time differ in a label, such as the host.
    pub is_labelled: bool,
    /// No column describes single events, as a path or a status does.
    pub is_bare: bool,
}

impl Series {
    pub fn new(columns: &[Column], rows: &[&Row], time: usize, date: Option<usize>) -> Self {
        let others = || {
            let others = columns
                .iter()
                .filter(|column| column.distinct > 1 && !column.is_part_of_time);
            others.filter(|column| column.index != time && Some(column.index) != date)
        };
        let is_label = |column: &&Column| {
            column.kind == Kind::Text || column.name.has(CODE) || column.role == Role::Index
        };
        let labels: Vec<_> = (others().filter(is_label))
            .filter(|column| 3 * column.distinct <= rows.len())
            .map(|column| column.index)
            .collect();
        let distinct = |columns: &[usize]| {
            let cells = |row: &&Row| columns.iter().map(|&at| row.cell(at).to_vec()).collect();
            rows.iter().map(cells).collect::<HashSet<Vec<_>>>().len()
        };
        let stamp: Vec<_> = date.into_iter().chain([time]).collect();
        let (times, keys) = (distinct(&stamp), distinct(&[&stamp[..], &labels].concat()));
        let is_labelled = 3 * times <= 2 * rows.len()
            && keys == rows.len()
            && 3 * distinct(&labels) <= rows.len();
        let is_metric = |column: &Column| {
            column.kind == Kind::Numbers
                && matches!(column.role, Role::Unknown | Role::Count)
                && column.epoch.is_none()
                && (column.stated_unit().is_none() || column.name.rate_unit().is_some())
                && !column.name.has(CODE)
                && column.values.iter().all(|&value| value >= 0.0)
        };
        let is_bare = others().all(|column| {
            is_metric(column)
                || column.is_row_number()
                || (is_labelled && labels.contains(&column.index))
        });
        let unnamed = others().filter(|column| {
            is_metric(column) && !column.is_row_number() && !column.name.has(ATTRIBUTE)
        });
        let mut unnamed: Vec<_> = unnamed.map(|column| column.index).collect();
        unnamed.sort_by_key(|&at| Hint::of(&columns[at]));
        if !is_bare
            || !(is_labelled || 50 * times >= 49 * rows.len())
            || !is_sampled(&columns[time])
        {
            unnamed.clear();
        }
        Self {
            unnamed,
            is_labelled,
            is_bare,
        }
    }
}

/// Whether the column holds times on a clock, at whole seconds or at even steps.
fn is_sampled(time: &Column) -> bool {
    let in_milliseconds = |&value: &f64| match time.epoch {
        Some(epoch) => (epoch.seconds_since_1970(value) * 1e3).round() as i64,
        None => (value / 1e6) as i64,
    };
    let milliseconds: Vec<_> = time.values.iter().map(in_milliseconds).collect();
    (time.kind != Kind::Numbers || time.epoch.is_some())
        && (milliseconds.iter().all(|time| time % 1000 == 0)
            || Grid::of(&milliseconds).even_share() > 0.8)
}
