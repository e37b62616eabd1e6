//! One packet as tcpdump prints it, with any of its timestamp options.

use super::endpoint::{Endpoint, parse_mac};
use super::filter::Direction;
use crate::options::DecimalMark;
use crate::text::bytes::digit_count;
use crate::text::date::Stamp;
use crate::text::number::Number;

pub struct PacketLine<'a> {
    pub time: &'a [u8],
    /// With `-i any`. The interface is empty if the capture does not name it.
    pub interface: &'a [u8],
    pub direction: Option<Direction>,
    /// What follows the time.
    pub rest: &'a [u8],
}

pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    (text.split(u8::is_ascii_whitespace)).filter(|word| !word.is_empty())
}

/// The digits after each `label`.
fn numbers_after<'a>(text: &'a [u8], label: &'static [u8]) -> impl Iterator<Item = &'a [u8]> {
    memchr::memmem::find_iter(text, label).map(|at| {
        let number = &text[at + label.len()..];
        &number[..digit_count(number)]
    })
}

fn direction(word: &[u8]) -> Option<Direction> {
    match word {
        b"Out" => Some(Direction::Out),
        // Broadcast, multicast, and addressed to another host.
        b"In" | b"B" | b"M" | b"P" => Some(Direction::In),
        _ => None,
    }
}

impl<'a> PacketLine<'a> {
    pub fn parse(line: &'a [u8]) -> Option<Self> {
        // Gaps are printed after one blank.
        let line = line.strip_prefix(b" ").unwrap_or(line);
        let length = match Stamp::scan(line) {
            Some((stamp, length)) => stamp.time.map(|_| length)?,
            None => memchr::memchr(b' ', line).filter(|&length| {
                line[..length].contains(&b'.')
                    && Number::parse(&line[..length], DecimalMark::Point).is_some()
            })?,
        };
        let (time, rest) =
            Some(line.split_at(length)).filter(|(_, rest)| rest.starts_with(b" "))?;
        let mut start = words(rest);
        let (first, second) = (start.next().unwrap_or(b""), start.next().unwrap_or(b""));
        let (interface, direction) = match (direction(second), first) {
            (None, _) => (&b""[..], direction(first)),
            // An index that the printing host has no name for.
            (direction, b"?") => (
                numbers_after(rest, b"ifindex ").next().unwrap_or(first),
                direction,
            ),
            (direction, _) => (first, direction),
        };
        Some(Self {
            time,
            interface,
            direction,
            rest,
        })
    }

    /// Whether it names a protocol where tcpdump does, which few other logs would.
    pub fn is_typical(&self) -> bool {
        let start = if self.direction.is_some() { 7 } else { 5 };
        (words(self.rest).take(start))
            .any(|word| matches!(word, b"IP" | b"IP6" | b"ARP," | b"ethertype" | b"ifindex"))
    }

    /// The kernel's index of the interface, which `-e` prints.
    pub fn interface_index(&self) -> Option<&'a [u8]> {
        numbers_after(self.rest, b"ifindex ").next()
    }

    /// The frame's length, which only `-e` prints, and that of the innermost layer that has one.
    pub fn lengths(&self) -> [&'a [u8]; 2] {
        let mut lengths = numbers_after(self.rest, b"length ");
        let has_frame = memchr::memmem::find(self.rest, b" ethertype ").is_some();
        let frame = has_frame.then(|| lengths.next()).flatten();
        [frame, lengths.last()].map(Option::unwrap_or_default)
    }
}

/// The `a > b` of a packet's description.
pub struct Arrow<'a> {
    /// Each a host and a port, which may be empty.
    pub ends: [(&'a [u8], &'a [u8]); 2],
    /// Whether these are the MAC addresses, with which `-e` starts.
    pub is_link: bool,
    /// From the source to the end of the line.
    pub description: &'a [u8],
}

impl<'a> Arrow<'a> {
    pub fn all(text: &'a [u8]) -> impl Iterator<Item = Self> {
        let arrows = memchr::memchr_iter(b'>', text);
        let arrows = arrows.filter(|&at| at > 0 && text[at - 1..].starts_with(b" > "));
        arrows.filter_map(|at| {
            let start = memchr::memrchr(b' ', &text[..at - 1]).map_or(0, |blank| blank + 1);
            let to = words(&text[at + 1..]).next()?;
            let bare = to
                .strip_suffix(b":")
                .or(to.strip_suffix(b","))
                .unwrap_or(to);
            Some(Self {
                ends: [&text[start..at - 1], bare].map(split_port),
                is_link: to.ends_with(b","),
                description: &text[start..],
            })
        })
    }

    /// `None` if tcpdump has put names in place of numbers, as it does without `-nn`.
    pub fn endpoints(&self) -> Option<[Endpoint; 2]> {
        let [from, to] = self.ends.map(|(host, port)| {
            let (host, port) = (str::from_utf8(host).ok()?, str::from_utf8(port).ok()?);
            let mut end = Endpoint::default();
            match self.is_link {
                true => end.mac = Some(parse_mac(host)?),
                false => end.address = Some(host.parse().ok()?),
            }
            if !port.is_empty() {
                end.port = Some(port.parse().ok()?);
            }
            Some(end)
        });
        Some([from?, to?])
    }
}

fn split_port(end: &[u8]) -> (&[u8], &[u8]) {
    let dots = end.iter().filter(|&&byte| byte == b'.').count();
    let is_bare_address =
        dots == 3 && (end.iter()).all(|&byte| byte == b'.' || byte.is_ascii_digit());
    match memchr::memrchr(b'.', end) {
        Some(dot) if !is_bare_address => (&end[..dot], &end[dot + 1..]),
        _ => (end, &[]),
    }
}

pub fn whole_number(digits: &[u8]) -> u64 {
    let digits = digits.iter().filter(|byte| byte.is_ascii_digit());
    digits.fold(0, |number, digit| {
        number
            .saturating_mul(10)
            .saturating_add((digit - b'0').into())
    })
}
