//! Rows kept or left out by the value of a cell.

use super::names::Name;
use super::row::Row;
use crate::notes::find_named;
use crate::{Cause, Comparison, Filter, ReadNotes};

pub struct RowFilter(Vec<(usize, Filter)>);

impl RowFilter {
    /// Adds to the user's filters those that the columns in `notes` call for.
    pub fn new(filters: &[Filter], notes: &mut ReadNotes) -> Result<Self, Cause> {
        let find = |name: &str| find_named("column", &notes.columns, name);
        let mut tests = Vec::new();
        for filter in filters {
            tests.push((find(&filter.column)?, filter.clone()));
        }
        let like = |wanted| {
            notes
                .columns
                .iter()
                .position(|name| Name::new(name) == Name::new(wanted))
        };
        // k6 writes a row for every metric of a request.
        let k6: &[_] = if like("metric_name").and(like("metric_value")).is_some() {
            &[("metric_name", "http_reqs")]
        } else if ["metric", "type", "data.value"]
            .iter()
            .all(|name| like(name).is_some())
        {
            &[("metric", "http_reqs"), ("type", "Point")]
        } else {
            &[]
        };
        for &(name, value) in k6 {
            if let Some(index) = like(name)
                && tests.iter().all(|test| test.0 != index)
            {
                let filter = Filter {
                    column: notes.columns[index].clone(),
                    comparison: Comparison::Is,
                    value: value.to_owned(),
                };
                tests.push((index, filter));
            }
        }
        notes.resolved.filters = tests.iter().map(|test| test.1.clone()).collect();
        if !tests.is_empty() {
            let texts: Vec<_> = tests.iter().map(|test| test.1.to_string()).collect();
            notes.decide("Filter", texts.join(", "), false);
        }
        Ok(Self(tests))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn keeps(&self, row: &Row) -> bool {
        self.0.is_empty()
            || self.0.iter().all(|(index, filter)| {
                let cell = row.cell(*index);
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
