//! Rows kept or left out by the value of a cell.

use super::row::Row;
use crate::error::Cause;
use crate::notes::find_named;
use crate::options::{Comparison, Filter};

/// Filters, each with the index of its column.
pub struct RowFilter(Vec<(usize, Filter)>);

impl RowFilter {
    pub fn new(filters: &[Filter], columns: &[String]) -> Result<Self, Cause> {
        let placed = |filter: &Filter| {
            Ok((
                find_named("column", columns, &filter.column)?,
                filter.clone(),
            ))
        };
        filters
            .iter()
            .map(placed)
            .collect::<Result<_, _>>()
            .map(Self)
    }

    pub fn describe(&self) -> String {
        let texts: Vec<_> = self.0.iter().map(|test| test.1.to_string()).collect();
        texts.join(", ")
    }

    pub fn filters(&self) -> Vec<Filter> {
        self.0.iter().map(|test| test.1.clone()).collect()
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|test| test.0)
    }

    /// Whether any one filter passes the cell of its column.
    #[inline]
    pub fn passes_any<'a>(&self, cell: impl Fn(usize) -> &'a [u8]) -> bool {
        self.0
            .iter()
            .any(|(index, filter)| match filter.comparison {
                Comparison::IsNot => cell(*index) != filter.value.as_bytes(),
                _ => selects(filter, cell(*index)),
            })
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn keeps(&self, row: &Row) -> bool {
        self.passes_all(|index| row.cell(index))
    }

    #[inline]
    pub fn passes_all<'a>(&self, cell: impl Fn(usize) -> &'a [u8]) -> bool {
        self.0.is_empty()
            || self.0.iter().all(|(index, filter)| {
                let cell = cell(*index);
                let mut alternatives = self.0.iter().filter(|(other, _)| other == index);
                match filter.comparison {
                    Comparison::IsNot => cell != filter.value.as_bytes(),
                    _ => alternatives.any(|(_, other)| selects(other, cell)),
                }
            })
    }
}

fn selects(filter: &Filter, cell: &[u8]) -> bool {
    match filter.comparison {
        Comparison::Is => cell == filter.value.as_bytes(),
        Comparison::Contains => memchr::memmem::find(cell, filter.value.as_bytes()).is_some(),
        Comparison::IsNot => false,
    }
}
