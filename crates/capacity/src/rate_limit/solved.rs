//! The bucket that a model's traffic needs in the long run.

use burstlab_model::Model;
use burstlab_queue::{
    ExtraMetrics, QueueError, Simulation, is_quick_to_solve, solve_coarsely, solve_or_simulate,
};
use burstlab_work::{Part, Progress, SILENT};
use serde::{Deserialize, Serialize};

use super::bucket::{RateLimit, TokenBucket, Tokens};
use crate::smallest::smallest_enough;

/// A coarse solution has no correct digits below this loss.
const MIN_COARSE_LOSS: f64 = 1e-7;
/// The search ends at this many times the larger of the guess and the smallest burst.
const MAX_OVER_GUESS: u64 = 10_000;
const SIMULATED_ARRIVALS: u64 = 2_000_000;

/// Runs a [`BurstSearch`] on a model.
#[derive(Serialize, Deserialize)]
pub struct SolveBurst(pub Model, pub BurstSearch);

/// The search for the smallest burst at one refill that loses at most a share `loss`.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct BurstSearch {
    pub tokens: Tokens,
    pub loss: f64,
    /// The refill, with a burst to start from.
    pub guess: TokenBucket,
    pub min_burst: u64,
    /// To 0.5% with the full solver, in place of 3% with the coarse one, which does for a curve.
    pub is_precise: bool,
    /// For a queue that has to be simulated.
    pub seed: u64,
}

impl Part for SolveBurst {
    type Output = Result<RateLimit, String>;

    fn run(&self, _: Progress) -> Self::Output {
        self.1.run(&self.0)
    }

    fn is_light(&self) -> bool {
        is_quick_to_solve(&self.0)
    }
}

impl BurstSearch {
    fn run(&self, model: &Model) -> Result<RateLimit, String> {
        let coarse = (self.loss >= MIN_COARSE_LOSS).then(|| {
            self.search(self.guess, 0.03, |bucket| {
                Ok(solve_coarsely(model, &bucket.as_queue(self.tokens))?.loss)
            })
        });
        let guess = match coarse {
            Some(found) if !self.is_precise => return found,
            Some(Ok(found)) => found.bucket,
            _ => self.guess,
        };
        self.search(guess, 0.005, |bucket| {
            let (queue, extras) = (bucket.as_queue(self.tokens), ExtraMetrics::default());
            let fallback = Simulation::of_length(SIMULATED_ARRIVALS, self.seed);
            Ok(solve_or_simulate(model, &queue, &extras, fallback, SILENT)?.loss)
        })
    }

    /// Whether the coarse solver can draw a curve for so small a loss.
    pub fn has_curve(loss: f64) -> bool {
        loss >= MIN_COARSE_LOSS
    }

    fn search(
        &self,
        guess: TokenBucket,
        tolerance: f64,
        loss_of: impl Fn(TokenBucket) -> Result<f64, QueueError>,
    ) -> Result<RateLimit, String> {
        let max = (guess.burst.max(self.min_burst)).saturating_mul(MAX_OVER_GUESS);
        // Each burst that is enough is smaller than the last, so the last is the answer.
        let mut found = None;
        smallest_enough(self.min_burst..=max, guess.burst, tolerance, |burst| {
            let bucket = TokenBucket { burst, ..guess };
            let loss = match loss_of(bucket) {
                Err(QueueError::NothingFits(_)) => 1.0,
                loss => loss?,
            };
            if loss <= self.loss {
                found = Some(RateLimit { bucket, loss });
            }
            Ok(loss <= self.loss)
        })
        .map_err(|error: QueueError| error.to_string())?;
        found.ok_or_else(|| "no bucket is large enough at this refill in the long run".to_owned())
    }
}
