//! A token bucket, and the queue that is the same thing.

use burstlab_queue::{Buffer, QueueSpec, Service};
use burstlab_trace::{Format, ReadNotes};
use serde::{Deserialize, Serialize};

/// What one token pays for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
pub enum Tokens {
    /// Each job takes one token.
    #[default]
    Requests,
    /// Each job takes a token for each of its bytes.
    Bytes,
}

/// A bucket that starts full. A job that finds too few tokens is rejected whole, and takes none.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TokenBucket {
    /// R, the tokens added in a second. Above 0.
    pub refill: f64,
    /// B, the most tokens that it holds. At least 1.
    pub burst: u64,
}

/// A bucket, with the share of jobs that it rejects.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RateLimit {
    #[serde(flatten)]
    pub bucket: TokenBucket,
    pub loss: f64,
}

impl Tokens {
    /// Bytes for a packet capture, and otherwise requests.
    pub fn usual_for(notes: &ReadNotes) -> Self {
        match notes.resolved.format {
            Some(Format::Pcap | Format::Pcapng | Format::Tcpdump) => Self::Bytes,
            _ => Self::Requests,
        }
    }
}

impl TokenBucket {
    /// Seconds to fill from empty.
    pub fn fill_time(self) -> f64 {
        self.burst as f64 / self.refill
    }

    /// The queue that admits exactly the same jobs: one server that takes 1 / R for a token, with
    /// room for B / R of work. The tokens missing from the bucket are its unfinished work.
    pub fn as_queue(self, tokens: Tokens) -> QueueSpec {
        let (service, buffer) = match tokens {
            Tokens::Requests => (
                Service::Constant(self.refill.recip()),
                Buffer::Seconds(self.fill_time()),
            ),
            Tokens::Bytes => (
                Service::Rate(8.0 * self.refill),
                Buffer::Bytes(self.burst as f64),
            ),
        };
        QueueSpec {
            buffer: Some(buffer),
            ..service.into()
        }
    }
}
