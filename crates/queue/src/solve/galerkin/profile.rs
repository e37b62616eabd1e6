//! The levels that jobs find, as a polynomial on each element.

use std::rc::Rc;

use nalgebra::DVector;

use super::basis::{Basis, Coefficients, MAX_TERMS, Run, dot};
use super::mesh::element_at;
use crate::solve::waits::Levels;

pub(super) struct Profile {
    elements: Rc<[Basis]>,
    coefficients: Vec<Coefficients>,
    admitted_up_to: i64,
    /// The admitted share in each element and those above it.
    onward: Vec<f64>,
    moment: f64,
    lost: f64,
}

impl Profile {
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
        let (mut onward, mut moment, mut lost) = (vec![0.0; elements.len() + 1], 0.0, 0.0);
        for (index, (element, coefficients)) in elements.iter().zip(&coefficients).enumerate().rev()
        {
            let sums = |first, last| {
                let part = element.run.meet(Run { first, last });
                part.map_or([0.0; 2], |part| {
                    element.sums(part).map(|sums| dot(&sums, coefficients))
                })
            };
            let admitted = sums(0, admitted_up_to);
            onward[index] = onward[index + 1] + admitted[0];
            moment += admitted[1];
            lost += sums(admitted_up_to + 1, i64::MAX)[0];
        }
        Self {
            elements,
            coefficients,
            admitted_up_to,
            onward,
            moment,
            lost,
        }
    }

    /// The last level below which the tail stays positive. Beyond it there is only the ringing of
    /// a steep tail on wide elements, whose small masses would ruin a mean.
    pub fn last_sound_level(&self) -> i64 {
        let ringing = self.onward[..self.elements.len()]
            .iter()
            .position(|&tail| tail < 0.0);
        ringing.map_or(self.elements[self.elements.len() - 1].run.last, |element| {
            self.elements[element].run.first - 1
        })
    }

    /// For each element that is not exact: its levels, and its highest polynomials as a share of
    /// all that lies in and above it, or of `floor`.
    pub fn roughness(&self, floor: f64) -> Vec<(Run, f64)> {
        let total = self.onward[0];
        let of_element = |(index, element): (usize, &Basis)| {
            let highest = &self.coefficients[index][..element.terms];
            let ripple = highest[element.terms - 1]
                .abs()
                .max(0.1 * highest[element.terms - 2].abs());
            let share =
                ripple * element.run.length().sqrt() / self.onward[index].abs().max(floor * total);
            (element.run, share)
        };
        self.elements
            .iter()
            .enumerate()
            .filter(|(_, element)| !element.is_exact())
            .map(of_element)
            .collect()
    }
}

impl Levels for Profile {
    fn admitted_above(&self, level: i64) -> f64 {
        if level < 0 {
            return self.onward[0];
        }
        let index = element_at(&self.elements, level);
        let (element, later) = (&self.elements[index], self.onward[index + 1].max(0.0));
        match element.run.meet(Run {
            first: level.saturating_add(1),
            last: self.admitted_up_to,
        }) {
            // A polynomial may overshoot beside a jump, but the tail cannot.
            Some(rest) => (later + dot(&element.sums(rest)[0], &self.coefficients[index]))
                .min(self.onward[index])
                .max(later),
            None => later,
        }
    }

    fn moment(&self) -> f64 {
        self.moment.max(0.0)
    }

    fn lost(&self) -> f64 {
        self.lost.max(0.0)
    }
}
