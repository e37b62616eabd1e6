//! The addresses and ports of a packet, and the patterns that select them.

use std::fmt;
use std::net::{IpAddr, SocketAddr};

use crate::error::Cause;
use crate::notes::quoted;

/// One end of a packet, as far as it has these layers.
#[derive(Clone, Copy, Default)]
pub struct Endpoint {
    pub mac: Option<[u8; 6]>,
    pub address: Option<IpAddr>,
    pub port: Option<u16>,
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

pub fn parse_mac(text: &str) -> Option<[u8; 6]> {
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
