//! What a user should know of a capture's packets: the busiest hosts, copies, drops and offloading.
//!
//! Reading a packet's headers costs several times as much as reading its time and length, so in a
//! long capture only a sample is examined.

use super::copies::Copies;
use super::endpoint::Endpoint;
use super::hosts::{Hosts, busiest};
use crate::notes::{ReadNotes, counted};

/// Packets at the start that are all examined.
const EXAMINED_FIRST: u64 = 4096;
/// After those, runs are examined, since a copy closely follows its original. Both numbers are
/// prime, so that the sample does not keep step with a pattern in the traffic.
const RUN: u64 = 13;
const ONE_IN: u64 = 127;
/// Longer than any jumbo frame.
pub const LONGEST_FRAME: u64 = 9300;
/// Mirror images below this share of the packets change no result.
const NOTABLE_SHARE: f64 = 0.01;
const NOTABLE_COUNT: u64 = 3;

#[derive(Default)]
pub struct Survey {
    /// Those that pass the filters.
    packets: u64,
    /// How many packets there are before the next that is examined.
    next_examined: u64,
    /// Senders and receivers, and the packets that their counts stand for.
    hosts: [Hosts; 2],
    counted: u64,
    /// The same for the packets that the filters on addresses leave out, and their number.
    other_hosts: [Hosts; 2],
    others: u64,
    pub copies: Copies,
    pub dropped: u64,
    oversized: u64,
    longest: u64,
}

impl Survey {
    /// Counts a packet, and says for how many it stands in the sample: 0 if it is not in it.
    #[inline(always)]
    pub fn count(&mut self, length: u64) -> u64 {
        if length > LONGEST_FRAME {
            self.oversized += 1;
            self.longest = self.longest.max(length);
        }
        self.packets += 1;
        match self.packets > self.next_examined {
            true => self.advance(),
            false => 0,
        }
    }

    /// How many of the next packets are outside the sample.
    pub fn unexamined_ahead(&self) -> u64 {
        self.next_examined.saturating_sub(self.packets)
    }

    /// Counts some of those, none of them longer than a frame.
    pub fn pass(&mut self, packets: u64) {
        self.packets += packets;
    }

    fn advance(&mut self) -> u64 {
        let Some(later) = self.packets.checked_sub(EXAMINED_FIRST + 1) else {
            return 1;
        };
        if later % RUN == RUN - 1 {
            self.next_examined = self.packets + RUN * (ONE_IN - 1);
        }
        ONE_IN
    }

    pub fn add_ends(&mut self, ends: &[Endpoint; 2], weight: u64) {
        self.counted += weight;
        add_hosts(&mut self.hosts, ends, weight);
    }

    /// Counts a packet that the filters on addresses leave out.
    #[inline]
    pub fn add_other(&mut self, ends: &[Endpoint; 2]) {
        self.others += 1;
        if self.others <= EXAMINED_FIRST {
            add_hosts(&mut self.other_hosts, ends, 1);
        } else if self.others.is_multiple_of(ONE_IN) {
            add_hosts(&mut self.other_hosts, ends, ONE_IN);
        }
    }

    /// `left_out` counts the copies from other interfaces that were not taken as arrivals.
    pub fn note(&self, left_out: u64, notes: &mut ReadNotes) {
        notes.hosts = busiest([&self.hosts, &self.other_hosts]);
        let basis = match self.packets > EXAMINED_FIRST {
            true => "of packets, estimated from a sample",
            false => "of packets",
        };
        for (hosts, topic) in self
            .hosts
            .iter()
            .zip(["Busiest senders", "Busiest receivers"])
        {
            if let Some(list) = hosts.describe(self.counted) {
                notes.decide(topic, format!("{list} {basis}"), false);
            }
        }
        let percent = |count: u64| (100.0 * count as f64 / self.packets as f64).min(100.0);
        let is_notable =
            |count: u64| count >= NOTABLE_COUNT && percent(count) >= 100.0 * NOTABLE_SHARE;
        let copies = &self.copies;
        if left_out > 0 {
            notes.warn(format!(
                "Left out {} seen twice, on more than one interface; each packet counts once, \
                 when it was first seen. Choose an interface, or \"all\" to keep the copies.",
                counted(left_out, "packet")
            ));
        } else if is_notable(copies.elsewhere) {
            notes.warn(format!(
                "About {:.0}% of the packets match one on another interface. If they were \
                 seen twice, these duplicates overstate the load; choose one interface.",
                percent(copies.elsewhere)
            ));
        }
        if is_notable(copies.mirrored) && copies.mirrored > copies.repeated {
            notes.warn(format!(
                "About {:.0}% of the packets were seen twice within a millisecond, as through a \
                 mirror port. These duplicates are counted, and overstate the load and its \
                 bursts; editcap -d removes them.",
                percent(copies.mirrored)
            ));
        }
        if self.dropped > 0 {
            notes.warn(format!(
                "The capture dropped {} by its own count. Drops fall in bursts, so the real \
                 traffic was heavier and burstier; capture with a larger buffer (-B).",
                counted(self.dropped, "packet")
            ));
        }
        if self.oversized > 0 && self.counted > 0 {
            notes.warn(format!(
                "Found {} longer than any frame on a wire, up to {}. Segmentation offload \
                 (TSO, GRO) or a loopback interface joins many packets into one, which hides \
                 their number and timing; turn it off with ethtool -K, or capture at a tap.",
                counted(self.oversized, "packet"),
                counted(self.longest, "byte")
            ));
        }
    }
}

fn add_hosts(hosts: &mut [Hosts; 2], ends: &[Endpoint; 2], weight: u64) {
    for (hosts, end) in hosts.iter_mut().zip(ends) {
        if let Some(address) = end.address {
            hosts.add(address, weight);
        }
    }
}
