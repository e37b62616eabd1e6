//! A column's numbers, read in place with as much as possible worked out beforehand.

use crate::options::Unit;
use crate::table::field::Field;
use crate::text::number::Number;
use crate::text::swar::leading_digits;

const POWERS_OF_TEN: [u64; 9] = [
    1,
    10,
    100,
    1000,
    10_000,
    100_000,
    1_000_000,
    10_000_000,
    100_000_000,
];

#[derive(Clone, Copy, PartialEq)]
pub struct NumberCell {
    field: Field,
    /// Nanoseconds in the last digit of a number with 0 to 8 decimals, or 0 if that is not whole.
    last_digit: [u64; 9],
    /// Whole parts below this fit the range of times. It is 0 if the field needs more than a product.
    limit: u64,
}

impl NumberCell {
    pub fn new(field: Field) -> Self {
        let is_product =
            field.unit != Some(Unit::D) && field.epoch.is_none_or(|epoch| epoch.until_1970 == 0);
        let one = Number::parse(b"1", field.mark).and_then(|one| field.nanoseconds(one));
        let one = one.filter(|_| is_product).map_or(0, i64::unsigned_abs);
        Self {
            field,
            last_digit: POWERS_OF_TEN.map(|power| {
                if one.is_multiple_of(power) {
                    one / power
                } else {
                    0
                }
            }),
            limit: (i64::MAX as u64).checked_div(one).unwrap_or(0),
        }
    }

    /// The cell is the first `length` bytes of `text`. Never negative, as that has to be reported.
    #[inline(always)]
    pub fn nanoseconds(&self, text: &[u8], length: usize) -> Option<i64> {
        let (whole, digits) = whole_part(text);
        if digits > 0 && whole < self.limit {
            let time = whole * self.last_digit[0];
            if digits == length {
                return Some(time as i64);
            }
            if text.get(digits) == Some(&self.field.mark.byte()) {
                let (fraction, decimals) = leading_digits(&text[digits + 1..]);
                let last_digit = self.last_digit[decimals];
                if decimals > 0 && digits + 1 + decimals == length && last_digit > 0 {
                    return Some((time + fraction * last_digit) as i64);
                }
            }
        }
        self.any_nanoseconds(text, length)
    }

    fn any_nanoseconds(&self, text: &[u8], length: usize) -> Option<i64> {
        self.field
            .nanoseconds(self.number(text, length)?)
            .filter(|&time| time >= 0)
    }

    /// Seconds or bytes.
    #[inline(always)]
    pub fn size(&self, text: &[u8], length: usize) -> Option<f32> {
        match self.whole_bytes(text) {
            Some((bytes, digits)) if digits == length => Some(bytes),
            _ => self.any_size(text, length),
        }
    }

    /// The size that the first digits of `text` give, up to eight, and their number.
    #[inline(always)]
    pub fn whole_bytes(&self, text: &[u8]) -> Option<(f32, usize)> {
        let (count, digits) = leading_digits(text);
        let bytes = (count as u32 as f64 * self.field.bytes_each) as f32;
        (digits > 0 && self.field.unit.is_none()).then_some((bytes, digits))
    }

    fn any_size(&self, text: &[u8], length: usize) -> Option<f32> {
        self.field.size_of(self.number(text, length)?)
    }

    #[inline(always)]
    fn number(&self, text: &[u8], length: usize) -> Option<Number> {
        let (number, scanned) = Number::scan(text, self.field.mark)?;
        (scanned == length).then_some(number)
    }
}

/// The digits that `text` starts with, up to 16: their value and their number.
#[inline(always)]
fn whole_part(text: &[u8]) -> (u64, usize) {
    match leading_digits(text) {
        (high, 8) => {
            let (low, digits) = leading_digits(&text[8..]);
            (high * POWERS_OF_TEN[digits] + low, 8 + digits)
        }
        short => short,
    }
}
