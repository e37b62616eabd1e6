//! Tabulated distributions, as single values and uniform pieces.

use burstlab_numeric::random::{CategoricalSampler, Random};

/// Uniform from `start` to `end`, or a single value where they are equal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub start: f64,
    pub end: f64,
    pub probability: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Piecewise {
    /// In rising order, without overlap.
    pieces: Vec<Piece>,
    /// For each piece, with x its start: P(X ≥ x) and E[X; X ≥ x], summed from the far end.
    tails: Vec<(f64, f64)>,
    sampler: CategoricalSampler,
}

impl Piecewise {
    pub fn from_values(values: impl Iterator<Item = f64>, probabilities: Vec<f64>) -> Self {
        let piece = |(value, probability)| Piece {
            start: value,
            end: value,
            probability,
        };
        let mut pieces: Vec<Piece> = values.zip(probabilities).map(piece).collect();
        pieces.sort_by(|a, b| a.start.total_cmp(&b.start));
        Self::new(pieces)
    }

    pub fn new(mut pieces: Vec<Piece>) -> Self {
        pieces.retain(|piece| piece.probability > 0.0);
        let mut tails = vec![(0.0, 0.0); pieces.len() + 1];
        for (index, piece) in pieces.iter().enumerate().rev() {
            let (probability, mean) = tails[index + 1];
            let middle = 0.5 * (piece.start + piece.end);
            tails[index] = (
                probability + piece.probability,
                mean + piece.probability * middle,
            );
        }
        let sampler = CategoricalSampler::new(pieces.iter().map(|piece| piece.probability));
        Self {
            pieces,
            tails,
            sampler,
        }
    }

    pub fn moment(&self, order: i32) -> f64 {
        let of_piece = |piece: &Piece| {
            let terms = (0..=order).map(|k| piece.start.powi(k) * piece.end.powi(order - k));
            piece.probability * terms.sum::<f64>() / f64::from(order + 1)
        };
        self.pieces.iter().map(of_piece).sum()
    }

    /// P(X > x) and E max(X − x, 0).
    pub fn survival_and_excess(&self, x: f64) -> (f64, f64) {
        let next = self.pieces.partition_point(|piece| piece.start <= x);
        let (probability, mean) = self.tails[next];
        let excess = (mean - x * probability).max(0.0);
        match self.pieces[..next].last().filter(|piece| piece.end > x) {
            Some(cut) => {
                let part = cut.probability * (cut.end - x) / (cut.end - cut.start);
                (probability + part, excess + 0.5 * part * (cut.end - x))
            }
            None => (probability, excess),
        }
    }

    /// The middle and the probability of each piece that is no longer than `width`.
    pub fn atoms(&self, width: f64) -> impl Iterator<Item = (f64, f64)> {
        let narrow = self
            .pieces
            .iter()
            .filter(move |piece| piece.end - piece.start <= width);
        narrow.map(|piece| (0.5 * (piece.start + piece.end), piece.probability))
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    pub fn max(&self) -> f64 {
        self.pieces.last().map_or(0.0, |piece| piece.end)
    }

    /// Each value with its probability, unless some piece has a width.
    pub fn values(&self) -> Option<Vec<(f64, f64)>> {
        let single =
            |piece: &Piece| (piece.start == piece.end).then_some((piece.start, piece.probability));
        self.pieces.iter().map(single).collect()
    }

    #[inline]
    pub fn sample(&self, random: &mut Random) -> f64 {
        if let [only] = &self.pieces[..]
            && only.start == only.end
        {
            return only.start;
        }
        let (index, within) = self.sampler.pick_within(random);
        let piece = &self.pieces[index];
        piece.start + within * (piece.end - piece.start)
    }
}
