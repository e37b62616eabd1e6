//! Rows kept or left out by the value of a cell.

use super::row::Row;
use crate::trace::notes::find_named;
use crate::trace::{Cause, Comparison, Filter, ReadNotes};

pub struct RowFilter(Vec<(usize, Filter)>);

impl RowFilter {
    /// Adds to the user's filters those that the columns in `notes` call for.
    pub fn new(filters: &[Filter], notes: &mut ReadNotes) -> Result<Self, Cause> {
        let find = |name: &str| find_named("column", &notes.columns, name);
        let mut tests = Vec::new();
        for filter in filters {
            tests.push((find(&filter.column)?, filter.clone()));
        }
        // k6 writes a row for every metric of a request.
        let k6: &[_] = if find("metric_name").is_ok() && find("metric_value").is_ok() {
            &[("metric_name", "http_reqs")]
        } else if ["metric", "type", "data.value"]
            .iter()
            .all(|name| find(name).is_ok())
        {
            &[("metric", "http_reqs"), ("type", "Point")]
        } else {
            &[]
        };
        for &(name, value) in k6 {
            let index = find(name)?;
            if tests.iter().all(|test| test.0 != index) {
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

    #[inline]
    pub fn keeps(&self, row: &Row) -> bool {
        self.0.iter().all(|(index, filter)| {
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
