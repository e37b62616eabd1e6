//! The columns of a Parquet file: how their values are stored, and what they mean.

use super::arrow_schema;
use super::fault::damaged;
use super::thrift::Thrift;
use crate::choice::Choice;
use crate::error::Cause;
use crate::formats::cell;
use crate::limits::{self, Limit};
use crate::notes::shown;
use crate::options::Unit;
use crate::text::instant::DAY;

/// Fields of the structs in parquet.thrift.
const FILE_SCHEMA: i64 = 2;
const FILE_KEY_VALUES: i64 = 5;
const TYPE: i64 = 1;
const TYPE_LENGTH: i64 = 2;
const REPETITION: i64 = 3;
const NAME: i64 = 4;
const CHILDREN: i64 = 5;
const CONVERTED_TYPE: i64 = 6;
const SCALE: i64 = 7;
const LOGICAL_TYPE: i64 = 10;

const REQUIRED: i64 = 0;
const REPEATED: i64 = 2;
const JULIAN_1970: i128 = 2_440_588;

/// A leaf of the schema's tree.
pub struct Leaf {
    /// Its path, such as `request.bytes`.
    pub name: String,
    pub storage: Storage,
    /// The definition level of a value that is not null: the optional nodes on its path.
    pub defined: u32,
    /// Whether it is within a list or a map, and so has any number of values for a row.
    pub is_repeated: bool,
    meaning: Meaning,
}

#[derive(Clone, Copy)]
pub enum Storage {
    Bit,
    /// This many bytes, and at least one.
    Fixed(usize),
    Variable,
}

#[derive(Clone, Copy)]
enum Meaning {
    Truth,
    Signed,
    Unsigned,
    Float,
    Text,
    Hexadecimal,
    Decimal {
        scale: u32,
        big_endian: bool,
    },
    Date,
    TimeOfDay(Unit),
    Instant {
        unit: Unit,
        is_utc: bool,
    },
    /// INT96: nanoseconds of the day, then the Julian day.
    JulianInstant,
    Duration(Unit),
    /// Months, days and milliseconds.
    Interval,
}

pub fn leaves(footer: Thrift) -> Result<Vec<Leaf>, Cause> {
    let bad_schema = || damaged("its schema cannot be read");
    let arrow =
        (footer.list(FILE_KEY_VALUES)).find(|pair| pair.binary(1) == Some(arrow_schema::KEY));
    let durations = arrow.and_then(|pair| arrow_schema::durations(pair.binary(2)?));
    let mut nodes = footer.list(FILE_SCHEMA);
    let root = nodes.next().and_then(|root| root.size(CHILDREN));
    // Of each group around the next node: its children to come, its path, level and repetition.
    let mut groups = vec![(root.ok_or_else(bad_schema)?, String::new(), 0, false)];
    let mut leaves = Vec::new();
    while let Some((left, prefix, defined, is_repeated)) = groups.last_mut() {
        if *left == 0 {
            groups.pop();
            continue;
        }
        *left -= 1;
        let node = nodes.next().ok_or_else(bad_schema)?;
        let repetition = node.integer(REPETITION).unwrap_or(REQUIRED);
        let name = shown(prefix.clone() + &shown(node.binary(NAME).unwrap_or_default()));
        let defined = *defined + u32::from(repetition != REQUIRED);
        let is_repeated = *is_repeated || repetition == REPEATED;
        if let Some(children) = node.size(CHILDREN).filter(|_| node.field(TYPE).is_none()) {
            groups.push((children, name + ".", defined, is_repeated));
        } else {
            let duration = durations
                .as_ref()
                .and_then(|units| units.get(&name).copied());
            let (storage, meaning) = describe(node, duration).ok_or_else(bad_schema)?;
            leaves.push(Leaf {
                name,
                storage,
                defined,
                is_repeated,
                meaning,
            });
        }
        if groups.len() > limits::NESTING {
            return Err(Limit::Nesting(1).into());
        } else if leaves.len() > limits::COLUMNS {
            return Err(Limit::Columns(1).into());
        }
    }
    Ok(leaves)
}

