//! What a known format says of its own columns, in place of guesses from their names and cells.

use crate::notes::{Decision, find_named};
use crate::options::{DateOrder, DurationKind, Filter, Moment, ReadOptions, Unit, Values};

/// The meaning of a source's columns.
///
/// Each field stands for the option of the same name, and gives way if the user sets that option.
/// A column is given by its name or its number from 1. `None` leaves it to be found from the
/// content, and [`NO_COLUMN`](crate::options::NO_COLUMN) says that there is none.
#[derive(Clone, Debug, Default)]
pub struct Schema {
    pub time_column: Option<String>,
    pub date_column: Option<String>,
    pub date_order: Option<DateOrder>,
    /// Whether the time column stamps a job's arrival or its end.
    pub time_marks: Option<Moment>,
    /// A column, `END - START`, or a sum of columns.
    pub duration: Option<String>,
    /// Whether the duration includes the wait.
    pub duration_kind: Option<DurationKind>,
    /// Written as `duration` is.
    pub wait_column: Option<String>,
    /// Bytes.
    pub size_column: Option<String>,
    /// A job gave up if its row passes any of these.
    pub gave_up: Vec<Filter>,
    /// With a `count_column` and no `values`, the rows are bins of a kind still to be found.
    pub values: Option<Values>,
    pub count_column: Option<String>,
    /// Seconds.
    pub bin_width: Option<f64>,
    /// Which rows are jobs. Each gives way to a filter of the user's on the same column.
    pub filters: Vec<Filter>,
    /// The unit of bare numbers in any column of times or durations, also if the user chooses it.
    pub units: Vec<(String, Unit)>,
    pub decisions: Vec<Decision>,
    pub warnings: Vec<String>,
}

impl Schema {
    /// The user's options, with the gaps in them filled from this schema.
    pub fn fill(&self, given: &ReadOptions, columns: &[String]) -> ReadOptions {
        let index = |name: &str| find_named("column", columns, name).ok();
        // What is declared of a column does not hold for another that the user puts in its place.
        let stands = |given: &Option<String>, declared: &Option<String>| match (given, declared) {
            (Some(given), Some(declared)) => {
                given == declared || index(given).is_some_and(|at| Some(at) == index(declared))
            }
            _ => true,
        };
        let mut options = given.clone();
        let fill = |option: &mut Option<String>, declared: &Option<String>| {
            *option = option.take().or_else(|| declared.clone());
        };
        if stands(&given.time_column, &self.time_column) {
            fill(&mut options.time_column, &self.time_column);
            fill(&mut options.date_column, &self.date_column);
            options.time_marks = given.time_marks.or(self.time_marks);
        }
        options.date_order = given.date_order.or(self.date_order);
        if stands(&given.duration, &self.duration) {
            fill(&mut options.duration, &self.duration);
            options.duration_kind = given.duration_kind.or(self.duration_kind);
        }
        fill(&mut options.wait_column, &self.wait_column);
        fill(&mut options.size_column, &self.size_column);
        if given.gave_up.is_none() && !self.gave_up.is_empty() {
            options.gave_up = Some(self.gave_up.clone());
        }
        if stands(&given.count_column, &self.count_column)
            && (given.count_column.is_none() || self.count_column.is_some())
        {
            options.values = given.values.or(self.values);
            if options.values.is_none_or(Values::are_bins) {
                fill(&mut options.count_column, &self.count_column);
            }
        }
        options.bin_width = given.bin_width.or(self.bin_width);
        let is_free = |filter: &&Filter| {
            let mut taken = given.filters.iter().map(|other| index(&other.column));
            !taken.any(|other| other == index(&filter.column))
        };
        options
            .filters
            .extend(self.filters.iter().filter(is_free).cloned());
        options
    }

    pub fn unit_of(&self, index: usize, columns: &[String]) -> Option<Unit> {
        let is_column = |name: &str| find_named("column", columns, name).ok() == Some(index);
        let declared = self.units.iter().find(|(name, _)| is_column(name));
        declared.map(|&(_, unit)| unit)
    }
}
