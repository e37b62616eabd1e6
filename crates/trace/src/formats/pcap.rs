//! The classic capture file of libpcap.

use std::io::BufRead;

use super::byte_order::ByteOrder;
use super::capture::{CUT_OFF, Capture, DAMAGED};
use crate::text::SECOND;
use crate::window::Window;
use crate::{Cause, limits};

const FILE_HEADER: usize = 24;

struct Dialect {
    order: ByteOrder,
    /// Nanoseconds in one unit of a timestamp's fraction.
    tick: i64,
    record_header: usize,
}

fn dialect(head: &[u8]) -> Option<Dialect> {
    let magic = head.get(..4)?;
    [false, true].into_iter().find_map(|big_endian| {
        let order = ByteOrder { big_endian };
        let (tick, record_header) = match order.read::<4>(magic, 0) {
            0xa1b2_c3d4 => (1000, 16),
            0xa1b2_3c4d => (1, 16),
            0xa1b2_cd34 => (1000, 24),
            _ => return None,
        };
        Some(Dialect {
            order,
            tick,
            record_header,
        })
    })
}

pub fn recognise(head: &[u8]) -> bool {
    dialect(head).is_some()
}

pub fn read(window: &mut Window, capture: &mut Capture) -> Result<(), Cause> {
    let header = window.peek(FILE_HEADER)?;
    let Dialect {
        order,
        tick,
        record_header,
    } = dialect(header).ok_or(Cause::NotATrace("not a pcap file"))?;
    if header.len() < FILE_HEADER {
        return capture.stop(CUT_OFF);
    }
    let interface = capture.interface(0, None, order.read::<4>(header, 20) as u16);
    window.consume(FILE_HEADER);
    loop {
        let header = window.peek(record_header)?;
        match header.len() {
            0 => return Ok(()),
            length if length < record_header => return capture.stop(CUT_OFF),
            _ => {}
        }
        let field = |at| order.read::<4>(header, at);
        let (seconds, fraction, stored, original) = (field(0), field(4), field(8), field(12));
        let fraction = fraction as i64 * tick;
        // Records carry no signature, so only nonsense shows that the framing is lost.
        if fraction > SECOND
            || stored.max(original) > limits::RECORD as u64
            || seconds + original == 0
        {
            return capture.stop(DAMAGED);
        }
        let length = record_header + stored as usize;
        let record = window.peek(length)?;
        if record.len() < length {
            return capture.stop(CUT_OFF);
        }
        let time = seconds as i64 * SECOND + fraction;
        capture.packet(interface, time, original, &record[record_header..])?;
        window.consume(length);
    }
}
