//! MATLAB's level 5 MAT-file, which `save -v6` and `-v7`, Octave and SciPy write.
//!
//! The matfile crate (0.5.0, 30 kB of gzipped WebAssembly) panicked on 28 of 4,000 uncompressed
//! files with up to three bytes changed, and a panic ends the page's worker. It also passes over
//! structures without a word, and inflates a variable without any limit.

use std::ops::Range;
use std::rc::Rc;

use flate2::bufread::ZlibDecoder;

use super::array::{Array, Element, ElementKind, Matrix, SERIAL_1970};
use crate::error::Cause;
use crate::formats::budget::{Budget, Held};
use crate::formats::byte_order::ByteOrder;
use crate::limits;
use crate::notes::shown;
use crate::window::Window;

const HEADER: usize = 128;
/// Types of data element.
const MATRIX: u64 = 14;
const COMPRESSED: u64 = 15;
/// Classes of array.
const CELLS: u64 = 1;
const STRUCTURE: u64 = 2;
const CHARACTERS: u64 = 4;
const SPARSE: u64 = 5;
const NUMERIC: Range<u64> = 6..16;
const OPAQUE: u64 = 17;
const COMPLEX_FLAG: u64 = 0x800;
/// The serial dates from 1970 to 2100.
const SERIAL_DATES: Range<f64> = SERIAL_1970..767_011.0;

pub fn recognise(head: &[u8]) -> bool {
    matches!(head.get(124..HEADER), Some(b"\0\x01IM" | b"\x01\0MI"))
}

pub fn parse<'a>(bytes: Held<'a>, budget: &'a Budget) -> Result<Vec<Array<'a>>, Cause> {
    if !recognise(&bytes) {
        return Err(Cause::NotATrace("not a MATLAB file of version 5 to 7"));
    }
    let order = ByteOrder {
        big_endian: bytes[126] == b'M',
    };
    let mut file = Elements::new(bytes, order);
    file.rest.start = HEADER;
    let mut variables = Variables {
        arrays: Vec::new(),
        columns: 0,
        budget,
    };
    while !file.rest.is_empty() {
        match file.next()? {
            (COMPRESSED, packed) => {
                let decoder = ZlibDecoder::new(packed.data());
                let inflated = budget.hold(&mut Window::new(budget.unpacked(decoder)));
                let inflated = inflated.map_err(|cause| match cause {
                    Cause::Io(error) => damaged(&error.to_string()),
                    _ => cause,
                })?;
                variables.add(Elements::new(inflated, order).next()?.1, None, 0)?;
            }
            (MATRIX, matrix) => variables.add(matrix, None, 0)?,
            _ => return Err(damaged("it holds something other than a variable")),
        }
    }
    Ok(variables.arrays)
}

fn damaged(fault: &str) -> Cause {
    Cause::Damaged {
        format: ".mat",
        fault: shown(fault),
    }
}

/// A run of data elements, each a type, a length and that many bytes.
struct Elements<'a> {
    bytes: Rc<Held<'a>>,
    rest: Range<usize>,
    order: ByteOrder,
}

impl<'a> Elements<'a> {
    fn new(bytes: Held<'a>, order: ByteOrder) -> Self {
        Self {
            rest: 0..bytes.len(),
            bytes: Rc::new(bytes),
            order,
        }
    }

    fn data(&self) -> &[u8] {
        &self.bytes[self.rest.clone()]
    }

    fn words(&self) -> impl Iterator<Item = u64> {
        (self.data().chunks_exact(4)).map(|word| self.order.read::<4>(word, 0))
    }

    /// The next element's type and content.
    fn next(&mut self) -> Result<(u64, Self), Cause> {
        let cut_off = || damaged("a variable is cut off");
        let mut words = self.words();
        let (tag, length) = words.next().zip(words.next()).ok_or_else(cut_off)?;
        drop(words);
        let (kind, start, length, extent) = match tag >> 16 {
            0 if tag == COMPRESSED => (tag, 8, length, 8 + length),
            0 => (tag, 8, length, 8 + length.next_multiple_of(8)),
            // Up to four bytes are packed into the tag itself.
            short => (tag & 0xffff, 4, short.min(4), 8),
        };
        let left = self.rest.len() as u64;
        if start + length > left {
            return Err(cut_off());
        }
        let start = self.rest.start + start as usize;
        self.rest.start += extent.min(left) as usize;
        let content = Self {
            bytes: self.bytes.clone(),
            rest: start..start + length as usize,
            order: self.order,
        };
        Ok((kind, content))
    }
}

