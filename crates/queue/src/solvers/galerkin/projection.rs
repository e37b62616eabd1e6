//! Each kind of step, projected onto the elements' polynomials.

use std::ops::Range;

use super::basis::{Basis, LevelRange, MAX_TERMS, dot};
use super::mesh::element_at;
use crate::solvers::walk::Walk;

/// For each kind of step, T − I in the basis of the elements' polynomials, where T is the step's
/// transition matrix on the levels. Phases come in later.
pub(super) struct Projection {
    pub elements: Vec<Basis>,
    pub rows: Vec<Row>,
    kinds: usize,
    terms: usize,
}

/// The steps from one element.
pub(super) struct Row {
    /// The elements that they reach. Both ends rise with the row, as elimination needs.
    pub targets: Range<usize>,
    /// By target, then polynomial there, polynomial here and kind of step.
    entries: Vec<f64>,
}

impl Projection {
    pub fn new(walk: &Walk, elements: Vec<Basis>) -> Self {
        let kinds = walk.transitions.len();
        let terms = elements
            .iter()
            .map(|element| element.terms)
            .max()
            .unwrap_or(1);
        let row = |element: &Basis| {
            let lowest = element_at(&elements, element.range.first + walk.shifts[0]);
            let targets = lowest..element_at(&elements, element.range.last + walk.reach()) + 1;
            Row {
                entries: vec![0.0; targets.len() * terms * terms * kinds],
                targets,
            }
        };
        let mut projection = Self {
            rows: elements.iter().map(row).collect(),
            elements,
            kinds,
            terms,
        };
        let mut first = 0;
        for band in &walk.bands {
            let levels = LevelRange {
                first,
                last: band.last,
            };
            first = band.last + 1;
            let steps = walk.shifts.iter().zip(band.steps.as_slice().chunks(kinds));
            let steps: Vec<(&i64, &[f64])> = steps
                .filter(|(_, weights)| weights.iter().any(|&weight| weight > 0.0))
                .collect();
            for source in 0..projection.elements.len() {
                if let Some(range) = projection.elements[source].range.intersection(levels) {
                    match terms {
                        ..=2 => projection.add_steps::<2>(source, range, &steps),
                        3..=4 => projection.add_steps::<4>(source, range, &steps),
                        _ => projection.add_steps::<MAX_TERMS>(source, range, &steps),
                    }
                }
            }
        }
        (0..projection.elements.len()).for_each(|source| projection.subtract_identity(source));
        projection
    }

    /// The index of each element's first polynomial, and then the number of polynomials.
    pub fn offsets(&self) -> Vec<usize> {
        let mut offsets = vec![0];
        for element in &self.elements {
            offsets.push(offsets[offsets.len() - 1] + element.terms);
        }
        offsets
    }

    /// For each kind of step: how much of `source`'s polynomial `from` becomes `target`'s `to`.
    pub fn entry(&self, source: usize, from: usize, target: usize, to: usize) -> &[f64] {
        &self.rows[source].entries[self.place(source, from, target, to)]
    }

    fn place(&self, source: usize, from: usize, target: usize, to: usize) -> Range<usize> {
        let start = (((target - self.rows[source].targets.start) * self.terms + to) * self.terms
            + from)
            * self.kinds;
        start..start + self.kinds
    }

    /// Adds the steps from the levels `range` of element `source`. Each is a shift, with its
    /// probability for each kind of step. Elements have no more than `T` polynomials.
    fn add_steps<const T: usize>(
        &mut self,
        source: usize,
        range: LevelRange,
        steps: &[(&i64, &[f64])],
    ) {
        let (here, highest) = (self.elements[source], self.elements.len() - 1);
        let top = self.elements[highest].range.last;
        let mut lowest = self.rows[source].targets.start;
        // Long gaps empty the queue from anywhere in the range, so they are added up first.
        let (emptying, rest) =
            steps.split_at(steps.partition_point(|(shift, _)| range.last + **shift <= 0));
        let emptying: Vec<f64> = (0..self.kinds)
            .map(|kind| emptying.iter().map(|(_, weights)| weights[kind]).sum())
            .collect();
        if lowest == 0 {
            self.add_landing::<T>(source, range, 0, &emptying);
        }
        for &(&shift, weights) in rest {
            if let Some(below) = range.intersection(LevelRange {
                first: 0,
                last: -shift - 1,
            }) {
                self.add_landing::<T>(source, below, 0, weights);
            }
            if let Some(beyond) = range.intersection(LevelRange {
                first: top - shift + 1,
                last: top,
            }) {
                self.add_landing::<T>(source, beyond, top, weights);
            }
            while lowest < highest && self.elements[lowest].range.last < range.first + shift {
                lowest += 1;
            }
            for target in lowest..=highest {
                let there = &self.elements[target];
                let Some(part) = range.intersection(there.range.shifted(-shift)) else {
                    break;
                };
                let part = Basis::new(part, self.terms);
                let (from, to) = (
                    here.restricted::<T>(&part, 0),
                    there.restricted::<T>(&part, shift),
                );
                self.add(source, target, weights, |a, b| {
                    dot(&from[a][..=a.min(b)], &to[b])
                });
            }
        }
    }

    /// Adds a step that takes all of `part` to one level: 0, or the top.
    fn add_landing<const T: usize>(
        &mut self,
        source: usize,
        part: LevelRange,
        level: i64,
        weights: &[f64],
    ) {
        let target = element_at(&self.elements, level);
        let from = self.elements[source].few_sums::<T>(part)[0];
        let to = self.elements[target].few_sums::<T>(LevelRange {
            first: level,
            last: level,
        })[0];
        self.add(source, target, weights, |a, b| from[a] * to[b]);
    }

    #[inline]
    fn add(
        &mut self,
        source: usize,
        target: usize,
        weights: &[f64],
        overlap: impl Fn(usize, usize) -> f64,
    ) {
        for to in 0..self.elements[target].terms.min(MAX_TERMS) {
            let start = self.place(source, 0, target, to).start;
            let entries = self.rows[source].entries[start..].chunks_exact_mut(self.kinds);
            for (from, entries) in entries.take(self.elements[source].terms).enumerate() {
                let overlap = overlap(from, to);
                entries
                    .iter_mut()
                    .zip(weights)
                    .for_each(|(entry, weight)| *entry += overlap * weight);
            }
        }
    }

    /// Turns T into T − I. As in the GTH algorithm, the probability that an element loses is set
    /// to the sum of what the others gain, and not found by subtracting from 1. So round-off leaks
    /// none, however seldom a step leaves the element.
    fn subtract_identity(&mut self, source: usize) {
        let length = self.elements[source].range.length();
        for from in 0..self.elements[source].terms {
            let mut leaving = vec![0.0; self.kinds];
            for target in self.rows[source]
                .targets
                .clone()
                .filter(|&target| target != source)
            {
                let scale = (self.elements[target].range.length() / length).sqrt();
                leaving
                    .iter_mut()
                    .zip(self.entry(source, from, target, 0))
                    .for_each(|(sum, entry)| *sum -= scale * entry);
            }
            let (diagonal, constant) = (
                self.place(source, from, source, from),
                self.place(source, from, source, 0),
            );
            self.rows[source].entries[diagonal]
                .iter_mut()
                .for_each(|entry| *entry -= 1.0);
            self.rows[source].entries[constant].copy_from_slice(&leaving);
        }
    }
}
