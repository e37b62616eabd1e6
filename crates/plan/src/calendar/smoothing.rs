//! A ratio by time of day, such as arrivals a second, smoothed as much as other days bear out.
//!
//! The kernel is Gaussian and wraps round midnight. Its width is the one that best predicts days
//! that were held out, by Poisson deviance; in sparse hours it widens until it holds enough.

use super::coverage::STEPS;
use super::days::Steps;

/// Standard deviations in steps. The last makes the ratio the same all day.
const WIDTHS: [f64; 9] = [0.01, 0.6, 1.0, 1.5, 2.5, 4.0, 6.0, 10.0, f64::INFINITY];
const FLAT: usize = WIDTHS.len() - 1;
/// For a single day, where nothing can be held out: about 40 minutes.
const UNTESTED: usize = 4;
const MIN_IN_KERNEL: f64 = 8.0;
const MAX_FOLDS: usize = 6;
/// Errors are taken as independent between blocks of this many steps.
const BLOCK: usize = 16;

/// One day's numerator and denominator, with its kind.
#[derive(Clone, Copy)]
pub struct Observation<'a> {
    pub kind: usize,
    pub amount: &'a Steps,
    pub exposure: &'a Steps,
}

/// A width of the kernel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Smoothing(usize);

impl Smoothing {
    pub const UNTESTED: Self = Self(UNTESTED);

    /// Flat, unless another width predicts held-out days better by two standard errors.
    pub fn cross_validated(days: &[Observation]) -> Self {
        let mut errors = vec![Vec::new(); WIDTHS.len()];
        for kind in 0..7 {
            let own: Vec<_> = days.iter().filter(|day| day.kind == kind).collect();
            let folds = own.len().min(MAX_FOLDS);
            for fold in (0..folds).filter(|_| folds > 1) {
                let part = |is_held_out| {
                    let numbered = own.iter().enumerate();
                    numbered
                        .filter(move |(index, _)| (index % folds == fold) == is_held_out)
                        .map(|(_, day)| **day)
                };
                let kernels = Kernels::of(part(false));
                for (width, errors) in errors.iter_mut().enumerate() {
                    let ratios = kernels.ratios(width);
                    part(true).for_each(|day| errors.extend(deviances(day, &ratios)));
                }
            }
        }
        let total = |width: usize| errors[width].iter().sum::<f64>();
        let best = (0..FLAT)
            .min_by(|&a, &b| total(a).total_cmp(&total(b)))
            .unwrap_or(FLAT);
        let gains: Vec<f64> = errors[FLAT]
            .iter()
            .zip(&errors[best])
            .map(|(flat, best)| flat - best)
            .collect();
        let (count, gain) = (gains.len() as f64, total(FLAT) - total(best));
        let squares: f64 = gains.iter().map(|it| (it - gain / count).powi(2)).sum();
        Self(if gain > 2.0 * squares.sqrt() {
            best
        } else {
            FLAT
        })
    }

    pub fn is_flat(self) -> bool {
        self.0 == FLAT
    }

    /// The smoothed ratio of these days together.
    pub fn ratios<'a>(self, days: impl Iterator<Item = Observation<'a>>) -> Steps {
        Kernels::of(days).ratios(self.0)
    }
}

/// For each width, the weighted numerator and denominator around each step.
struct Kernels(Vec<[Steps; 2]>);

impl Kernels {
    fn of<'a>(days: impl Iterator<Item = Observation<'a>>) -> Self {
        let mut sums = [[0.0; STEPS]; 2];
        for day in days {
            for (sum, values) in sums.iter_mut().zip([day.amount, day.exposure]) {
                sum.iter_mut()
                    .zip(values)
                    .for_each(|(sum, value)| *sum += value);
            }
        }
        let convolved = |width: f64| {
            let weights: Steps = std::array::from_fn(|offset| {
                (-0.5 * (offset.min(STEPS - offset) as f64 / width).powi(2)).exp()
            });
            sums.map(|sum| {
                std::array::from_fn(|step| {
                    (0..STEPS)
                        .map(|offset| weights[offset] * sum[(step + offset) % STEPS])
                        .sum()
                })
            })
        };
        Self(WIDTHS.map(convolved).into())
    }

    fn ratios(&self, width: usize) -> Steps {
        std::array::from_fn(|step| {
            let holds_enough = |[amount, exposure]: &&[Steps; 2]| {
                amount[step] >= MIN_IN_KERNEL && exposure[step] > 0.0
            };
            // Where even the widest kernel finds next to nothing, the hours are idle, not unknown.
            let widest = &self.0[(FLAT - 1).max(width)];
            let [amount, exposure] = self.0[width..FLAT]
                .iter()
                .find(holds_enough)
                .unwrap_or(widest);
            let [all, all_exposure] = &self.0[FLAT];
            match exposure[step] > 1e-6 * all_exposure[0] {
                true => (amount[step] + 1e-3) / exposure[step],
                false => (all[0] + 1e-3) / all_exposure[0].max(1e-9),
            }
        })
    }
}

/// For each block of the day. The prediction is scaled to the day's total, as only the shape is in
/// question.
fn deviances(day: Observation, ratios: &Steps) -> [f64; STEPS / BLOCK] {
    let expected: Steps = std::array::from_fn(|step| ratios[step] * day.exposure[step]);
    let scale = day.amount.iter().sum::<f64>() / expected.iter().sum::<f64>().max(1e-300);
    let deviance = |step: usize| match (day.amount[step], scale * expected[step]) {
        (_, ..=0.0) => 0.0,
        (..=0.0, expected) => expected,
        (seen, expected) => seen * (seen / expected).ln() - seen + expected,
    };
    std::array::from_fn(|block| (block * BLOCK..(block + 1) * BLOCK).map(deviance).sum())
}
