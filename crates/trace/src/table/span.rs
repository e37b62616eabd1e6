//! A length of time that is worked out from the cells of each row.

use std::cmp::Ordering;

use super::field::Field;
use super::row::Row;
use crate::options::DateOrder;
use crate::text::date::Stamp;
use crate::text::interval::nanoseconds_between;
use crate::text::iso::StampCache;
use crate::text::zone::Zone;

/// The sum of a constant, of columns times their factors, and of the time between two stamps.
#[derive(Clone, Default)]
pub struct Span {
    /// Nanoseconds.
    pub constant: i64,
    pub terms: Vec<(Field, f64)>,
    /// The columns of the start and the end.
    pub stamps: Option<[usize; 2]>,
}

/// Reads the stamps that spans lie between.
pub struct StampReader {
    /// One for each column.
    pub caches: Vec<StampCache>,
    pub order: Option<DateOrder>,
    pub zone: Option<Zone>,
}

impl Span {
    pub fn of_field(field: Field) -> Self {
        Self {
            terms: vec![(field, 1.0)],
            ..Self::default()
        }
    }

    /// Nanoseconds, unless a cell is unreadable or the sum is negative.
    pub fn of_row(&self, row: &Row, reader: &mut StampReader) -> Option<i64> {
        let between = match self.stamps {
            None => 0,
            Some(columns) => {
                let [start, end] = columns.map(|at| reader.caches[at].parse(row.cell(at)));
                nanoseconds_between(start?, end?, reader.order, reader.zone.as_ref())?
            }
        };
        let is_plain_sum = self.terms.len() > 1
            && self.stamps.is_none()
            && self.terms.iter().all(|(_, factor)| *factor > 0.0);
        if !is_plain_sum {
            return self.sum(between, |field| field.duration(row));
        }
        // Logs write -1 or nothing for a stage that a job did not reach.
        let stage = |field: &Field| field.duration(row).filter(|&stage| stage >= 0);
        self.terms.iter().find_map(|(field, _)| stage(field))?;
        self.sum(0, |field| stage(field).or(Some(0)))
    }

    /// The same from each column's value in nanoseconds.
    #[inline(always)]
    pub fn of_values(&self, values: &[i64]) -> Option<i64> {
        let between = match self.stamps {
            None => 0,
            Some([start, end]) => values[end].checked_sub(values[start])?,
        };
        self.sum(between, |field| Some(values[field.index]))
    }

    #[inline(always)]
    fn sum(&self, between: i64, value: impl Fn(&Field) -> Option<i64>) -> Option<i64> {
        let mut sum = self.constant.checked_add(between)?;
        for (field, factor) in &self.terms {
            let value = value(field)?;
            // Times since 1970 have more digits than a float.
            sum = match *factor {
                1.0 => sum.checked_add(value),
                -1.0 => sum.checked_sub(value),
                _ => sum.checked_add((value as f64 * factor + 0.5) as i64),
            }?;
        }
        (0..i64::MAX).contains(&sum).then_some(sum)
    }

    /// The order of day and month that makes these rows' spans shortest, if one does.
    pub fn likely_order(&self, rows: &[&Row]) -> Option<DateOrder> {
        let columns = self.stamps?;
        let total = |order| {
            let lengths = rows.iter().filter_map(|row| {
                let [start, end] = columns.map(|at| Stamp::parse(row.cell(at)));
                let length = nanoseconds_between(start?, end?, Some(order), None);
                Some(length.map_or(u64::MAX, i64::unsigned_abs))
            });
            lengths.fold(0, u64::saturating_add)
        };
        match total(DateOrder::DayFirst).cmp(&total(DateOrder::MonthFirst)) {
            Ordering::Less => Some(DateOrder::DayFirst),
            Ordering::Equal => None,
            Ordering::Greater => Some(DateOrder::MonthFirst),
        }
    }

    /// The column to quote when a row fails.
    pub fn main_column(&self) -> usize {
        let first_term = self.terms.first().map(|(field, _)| field.index);
        self.stamps.map(|[_, end]| end).or(first_term).unwrap_or(0)
    }
}
