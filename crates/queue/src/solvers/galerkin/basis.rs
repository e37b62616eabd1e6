//! Orthonormal polynomials on a range of consecutive whole numbers (Gram's polynomials).

/// The most polynomials on one element.
pub(super) const MAX_TERMS: usize = 10;

pub(super) type Coefficients = [f64; MAX_TERMS];

/// The levels `first..=last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LevelRange {
    pub first: i64,
    pub last: i64,
}

impl LevelRange {
    pub fn length(self) -> f64 {
        (self.last - self.first + 1) as f64
    }

    pub fn centre(self) -> f64 {
        0.5 * (self.first + self.last) as f64
    }

    pub fn shifted(self, by: i64) -> Self {
        Self {
            first: self.first + by,
            last: self.last + by,
        }
    }

    pub fn intersection(self, other: Self) -> Option<Self> {
        let (first, last) = (self.first.max(other.first), self.last.min(other.last));
        (first <= last).then_some(Self { first, last })
    }
}

/// The first few polynomials φ₀, φ₁, … of a range. With t measured from the range's centre,
/// t φₖ = βₖ₊₁ φₖ₊₁ + βₖ φₖ₋₁.
#[derive(Clone, Copy, Debug)]
pub(super) struct Basis {
    pub range: LevelRange,
    pub terms: usize,
    beta: [f64; MAX_TERMS + 1],
}

impl Basis {
    /// A range of no more than `terms` levels gets one polynomial a level, and is exact.
    #[inline]
    pub fn new(range: LevelRange, terms: usize) -> Self {
        let length = range.length();
        let terms = length.min(terms as f64) as usize;
        let mut beta = [0.0; MAX_TERMS + 1];
        for (k, beta) in beta.iter_mut().enumerate().take(terms).skip(1) {
            let square = (k * k) as f64;
            *beta = (square * (length * length - square) / (16.0 * square - 4.0)).sqrt();
        }
        Self { range, terms, beta }
    }

    /// Whether the polynomials can represent any distribution on the range.
    pub fn is_exact(&self) -> bool {
        self.terms as f64 == self.range.length()
    }

    /// A change of basis: row k has the coefficients, in `part`'s polynomials of x, of
    /// φₖ(x + `shift`). Neither basis may have more than `T` polynomials.
    #[inline]
    pub fn restricted<const T: usize>(&self, part: &Self, shift: i64) -> [[f64; T]; T] {
        let offset = part.range.shifted(shift).centre() - self.range.centre();
        let mut rows = [[0.0; T]; T];
        rows[0][0] = (part.range.length() / self.range.length()).sqrt();
        for k in 1..self.terms.min(T) {
            let (scale, before) = (self.beta[k].recip(), k.saturating_sub(2));
            for j in 0..part.terms.min(k + 1) {
                let row = &rows[k - 1];
                let lower = if j > 0 {
                    part.beta[j] * row[j - 1]
                } else {
                    0.0
                };
                let higher = row.get(j + 1).map_or(0.0, |next| part.beta[j + 1] * next);
                rows[k][j] =
                    scale * (offset * row[j] + lower + higher - self.beta[k - 1] * rows[before][j]);
            }
        }
        rows
    }

    /// The sum of each polynomial over `part`, and of the level times it.
    pub fn sums(&self, part: LevelRange) -> [Coefficients; 2] {
        self.few_sums(part)
    }

    /// The same for no more than `T` polynomials, which is quicker.
    #[inline]
    pub fn few_sums<const T: usize>(&self, part: LevelRange) -> [[f64; T]; 2] {
        let basis = Self::new(part, self.terms.max(2));
        let (rows, root) = (self.restricted::<T>(&basis, 0), part.length().sqrt());
        [
            rows.map(|row| root * row[0]),
            rows.map(|row| root * (part.centre() * row[0] + basis.beta[1] * row[1])),
        ]
    }
}

pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn polynomials_are_orthonormal_and_their_sums_match_plain_ones() {
        let basis = Basis::new(LevelRange { first: 5, last: 41 }, MAX_TERMS);
        let at = |level| {
            basis.sums(LevelRange {
                first: level,
                last: level,
            })[0]
        };
        let [sums, moments] = basis.sums(LevelRange { first: 9, last: 30 });
        for a in 0..MAX_TERMS {
            for b in 0..MAX_TERMS {
                let product: f64 = (5..=41).map(|level| at(level)[a] * at(level)[b]).sum();
                assert!(
                    (product - f64::from(a == b)).abs() < 1e-12,
                    "{a}, {b}: {product}"
                );
            }
            assert!((sums[a] - (9..=30).map(|level| at(level)[a]).sum::<f64>()).abs() < 1e-12);
            assert!(
                (moments[a]
                    - (9..=30)
                        .map(|level| level as f64 * at(level)[a])
                        .sum::<f64>())
                .abs()
                    < 1e-10
            );
        }
    }
}
