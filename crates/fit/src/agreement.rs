//! How a model's figures in one queue compare with the replay's.

use serde::{Deserialize, Serialize};

use crate::baseline::{WAIT_OFFSET, loss_offset};
use burstlab_queue::QueueResult;

/// A model that is further than this factor from the replay is not trusted in that queue.
pub const MAX_TRUSTED_ERROR: f64 = 1.5;

/// Each of a model's figures over the replay's, in one queue. 1 is perfect agreement.
///
/// So that differences too small to matter or to measure do not count, 0.05 mean service times are
/// first added to both times, and 20 jobs to both shares. The fields are named as in a
/// [`QueueResult`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Agreement {
    pub mean_wait: f64,
    pub p_wait: f64,
    pub p99_wait: f64,
    pub loss: f64,
    pub abandoned: f64,
    pub mean_sojourn: f64,
    pub p99_sojourn: f64,
    /// The largest factor, up or down, among the mean wait, its 99th percentile, the loss and the
    /// share abandoned.
    pub worst: f64,
}

impl Agreement {
    /// The replay is of a trace with so many arrivals.
    pub fn between(model: &QueueResult, replay: &QueueResult, arrivals: usize) -> Self {
        let ratio =
            |offset: f64, of: fn(&QueueResult) -> f64| (of(model) + offset) / (of(replay) + offset);
        let (time, share) = (WAIT_OFFSET * replay.mean_service, loss_offset(arrivals));
        let (mean_wait, p99_wait) = (
            ratio(time, |it| it.mean_wait),
            ratio(time, |it| it.p99_wait),
        );
        let (loss, abandoned) = (ratio(share, |it| it.loss), ratio(share, |it| it.abandoned));
        let factors = [mean_wait, p99_wait, loss, abandoned].map(|ratio| ratio.max(ratio.recip()));
        Self {
            mean_wait,
            p_wait: ratio(share, |it| it.p_wait),
            p99_wait,
            loss,
            abandoned,
            mean_sojourn: ratio(time, |it| it.mean_sojourn),
            p99_sojourn: ratio(time, |it| it.p99_sojourn),
            worst: factors.into_iter().fold(1.0, f64::max),
        }
    }

    /// Whether the model may be relied on in this queue.
    pub fn is_trusted(&self) -> bool {
        self.worst <= MAX_TRUSTED_ERROR
    }
}
