//! The fast path for a column of ISO 8601 times, whose date and zone seldom change between rows.

use super::date::{Stamp, time_of_day};

/// Nanoseconds in the last of so many decimals.
const DECIMAL: [u32; 10] = [
    0,
    100_000_000,
    10_000_000,
    1_000_000,
    100_000,
    10_000,
    1000,
    100,
    10,
    1,
];

/// Gives what [`Stamp::parse`] does, but reads only the time of a cell that is like the last one.
#[derive(Default)]
pub struct StampCache {
    stamp: Option<Stamp>,
    date: [u8; 11],
    zone: Vec<u8>,
}

impl StampCache {
    #[inline]
    pub fn parse(&mut self, text: &[u8]) -> Option<Stamp> {
        let Some((date, time, zone)) = split(text) else {
            return Stamp::parse(text);
        };
        match self.stamp {
            Some(stamp) if *date == self.date && zone.iter().eq(&self.zone) => Some(Stamp {
                time: Some(time),
                ..stamp
            }),
            _ => {
                let stamp = Stamp::parse(text)?;
                // What follows the time may change it: AM, PM, or decimals after a comma.
                let plain = stamp.time == Some(time)
                    && matches!(zone, [] | [b'Z' | b'+' | b'-' | b' ', ..])
                    && !zone.iter().any(|byte| b"Mm".contains(byte));
                (self.stamp, self.date) = (plain.then_some(stamp), *date);
                zone.clone_into(&mut self.zone);
                Some(stamp)
            }
        }
    }
}

/// `2024-01-31T`, the time of day that follows it, and the rest.
#[inline(always)]
fn split(text: &[u8]) -> Option<(&[u8; 11], i64, &[u8])> {
    let (date @ [.., b'T' | b' '], rest) = text.split_first_chunk::<11>()? else {
        return None;
    };
    let [h, hh, b':', m, mm, b':', s, ss, ref rest @ ..] = *rest else {
        return None;
    };
    let time = time_of_day(pair(h, hh)?, pair(m, mm)?, pair(s, ss)?)?;
    let [b'.', decimals @ ..] = rest else {
        return Some((date, time, rest));
    };
    let (mut fraction, mut length) = (0, 0);
    while length < 9
        && let Some(digit @ b'0'..=b'9') = decimals.get(length)
    {
        (fraction, length) = (fraction * 10 + u32::from(digit - b'0'), length + 1);
    }
    let time = time + i64::from(fraction * DECIMAL[length]);
    (length > 0).then_some((date, time, &decimals[length..]))
}

#[inline]
fn pair(tens: u8, ones: u8) -> Option<u32> {
    let (tens, ones) = (tens.wrapping_sub(b'0'), ones.wrapping_sub(b'0'));
    (tens < 10 && ones < 10).then(|| u32::from(tens * 10 + ones))
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::trace::text::calendar::Calendar;

    const NEARLY_ISO: &str =
        "2024-02-2[89][T ][0-2][0-9](:[0-6][0-9]){2}(\\.[01]{0,11}|,0[01])?(|Z| AM|-05|1)";
    const ISO: &str = "(19|20)[0-9]{2}-[01][0-9]-[0-3][0-9]T[01][0-9]\
                       (:[0-5][0-9]){2}(\\.[0-9]{1,9})?(Z|[+-]0[0-9]:30)";

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn the_fast_path_agrees_with_the_plain_one(cells in vec(NEARLY_ISO, 200)) {
            let mut cache = StampCache::default();
            for cell in cells {
                let text = cell.as_bytes();
                prop_assert_eq!(cache.parse(text), Stamp::parse(text), "{}", cell);
            }
        }

        #[test]
        fn the_plain_one_agrees_with_jiff(cell in ISO) {
            let stamp = Stamp::parse(cell.as_bytes());
            let found = stamp.and_then(|stamp| Calendar::new(None).instant(stamp, 0));
            let expected = cell.parse::<jiff::Timestamp>().ok();
            prop_assert_eq!(found.map(i128::from), expected.map(|instant| instant.as_nanosecond()));
        }
    }
}
