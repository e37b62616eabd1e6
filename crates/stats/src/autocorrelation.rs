//! The autocorrelation of a long series, by FFT.

use burstlab_numeric::fft::FftPair;
use rustfft::num_complex::Complex64;

/// A squared coefficient of variation below this is rounding, not variation.
pub(super) const ROUNDING: f64 = 1e-24;

/// The correlation at lags 0 to `max_lag`; all 0 for a constant series.
///
/// The series goes through in blocks, so memory depends on `max_lag` alone.
pub fn autocorrelation(series: impl Iterator<Item = f64> + Clone, max_lag: usize) -> Vec<f64> {
    let (count, sum) = series
        .clone()
        .fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    let mean = sum / count;
    let block = (max_lag + 1).next_power_of_two();
    let FftPair { forward, inverse } = FftPair::new(2 * block);
    let zeros = vec![Complex64::ZERO; 2 * block];
    let (mut current, mut previous, mut spectrum) = (zeros.clone(), zeros.clone(), zeros);
    let mut scratch = vec![Complex64::ZERO; forward.get_inplace_scratch_len()];
    let mut deviations = series.map(|value| value - mean).peekable();
    while deviations.peek().is_some() {
        current.fill(Complex64::ZERO);
        for (slot, deviation) in current[..block].iter_mut().zip(&mut deviations) {
            slot.re = deviation;
        }
        forward.process_with_scratch(&mut current, &mut scratch);
        // Pairs within this block, and pairs that start in the one before: half a period earlier,
        // which flips the sign of every other frequency.
        for (index, (total, (now, before))) in spectrum
            .iter_mut()
            .zip(current.iter().zip(&previous))
            .enumerate()
        {
            let earlier = if index % 2 == 0 {
                now + before
            } else {
                now - before
            };
            *total += earlier.conj() * now;
        }
        std::mem::swap(&mut current, &mut previous);
    }
    inverse.process(&mut spectrum);
    let squares = spectrum[0].re;
    let varies = squares / (2 * block) as f64 > ROUNDING * count * mean * mean;
    spectrum[..=max_lag]
        .iter()
        .map(|sum| if varies { sum.re / squares } else { 0.0 })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_plain_sum() {
        let series: Vec<f64> = (0..1000_u32)
            .map(|k| f64::from(k * k % 17 + k / 100))
            .collect();
        let mean = series.iter().sum::<f64>() / 1000.0;
        let plain = |lag: usize| -> f64 {
            series
                .iter()
                .zip(&series[lag..])
                .map(|(a, b)| (a - mean) * (b - mean))
                .sum()
        };
        for (lag, fast) in autocorrelation(series.iter().copied(), 63)
            .into_iter()
            .enumerate()
        {
            assert!((fast - plain(lag) / plain(0)).abs() < 1e-12, "lag {lag}");
        }
    }

    #[test]
    fn is_zero_for_a_constant_series() {
        assert_eq!(autocorrelation([0.1; 50].into_iter(), 2), [0.0; 3]);
    }
}
