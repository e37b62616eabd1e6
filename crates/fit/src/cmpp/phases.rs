//! Step (iii): the states' rates, with each exponential's power and the measured distribution
//! (eqs. 18 and 19). The search alternates projections onto the two.

use rand::seq::SliceRandom;
use rustfft::num_complex::Complex64;

use super::circulant::Layout;
use super::prony::Exponential;
use burstlab_numeric::fft::FftPair;
use burstlab_numeric::random::stream;

const STARTS: u64 = 4;
const ITERATIONS: usize = 30;
/// The weight of an error in an exponential's amplitude, where one in the distribution has 1.
const POWER_WEIGHT: f64 = 4.0;

/// Rates with a mean of 1, none negative, and how far they are from what was asked.
pub(super) struct Match {
    pub rates: Vec<f64>,
    pub cost: f64,
    /// The share of the exponentials' amplitudes that the floor at 0 has cost.
    pub lost_share: f64,
}

pub(super) struct Matcher {
    powers: Vec<f64>,
    /// In rising order.
    levels: Vec<f64>,
    fft: FftPair,
}

impl Matcher {
    /// Measured `levels` are narrowed by averaging over an interval, so they are scaled
    /// about their mean of 1 to the variance that the exponentials add up to.
    pub fn new(exponentials: &[Exponential], levels: &[f64]) -> Self {
        let powers: Vec<f64> = exponentials.iter().map(|term| term.power).collect();
        let squares: f64 = levels.iter().map(|level| (level - 1.0).powi(2)).sum();
        let scale = (powers.iter().sum::<f64>() * levels.len() as f64 / squares.max(1e-30)).sqrt();
        Self {
            powers,
            levels: levels
                .iter()
                .map(|level| 1.0 + scale * (level - 1.0))
                .collect(),
            fft: FftPair::new(levels.len()),
        }
    }

    pub fn rates(&self, layout: &Layout) -> Match {
        let better = |best: Match, next: Match| if next.cost < best.cost { next } else { best };
        let others = (1..STARTS).map(|start| self.search(layout, start));
        others.fold(self.search(layout, 0), better)
    }

    fn search(&self, layout: &Layout, start: u64) -> Match {
        let mut rates = self.levels.clone();
        rates.shuffle(&mut stream(0, start));
        for _ in 0..ITERATIONS {
            self.impose_powers(layout, &mut rates);
            for (state, &level) in ranking(&rates).into_iter().zip(&self.levels) {
                rates[state] = level;
            }
        }
        // End by imposing the powers, as closely as non-negative rates allow.
        for _ in 0..ITERATIONS {
            self.impose_powers(layout, &mut rates);
            let mean = rates.iter().map(|rate| rate.max(0.0)).sum::<f64>() / rates.len() as f64;
            rates
                .iter_mut()
                .for_each(|rate| *rate = rate.max(0.0) / mean);
        }
        let ranked = ranking(&rates).into_iter().zip(&self.levels);
        let distance: f64 = ranked
            .map(|(state, level)| (rates[state] - level).abs())
            .sum();
        let found = self
            .spectrum(layout, &rates)
            .1
            .into_iter()
            .zip(&self.powers);
        let lost: f64 = found
            .map(|(found, power)| (found.sqrt() - power.sqrt()).abs())
            .sum();
        Match {
            cost: distance / rates.len() as f64 + POWER_WEIGHT * lost,
            lost_share: lost / self.powers.iter().map(|power| power.sqrt()).sum::<f64>(),
            rates,
        }
    }

    /// β of eq. 15, and the power that each exponential has in it.
    fn spectrum(&self, layout: &Layout, rates: &[f64]) -> (Vec<Complex64>, Vec<f64>) {
        let scaled = rates
            .iter()
            .map(|rate| Complex64::from(rate / rates.len() as f64));
        let mut spectrum: Vec<Complex64> = scaled.collect();
        self.fft.forward.process(&mut spectrum);
        let mut powers = vec![0.0; self.powers.len()];
        for (frequency, term) in spectrum.iter().enumerate() {
            if let Some(index) = layout.carried_at(frequency) {
                powers[index] += term.norm_sqr();
            }
        }
        (spectrum, powers)
    }

    /// Keeps the phases, and the shares of the frequencies within each exponential.
    fn impose_powers(&self, layout: &Layout, rates: &mut [f64]) {
        let (mut spectrum, found) = self.spectrum(layout, rates);
        for (frequency, term) in spectrum.iter_mut().enumerate() {
            *term *= layout.carried_at(frequency).map_or(0.0, |index| {
                (self.powers[index] / found[index].max(1e-24)).sqrt()
            });
        }
        self.fft.inverse.process(&mut spectrum);
        for (rate, deviation) in rates.iter_mut().zip(spectrum) {
            *rate = 1.0 + deviation.re;
        }
    }
}

/// The states from the lowest rate to the highest.
fn ranking(rates: &[f64]) -> Vec<usize> {
    let mut states: Vec<usize> = (0..rates.len()).collect();
    states.sort_by(|&a, &b| rates[a].total_cmp(&rates[b]));
    states
}
