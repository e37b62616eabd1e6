//! How phases change, with the moves that follow a step kept apart from the step itself.
//!
//! A step changes the level and leaves the phase as it is, so its blocks are mostly zeros until the
//! phase moves. Elimination therefore works on *exits* and applies the moves only where it must.

use nalgebra::DMatrix;

use crate::solve::flow::Move;

/// An exit is a phase together with a distribution of the next one. An SSMP or an MMPP has one for
/// each phase, and a MAP up to two.
pub(super) struct Phases {
    /// The rates of all changes of phase.
    pub generator: DMatrix<f64>,
    /// For each exit (a row), the probability of each next phase.
    pub onward: DMatrix<f64>,
    pub departures: Vec<Departure>,
}

/// One kind of step, taken from one phase.
pub(super) struct Departure {
    pub kind: usize,
    pub phase: usize,
    pub exit: usize,
    pub rate: f64,
}

impl Phases {
    /// `moves` has those of each kind of step, in order of the phase that they leave.
    pub fn new(moves: &[Vec<Move>], generator: DMatrix<f64>) -> Self {
        let count = generator.nrows();
        let mut exits: Vec<(usize, Vec<f64>)> = Vec::new();
        let mut departures = Vec::new();
        for (kind, moves) in moves.iter().enumerate() {
            for moves in moves.chunk_by(|one, other| one.from == other.from) {
                let (phase, rate) = (moves[0].from, moves.iter().map(|one| one.rate).sum());
                let mut next = vec![0.0; count];
                moves.iter().for_each(|one| next[one.to] += one.rate / rate);
                let is_same = |(from, other): &(usize, Vec<f64>)| {
                    let mut pairs = next.iter().zip(other);
                    *from == phase && pairs.all(|(one, other)| (one - other).abs() <= 1e-14 * one)
                };
                let exit = exits.iter().position(is_same).unwrap_or_else(|| {
                    exits.push((phase, next));
                    exits.len() - 1
                });
                departures.push(Departure {
                    kind,
                    phase,
                    exit,
                    rate,
                });
            }
        }
        Self {
            onward: DMatrix::from_fn(exits.len(), count, |exit, to| exits[exit].1[to]),
            generator,
            departures,
        }
    }

    pub fn count(&self) -> usize {
        self.generator.nrows()
    }

    pub fn exits(&self) -> usize {
        self.onward.nrows()
    }
}
