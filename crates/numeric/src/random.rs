//! Seeded random streams that are the same on every platform.

use rand::{RngExt, SeedableRng};

/// The one generator that Burstlab uses. Changing it would change every seeded result.
pub type Random = rand_pcg::Pcg64Mcg;

/// Stream number `index` of `seed`. Different pairs give unrelated streams.
pub fn stream(seed: u64, index: u64) -> Random {
    let base: u64 = Random::seed_from_u64(seed).random();
    Random::seed_from_u64(base.wrapping_add(index))
}

/// The categorical distribution: index i with probability wᵢ / Σw.
///
/// It samples by inversion, in constant expected time through a guide table (Chen and Asau's
/// method). Unlike `rand_distr`'s alias table it is monotone in its uniform number, and says where
/// in the chosen weight that number fell, so one draw both picks a bin and places a value in it.
/// The uniform number has 53 bits, so probabilities below about 1e-16 are not resolved.
#[derive(Clone, Debug)]
pub struct CategoricalSampler {
    /// Cumulative probabilities, from 0 to exactly 1.
    edges: Vec<f64>,
    /// For each of some equal cells of [0, 1), the index at which the search starts.
    guide: Vec<u32>,
}

impl CategoricalSampler {
    /// The weights must be non-negative, with a positive sum.
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        let weights = weights.into_iter();
        let mut edges = Vec::with_capacity(weights.size_hint().0 + 1);
        edges.push(0.0);
        let mut total = 0.0;
        for weight in weights {
            total += weight;
            edges.push(total);
        }
        edges.iter_mut().for_each(|edge| *edge /= total);
        let cells = guide_cells(edges.len());
        let guide = (0..cells)
            .map(|cell| {
                let start = cell as f64 / cells as f64;
                edges[1..].partition_point(|&edge| edge <= start) as u32
            })
            .collect();
        Self { edges, guide }
    }

    /// The bytes that a sampler of so many weights allocates.
    pub fn bytes_for(weights: usize) -> usize {
        (weights + 1) * size_of::<f64>() + guide_cells(weights + 1) * size_of::<u32>()
    }

    /// An index. One whose weight is 0 is never drawn.
    #[inline]
    pub fn pick(&self, random: &mut Random) -> usize {
        self.draw(random).0
    }

    /// An index, and an independent uniform number in [0, 1).
    #[inline]
    pub fn pick_within(&self, random: &mut Random) -> (usize, f64) {
        let (index, uniform) = self.draw(random);
        let (start, end) = (self.edges[index], self.edges[index + 1]);
        (index, (uniform - start) / (end - start))
    }

    #[inline]
    fn draw(&self, random: &mut Random) -> (usize, f64) {
        // Unsigned numbers are slow to convert to and from floats in WebAssembly.
        let bits: u64 = random.random();
        let uniform = (bits >> 11) as i64 as f64 / (1_u64 << 53) as f64;
        let mut index =
            self.guide[(bits >> (64 - self.guide.len().trailing_zeros())) as usize] as usize;
        while self.edges[index + 1] <= uniform {
            index += 1;
        }
        (index, uniform)
    }
}

/// Four cells to an edge keep searches short. Large samplers have fewer, to save memory.
fn guide_cells(edges: usize) -> usize {
    (4 * edges).min(edges.max(1024)).next_power_of_two()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn picks_in_proportion_and_never_a_zero_weight() {
        let sampler = CategoricalSampler::new([0.0, 1.0, 0.0, 3.0, 0.0]);
        let mut random = stream(1, 0);
        let mut counts = [0_i32; 5];
        for _ in 0..100_000 {
            counts[sampler.pick(&mut random)] += 1;
        }
        assert_eq!([counts[0], counts[2], counts[4]], [0, 0, 0]);
        assert!((counts[1] - 25_000).abs() < 500, "{counts:?}");
    }
}
