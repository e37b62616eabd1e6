//! A bucket for each client, all of one setting.

use std::cmp::Reverse;
use std::slice;

use burstlab_trace::Trace;
use serde::{Deserialize, Serialize};

use super::bucket::TokenBucket;
use super::streams::{Stream, Streams};

const MAX_LISTED: usize = 1000;

/// How the clients fare.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClientLimits {
    pub count: usize,
    /// Those with any job rejected.
    pub limited: usize,
    /// Up to 1,000: the most rejected first, and then the busiest.
    pub listed: Vec<ClientLimit>,
}

/// One client under the common setting.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClientLimit {
    pub client: String,
    pub arrivals: usize,
    pub rejected: usize,
    /// The burst that keeps the loss for this client alone, at the common refill.
    pub burst: u64,
}

impl ClientLimits {
    /// `streams` are those of [`streams_by_client`].
    pub(super) fn of(trace: &Trace, streams: &[Stream], bucket: TokenBucket, loss: f64) -> Self {
        let names = trace.clients().map_or(&[][..], |(_, names)| names);
        let mut clients: Vec<_> = (names.iter().zip(streams))
            .filter(|(_, stream)| !stream.times.is_empty())
            .map(|(name, stream)| (name, stream, stream.rejections(bucket, usize::MAX)))
            .collect();
        clients.sort_by_key(|&(_, stream, rejected)| Reverse((rejected, stream.times.len())));
        let listed = (clients.iter().take(MAX_LISTED)).map(|&(name, stream, rejected)| {
            let alone = Streams::new(slice::from_ref(stream), loss);
            ClientLimit {
                client: name.clone(),
                arrivals: stream.times.len(),
                rejected,
                burst: alone.smallest_bucket(bucket.refill, 1).burst,
            }
        });
        Self {
            count: clients.len(),
            limited: clients.partition_point(|&(.., rejected)| rejected > 0),
            listed: listed.collect(),
        }
    }
}

/// One stream for each of the trace's client names, or `None` if it has no clients.
pub(super) fn streams_by_client(
    trace: &Trace,
    costs: Option<&[f32]>,
) -> Option<Vec<Stream<'static>>> {
    let (clients, names) = trace.clients()?;
    let mut streams = vec![Stream::default(); names.len()];
    for (job, (&client, &time)) in clients.iter().zip(trace.times()).enumerate() {
        let stream = &mut streams[client as usize];
        stream.times.to_mut().push(time);
        if let Some(costs) = costs {
            let own = stream.costs.get_or_insert_default();
            own.to_mut().push(costs[job]);
        }
    }
    Some(streams)
}
