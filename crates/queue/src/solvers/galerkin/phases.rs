//! The changes of phase, factored out of the steps that they follow.
//!
//! A step changes the level and then the phase. Before the phase changes, a block of the equations
//! is diagonal in the phases; after it, the block is dense. Elimination therefore keeps blocks in
//! the first form, indexed by *exits*, and multiplies by the changes of phase only where it must.

use nalgebra::DMatrix;

use crate::solvers::input::Transition;

/// An exit is a phase together with a distribution of the next one. An SSMP or an MMPP has one for
/// each phase, and a MAP up to two. Steps that have only one next phase share that phase's exit.
pub(super) struct Phases {
    /// The rates of all changes of phase.
    pub generator: DMatrix<f64>,
    /// For each exit (a row), the probability of each next phase.
    pub next_phase: DMatrix<f64>,
    pub exit_rates: Vec<ExitRate>,
}

/// The rate at which one kind of step is taken from one phase, and the exit that it leaves by.
pub(super) struct ExitRate {
    pub kind: usize,
    pub phase: usize,
    pub exit: usize,
    pub rate: f64,
}

impl Phases {
    /// `transitions` has those of each kind of step, in order of the phase that they leave.
    pub fn new(transitions: &[Vec<Transition>], generator: DMatrix<f64>) -> Self {
        let count = generator.nrows();
        let mut exits: Vec<(usize, Vec<f64>)> = Vec::new();
        let mut exit_rates = Vec::new();
        for (kind, transitions) in transitions.iter().enumerate() {
            for transitions in
                transitions.chunk_by(|transition, other| transition.from == other.from)
            {
                let (phase, rate) = (
                    transitions[0].from,
                    transitions.iter().map(|transition| transition.rate).sum(),
                );
                let mut next = vec![0.0; count];
                transitions
                    .iter()
                    .for_each(|transition| next[transition.to] += transition.rate / rate);
                let is_same = |(from, other): &(usize, Vec<f64>)| {
                    let mut pairs = next.iter().zip(other);
                    (*from == phase || transitions.len() == 1)
                        && pairs.all(|(one, other)| (one - other).abs() <= 1e-14 * one)
                };
                let exit = exits.iter().position(is_same).unwrap_or_else(|| {
                    exits.push((phase, next));
                    exits.len() - 1
                });
                exit_rates.push(ExitRate {
                    kind,
                    phase,
                    exit,
                    rate,
                });
            }
        }
        Self {
            next_phase: DMatrix::from_fn(exits.len(), count, |exit, to| exits[exit].1[to]),
            generator,
            exit_rates,
        }
    }

    pub fn count(&self) -> usize {
        self.generator.nrows()
    }

    pub fn exits(&self) -> usize {
        self.next_phase.nrows()
    }
}
