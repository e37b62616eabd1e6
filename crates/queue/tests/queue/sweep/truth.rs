//! What an oracle knows of a queue.

/// The least and the most that a figure can be, given the oracle's own error.
pub type Known = [f64; 2];
/// P(delay > t), unless t is beyond the oracle's reach.
pub type Survival = Box<dyn Fn(f64) -> Option<Known>>;

pub struct Truth {
    pub wait: Survival,
    pub sojourn: Survival,
    pub mean_wait: Known,
    pub loss: Known,
    pub abandoned: Known,
}

/// A figure that is good to eight digits, or to 10⁻¹⁴.
pub fn nearly(value: f64) -> Known {
    [-1.0, 1.0].map(|sign| value + sign * (1e-8 * value + 1e-14))
}

/// The Poisson probabilities from 0 until they are negligible.
pub fn poisson_pmf(mean: f64) -> Vec<f64> {
    let mut ln_probability = -mean;
    let next = |count: usize| {
        let probability = ln_probability.exp();
        ln_probability += (mean / (count + 1) as f64).ln();
        probability
    };
    (0..(mean + 12.0 * mean.sqrt()) as usize + 30)
        .map(next)
        .collect()
}
