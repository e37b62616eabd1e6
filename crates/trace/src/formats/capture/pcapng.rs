//! The block-structured capture file of Wireshark.

use std::io::BufRead;

use super::packets::{CUT_OFF, Capture, DAMAGED, Interface, PlainRecord};
use crate::error::Cause;
use crate::formats::byte_order::ByteOrder;
use crate::limits;
use crate::notes::shown;
use crate::text::instant::SECOND;
use crate::window::Window;

pub const MAGIC: [u8; 4] = [0x0a, 0x0d, 0x0d, 0x0a];
/// A block's type, and its length before and after the body.
const FRAME: usize = 12;
const MAX_INTERFACES: usize = 1 << 16;

const INTERFACE: u64 = 1;
const OLD_PACKET: u64 = 2;
const SIMPLE_PACKET: u64 = 3;
const STATISTICS: u64 = 5;
const ENHANCED_PACKET: u64 = 6;

const IF_NAME: u64 = 2;
const IF_DESCRIPTION: u64 = 3;
const IF_TSRESOL: u64 = 9;
const IF_TSOFFSET: u64 = 14;
const EPB_DROPCOUNT: u64 = 4;
const ISB_IFDROP: u64 = 5;
const ISB_OSDROP: u64 = 7;

/// An interface of the current section.
struct Described {
    interface: Interface,
    timing: Timing,
    /// Packets that were lost, as the packets after them say, and as the statistics do.
    dropped_between: u64,
    dropped_in_all: u64,
}

/// How an interface counts time.
struct Timing {
    ticks_per_second: u128,
    /// Nanoseconds in a tick, where that is whole, which saves a long division.
    tick: Option<u64>,
    /// The most of those ticks whose nanoseconds fit an `i64`.
    most_ticks: u64,
    offset_seconds: i64,
}

impl Timing {
    #[inline]
    fn nanoseconds(&self, ticks: u64) -> Option<i64> {
        let time = match self.tick {
            Some(tick) => u128::from(ticks) * u128::from(tick),
            None => u128::from(ticks) * SECOND as u128 / self.ticks_per_second,
        };
        (time as i128 + i128::from(self.offset_seconds) * i128::from(SECOND))
            .try_into()
            .ok()
    }
}

pub fn read(window: &mut Window, capture: &mut Capture) -> Result<(), Cause> {
    if window.peek(4)? != MAGIC {
        return Err(Cause::NotATrace("not a pcapng file"));
    }
    let mut interfaces = Vec::new();
    let result = read_blocks(window, &mut interfaces, capture);
    end_section(&mut interfaces, capture);
    result
}

fn end_section(interfaces: &mut Vec<Described>, capture: &mut Capture) {
    for described in interfaces.drain(..) {
        // Both counts may be of the same packets.
        let dropped = described.dropped_between.max(described.dropped_in_all);
        capture.dropped(described.interface, dropped);
    }
}

fn read_blocks(
    window: &mut Window,
    interfaces: &mut Vec<Described>,
    capture: &mut Capture,
) -> Result<(), Cause> {
    let mut order = ByteOrder { big_endian: false };
    loop {
        let start = window.peek(FRAME)?;
        match start.len() {
            0 => return Ok(()),
            1..FRAME => return capture.stop(CUT_OFF),
            _ => {}
        }
        if start[..4] == MAGIC {
            order.big_endian = start[8] == 0x1a;
            end_section(interfaces, capture);
        }
        let (kind, length) = (
            order.read::<4>(start, 0),
            order.read::<4>(start, 4) as usize,
        );
        if !(FRAME..=limits::RECORD).contains(&length) {
            return capture.stop(DAMAGED);
        }
        let block = window.peek(length)?;
        if block.len() < length {
            return capture.stop(CUT_OFF);
        }
        let body = &block[8..length - 4];
        match kind {
            _ if block[4..8] != block[length - 4..] => return capture.stop(DAMAGED),
            INTERFACE if body.len() >= 8 && interfaces.len() < MAX_INTERFACES => {
                interfaces.push(read_interface(body, order, interfaces.len(), capture));
            }
            ENHANCED_PACKET | OLD_PACKET if body.len() >= 20 => {
                let number = match kind {
                    OLD_PACKET => order.read::<2>(body, 0),
                    _ => order.read::<4>(body, 0),
                };
                let Some(described) = interfaces.get_mut(number as usize) else {
                    capture.skip("from an interface that the capture does not describe");
                    window.consume(length);
                    continue;
                };
                read_packet(kind, body, order, described, capture)?;
                window.consume(length);
                let record = |bytes: &[u8]| plain_record(bytes, order, number, &described.timing);
                window.consume(capture.skim(described.interface, window.buffered(), record));
                continue;
            }
            STATISTICS if body.len() >= 12 => {
                if let Some(described) = interfaces.get_mut(order.read::<4>(body, 0) as usize) {
                    let dropped = total(&body[12..], order, &[ISB_IFDROP, ISB_OSDROP]);
                    described.dropped_in_all = described.dropped_in_all.max(dropped);
                }
            }
            INTERFACE | ENHANCED_PACKET | OLD_PACKET => return capture.stop(DAMAGED),
            SIMPLE_PACKET => capture.skip("without a time"),
            _ => {}
        }
        window.consume(length);
    }
}

