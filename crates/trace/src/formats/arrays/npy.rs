//! NumPy's .npy file: a header that describes one array, then its bytes.
//!
//! The npyz crate (0.9.1) adds 70 kB of gzipped WebAssembly to read arrays of `f64` alone, reads
//! only into types that are known when compiling, and asked for over 500 MB on one of 8,000 damaged
//! files of under 3 kB. All that there is to parse is the header, which is nearly JSON.

use std::rc::Rc;

use serde::Deserialize;
use serde_json::Value;

use super::array::{Array, ArrayColumn, Element, ElementKind, Matrix};
use crate::error::Cause;
use crate::formats::budget::Held;
use crate::formats::byte_order::ByteOrder;
use crate::limits;
use crate::notes::shown;
use crate::options::Unit;

pub const MAGIC: &[u8] = b"\x93NUMPY";
const LONGEST_HEADER: usize = 1 << 20;
const OBJECTS: &str = "an array of Python objects; save numbers or datetime64 values";
const OTHER_TYPE: &str = "an array of a type that holds no times, such as complex numbers";

#[derive(Deserialize)]
struct Header {
    descr: Value,
    fortran_order: bool,
    shape: Vec<usize>,
}

pub fn parse<'a>(name: &str, bytes: Held<'a>) -> Result<Array<'a>, Cause> {
    if !bytes.starts_with(MAGIC) {
        return Err(Cause::NotATrace("not a .npy file"));
    }
    let (header, start) = read_header(&bytes).ok_or_else(|| Cause::Damaged {
        format: ".npy",
        fault: "its header is cut off or cannot be read".to_owned(),
    })?;
    let bytes = Rc::new(bytes);
    let values = match &header.descr {
        Value::String(code) => element(code).and_then(|element| {
            Matrix::of_numbers(bytes, start, element, &header.shape, header.fortran_order)
        }),
        fields => {
            let (mut columns, mut end) = (Vec::new(), start);
            add_fields(fields, "", &mut end, &mut columns).map(|()| {
                (columns.iter_mut()).for_each(|column| column.stride = end - start);
                let rows = (header.shape.iter()).fold(1, |rows, axis| axis.saturating_mul(rows));
                Matrix {
                    bytes,
                    rows: if columns.is_empty() { 0 } else { rows },
                    columns,
                }
            })
        }
    };
    let name = name.to_owned();
    Ok(Array { name, values })
}

/// The header, and where the values start.
fn read_header(bytes: &[u8]) -> Option<(Header, usize)> {
    let (start, length) = match *bytes.get(MAGIC.len()..)? {
        [1, _, a, b, ..] => (10, usize::from(u16::from_le_bytes([a, b]))),
        [2 | 3, _, a, b, c, d, ..] => (12, u32::from_le_bytes([a, b, c, d]) as usize),
        _ => return None,
    };
    let literal = bytes[start..]
        .get(..length)
        .filter(|_| length <= LONGEST_HEADER)?;
    let json = python_to_json(&String::from_utf8_lossy(literal));
    Some((serde_json::from_str(&json).ok()?, start + length))
}

fn python_to_json(literal: &str) -> String {
    let (mut json, mut characters) = (String::new(), literal.chars());
    while let Some(character) = characters.next() {
        match character {
            '\'' | '"' => {
                let text = characters.by_ref().take_while(|&other| other != character);
                json += &Value::String(text.collect()).to_string();
            }
            '(' => json.push('['),
            ')' | ']' | '}' => {
                json.truncate(json.trim_end_matches(',').len());
                json.push(if character == '}' { '}' } else { ']' });
            }
            // Python 2 ends a long integer with L.
            ' ' | 'L' => {}
            _ => json.push(character.to_ascii_lowercase()),
        }
    }
    json
}

/// Adds the fields of a record, which start at `offset`, and moves that past them.
fn add_fields(
    fields: &Value,
    prefix: &str,
    offset: &mut usize,
    columns: &mut Vec<ArrayColumn>,
) -> Result<(), &'static str> {
    for field in fields.as_array().ok_or(OTHER_TYPE)? {
        // A field with a title is named by a pair.
        let name = field[0].as_str().or(field[0][1].as_str());
        let name = shown(format!("{prefix}{}", name.ok_or(OTHER_TYPE)?));
        let axes = field[2].as_array().into_iter().flatten();
        let count = axes.filter_map(Value::as_u64).fold(1, u64::saturating_mul);
        let Some(code) = field[1].as_str() else {
            if count != 1 {
                return Err("an array of records that hold arrays of records");
            }
            add_fields(&field[1], &format!("{name}."), offset, columns)?;
            continue;
        };
        if count.saturating_add(columns.len() as u64) > limits::COLUMNS as u64 {
            return Err("an array with more fields than the limit");
        }
        let element = element(code)?;
        for index in 1..=count {
            // The padding between aligned fields has no name.
            if !code.contains('V') {
                columns.push(ArrayColumn {
                    field: Some(match count {
                        1 => name.clone(),
                        _ => format!("{name}.{index}"),
                    }),
                    offset: *offset,
                    stride: 0,
                    element,
                });
            }
            *offset += element.size;
            if *offset > limits::RECORD {
                return Err("an array whose records are longer than the limit of a line");
            }
        }
    }
    Ok(())
}

/// Reads a type's code, such as `<f8`, `|S12` or `<M8[ms]`.
fn element(code: &str) -> Result<Element, &'static str> {
    let order = ByteOrder {
        big_endian: code.starts_with('>'),
    };
    let code = code.trim_start_matches(['<', '>', '|', '=']);
    let (code, unit) = code.split_once('[').unwrap_or((code, ""));
    let unit = match unit.trim_end_matches(']') {
        "D" => Some(Unit::D),
        "m" => Some(Unit::Min),
        word => Unit::from_word(word),
    };
    let (letter, size) = code.split_at_checked(1).ok_or(OTHER_TYPE)?;
    let (kind, size) = match (letter, size.parse().unwrap_or(0), unit) {
        ("O", ..) => return Err(OBJECTS),
        ("i", size @ (1 | 2 | 4 | 8), _) => (ElementKind::Signed, size),
        ("u" | "b", size @ (1 | 2 | 4 | 8), _) => (ElementKind::Unsigned, size),
        ("f", size @ (2 | 4 | 8), _) => (ElementKind::Float, size),
        ("M", 8, Some(unit)) => (ElementKind::Instant(unit), 8),
        ("m", 8, Some(unit)) => (ElementKind::Duration(unit), 8),
        ("M" | "m", ..) => return Err("an array of times in a unit outside nanoseconds to days"),
        ("S" | "V", size @ 1..=limits::RECORD, _) => (ElementKind::Bytes, size),
        ("U", size @ 1..=limits::RECORD, _) => (ElementKind::Utf32, 4 * size),
        _ => return Err(OTHER_TYPE),
    };
    Ok(Element { kind, size, order })
}
