//! What a packet's headers say: its two ends, and what tells it from other packets.
//!
//! etherparse reads IP. The link layers are stepped over here, since it knows neither MPLS, PPPoE
//! nor the second Linux cooked header, which `tcpdump -i any` writes.

use std::hash::{Hash, Hasher};

use etherparse::{IpNumber, Ipv6ExtensionSlice, LaxIpSlice};

use super::endpoint::Endpoint;
use super::filter::Direction;
use crate::quick_hash::QuickHash;

const ETHERNET: u16 = 1;
/// The two Linux cooked headers, of which only the second numbers the interface.
pub const SLL: u16 = 113;
pub const SLL2: u16 = 276;
const IPV4: u16 = 0x0800;
const IPV6: u16 = 0x86dd;
const OUTGOING: u8 = 4;
/// Of the transport layer: TCP's header with its timestamps, or UDP's and some of the data.
const TELLING_BYTES: usize = 40;

pub struct Headers<'a> {
    /// Source and destination.
    pub ends: [Endpoint; 2],
    ip: Option<LaxIpSlice<'a>>,
}

fn bytes<const N: usize>(data: &[u8], offset: usize) -> Option<[u8; N]> {
    data.get(offset..)?.first_chunk().copied()
}

fn short(data: &[u8], offset: usize) -> Option<u16> {
    bytes(data, offset).map(u16::from_be_bytes)
}

/// The kernel's index of the interface, or 0 if it is not given, and the packet's direction.
#[inline]
pub fn cooked(link_type: u16, data: &[u8]) -> Option<(u32, Direction)> {
    let (index, kind) = match link_type {
        SLL => (0, *data.get(1)?),
        SLL2 => (u32::from_be_bytes(bytes(data, 4)?), *data.get(10)?),
        _ => return None,
    };
    match kind {
        OUTGOING => Some((index, Direction::Out)),
        _ => Some((index, Direction::In)),
    }
}

/// The fast path for filters: the ends of an Ethernet frame with unfragmented TCP or UDP over IPv4
/// and no options, as [`Headers::parse`] gives them. `None` for any other packet.
#[inline(always)]
pub fn usual_ends(link_type: u16, data: &[u8]) -> Option<[Endpoint; 2]> {
    let frame: &[u8; 38] = data.first_chunk()?;
    let is_usual = (link_type, short(frame, 12)?, frame[14]) == (ETHERNET, IPV4, 0x45)
        && short(frame, 16)? >= 24
        && short(frame, 20)? & 0x3fff == 0
        && [IpNumber::TCP, IpNumber::UDP].contains(&IpNumber(frame[23]));
    let end = |mac, address, port| Endpoint {
        mac: bytes(frame, mac),
        address: bytes::<4>(frame, address).map(Into::into),
        port: short(frame, port),
    };
    is_usual.then(|| [end(6, 26, 34), end(0, 30, 36)])
}

impl<'a> Headers<'a> {
    /// `None` for a link type that is not understood, or a header that is cut short.
    pub fn parse(link_type: u16, data: &'a [u8]) -> Option<Self> {
        let mut ends = [Endpoint::default(); 2];
        let (mut protocol, mut offset) = match link_type {
            ETHERNET => {
                (ends[0].mac, ends[1].mac) = (bytes(data, 6), bytes(data, 0));
                (short(data, 12)?, 14)
            }
            // Loopback and raw IP.
            0 | 108 => (IPV4, 4),
            12 | 14 | 101 | 228 | 229 => (IPV4, 0),
            SLL => (short(data, 14)?, 16),
            SLL2 => (short(data, 0)?, 20),
            _ => return None,
        };
        loop {
            (protocol, offset) = match protocol {
                // VLAN tags, MPLS labels down to the last, and PPPoE.
                0x8100 | 0x88a8 | 0x9100 => (short(data, offset + 2)?, offset + 4),
                0x8847 if data.get(offset + 2)? & 1 == 0 => (protocol, offset + 4),
                0x8847 => (IPV4, offset + 4),
                0x8864 if matches!(short(data, offset + 6)?, 0x21 | 0x57) => (IPV4, offset + 8),
                // The packet itself says which version it is.
                IPV4 | IPV6 if matches!(data.get(offset)? >> 4, 4 | 6) => break,
                _ => return Some(Self { ends, ip: None }),
            };
        }
        let (ip, _) = LaxIpSlice::from_slice(&data[offset..]).ok()?;
        (ends[0].address, ends[1].address) = (Some(ip.source_addr()), Some(ip.destination_addr()));
        let transport = ip.payload();
        let has_ports =
            [IpNumber::TCP, IpNumber::UDP, IpNumber::SCTP].contains(&transport.ip_number);
        if has_ports && !(transport.fragmented && is_later_fragment(&ip)) {
            (ends[0].port, ends[1].port) =
                (short(transport.payload, 0), short(transport.payload, 2));
        }
        Some(Self { ends, ip: Some(ip) })
    }

    /// A hash of what stays the same as an IP packet is forwarded: not its link header, time to
    /// live or checksums.
    pub fn fingerprint(&self) -> Option<u64> {
        let ip = self.ip.as_ref()?;
        let mut hash = QuickHash::default();
        self.ends.map(|end| end.address).hash(&mut hash);
        match ip {
            LaxIpSlice::Ipv4(ip) => {
                let header = ip.header();
                (header.identification(), header.total_len()).hash(&mut hash);
            }
            LaxIpSlice::Ipv6(ip) => ip.header().payload_length().hash(&mut hash),
        }
        let transport = ip.payload();
        let start = &transport.payload[..transport.payload.len().min(TELLING_BYTES)];
        let checksum = if transport.ip_number == IpNumber::TCP {
            16
        } else {
            6
        };
        hash.write(&start[..checksum.min(start.len())]);
        hash.write(start.get(checksum + 2..).unwrap_or_default());
        Some(hash.finish())
    }
}

/// Only the first fragment has the transport header.
fn is_later_fragment(ip: &LaxIpSlice) -> bool {
    let is_later = |extension| match extension {
        Ipv6ExtensionSlice::Fragment(fragment) => fragment.fragment_offset().value() > 0,
        _ => false,
    };
    match ip {
        LaxIpSlice::Ipv4(ip) => ip.header().fragments_offset().value() > 0,
        LaxIpSlice::Ipv6(ip) => ip.extensions().clone().into_iter().any(is_later),
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn the_fast_path_agrees_with_etherparse(
            mut frame in vec(any::<u8>(), 38..80),
            length in 24..90_u8,
            is_tcp: bool,
        ) {
            frame[12..18].copy_from_slice(&[8, 0, 0x45, 0, 0, length]);
            (frame[20], frame[21], frame[23]) = (frame[20] & 0x40, 0, if is_tcp { 6 } else { 17 });
            let fields = |ends: [Endpoint; 2]| ends.map(|end| (end.mac, end.address, end.port));
            let parsed = Headers::parse(ETHERNET, &frame).unwrap();
            prop_assert_eq!(usual_ends(ETHERNET, &frame).map(fields), Some(fields(parsed.ends)));
        }
    }
}
