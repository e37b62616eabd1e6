//! The encodings of the values in a Parquet page.
//!
//! A decoder holds only its place in the page, and gives `None` where the page is damaged.

use super::schema::Storage;
use super::thrift::{varint, zigzag};

const PLAIN: i64 = 0;
const PLAIN_DICTIONARY: i64 = 2;
pub const RLE: i64 = 3;
const DELTA_BINARY_PACKED: i64 = 5;
const DELTA_LENGTH_BYTE_ARRAY: i64 = 6;
const DELTA_BYTE_ARRAY: i64 = 7;
const RLE_DICTIONARY: i64 = 8;
const BYTE_STREAM_SPLIT: i64 = 9;

/// Runs a parser at `at`, and moves that past what it took.
fn parse<T>(page: &[u8], at: &mut usize, parser: fn(&mut &[u8]) -> Option<T>) -> Option<T> {
    let mut rest = page.get(*at..)?;
    let value = parser(&mut rest)?;
    *at = page.len() - rest.len();
    Some(value)
}

fn take<'a>(page: &'a [u8], at: &mut usize, length: usize) -> Option<&'a [u8]> {
    let bytes = page.get(*at..)?.get(..length)?;
    *at += length;
    Some(bytes)
}

/// Bytes that follow their length, which is given in four.
pub fn take_prefixed<'a>(page: &'a [u8], at: &mut usize) -> Option<&'a [u8]> {
    let length = u32::from_le_bytes(*take(page, at, 4)?.first_chunk()?);
    take(page, at, length as usize)
}

/// The number in `width` bits, at most 64, from bit number `bit` on.
fn bits(page: &[u8], bit: u64, width: u32) -> Option<u64> {
    let (start, end) = (bit / 8, (bit + u64::from(width)).div_ceil(8));
    let bytes = page.get(start.try_into().ok()?..end.try_into().ok()?)?;
    let word = (bytes.iter().rev()).fold(0, |word, &byte| word << 8 | u128::from(byte));
    Some((word >> (bit % 8) & ((1 << width) - 1)) as u64)
}

/// Small numbers, in runs that either repeat one or pack several.
pub struct Runs {
    next_run: usize,
    width: u32,
    left: u64,
    /// Where the next number's bits are, and how far they move on for each.
    bit: u64,
    step: u32,
}

impl Runs {
    pub fn new(at: usize, width: u32) -> Option<Self> {
        (width <= 32).then_some(Self {
            next_run: at,
            width,
            left: 0,
            bit: 0,
            step: 0,
        })
    }

    pub fn next(&mut self, page: &[u8]) -> Option<u64> {
        while self.left == 0 {
            let header = u32::try_from(parse(page, &mut self.next_run, varint)?).ok()?;
            let (count, length);
            (count, self.step, length) = match (header & 1, header >> 1) {
                (0, repeats) => (repeats.into(), 0, self.width.div_ceil(8)),
                (_, groups) => (
                    8 * u64::from(groups),
                    self.width,
                    groups.checked_mul(self.width)?,
                ),
            };
            (self.left, self.bit) = (count, 8 * self.next_run as u64);
            self.next_run = self.next_run.checked_add(length as usize)?;
        }
        let number = bits(page, self.bit, self.width)?;
        self.left -= 1;
        self.bit += u64::from(self.step);
        Some(number)
    }
}

/// Integers as their differences, in blocks that have a least difference, of miniblocks that each
/// have a width.
#[derive(Clone)]
pub struct Deltas {
    at: usize,
    miniblocks: usize,
    miniblock_length: u64,
    /// Differences to come, in all and in this miniblock.
    left: u64,
    left_here: u64,
    /// Where the widths of this block's further miniblocks are.
    widths: std::ops::Range<usize>,
    least: i64,
    width: u32,
    bit: u64,
    last: i64,
    is_first: bool,
}

impl Deltas {
    fn new(page: &[u8], mut at: usize) -> Option<Self> {
        let mut count = || u32::try_from(parse(page, &mut at, varint)?).ok();
        let (block, miniblocks, values) = (count()?, count()?, count()?);
        let last = parse(page, &mut at, zigzag)?;
        Some(Self {
            at,
            miniblocks: miniblocks as usize,
            miniblock_length: block.checked_div(miniblocks).filter(|&n| n > 0)?.into(),
            left: values.saturating_sub(1).into(),
            left_here: 0,
            widths: 0..0,
            least: 0,
            width: 0,
            bit: 0,
            last,
            is_first: values > 0,
        })
    }

    fn start_miniblock(&mut self, page: &[u8]) -> Option<()> {
        if self.widths.is_empty() {
            self.least = parse(page, &mut self.at, zigzag)?;
            take(page, &mut self.at, self.miniblocks)?;
            self.widths = self.at - self.miniblocks..self.at;
        }
        self.width = Some(page[self.widths.next()?].into()).filter(|&width| width <= 64)?;
        (self.left_here, self.bit) = (self.miniblock_length, 8 * self.at as u64);
        let length = self.miniblock_length * u64::from(self.width) / 8;
        self.at = self.at.checked_add(length.try_into().ok()?)?;
        Some(())
    }

