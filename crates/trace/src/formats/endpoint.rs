//! The addresses and ports of a packet, and the patterns that select them.

use std::fmt;
use std::net::{IpAddr, SocketAddr};

use crate::Cause;
use crate::notes::quoted;

/// One end of a packet, as far as it has these layers.
#[derive(Clone, Copy, Default)]
pub struct Endpoint {
    mac: Option<[u8; 6]>,
    address: Option<IpAddr>,
    port: Option<u16>,
}

fn bytes<const N: usize>(data: &[u8], offset: usize) -> Option<[u8; N]> {
    data.get(offset..)?.first_chunk().copied()
}

fn short(data: &[u8], offset: usize) -> Option<u16> {
    bytes(data, offset).map(u16::from_be_bytes)
}

/// Source and destination, or `None` for a link type that is not understood or a header cut short.
pub fn endpoints(link_type: u16, data: &[u8]) -> Option<[Endpoint; 2]> {
    const IPV4: u16 = 0x0800;
    let mut ends = [Endpoint::default(); 2];
    let (mut protocol, mut offset) = match link_type {
        1 => {
            (ends[0].mac, ends[1].mac) = (bytes(data, 6), bytes(data, 0));
            (short(data, 12)?, 14)
        }
        // Loopback, raw IP, and Linux's two "any" headers.
        0 | 108 => (IPV4, 4),
        12 | 14 | 101 | 228 | 229 => (IPV4, 0),
        113 => (short(data, 14)?, 16),
        276 => (short(data, 0)?, 20),
        _ => return None,
    };
    loop {
        (protocol, offset) = match protocol {
            // VLAN tags, MPLS labels down to the last, and PPPoE.
            0x8100 | 0x88a8 | 0x9100 => (short(data, offset + 2)?, offset + 4),
            0x8847 if data.get(offset + 2)? & 1 == 0 => (protocol, offset + 4),
            0x8847 => (IPV4, offset + 4),
            0x8864 if matches!(short(data, offset + 6)?, 0x21 | 0x57) => (IPV4, offset + 8),
            IPV4 | 0x86dd => return read_ip(data.get(offset..)?, &mut ends).map(|()| ends),
            _ => return Some(ends),
        };
    }
}

/// Either version: the packet says which.
fn read_ip(packet: &[u8], ends: &mut [Endpoint; 2]) -> Option<()> {
    let (addresses, transport): ([IpAddr; 2], _) = match packet.first()? >> 4 {
        4 => {
            let addresses = [
                bytes::<4>(packet, 12)?.into(),
                bytes::<4>(packet, 16)?.into(),
            ];
            let first_fragment = short(packet, 6)? & 0x1fff == 0;
            (
                addresses,
                first_fragment.then(|| (packet[9], usize::from(packet[0] & 15) * 4)),
            )
        }
        6 => {
            let addresses = [
                bytes::<16>(packet, 8)?.into(),
                bytes::<16>(packet, 24)?.into(),
            ];
            (addresses, skip_extensions(packet))
        }
        _ => return Some(()),
    };
    // TCP, UDP and SCTP.
    let ports = transport.filter(|(protocol, _)| matches!(protocol, 6 | 17 | 132));
    for (index, end) in ends.iter_mut().enumerate() {
        end.address = Some(addresses[index]);
        end.port = ports.and_then(|(_, offset)| short(packet, offset + 2 * index));
    }
    Some(())
}

/// The protocol and offset of what follows IPv6's extension headers.
fn skip_extensions(packet: &[u8]) -> Option<(u8, usize)> {
    let (mut protocol, mut offset) = (packet[6], 40);
    loop {
        let length = match protocol {
            0 | 43 | 60 => 8 + 8 * usize::from(*packet.get(offset + 1)?),
            44 if short(packet, offset + 2)? >> 3 == 0 => 8,
            _ => return Some((protocol, offset)),
        };
        (protocol, offset) = (packet[offset], offset + length);
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match (self.address, self.port, self.mac) {
            (Some(address), Some(port), _) => SocketAddr::new(address, port).fmt(formatter),
            (Some(address), None, _) => address.fmt(formatter),
            (None, _, Some(mac)) => mac
                .map(|byte| format!("{byte:02x}"))
                .join(":")
                .fmt(formatter),
            (None, _, None) => Ok(()),
        }
    }
}

/// What an end must have; the rest may be anything.
#[derive(Default)]
pub struct Pattern {
    mac: Option<[u8; 6]>,
    /// An address, and how many of its last bits are free.
    network: Option<(IpAddr, u32)>,
    port: Option<u16>,
}

impl Pattern {
    pub fn new(text: &str) -> Result<Self, Cause> {
        Self::parse(text.trim()).ok_or_else(|| {
            Cause::BadOption(format!(
                "{} is not an address or port, such as 192.0.2.1, 192.0.2.0/24, :443 or [::1]:443",
                quoted(text)
            ))
        })
    }

    fn parse(text: &str) -> Option<Self> {
        let (mac, network) = (parse_mac(text), parse_network(text));
        if mac.is_some() || network.is_some() {
            return Some(Self {
                mac,
                network,
                port: None,
            });
        }
        let (host, port) = text.rsplit_once(':').unwrap_or(("", text));
        let network = if host.is_empty() {
            None
        } else {
            Some(parse_network(host)?)
        };
        Some(Self {
            mac,
            network,
            port: Some(port.parse().ok()?),
        })
    }

    pub fn matches(&self, end: &Endpoint) -> bool {
        let in_network = |(network, free_bits)| {
            let difference = match (network, end.address) {
                (IpAddr::V4(a), Some(IpAddr::V4(b))) => u128::from(a.to_bits() ^ b.to_bits()),
                (IpAddr::V6(a), Some(IpAddr::V6(b))) => a.to_bits() ^ b.to_bits(),
                _ => return false,
            };
            difference.unbounded_shr(free_bits) == 0
        };
        self.mac.is_none_or(|mac| end.mac == Some(mac))
            && self.port.is_none_or(|port| end.port == Some(port))
            && self.network.is_none_or(in_network)
    }
}

fn parse_mac(text: &str) -> Option<[u8; 6]> {
    let pairs = text
        .split([':', '-'])
        .map(|pair| u8::from_str_radix(pair, 16).ok());
    pairs.collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn parse_network(text: &str) -> Option<(IpAddr, u32)> {
    let mut parts = text.trim_matches(['[', ']']).splitn(2, '/');
    let address: IpAddr = parts.next()?.parse().ok()?;
    let bits: u32 = if address.is_ipv4() { 32 } else { 128 };
    let fixed = parts
        .next()
        .map_or(Some(bits), |prefix| prefix.parse().ok())?;
    Some((address, bits.checked_sub(fixed)?))
}