fn describe(node: Thrift, duration: Option<Unit>) -> Option<(Storage, Meaning)> {
    let physical = node.integer(TYPE)?;
    let (storage, plain) = match physical {
        0 => (Storage::Bit, Meaning::Truth),
        1 => (Storage::Fixed(4), Meaning::Signed),
        2 => (
            Storage::Fixed(8),
            duration.map_or(Meaning::Signed, Meaning::Duration),
        ),
        3 => (Storage::Fixed(12), Meaning::JulianInstant),
        4 => (Storage::Fixed(4), Meaning::Float),
        5 => (Storage::Fixed(8), Meaning::Float),
        6 => (Storage::Variable, Meaning::Text),
        7 => {
            let length = node.size(TYPE_LENGTH)?;
            let length = (1..=limits::RECORD).contains(&length).then_some(length)?;
            (Storage::Fixed(length), Meaning::Hexadecimal)
        }
        _ => return None,
    };
    let decimal = |scale: Option<usize>| Meaning::Decimal {
        scale: scale.unwrap_or(0) as u32,
        big_endian: physical >= 6,
    };
    let unit = |time: Thrift| match time.field(2)?.fields().next()?.0 {
        1 => Some(Unit::Ms),
        2 => Some(Unit::Us),
        3 => Some(Unit::Ns),
        _ => None,
    };
    let instant = |unit, is_utc| Meaning::Instant { unit, is_utc };
    // The logical type is a union, and the converted type is what older writers give instead.
    let logical = node
        .field(LOGICAL_TYPE)
        .and_then(|union| union.fields().next());
    let meaning = match (logical, node.integer(CONVERTED_TYPE)) {
        _ if matches!(plain, Meaning::Duration(_)) => plain,
        (Some((5, number)), _) => decimal(number.size(1)),
        (Some((6, _)), _) | (_, Some(6)) => Meaning::Date,
        (Some((7, time)), _) => Meaning::TimeOfDay(unit(time)?),
        (Some((8, time)), _) => instant(unit(time)?, time.truth(1)?),
        (Some((10, integer)), _) if integer.truth(2) == Some(false) => Meaning::Unsigned,
        (Some((15, _)), _) => Meaning::Float,
        (_, Some(5)) => decimal(node.size(SCALE)),
        (_, Some(7)) => Meaning::TimeOfDay(Unit::Ms),
        (_, Some(8)) => Meaning::TimeOfDay(Unit::Us),
        (_, Some(9)) => instant(Unit::Ms, true),
        (_, Some(10)) => instant(Unit::Us, true),
        (_, Some(11..=14)) => Meaning::Unsigned,
        (_, Some(21)) => Meaning::Interval,
        _ => plain,
    };
    Some((storage, meaning))
}

impl Leaf {
    /// Writes a value, given as Parquet's plain encoding has it.
    pub fn write(&self, value: &[u8], text: &mut Vec<u8>) {
        let unsigned = |bytes: &[u8]| {
            let bytes = bytes.iter().take(8).rev();
            bytes.fold(0, |number, &byte| number << 8 | u64::from(byte))
        };
        let signed = || match value.len() {
            4 => i64::from(unsigned(value) as i32),
            _ => unsigned(value) as i64,
        };
        match (self.meaning, value.len()) {
            (Meaning::Truth, _) => cell::write(text, value != [0]),
            (Meaning::Signed, _) => cell::write(text, signed()),
            (Meaning::Unsigned, _) => cell::write(text, unsigned(value)),
            (Meaning::Float, 2) => cell::write_float(text, cell::half_to_float(signed() as u16)),
            (Meaning::Float, 4) => cell::write_float(text, f32::from_bits(signed() as u32)),
            (Meaning::Float, _) => cell::write_float(text, f64::from_bits(unsigned(value))),
            (Meaning::Decimal { scale, big_endian }, _) => {
                let number = match big_endian {
                    true => twos_complement(value),
                    false => Some(signed().into()),
                };
                if let Some(number) = number {
                    cell::write_decimal(text, number, scale);
                }
            }
            (Meaning::Date, _) => cell::write_date(text, signed()),
            (Meaning::TimeOfDay(unit), _) => {
                cell::write_clock(text, signed().saturating_mul(cell::tick(unit)));
            }
            (Meaning::Instant { unit, is_utc }, _) => {
                let time = i128::from(signed()) * i128::from(cell::tick(unit));
                cell::write_instant(text, time, is_utc);
            }
            (Meaning::JulianInstant, 12) => {
                let days = i128::from(unsigned(&value[8..])) - JULIAN_1970;
                cell::write_instant(text, days * i128::from(DAY) + i128::from(signed()), true);
            }
            (Meaning::Duration(unit), _) => {
                cell::write(text, format_args!("{} {}", signed(), unit.name()));
            }
            // A month has no fixed length, so such an interval stays empty.
            (Meaning::Interval, 12) if value[..4] == [0; 4] => {
                let milliseconds = unsigned(&value[4..8]) * 86_400_000 + unsigned(&value[8..]);
                cell::write(text, format_args!("{milliseconds} ms"));
            }
            (Meaning::Interval | Meaning::JulianInstant, _) => {}
            (Meaning::Text, _) => text.extend_from_slice(value),
            (Meaning::Hexadecimal, _) => {
                (value.iter()).for_each(|byte| cell::write(text, format_args!("{byte:02x}")));
            }
        }
    }
}

fn twos_complement(big_endian: &[u8]) -> Option<i128> {
    let (&first, rest) = big_endian.split_first()?;
    (rest.iter()).try_fold(i128::from(first as i8), |number, &byte| {
        number.checked_mul(256)?.checked_add(byte.into())
    })
}
