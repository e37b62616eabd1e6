//! Exact fractional Gaussian noise, by Davies and Harte's circulant embedding.

use std::sync::Arc;

use rand::RngExt;
use rand_distr::StandardNormal;
use rustfft::algorithm::Radix4;
use rustfft::algorithm::butterflies::Butterfly8;
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftDirection, Length};

use crate::random::Random;

/// A sampler of fractional Gaussian noise with mean 0 and variance 1, in runs of a fixed length.
///
/// The Hurst parameter H lies between 0 and 1; at 0.5 the values are independent. Within a run the
/// covariance is exactly [`correlation`], and separate runs are independent. Values are single
/// precision, to halve their memory.
///
/// Davies and Harte, "Tests for Hurst effect".
pub struct FractionalNoise {
    amplitudes: Vec<f64>,
    transform: Radix4<f64>,
}

/// The noise's correlation at lag k: ½ (|k + 1|^2H + |k − 1|^2H) − |k|^2H.
pub fn correlation(hurst: f64, lag: usize) -> f64 {
    let power = |lag: usize| libm::pow(lag as f64, 2.0 * hurst);
    0.5 * (power(lag + 1) + power(lag.abs_diff(1))) - power(lag)
}

impl FractionalNoise {
    /// For runs of `length` values, which must be a power of 4, from 4 up.
    pub fn new(hurst: f64, length: usize) -> Self {
        let size = 2 * length;
        // A planner would link all its algorithms into the page. This one has no SIMD, so the last
        // bits are the same on every machine.
        let base = Arc::new(Butterfly8::new(FftDirection::Forward));
        let transform = Radix4::new_with_base((size / base.len()).ilog(4), base);
        assert_eq!(transform.len(), size, "the length is a power of 4");
        let ring = (0..size).map(|lag| correlation(hurst, lag.min(size - lag)).into());
        let mut spectrum: Vec<Complex64> = ring.collect();
        transform.process(&mut spectrum);
        let amplitude = |power: &Complex64| (power.re.max(0.0) / size as f64).sqrt();
        Self {
            amplitudes: spectrum.iter().map(amplitude).collect(),
            transform,
        }
    }

    /// One run.
    pub fn draw(&self, random: &mut Random) -> Vec<f32> {
        let mut normal = || random.sample::<f64, _>(StandardNormal);
        let terms = self
            .amplitudes
            .iter()
            .map(|amplitude| Complex64::new(normal(), normal()) * amplitude);
        let mut terms: Vec<Complex64> = terms.collect();
        self.transform.process(&mut terms);
        terms[..terms.len() / 2]
            .iter()
            .map(|term| term.re as f32)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::stream;

    #[test]
    fn has_the_covariance_of_fractional_noise() {
        let (noise, mut random) = (FractionalNoise::new(0.8, 64), stream(1, 0));
        let runs: Vec<Vec<f32>> = (0..20_000).map(|_| noise.draw(&mut random)).collect();
        // 2^0.6 − 1 at lag 1, and H (2H − 1) k^(2H − 2) far out.
        for (lag, expected) in [(0, 1.0), (1, 0.5157), (10, 0.1911), (63, 0.0915)] {
            let sum: f32 = runs.iter().map(|run| run[0] * run[lag]).sum();
            assert!(
                (sum / 20_000.0 - expected).abs() < 0.025,
                "lag {lag}: {sum}"
            );
        }
    }
}
