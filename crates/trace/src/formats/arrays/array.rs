//! A named array in memory, seen as columns of typed values.

use std::rc::Rc;

use crate::choice::Choice;
use crate::formats::budget::Held;
use crate::formats::byte_order::ByteOrder;
use crate::formats::cell;
use crate::limits;
use crate::options::Unit;

pub struct Array<'a> {
    /// Empty for that of a lone .npy file.
    pub name: String,
    /// Or else what it is that cannot be read, such as "a cell array".
    pub values: Result<Matrix<'a>, &'static str>,
}

pub struct Matrix<'a> {
    pub bytes: Rc<Held<'a>>,
    pub rows: usize,
    pub columns: Vec<ArrayColumn>,
}

#[derive(Clone)]
pub struct ArrayColumn {
    /// Its name within the array, if the array is one of records.
    pub field: Option<String>,
    /// Where its first value starts, and the bytes from each value to the next.
    pub offset: usize,
    pub stride: usize,
    pub element: Element,
}

/// How one value is stored.
#[derive(Clone, Copy)]
pub struct Element {
    pub kind: ElementKind,
    /// Bytes: 1, 2, 4 or 8 unless it is text.
    pub size: usize,
    pub order: ByteOrder,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ElementKind {
    Signed,
    Unsigned,
    Float,
    /// A count of this unit since 1970.
    Instant(Unit),
    Duration(Unit),
    /// MATLAB's `datenum`: days since the year 0.
    SerialDate,
    Bytes,
    Utf32,
}

/// The `datenum` of 1 January 1970.
pub const SERIAL_1970: f64 = 719_529.0;

impl<'a> Matrix<'a> {
    /// Numbers of one type, from `offset` on. The longest axis gives the rows, so that a row vector
    /// reads as a column does. The first axis varies fastest if `is_column_major`.
    pub fn of_numbers(
        bytes: Rc<Held<'a>>,
        offset: usize,
        element: Element,
        shape: &[usize],
        is_column_major: bool,
    ) -> Result<Self, &'static str> {
        let axes: Vec<_> = shape.iter().copied().filter(|&axis| axis != 1).collect();
        let (first, second) = match axes[..] {
            [] => (1, 1),
            [length] => (length, 1),
            [first, second] => (first, second),
            _ => return Err("an array of more than two dimensions"),
        };
        let (rows, width) = (first.max(second), first.min(second));
        if width > limits::COLUMNS {
            return Err("a matrix with more columns than the limit");
        }
        let (step, stride) = match (first >= second) == is_column_major {
            true => (rows.saturating_mul(element.size), element.size),
            false => (element.size, width.saturating_mul(element.size)),
        };
        let column = |index: usize| ArrayColumn {
            field: None,
            offset: offset.saturating_add(index.saturating_mul(step)),
            stride,
            element,
        };
        Ok(Self {
            bytes,
            rows: if width == 0 { 0 } else { rows },
            columns: (0..width).map(column).collect(),
        })
    }

    /// The rows that are all there, which are fewer than `rows` if the file is cut off.
    pub fn whole_rows(&self) -> usize {
        let held = self.columns.iter().map(|column| {
            let first_end = column.offset.saturating_add(column.element.size);
            let after_first = self.bytes.len().checked_sub(first_end);
            after_first.map_or(0, |rest| 1 + rest / column.stride.max(1))
        });
        held.fold(self.rows, usize::min)
    }

    /// The bytes of a value in one of the whole rows.
    pub fn value(&self, column: &ArrayColumn, row: usize) -> &[u8] {
        &self.bytes[column.offset + row * column.stride..][..column.element.size]
    }
}

impl Element {
    pub fn bits(self, value: &[u8]) -> u64 {
        match self.size {
            1 => self.order.read::<1>(value, 0),
            2 => self.order.read::<2>(value, 0),
            4 => self.order.read::<4>(value, 0),
            _ => self.order.read::<8>(value, 0),
        }
    }

    pub fn write(self, value: &[u8], text: &mut Vec<u8>) {
        let signed = || {
            let unused = 64 - 8 * self.size;
            ((self.bits(value) << unused) as i64) >> unused
        };
        match self.kind {
            ElementKind::Signed => cell::write(text, signed()),
            ElementKind::Unsigned => cell::write(text, self.bits(value)),
            ElementKind::Float => match (self.size, self.bits(value)) {
                (2, bits) => cell::write_float(text, cell::half_to_float(bits as u16)),
                (4, bits) => cell::write_float(text, f32::from_bits(bits as u32)),
                (_, bits) => cell::write_float(text, f64::from_bits(bits)),
            },
            // NumPy's "not a time".
            ElementKind::Instant(_) | ElementKind::Duration(_) if signed() == i64::MIN => {}
            ElementKind::Instant(Unit::D) => cell::write_date(text, signed()),
            ElementKind::Instant(unit) => {
                let tick = i128::from(cell::tick(unit));
                cell::write_instant(text, i128::from(signed()) * tick, false);
            }
            ElementKind::Duration(Unit::D) => cell::write(text, format_args!("{} days", signed())),
            ElementKind::Duration(unit) => {
                cell::write(text, format_args!("{} {}", signed(), unit.name()));
            }
            // A double of this size resolves 10 µs, so finer digits are noise.
            ElementKind::SerialDate => {
                let days = f64::from_bits(self.bits(value)) - SERIAL_1970;
                if days.is_finite() {
                    let ticks = (days * 86_400.0 * 1e4).round() as i64;
                    cell::write_instant(text, i128::from(ticks) * 100_000, false);
                }
            }
            ElementKind::Bytes => text.extend(value.iter().take_while(|&&byte| byte != 0)),
            ElementKind::Utf32 => {
                let codes = (value.chunks_exact(4)).map(|code| self.order.read::<4>(code, 0));
                for code in codes.take_while(|&code| code != 0) {
                    cell::write(text, char::from_u32(code as u32).unwrap_or('\u{fffd}'));
                }
            }
        }
    }
}
