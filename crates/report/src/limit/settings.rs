//! The lines that set a rate limit in nginx and in Linux.

use burstlab_capacity::{NginxLimit, NginxRate, TbfLimit};
use serde::{Deserialize, Serialize};

/// A program's configuration for a bucket.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setting {
    pub lines: Vec<String>,
    /// The share of the trace that these very lines reject, rounded as they are.
    pub loss: f64,
}

impl Setting {
    pub(super) fn nginx(limit: NginxLimit, per_client: bool) -> Self {
        // A constant key, since nginx does not limit requests whose key is empty.
        let (key, memory) = match per_client {
            true => ("$binary_remote_addr", "10m"),
            false => ("all", "1m"),
        };
        let rate = match limit.rate {
            NginxRate::PerSecond(requests) => format!("{requests}r/s"),
            NginxRate::PerMinute(requests) => format!("{requests}r/m"),
        };
        let burst = match limit.burst {
            0 => String::new(),
            burst => format!(" burst={burst} nodelay"),
        };
        Self {
            lines: vec![
                format!("limit_req_zone {key} zone=burstlab:{memory} rate={rate};"),
                format!("limit_req zone=burstlab{burst};"),
            ],
            loss: limit.loss,
        }
    }

    pub(super) fn tc(tbf: TbfLimit) -> Self {
        let TbfLimit {
            rate,
            burst,
            limit,
            loss,
        } = tbf;
        // tc's prefixes are decimal for rates but binary for sizes, so sizes go in plain bytes.
        let bits = 8 * rate;
        let (prefix, multiple) = [("g", 1_000_000_000), ("m", 1_000_000), ("k", 1000)]
            .into_iter()
            .find(|&(_, multiple)| bits.is_multiple_of(multiple))
            .unwrap_or(("", 1));
        let rate = format!("{}{prefix}bit", bits / multiple);
        Self {
            lines: vec![format!(
                "tc qdisc add dev eth0 root tbf rate {rate} burst {burst} limit {limit}"
            )],
            loss,
        }
    }
}
