//! The classic capture file of libpcap.

use std::io::BufRead;

use super::packets::{CUT_OFF, Capture, DAMAGED, PlainRecord};
use crate::error::Cause;
use crate::formats::byte_order::ByteOrder;
use crate::limits;
use crate::text::instant::{DAY, SECOND};
use crate::window::Window;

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
    let dialect = dialect(header).ok_or(Cause::NotATrace("not a pcap file"))?;
    if header.len() < FILE_HEADER {
        return capture.stop(CUT_OFF);
    }
    let link_type = dialect.order.read::<4>(header, 20) as u16;
    let interface = capture.interface(0, [None, None], link_type);
    window.consume(FILE_HEADER);
    let record_header = dialect.record_header;
    loop {
        let skimmed = capture.skim(interface, window.buffered(), |bytes| {
            dialect.plain_record(bytes)
        });
        window.consume(skimmed);
        let header = window.peek(record_header)?;
        match header.len() {
            0 => return Ok(()),
            length if length < record_header => return capture.stop(CUT_OFF),
            _ => {}
        }
        let Some(record) = dialect.record(header) else {
            return capture.stop(DAMAGED);
        };
        let length = record_header + record.stored;
        if record.fraction > SECOND {
            // One bad timestamp is told from lost framing by the record that follows it.
            let next = window.peek(length + record_header)?.get(length..);
            let is_framed = next.is_some_and(|next| match next.len() == record_header {
                true => (dialect.record(next)).is_some_and(|next| next.is_near(&record)),
                false => next.is_empty(),
            });
            if !is_framed {
                return capture.stop(DAMAGED);
            }
            capture.overflowing_fraction();
            if record.fraction >= 2 * SECOND {
                capture.skip("whose fraction of a second is out of range");
                window.consume(length);
                continue;
            }
        }
        let bytes = window.peek(length)?;
        if bytes.len() < length {
            return capture.stop(CUT_OFF);
        }
        let time = record.seconds * SECOND + record.fraction;
        capture.packet(interface, time, record.original, &bytes[record_header..])?;
        window.consume(length);
    }
}

/// The header of one packet.
struct Record {
    seconds: i64,
    /// Nanoseconds.
    fraction: i64,
    stored: usize,
    original: u64,
}

impl Record {
    fn is_near(&self, other: &Self) -> bool {
        (self.seconds - other.seconds).abs() <= DAY / SECOND
    }
}

impl Dialect {
    #[inline(always)]
    fn plain_record(&self, bytes: &[u8]) -> Option<PlainRecord> {
        let record = self.record(bytes.first_chunk::<16>()?)?;
        let extent = self.record_header + record.stored;
        (record.fraction <= SECOND && extent <= bytes.len()).then_some(PlainRecord {
            time: record.seconds * SECOND + record.fraction,
            length: record.original,
            extent,
        })
    }

    /// Records carry no signature, so only nonsense shows that the framing is lost.
    #[inline(always)]
    fn record(&self, header: &[u8]) -> Option<Record> {
        let field = |at| self.order.read::<4>(header, at);
        let (seconds, fraction, stored, original) = (field(0), field(4), field(8), field(12));
        (stored.max(original) <= limits::RECORD as u64 && seconds + original > 0).then_some(
            Record {
                seconds: seconds as i64,
                fraction: fraction as i64 * self.tick,
                stored: stored as usize,
                original,
            },
        )
    }
}
