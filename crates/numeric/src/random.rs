//! Seeded random streams that are the same on every platform.

use rand::{RngExt, SeedableRng};

pub type Random = rand_pcg::Pcg64Mcg;

/// Stream number `index` of `seed`. Different pairs give unrelated streams.
pub fn stream(seed: u64, index: u64) -> Random {
    let base: u64 = Random::seed_from_u64(seed).random();
    Random::seed_from_u64(base.wrapping_add(index))
}

/// Draws an index with given weights by inversion, in constant time through a guide table.
///
/// Unlike an alias table it is monotone in its uniform number, and says where in the chosen
/// weight that number fell, so one draw serves both to pick a bin and to place a value in it.
#[derive(Clone, Debug)]
pub struct CategoricalSampler {
    /// Cumulative shares, from 0 to exactly 1.
    edges: Vec<f64>,
    guide: Vec<u32>,
}

impl CategoricalSampler {
    /// The weights must be non-negative, with a positive sum.
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        let mut edges = vec![0.0];
        let mut total = 0.0;
        for weight in weights {
            total += weight;
            edges.push(total);
        }
        edges.iter_mut().for_each(|edge| *edge /= total);
        let cells = (4 * edges.len()).next_power_of_two();
        let guide = (0..cells)
            .map(|cell| {
                let start = cell as f64 / cells as f64;
                edges[1..].partition_point(|&edge| edge <= start) as u32
            })
            .collect();
        Self { edges, guide }
    }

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn picks_in_proportion_and_never_a_zero_weight() {
        let picker = CategoricalSampler::new([0.0, 1.0, 0.0, 3.0, 0.0]);
        let mut random = stream(1, 0);
        let mut counts = [0_i32; 5];
        for _ in 0..100_000 {
            counts[picker.pick(&mut random)] += 1;
        }
        assert_eq!([counts[0], counts[2], counts[4]], [0, 0, 0]);
        assert!((counts[1] - 25_000).abs() < 500, "{counts:?}");
    }
}
