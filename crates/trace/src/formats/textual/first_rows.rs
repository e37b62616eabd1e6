//! What a declaration may ask of a file's columns and first rows.

use std::collections::BTreeMap;

use crate::notes::find_named;
use crate::options::{Comparison, DecimalMark, Filter, ReadOptions};
use crate::table::names::{Name, Role};
use crate::table::row::Row;
use crate::text::date::Stamp;
use crate::text::number::Number;

pub struct FirstRows<'a> {
    pub columns: &'a [String],
    pub rows: &'a [&'a Row],
    pub options: &'a ReadOptions,
}

impl<'a> FirstRows<'a> {
    /// The file's own spelling of a column's name.
    pub fn spelling(&self, name: &str) -> Option<String> {
        position(self.columns, name).map(|index| self.columns[index].clone())
    }

    /// Empty if there is no such column.
    pub fn cells(&self, name: &str) -> impl Iterator<Item = &'a [u8]> + Clone + use<'a> {
        let index = position(self.columns, name);
        (self.rows.iter()).filter_map(move |row| Some(row.cell(index?)))
    }

    pub fn has(&self, name: &str, value: &str) -> bool {
        self.cells(name).any(|cell| cell == value.as_bytes())
    }

    /// Whether some cell is not one of the marks that logs have for "unknown".
    pub fn has_values(&self, name: &str) -> bool {
        (self.cells(name)).any(|cell| !matches!(cell, b"" | b"-" | b"-1"))
    }

    /// Whether nine cells in ten pass, which leaves room for damage.
    pub fn mostly(&self, name: &str, test: impl Fn(&[u8]) -> bool) -> bool {
        let passing = self.cells(name).filter(|cell| test(cell)).count();
        passing > 0 && 10 * passing >= 9 * self.rows.len()
    }

    /// The user's filters on a column.
    pub fn filters_on(&self, name: &str) -> impl Iterator<Item = &'a Filter> + use<'a> {
        let (columns, index) = (self.columns, position(self.columns, name));
        self.options.filters.iter().filter(move |filter| {
            index.is_some() && find_named("column", columns, &filter.column).ok() == index
        })
    }

    /// Filters that keep the rows with any of these values, as far as the values occur.
    pub fn keeping(&self, name: &str, values: &[&str]) -> Vec<Filter> {
        let seen = values.iter().filter(|value| self.has(name, value));
        seen.filter_map(|value| Some(equals(&self.spelling(name)?, value)))
            .collect()
    }
}

pub fn equals(column: &str, value: &str) -> Filter {
    Filter {
        column: column.to_owned(),
        comparison: Comparison::Is,
        value: value.to_owned(),
    }
}

/// The values, the most frequent first.
pub fn by_frequency(counts: BTreeMap<Vec<u8>, u64>) -> Vec<(String, u64)> {
    let as_text = |(value, count): (Vec<u8>, _)| (String::from_utf8_lossy(&value).into(), count);
    let mut values: Vec<_> = counts.into_iter().map(as_text).collect();
    values.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    values
}

/// Spreadsheets and exporters change the case and punctuation of names, so those may differ.
pub fn position(columns: &[String], name: &str) -> Option<usize> {
    fn folded(name: &str) -> impl Iterator<Item = u8> {
        let kept = name.bytes().filter(u8::is_ascii_alphanumeric);
        kept.map(|byte| byte.to_ascii_lowercase())
    }
    (columns.iter().position(|column| column == name))
        .or_else(|| (columns.iter()).position(|column| folded(column).eq(folded(name))))
}

pub fn number(cell: &[u8]) -> Option<f64> {
    let number = Number::parse(cell, DecimalMark::Point)?;
    number.unit.is_none().then(|| number.value())
}

/// A date with a time, or a number of seconds, ms, µs or ns since 1970 from 2001 to 2039.
pub fn is_instant(text: &[u8]) -> bool {
    let is_epoch = |value: f64| {
        let scales = [1.0, 1e3, 1e6, 1e9];
        (scales.iter()).any(|scale| (1e9..2.2e9).contains(&(value / scale)))
    };
    match number(text) {
        Some(value) => is_epoch(value),
        None => Stamp::parse(text).is_some_and(|stamp| stamp.time.is_some()),
    }
}

/// Whether the last key of a path is a name for times or gaps.
pub fn names_times(key: &str) -> bool {
    let last = key.rsplit('.').next().unwrap_or(key);
    matches!(Name::new(last).role(), Role::Start | Role::Time | Role::Gap)
}

/// Picks some columns' cells from each row. A column that is missing gives empty cells.
pub struct Picker<const N: usize>([Option<usize>; N]);

impl<const N: usize> Picker<N> {
    pub fn new(columns: &[String], names: [&str; N]) -> Self {
        Self(names.map(|name| position(columns, name)))
    }

    #[inline]
    pub fn pick<'r>(&self, row: &'r Row) -> [&'r [u8]; N] {
        (self.0).map(|index| index.map_or(&[][..], |index| row.cell(index)))
    }
}
