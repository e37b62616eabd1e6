//! Thrift's compact protocol, in which Parquet writes its footer and page headers.
//!
//! Values are views of the file's bytes, so nothing that a length claims is ever allocated.

use crate::limits;

const TRUE: u8 = 1;
const FALSE: u8 = 2;
const BYTE: u8 = 3;
const I16: u8 = 4;
const I64: u8 = 6;
const DOUBLE: u8 = 7;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const SET: u8 = 10;
const STRUCT: u8 = 12;

#[derive(Clone, Copy)]
pub struct Thrift<'a> {
    kind: u8,
    bytes: &'a [u8],
}

/// Takes an unsigned LEB128 number off the front.
pub fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 127) << shift;
        if byte < 128 {
            return Some(number);
        }
    }
    None
}

/// Takes a signed number off the front.
pub fn zigzag(bytes: &mut &[u8]) -> Option<i64> {
    varint(bytes).map(|number| (number >> 1) as i64 ^ -((number & 1) as i64))
}

/// The number and type of the next field. The type is 0 at the end of a struct.
fn field_header(bytes: &mut &[u8], previous: i64) -> Option<(i64, u8)> {
    let byte = *bytes.split_off_first()?;
    let id = match byte {
        1..16 => zigzag(bytes)?,
        _ => previous.checked_add((byte >> 4).into())?,
    };
    Some((id, byte & 15))
}

/// The length of a list and the type of its items.
fn list_header(bytes: &mut &[u8]) -> Option<(u64, u8)> {
    let byte = *bytes.split_off_first()?;
    let length = match byte >> 4 {
        15 => varint(bytes)?,
        short => short.into(),
    };
    // A truth value takes a byte in a list, and none as a field.
    Some((length, (byte & 15).max(BYTE)))
}

impl<'a> Thrift<'a> {
    /// Takes a struct off the front, if it is whole and sound.
    pub fn take_struct(bytes: &mut &'a [u8]) -> Option<Self> {
        Self::take(bytes, STRUCT, 0)
    }

    fn take(bytes: &mut &'a [u8], kind: u8, depth: usize) -> Option<Self> {
        let all = *bytes;
        match kind {
            _ if depth > limits::NESTING => return None,
            TRUE | FALSE => {}
            BYTE => _ = bytes.split_off_first()?,
            I16..=I64 => _ = varint(bytes)?,
            DOUBLE => _ = bytes.split_off(..8)?,
            BINARY => {
                let length = usize::try_from(varint(bytes)?).ok()?;
                let bytes = bytes.split_off(..length)?;
                return Some(Self { kind, bytes });
            }
            LIST | SET => {
                let (length, item) = list_header(bytes)?;
                for _ in 0..length {
                    Self::take(bytes, item, depth + 1)?;
                }
            }
            STRUCT => {
                while let (_, field @ 1..) = field_header(bytes, 0)? {
                    Self::take(bytes, field, depth + 1)?;
                }
            }
            _ => return None,
        }
        let bytes = &all[..all.len() - bytes.len()];
        Some(Self { kind, bytes })
    }

    /// A struct's fields with their numbers. A union has one.
    pub fn fields(self) -> impl Iterator<Item = (i64, Self)> {
        let (mut bytes, mut id) = (if self.kind == STRUCT { self.bytes } else { &[] }, 0);
        std::iter::from_fn(move || {
            let kind;
            (id, kind) = field_header(&mut bytes, id)?;
            Some((id, Self::take(&mut bytes, kind, 0)?))
        })
    }

    pub fn field(self, id: i64) -> Option<Self> {
        (self.fields()).find_map(|(other, value)| (other == id).then_some(value))
    }

    /// The items of a field that is a list.
    pub fn list(self, id: i64) -> impl Iterator<Item = Self> + Clone {
        let list = self.field(id).filter(|list| list.kind == LIST);
        let mut bytes = list.map_or(&[][..], |list| list.bytes);
        let (length, item) = list_header(&mut bytes).unwrap_or_default();
        (0..length).map_while(move |_| Self::take(&mut bytes, item, 0))
    }

    pub fn integer(self, id: i64) -> Option<i64> {
        let mut value = self.field(id)?;
        (I16..=I64)
            .contains(&value.kind)
            .then(|| zigzag(&mut value.bytes))?
    }

    /// A field that is a length, a count or an offset.
    pub fn size(self, id: i64) -> Option<usize> {
        self.integer(id)?.try_into().ok()
    }

    pub fn truth(self, id: i64) -> Option<bool> {
        self.field(id).map(|value| value.kind == TRUE)
    }

    pub fn binary(self, id: i64) -> Option<&'a [u8]> {
        let value = self.field(id)?;
        (value.kind == BINARY).then_some(value.bytes)
    }
}
