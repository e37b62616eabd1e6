//! The projected equations, one element's block row at a time.

use std::ops::Range;

use nalgebra::DMatrix;

use super::phases::Phases;
use super::projection::Projection;
use burstlab_numeric::dense::{add_column_products, add_product};

/// The steps from one element. There is a row for each of its unknowns, and a column for each
/// polynomial reached and exit, numbered in that order.
///
/// Only the few phases with long gaps step far down. So below its own element, it holds only the
/// columns that are not zeros, or that elimination will fill.
#[derive(Clone)]
pub(super) struct BlockRow {
    /// The numbers of the columns that it holds, rising.
    columns: Vec<usize>,
    entries: Vec<f64>,
    height: usize,
    exits: usize,
}

/// Makes block rows.
pub(super) struct BlockRows<'a> {
    projection: &'a Projection,
    phases: &'a Phases,
    /// See [`Projection::offsets`].
    offsets: Vec<usize>,
    /// For each element and exit: the highest element that steps down to it by that exit, or 0.
    highest_source: Vec<usize>,
}

impl<'a> BlockRows<'a> {
    pub fn new(projection: &'a Projection, phases: &'a Phases) -> Self {
        let mut highest_source = vec![0; projection.elements.len() * phases.exits()];
        for (source, row) in projection.rows.iter().enumerate() {
            for target in row.targets.start..source {
                // The constant polynomials carry the steps' probability.
                let overlaps = projection.entry(source, 0, target, 0);
                for step in phases
                    .exit_rates
                    .iter()
                    .filter(|step| overlaps[step.kind] != 0.0)
                {
                    highest_source[target * phases.exits() + step.exit] = source;
                }
            }
        }
        Self {
            projection,
            phases,
            offsets: projection.offsets(),
            highest_source,
        }
    }

    pub fn of(&self, source: usize) -> BlockRow {
        let Self {
            projection, phases, ..
        } = self;
        let (terms, exits) = (projection.elements[source].terms, phases.exits());
        let height = terms * phases.count();
        let is_held = |target: usize, exit: usize| {
            target >= source || self.highest_source[target * exits + exit] >= source
        };
        let reached = (projection.rows[source].targets.clone())
            .flat_map(|target| (0..projection.elements[target].terms).map(move |to| (target, to)));
        let mut columns = Vec::new();
        for (target, to) in reached.clone() {
            let held = (0..exits).filter(|&exit| is_held(target, exit));
            columns.extend(held.map(|exit| (self.offsets[target] + to) * exits + exit));
        }
        let mut entries = vec![0.0; columns.len() * height];
        let (mut starts, mut next) = (vec![None; exits], (0..).step_by(height));
        for (target, to) in reached {
            for (exit, start) in starts.iter_mut().enumerate() {
                *start = is_held(target, exit).then(|| next.next()).flatten();
            }
            for from in 0..terms {
                let overlaps = projection.entry(source, from, target, to);
                for step in &phases.exit_rates {
                    if let Some(start) = starts[step.exit] {
                        entries[start + from * phases.count() + step.phase] +=
                            overlaps[step.kind] * step.rate;
                    }
                }
            }
        }
        BlockRow {
            columns,
            entries,
            height,
            exits,
        }
    }
}

impl BlockRow {
    /// How many of the columns that it holds belong to polynomials before this one.
    fn held_before(&self, polynomial: usize) -> usize {
        self.columns
            .partition_point(|&column| column < polynomial * self.exits)
    }

    /// The steps to these polynomials, which are those of its own element or of a higher one.
    pub fn to(&self, polynomials: Range<usize>) -> &[f64] {
        let [start, end] =
            [polynomials.start, polynomials.end].map(|at| self.held_before(at) * self.height);
        &self.entries[start..end]
    }

    /// Only the steps to the polynomials before this one.
    pub fn before(mut self, polynomial: usize) -> Self {
        self.columns.truncate(self.held_before(polynomial));
        self.entries.truncate(self.columns.len() * self.height);
        self
    }

    /// Adds `multiplier` × `higher`, which has the steps down from a higher element.
    pub fn add_product(&mut self, multiplier: &DMatrix<f64>, higher: &Self) {
        let mut own = self
            .columns
            .iter()
            .zip(self.entries.chunks_exact_mut(self.height));
        let pairs = (higher
            .columns
            .iter()
            .zip(higher.entries.chunks_exact(higher.height)))
        .filter_map(|(column, factors)| Some((own.find(|own| own.0 == column)?.1, factors)));
        add_column_products(pairs.collect(), multiplier);
    }

    /// Adds its product with `values`, each of which has an entry for every column number.
    pub fn add_applied(&self, sums: &mut DMatrix<f64>, values: &[Vec<f64>]) {
        let held = |values: &'_ Vec<f64>| {
            self.columns
                .iter()
                .map(|&column| values[column])
                .collect::<Vec<_>>()
        };
        let values: Vec<f64> = values.iter().flat_map(held).collect();
        add_product(
            sums.as_mut_slice(),
            &self.entries,
            &values,
            self.columns.len(),
        );
    }
}
