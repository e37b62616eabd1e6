//! The hosts that send and receive the most packets, counted in bounded memory.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::net::IpAddr;

use crate::notes::Host;

/// With twice this many counters, none falls short by more than 1/1,024 of all that is counted.
const KEPT: usize = 1024;
const LISTED: usize = 5;
const OFFERED: usize = 20;

/// The frequent-items summary of Misra and Gries ("Finding repeated elements"), pruned in batches.
#[derive(Default)]
pub struct Hosts {
    counts: BTreeMap<IpAddr, u64>,
}

impl Hosts {
    pub fn add(&mut self, host: IpAddr, packets: u64) {
        *self.counts.entry(host).or_default() += packets;
        if self.counts.len() > 2 * KEPT {
            let mut counts: Vec<_> = self.counts.values().copied().collect();
            let median = *counts.select_nth_unstable(KEPT).1;
            self.counts.retain(|_, count| {
                *count = count.saturating_sub(median);
                *count > 0
            });
        }
    }

    /// The busiest, each with its share of `packets`, down to one per cent.
    pub fn describe(&self, packets: u64) -> Option<String> {
        let mut hosts: Vec<_> = self.counts.iter().collect();
        hosts.sort_by_key(|&(_, &count)| Reverse(count));
        let shares = hosts.iter().take(LISTED).filter_map(|&(host, &count)| {
            let percent = 100.0 * count as f64 / packets as f64;
            (percent >= 1.0).then(|| format!("{host} ({percent:.0}%)"))
        });
        let list = shares.collect::<Vec<_>>().join(", ");
        (!list.is_empty()).then_some(list)
    }
}

/// The busiest in all these pairs of senders and receivers together.
pub fn busiest(tables: [&[Hosts; 2]; 2]) -> Vec<Host> {
    let mut packets = BTreeMap::<_, [u64; 2]>::new();
    for (end, hosts) in tables.iter().flat_map(|pair| pair.iter().enumerate()) {
        for (&address, count) in &hosts.counts {
            packets.entry(address).or_default()[end] += count;
        }
    }
    let mut hosts = Vec::from_iter(packets);
    hosts.sort_by_key(|&(_, [sent, received])| Reverse(sent + received));
    let host = |(address, [sent, received]): (IpAddr, [u64; 2])| Host {
        address: address.to_string(),
        sent,
        received,
    };
    hosts.into_iter().take(OFFERED).map(host).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scan_neither_hides_a_busy_host_nor_fills_memory() {
        let mut hosts = Hosts::default();
        for number in 0..100_000_u32 {
            let host = if number % 20 == 0 { 1 } else { 1000 + number };
            hosts.add(IpAddr::from(host.to_be_bytes()), 1);
            assert!(hosts.counts.len() <= 2 * KEPT);
        }
        assert_eq!(hosts.describe(100_000).unwrap(), "0.0.0.1 (5%)");
    }
}