    fn next(&mut self, page: &[u8]) -> Option<i64> {
        if !std::mem::take(&mut self.is_first) {
            self.left = self.left.checked_sub(1)?;
            if self.left_here == 0 {
                self.start_miniblock(page)?;
            }
            let excess = bits(page, self.bit, self.width)? as i64;
            self.left_here -= 1;
            self.bit += u64::from(self.width);
            self.last = self.last.wrapping_add(self.least).wrapping_add(excess);
        }
        Some(self.last)
    }

    fn next_length(&mut self, page: &[u8]) -> Option<usize> {
        (self.next(page)? as i32).try_into().ok()
    }

    /// Where whatever follows these integers starts.
    fn end(mut self, page: &[u8]) -> Option<usize> {
        while self.left > 0 {
            self.start_miniblock(page)?;
            self.left = self.left.saturating_sub(self.miniblock_length);
        }
        Some(self.at)
    }
}

pub enum Decoder {
    Fixed {
        at: usize,
        length: usize,
    },
    Prefixed {
        at: usize,
    },
    Bits {
        bit: u64,
    },
    Truths(Runs),
    Indices(Runs),
    Integers {
        deltas: Deltas,
        length: usize,
    },
    /// Byte strings, each of which may start with part of the one before.
    Strings {
        shared: Option<Deltas>,
        lengths: Deltas,
        at: usize,
    },
    /// The first bytes of all the values, then their second bytes, and so on.
    Split {
        values: std::ops::Range<usize>,
        count: usize,
        length: usize,
    },
}

/// A value that is not null.
pub enum Decoded<'a> {
    Plain(&'a [u8]),
    /// Its place in the column's dictionary.
    Index(usize),
}

impl Decoder {
    /// For the values that run from `at` to the end of the page.
    pub fn new(encoding: i64, storage: Storage, page: &[u8], at: usize) -> Option<Self> {
        let strings = |shared: Option<Deltas>, at| {
            let lengths = Deltas::new(page, at)?;
            let at = lengths.clone().end(page)?;
            Some(Self::Strings {
                shared,
                lengths,
                at,
            })
        };
        Some(match (encoding, storage) {
            (PLAIN, Storage::Fixed(length)) => Self::Fixed { at, length },
            (PLAIN, Storage::Variable) => Self::Prefixed { at },
            (PLAIN, Storage::Bit) => Self::Bits { bit: 8 * at as u64 },
            (RLE, Storage::Bit) => Self::Truths(Runs::new(at + 4, 1)?),
            (PLAIN_DICTIONARY | RLE_DICTIONARY, _) => {
                Self::Indices(Runs::new(at + 1, (*page.get(at)?).into())?)
            }
            (DELTA_BINARY_PACKED, Storage::Fixed(length @ (4 | 8))) => Self::Integers {
                deltas: Deltas::new(page, at)?,
                length,
            },
            (DELTA_LENGTH_BYTE_ARRAY, _) => strings(None, at)?,
            (DELTA_BYTE_ARRAY, _) => {
                let shared = Deltas::new(page, at)?;
                strings(Some(shared.clone()), shared.end(page)?)?
            }
            (BYTE_STREAM_SPLIT, Storage::Fixed(length)) => {
                let count = page.len().checked_sub(at)? / length;
                let values = at..at + count;
                Self::Split {
                    values,
                    count,
                    length,
                }
            }
            _ => return None,
        })
    }

    /// `last` is for the decoder alone, which puts values together there.
    pub fn next<'a>(&mut self, page: &'a [u8], last: &'a mut Vec<u8>) -> Option<Decoded<'a>> {
        if !matches!(self, Self::Strings { .. }) {
            last.clear();
        }
        match self {
            Self::Fixed { at, length } => return take(page, at, *length).map(Decoded::Plain),
            Self::Prefixed { at } => return take_prefixed(page, at).map(Decoded::Plain),
            Self::Indices(runs) => return Some(Decoded::Index(runs.next(page)? as usize)),
            Self::Bits { bit } => {
                last.push(bits(page, *bit, 1)? as u8);
                *bit += 1;
            }
            Self::Truths(runs) => last.push(runs.next(page)? as u8),
            Self::Integers { deltas, length } => {
                last.extend_from_slice(&deltas.next(page)?.to_le_bytes()[..*length]);
            }
            Self::Strings {
                shared,
                lengths,
                at,
            } => {
                let shared =
                    (shared.as_mut()).map_or(Some(0), |shared| shared.next_length(page))?;
                last.get(..shared)?;
                last.truncate(shared);
                last.extend_from_slice(take(page, at, lengths.next_length(page)?)?);
            }
            Self::Split {
                values,
                count,
                length,
            } => {
                last.extend(page[values.next()?..].iter().step_by(*count).take(*length));
            }
        }
        Some(Decoded::Plain(last))
    }
}
