//! Choosing among scored models by how they do in the queue that was asked.

use burstlab_fit::{Agreement, MAX_TRUSTED_ERROR, Method};

use crate::caveats::is_poor;
use crate::figures::Candidate;

/// A simpler model is as good as the tuned one if it is within this factor of the replay, or no
/// further off than the tuned one.
const SMALL_ERROR: f64 = 1.1;

/// The indices of the models that may be recommended at first.
#[derive(Clone, Copy)]
pub struct Favourites {
    pub first: usize,
    /// A simpler model that describes the whole trace, and takes the first's place if it does as
    /// well in the queue.
    pub simpler: Option<usize>,
}

impl Favourites {
    /// `general` is the best model by the usual one-server queues. If the multiscale model was
    /// fitted for the queue asked, it was left out of that choice.
    pub fn new(candidates: &[Candidate], general: usize, is_focused: bool) -> Self {
        let is_tuned =
            |it: &Candidate| it.method == Some(Method::Multiscale) && it.model().is_some();
        match candidates.iter().position(is_tuned).filter(|_| is_focused) {
            None => Self {
                first: general,
                simpler: None,
            },
            Some(first) => {
                let score = candidates[general].scored();
                let simpler = score
                    .filter(|score| score.is_within_sampling_error())
                    .map(|_| general);
                Self { first, simpler }
            }
        }
    }

    pub fn contains(self, index: usize) -> bool {
        index == self.first || Some(index) == self.simpler
    }

    /// The index of the model to recommend; None while `judge` is still at work. That gives a
    /// model's agreement with the replay, or `Some(None)` if it has no result in the queue.
    pub fn choose(
        self,
        candidates: &[Candidate],
        is_focused: bool,
        mut judge: impl FnMut(usize) -> Option<Option<Agreement>>,
    ) -> Option<usize> {
        let mut error = |index| judge(index).map(|it| it.map_or(f64::INFINITY, |it| it.worst));
        let (first, simpler) = (error(self.first), self.simpler.map(&mut error));
        let (favourite, its_error) = match (first?, simpler.map_or(Some(f64::INFINITY), |it| it)?) {
            (first, simpler) if simpler.is_finite() && simpler <= first.max(SMALL_ERROR) => {
                (self.simpler?, simpler)
            }
            (first, _) => (self.first, first),
        };
        if its_error <= MAX_TRUSTED_ERROR {
            return Some(favourite);
        }
        // A model that is poor at most loads can be right at one only by luck.
        let is_fallback = |it: &Candidate| {
            it.is_eligible()
                && it
                    .scored()
                    .is_some_and(|score| is_focused || !is_poor(score.error_factor))
        };
        let fallbacks = (0..candidates.len()).filter(|&index| is_fallback(&candidates[index]));
        // All are asked for before any is waited for.
        let errors: Vec<_> = fallbacks
            .map(|index| Some((index, error(index)?)))
            .collect();
        let errors: Vec<(usize, f64)> = errors.into_iter().collect::<Option<_>>()?;
        let best = errors.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
        let trusted = best.filter(|&(_, error)| error <= MAX_TRUSTED_ERROR);
        Some(trusted.map_or(favourite, |(index, _)| index))
    }
}
