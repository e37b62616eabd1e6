//! Files that hold the jobs of several queues, such as the links of a simulated network.

use std::collections::BTreeMap;

use super::declaration::Meaning;
use super::first_rows::{FirstRows, by_frequency, equals, position};
use crate::error::Cause;
use crate::notes::{PossibleReading, ReadNotes, counted, shown};
use crate::options::{Comparison, Filter, ReadOptions};
use crate::table::filter::RowFilter;
use crate::table::row::Row;
use crate::table::schema::Schema;

/// Queues that are told apart, and those of them that are offered.
const MAX_QUEUES: usize = 1000;
const OFFERED_QUEUES: usize = 8;
const EXAMPLES: u64 = 3;
const MAX_NAME_BYTES: usize = 1024;

/// Counts the jobs of each queue in the whole file, as the first rows may all be of one.
pub struct Queues {
    column: &'static str,
    index: usize,
    jobs: RowFilter,
    counts: BTreeMap<Vec<u8>, u64>,
    /// The first rows of each, with their line numbers.
    examples: BTreeMap<String, Vec<[String; 2]>>,
}

impl Queues {
    /// `None` if the file can hold only one, or the user has chosen.
    pub fn new(meaning: &Meaning, columns: &[String], options: &ReadOptions) -> Option<Self> {
        let first = FirstRows {
            columns,
            rows: &[],
            options,
        };
        let column = (meaning.queue).filter(|name| first.filters_on(name).next().is_none())?;
        let declared = Schema {
            filters: meaning.schema(&first).filters,
            ..Schema::default()
        };
        Some(Self {
            column,
            index: position(columns, column)?,
            jobs: RowFilter::new(&declared.fill(options, columns).filters, columns).ok()?,
            counts: BTreeMap::new(),
            examples: BTreeMap::new(),
        })
    }

    pub fn count(&mut self, row: &Row) {
        if !self.jobs.keeps(row) {
            return;
        }
        let queue = row.cell(self.index);
        let queue = &queue[..queue.len().min(MAX_NAME_BYTES)];
        if !self.counts.contains_key(queue) && self.counts.len() < MAX_QUEUES {
            self.counts.insert(queue.to_vec(), 0);
        }
        let Some(count) = self.counts.get_mut(queue) else {
            return;
        };
        *count += 1;
        if *count <= EXAMPLES {
            let cells: Vec<_> = row.filled().take(8).map(shown).collect();
            let example = [shown(cells.join(" ")), format!("line {}", row.line)];
            let name = String::from_utf8_lossy(queue).into_owned();
            self.examples.entry(name).or_default().push(example);
        }
    }

    /// Refuses a file with several, and offers the busiest.
    pub fn ask(self, notes: &mut ReadNotes) -> Result<(), Cause> {
        let (column, total) = (self.column, self.counts.len());
        if total < 2 {
            return Ok(());
        }
        let reading = |label, filter, examples| PossibleReading {
            label,
            options: ReadOptions {
                filters: vec![filter],
                ..ReadOptions::default()
            },
            examples,
        };
        let busiest = by_frequency(self.counts).into_iter().take(OFFERED_QUEUES);
        let mut readings: Vec<_> = busiest
            .map(|(value, count)| {
                let label = format!("{column} {} ({})", shown(&value), counted(count, "row"));
                let examples = self.examples.get(&value).cloned().unwrap_or_default();
                reading(label, equals(column, &value), examples)
            })
            .collect();
        let any = Filter {
            comparison: Comparison::Contains,
            ..equals(column, "")
        };
        let firsts = readings
            .iter()
            .filter_map(|it| it.examples.first().cloned())
            .collect();
        readings.push(reading("all of them as one queue".to_owned(), any, firsts));
        let question = format!("its rows have {total} values of \"{column}\", each its own queue");
        Err(notes.ask(question, readings))
    }
}