struct Variables<'a> {
    arrays: Vec<Array<'a>>,
    /// In all the arrays so far.
    columns: usize,
    budget: &'a Budget,
}

impl<'a> Variables<'a> {
    /// A structure's field has no name of its own, and comes with its `path`.
    fn add(
        &mut self,
        mut matrix: Elements<'a>,
        path: Option<String>,
        depth: usize,
    ) -> Result<(), Cause> {
        self.budget.add_member()?;
        if matrix.rest.is_empty() {
            return Ok(());
        }
        let flags = matrix.next()?.1.words().next().unwrap_or(0);
        let shape: Vec<_> = match flags & 0xff {
            OPAQUE => Vec::new(),
            _ => (matrix.next()?.1.words().take(limits::NESTING))
                .map(|axis| axis as usize)
                .collect(),
        };
        let own_name = shown(matrix.next()?.1.data());
        let name = path.unwrap_or(own_name);
        let is_scalar = shape.iter().all(|&axis| axis == 1);
        let values = match flags & 0xff {
            // MATLAB keeps the contents of its objects in a last array that has no name.
            _ if name.is_empty() => return Ok(()),
            CHARACTERS if shape.first().is_none_or(|&lines| lines <= 1) => return Ok(()),
            STRUCTURE if is_scalar && depth < limits::NESTING => {
                let length = matrix.next()?.1.words().next().unwrap_or(0) as usize;
                for field in matrix.next()?.1.data().chunks(length.max(1)) {
                    let field = field.split(|&byte| byte == 0).next().unwrap_or(field);
                    let path = format!("{name}.{}", shown(field));
                    self.add(matrix.next()?.1, Some(path), depth + 1)?;
                }
                return Ok(());
            }
            _ if flags & COMPLEX_FLAG != 0 => Err("complex"),
            class if NUMERIC.contains(&class) => numbers(matrix.next()?, &shape)?,
            CELLS | CHARACTERS => Err("text or a cell array (save numbers)"),
            STRUCTURE => Err("an array of structures (save a field's values as [s.field])"),
            SPARSE => Err("sparse (save it as full(x))"),
            _ => Err("an object such as a datetime or a table \
                 (save numbers, from posixtime, seconds or table2array)"),
        };
        self.columns += values.as_ref().map_or(0, |matrix| matrix.columns.len());
        if self.columns > limits::MEMBERS * limits::NESTING {
            return Err(limits::Limit::Members.into());
        }
        self.arrays.push(Array { name, values });
        Ok(())
    }
}

/// MATLAB stores numbers in the narrowest type that holds them, whatever their class.
fn numbers<'a>(
    (storage, data): (u64, Elements<'a>),
    shape: &[usize],
) -> Result<Result<Matrix<'a>, &'static str>, Cause> {
    use ElementKind::{Float, Signed, Unsigned};
    let (kind, size) = match storage {
        1 => (Signed, 1),
        2 => (Unsigned, 1),
        3 => (Signed, 2),
        4 => (Unsigned, 2),
        5 => (Signed, 4),
        6 => (Unsigned, 4),
        7 => (Float, 4),
        9 => (Float, 8),
        12 => (Signed, 8),
        13 => (Unsigned, 8),
        _ => return Err(damaged("an array's numbers are of no known type")),
    };
    if shape
        .iter()
        .fold(size, |bytes, axis| axis.saturating_mul(bytes))
        != data.rest.len()
    {
        return Err(damaged("an array's size does not match its dimensions"));
    }
    let order = data.order;
    let element = Element { kind, size, order };
    let matrix = Matrix::of_numbers(data.bytes, data.rest.start, element, shape, true);
    Ok(matrix.map(|mut matrix| {
        for index in 0..matrix.columns.len() {
            if kind == Float && size == 8 && holds_serial_dates(&matrix, index) {
                matrix.columns[index].element.kind = ElementKind::SerialDate;
            }
        }
        matrix
    }))
}

fn holds_serial_dates(matrix: &Matrix, index: usize) -> bool {
    let column = &matrix.columns[index];
    let value = |row| f64::from_bits(column.element.bits(matrix.value(column, row)));
    let mut values = (0..matrix.rows).map(value).filter(|value| !value.is_nan());
    values.clone().all(|value| SERIAL_DATES.contains(&value))
        && values.any(|value| value.fract() != 0.0)
}
