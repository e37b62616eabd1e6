//! The question of a rate limit, as a user asks it.

use serde::{Deserialize, Serialize};

use super::bucket::Tokens;
use crate::target::OutOfRange;

pub const MIN_REFILL: f64 = 1e-9;
pub const MAX_REFILL: f64 = 1e12;

/// What rate limit passes the traffic? Links store this, so every field has a default.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LimitSpec {
    /// The largest share of jobs that may be rejected, from 0 to below 1. It counts jobs even
    /// where tokens are bytes.
    pub loss: f64,
    /// Tokens a second, from 10⁻⁹ to 10¹². Without one, the knee of the curve is taken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refill: Option<f64>,
    pub tokens: Tokens,
    /// Whether each client has a bucket of its own, all of one setting.
    pub per_client: bool,
}

/// Why a trace has no answer to a [`LimitSpec`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum LimitError {
    #[error(transparent)]
    OutOfRange(#[from] OutOfRange),
    #[error("a limit in bytes needs each job's size, and this trace has none")]
    NoBytes,
    #[error("every job has 0 bytes, so there is nothing to limit")]
    ZeroBytes,
    #[error("a limit for each client needs each job's client, and this trace has none")]
    NoClients,
}

impl Default for LimitSpec {
    fn default() -> Self {
        Self {
            loss: 0.01,
            refill: None,
            tokens: Tokens::Requests,
            per_client: false,
        }
    }
}

impl LimitSpec {
    /// Refuses numbers that are never valid.
    pub fn check(&self) -> Result<(), OutOfRange> {
        if !(0.0..1.0).contains(&self.loss) {
            return Err(OutOfRange {
                name: "the share rejected",
                value: self.loss,
                expected: "from 0 to below 1, such as 0.01 or 1%",
            });
        }
        match self.refill {
            Some(value) if !(MIN_REFILL..=MAX_REFILL).contains(&value) => Err(OutOfRange {
                name: "the refill",
                value,
                expected: "from 1e-9 to 1e12 tokens a second",
            }),
            _ => Ok(()),
        }
    }
}
