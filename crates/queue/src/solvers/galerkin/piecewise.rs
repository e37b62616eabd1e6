//! The levels that jobs find, as a polynomial on each element.

use std::rc::Rc;

use nalgebra::DVector;

use super::basis::{Basis, Coefficients, LevelRange, MAX_TERMS, dot};
use super::mesh::element_at;
use crate::solvers::delays::LevelDistribution;

/// A solution summed over its phases, for jobs that are admitted up to some level.
pub(super) struct PiecewisePolynomial {
    elements: Rc<[Basis]>,
    coefficients: Vec<Coefficients>,
    admitted_up_to: i64,
    /// The probability of being admitted in each element and those above it.
    tails: Vec<f64>,
    moment: f64,
    blocked: f64,
}

impl PiecewisePolynomial {
    /// Weights the phases of `solution` by the jobs' `rates` of arrival.
    pub fn new(
        elements: Rc<[Basis]>,
        solution: &DVector<f64>,
        rates: &DVector<f64>,
        admitted_up_to: i64,
    ) -> Self {
        let mut by_polynomial = solution
            .as_slice()
            .chunks(rates.len())
            .map(|phases| dot(phases, rates.as_slice()));
        let of_element = |element: &Basis| {
            let mut coefficients = [0.0; MAX_TERMS];
            coefficients[..element.terms]
                .iter_mut()
                .zip(&mut by_polynomial)
                .for_each(|(slot, value)| *slot = value);
            coefficients
        };
        let coefficients: Vec<Coefficients> = elements.iter().map(of_element).collect();
        let (mut tails, mut moment, mut blocked) = (vec![0.0; elements.len() + 1], 0.0, 0.0);
        for (index, (element, coefficients)) in elements.iter().zip(&coefficients).enumerate().rev()
        {
            let sums = |first, last| {
                let part = element.range.intersection(LevelRange { first, last });
                part.map_or([0.0; 2], |part| {
                    element.sums(part).map(|sums| dot(&sums, coefficients))
                })
            };
            let admitted = sums(0, admitted_up_to);
            tails[index] = tails[index + 1] + admitted[0];
            moment += admitted[1];
            blocked += sums(admitted_up_to + 1, i64::MAX)[0];
        }
        Self {
            elements,
            coefficients,
            admitted_up_to,
            tails,
            moment,
            blocked,
        }
    }

    /// The last level before the tail first turns negative. Beyond it the polynomials only
    /// oscillate about a steep tail, and those small errors, times such high levels, would swamp
    /// the mean.
    pub fn last_positive_level(&self) -> i64 {
        let ringing = self.tails[..self.elements.len()]
            .iter()
            .position(|&tail| tail < 0.0);
        ringing.map_or(
            self.elements[self.elements.len() - 1].range.last,
            |element| self.elements[element].range.first - 1,
        )
    }

    /// Each element that is not exact, with an estimate of its relative error: the weight of its
    /// two highest polynomials, over the probability in and above it. A probability below `floor`
    /// counts as `floor`.
    pub fn error_indicators(&self, floor: f64) -> Vec<(LevelRange, f64)> {
        let total = self.tails[0];
        let of_element = |(index, element): (usize, &Basis)| {
            let highest = &self.coefficients[index][..element.terms];
            let remainder = highest[element.terms - 1]
                .abs()
                .max(0.1 * highest[element.terms - 2].abs());
            let relative = remainder * element.range.length().sqrt()
                / self.tails[index].abs().max(floor * total);
            (element.range, relative)
        };
        self.elements
            .iter()
            .enumerate()
            .filter(|(_, element)| !element.is_exact())
            .map(of_element)
            .collect()
    }
}

impl LevelDistribution for PiecewisePolynomial {
    fn admitted_above(&self, level: i64) -> f64 {
        if level < 0 {
            return self.tails[0];
        }
        let index = element_at(&self.elements, level);
        let (element, later) = (&self.elements[index], self.tails[index + 1].max(0.0));
        match element.range.intersection(LevelRange {
            first: level.saturating_add(1),
            last: self.admitted_up_to,
        }) {
            // A polynomial may overshoot beside a jump, but the tail cannot.
            Some(rest) => (later + dot(&element.sums(rest)[0], &self.coefficients[index]))
                .min(self.tails[index])
                .max(later),
            None => later,
        }
    }

    fn moment(&self) -> f64 {
        self.moment.max(0.0)
    }

    fn blocked(&self) -> f64 {
        self.blocked.max(0.0)
    }
}