fn read_interface(
    body: &[u8],
    order: ByteOrder,
    number: usize,
    capture: &mut Capture,
) -> Described {
    let (mut names, mut resolution, mut offset_seconds) = ([None, None], 6, 0);
    let text = |value| Some(shown(value).trim().to_owned()).filter(|text| !text.is_empty());
    for (code, value) in options(&body[8..], order) {
        match (code, value) {
            (IF_NAME, _) => names[0] = text(value),
            (IF_DESCRIPTION, _) => names[1] = text(value),
            (IF_TSRESOL, &[value]) => resolution = value,
            (IF_TSOFFSET, _) if value.len() == 8 => {
                offset_seconds = order.read::<8>(value, 0) as i64
            }
            _ => {}
        }
    }
    let base: u128 = if resolution < 128 { 10 } else { 2 };
    let ticks_per_second = base.saturating_pow(u32::from(resolution & 127));
    let second = SECOND as u128;
    let tick =
        (second.is_multiple_of(ticks_per_second)).then(|| (second / ticks_per_second) as u64);
    let timing = Timing {
        ticks_per_second,
        tick,
        most_ticks: tick.map_or(0, |tick| i64::MAX as u64 / tick),
        offset_seconds,
    };
    Described {
        interface: capture.interface(number, names, order.read::<2>(body, 0) as u16),
        timing,
        dropped_between: 0,
        dropped_in_all: 0,
    }
}

/// The code and value of each option at the end of a block.
fn options(mut bytes: &[u8], order: ByteOrder) -> impl Iterator<Item = (u64, &[u8])> {
    std::iter::from_fn(move || {
        let header = bytes.split_off(..4)?;
        let (code, length) = (
            order.read::<2>(header, 0),
            order.read::<2>(header, 2) as usize,
        );
        let value = bytes.get(..length).filter(|_| code != 0)?;
        bytes = bytes.get(length.next_multiple_of(4)..).unwrap_or_default();
        Some((code, value))
    })
}

/// The sum of the counters with these codes. One with all its bits set is not known.
fn total(bytes: &[u8], order: ByteOrder, codes: &[u64]) -> u64 {
    options(bytes, order)
        .filter(|(code, value)| codes.contains(code) && value.len() == 8)
        .map(|(_, value)| order.read::<8>(value, 0))
        .filter(|&count| count != u64::MAX)
        .fold(0, u64::saturating_add)
}

/// An enhanced packet block from this interface, if it has no options and its clock is a usual one.
#[inline(always)]
fn plain_record(
    bytes: &[u8],
    order: ByteOrder,
    interface: u64,
    timing: &Timing,
) -> Option<PlainRecord> {
    let header = bytes.first_chunk::<28>()?;
    let field = |at| order.read::<4>(header, at);
    let (extent, stored) = (field(4), field(20));
    let (tick, ticks) = (timing.tick?, field(12) << 32 | field(16));
    let is_plain = (field(0), field(8), timing.offset_seconds) == (ENHANCED_PACKET, interface, 0)
        && extent == (32 + stored).next_multiple_of(4)
        && extent <= bytes.len().min(limits::RECORD) as u64
        && ticks <= timing.most_ticks
        && order.read::<4>(bytes, extent as usize - 4) == extent;
    is_plain.then(|| PlainRecord {
        time: (ticks * tick) as i64,
        length: field(24),
        extent: extent as usize,
    })
}

#[inline]
fn read_packet(
    kind: u64,
    body: &[u8],
    order: ByteOrder,
    described: &mut Described,
    capture: &mut Capture,
) -> Result<(), Cause> {
    let field = |at| order.read::<4>(body, at);
    let (high, low, stored, original) = (field(4), field(8), field(12), field(16));
    let rest = &body[20..];
    let data = rest.get(..stored as usize).unwrap_or(rest);
    if kind == OLD_PACKET || rest.len() > data.len() + 4 {
        let dropped = match kind {
            OLD_PACKET => order.read::<2>(body, 2) % 0xffff,
            _ => total(
                &rest[data.len().next_multiple_of(4)..],
                order,
                &[EPB_DROPCOUNT],
            ),
        };
        described.dropped_between = described.dropped_between.saturating_add(dropped);
    }
    match described.timing.nanoseconds(high << 32 | low) {
        Some(time) => capture.packet(described.interface, time, original, data)?,
        None => capture.skip("with a time out of range"),
    }
    Ok(())
}
