//! Searching and parsing eight bytes at once, in one integer. Cells are too short for memchr to
//! repay its call, and a loop over their bytes stalls wherever their length varies.

const ONES: u64 = u64::from_ne_bytes([1; 8]);
const TOP_BITS: u64 = 0x80 * ONES;

/// The top bit of each byte of `word` that is below `limit`, which is at most 128.
#[inline(always)]
fn bytes_below(limit: u8, word: u64) -> u64 {
    !(((word & !TOP_BITS) + u64::from(0x80 - limit) * ONES) | word) & TOP_BITS
}

/// The top bit of each byte of `word` that equals `byte`.
#[inline(always)]
pub fn bytes_equal_to(byte: u8, word: u64) -> u64 {
    bytes_below(1, word ^ (u64::from(byte) * ONES))
}

/// The index of the first byte with its top bit set, or 8.
#[inline(always)]
pub fn first_marked(marks: u64) -> usize {
    marks.trailing_zeros() as usize / 8
}

/// The first eight bytes, with the first lowest, and zeros for any that are missing.
#[inline(always)]
pub fn first_word(text: &[u8]) -> u64 {
    match text.first_chunk() {
        Some(bytes) => u64::from_le_bytes(*bytes),
        None => (text.iter()).rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// The number of bytes before the first that is `stop` or a control character.
#[inline(always)]
pub fn length_before(stop: u8, text: &[u8]) -> usize {
    let mut length = 0;
    loop {
        let word = first_word(&text[length..]);
        match bytes_equal_to(stop, word) | bytes_below(b' ', word) {
            0 => length += 8,
            marks => return length + first_marked(marks),
        }
    }
}

/// The digits that `text` starts with, up to eight: their value and their number.
#[inline(always)]
pub fn leading_digits(text: &[u8]) -> (u64, usize) {
    let digits = first_word(text) ^ (u64::from(b'0') * ONES);
    let length = first_marked(bytes_below(10, digits) ^ TOP_BITS);
    let digits = digits.unbounded_shl(64 - 8 * length as u32);
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    let eight = fours.wrapping_mul(10_000) + (fours >> 32);
    (eight & 0xffff_ffff, length)
}

/// The three numbers of `18:15:46`.
#[inline(always)]
pub fn clock_numbers(text: [u8; 8]) -> Option<[u32; 3]> {
    const COLONS: u64 = u64::from_le_bytes([0, 0, 0xff, 0, 0, 0xff, 0, 0]);
    let digits = u64::from_le_bytes(text) ^ u64::from_le_bytes(*b"00:00:00");
    if bytes_below(10, digits) != TOP_BITS || digits & COLONS != 0 {
        return None;
    }
    let pairs = digits * 10 + (digits >> 8);
    Some([0, 24, 48].map(|shift| (pairs >> shift) as u32 & 0xff))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::string::bytes_regex;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn digits_agree_with_std(
            text in bytes_regex("(?s-u)[0-9]{0,9}[/:\\xb0 ]?.{0,8}").unwrap()
        ) {
            let digits = text.iter().take(8).take_while(|byte| byte.is_ascii_digit());
            let digits: String = digits.map(|&byte| char::from(byte)).collect();
            prop_assert_eq!(leading_digits(&text), (digits.parse().unwrap_or(0), digits.len()));
        }

        #[test]
        fn a_search_agrees_with_a_loop(text in bytes_regex("(?s-u).{0,30}").unwrap(), stop: u8) {
            let found = text.iter().position(|&byte| byte == stop || byte < b' ');
            prop_assert_eq!(length_before(stop, &text), found.unwrap_or(text.len()));
        }

        #[test]
        fn a_clock_agrees_with_std(text in "([0-9]{2}:|[0-:]{2}[0-;]){2}[/-:]{2}") {
            let pairs = text.split(':').map(|pair| pair.parse().ok().filter(|_| pair.len() == 2));
            let expected: Option<Vec<u32>> = pairs.collect();
            let found = clock_numbers(text.as_bytes().try_into().unwrap());
            prop_assert_eq!(found.map(Vec::from), expected);
        }
    }
}
