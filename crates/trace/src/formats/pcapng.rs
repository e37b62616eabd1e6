//! The block-structured capture file of Wireshark.

use std::io::BufRead;

use super::byte_order::ByteOrder;
use super::capture::{CUT_OFF, Capture, DAMAGED, Interface};
use crate::notes::shown;
use crate::text::SECOND;
use crate::window::Window;
use crate::{Cause, limits};

pub const MAGIC: [u8; 4] = [0x0a, 0x0d, 0x0d, 0x0a];
/// A block's type, and its length before and after the body.
const FRAME: usize = 12;
const MAX_INTERFACES: usize = 1 << 16;

const INTERFACE: u64 = 1;
const OLD_PACKET: u64 = 2;
const SIMPLE_PACKET: u64 = 3;
const ENHANCED_PACKET: u64 = 6;

const IF_NAME: u64 = 2;
const IF_TSRESOL: u64 = 9;
const IF_TSOFFSET: u64 = 14;

/// How an interface counts time.
struct Timing {
    ticks_per_second: u128,
    /// Nanoseconds in a tick, where that is whole, which saves a long division.
    tick: Option<u64>,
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
    let mut order = ByteOrder { big_endian: false };
    let mut interfaces: Vec<(Interface, Timing)> = Vec::new();
    loop {
        let start = window.peek(FRAME)?;
        match start.len() {
            0 => return Ok(()),
            1..FRAME => return capture.stop(CUT_OFF),
            _ => {}
        }
        if start[..4] == MAGIC {
            order.big_endian = start[8] == 0x1a;
            interfaces.clear();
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
                read_packet(body, order, interfaces.get(number as usize), capture)?;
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
) -> (Interface, Timing) {
    let (mut name, mut resolution, mut offset_seconds) = (None, 6, 0);
    let mut options = &body[8..];
    while options.len() >= 4 {
        let (code, length) = (
            order.read::<2>(options, 0),
            order.read::<2>(options, 2) as usize,
        );
        match (code, options.get(4..4 + length)) {
            (0, _) | (_, None) => break,
            (IF_NAME, Some(text)) => name = Some(shown(text).trim().to_owned()),
            (IF_TSRESOL, Some(&[value])) => resolution = value,
            (IF_TSOFFSET, Some(value)) if length == 8 => {
                offset_seconds = order.read::<8>(value, 0) as i64
            }
            _ => {}
        }
        options = options
            .get(4 + length.next_multiple_of(4)..)
            .unwrap_or_default();
    }
    let base: u128 = if resolution < 128 { 10 } else { 2 };
    let ticks_per_second = base.saturating_pow(u32::from(resolution & 127));
    let second = SECOND as u128;
    let timing = Timing {
        ticks_per_second,
        tick: second
            .is_multiple_of(ticks_per_second)
            .then(|| (second / ticks_per_second) as u64),
        offset_seconds,
    };
    let name = name.filter(|name| !name.is_empty());
    (
        capture.interface(number, name, order.read::<2>(body, 0) as u16),
        timing,
    )
}

#[inline]
fn read_packet(
    body: &[u8],
    order: ByteOrder,
    interface: Option<&(Interface, Timing)>,
    capture: &mut Capture,
) -> Result<(), Cause> {
    let field = |at| order.read::<4>(body, at);
    let (high, low, stored, original) = (field(4), field(8), field(12), field(16));
    let data = &body[20..];
    let data = data.get(..stored as usize).unwrap_or(data);
    match interface.map(|(interface, timing)| (interface, timing.nanoseconds(high << 32 | low))) {
        Some((&interface, Some(time))) => capture.packet(interface, time, original, data)?,
        Some(_) => capture.skip("with a time out of range"),
        None => capture.skip("from an interface that the capture does not describe"),
    }
    Ok(())
}
