//! The fast path for a column of ISO 8601 times, whose date and zone seldom change between rows.

use super::date::Stamp;
use super::day::time_of_day;
use super::swar::{clock_numbers, leading_digits};

/// The length of `2024-01-31T`.
const DATE: usize = 11;
/// Nanoseconds in the last of one to eight decimals.
const LAST_DECIMAL: [u32; 8] = [
    100_000_000,
    10_000_000,
    1_000_000,
    100_000,
    10_000,
    1000,
    100,
    10,
];

/// Gives what [`Stamp::parse`] does, but reads only the time of a cell that is like the last one.
#[derive(Clone, Default)]
pub struct StampCache {
    template: Option<Template>,
    /// The last cell that was parsed in full. A clock of whole seconds repeats it often.
    text: Vec<u8>,
    stamp: Option<Stamp>,
}

/// A stamp, and the text on either side of its time.
#[derive(Clone)]
pub struct Template {
    pub stamp: Stamp,
    date: [u8; DATE],
    zone: Vec<u8>,
}

impl StampCache {
    #[inline]
    pub fn parse(&mut self, text: &[u8]) -> Option<Stamp> {
        if let Some(last) = &self.template
            && let Some((time, length)) = last.scan(text)
            && length == text.len()
        {
            let time = Some(time);
            return Some(Stamp { time, ..last.stamp });
        }
        if text != self.text {
            text.clone_into(&mut self.text);
            self.stamp = Stamp::parse(text);
            self.template = Template::new(text, self.stamp?);
        }
        self.stamp
    }

    pub fn last(&self) -> Option<&Template> {
        self.template.as_ref()
    }
}

impl Template {
    fn new(text: &[u8], stamp: Stamp) -> Option<Self> {
        let (date @ [.., b'T' | b' '], rest) = text.split_first_chunk::<DATE>()? else {
            return None;
        };
        let (time, zone) = split_time(rest)?;
        // What follows the time may change it: AM, PM, or decimals after a comma.
        let is_whole_time = stamp.time == Some(time)
            && matches!(zone, [] | [b'Z' | b'+' | b'-' | b' ', ..])
            && !zone
                .iter()
                .any(|byte| b"Mm".contains(byte) || !byte.is_ascii());
        let could_end_cell = |byte: &u8| matches!(byte, ..b' ' | b',' | b';' | b'|' | b'"');
        (is_whole_time && !text.iter().any(could_end_cell)).then(|| Self {
            stamp,
            date: *date,
            zone: zone.to_vec(),
        })
    }

    /// The time of day and the length of the stamp that `text` starts with, if it is like this one.
    #[inline(always)]
    pub fn scan(&self, text: &[u8]) -> Option<(i64, usize)> {
        let (date, rest) = text.split_first_chunk()?;
        if *date != self.date {
            return None;
        }
        let (time, rest) = split_time(rest)?;
        let (zone, rest) = rest.split_at_checked(self.zone.len())?;
        (zone.iter().eq(&self.zone)).then_some((time, text.len() - rest.len()))
    }
}

/// The `18:15:46` or `18:15:46.68` that `text` starts with, and the rest.
#[inline(always)]
fn split_time(text: &[u8]) -> Option<(i64, &[u8])> {
    let (clock, rest) = text.split_first_chunk()?;
    let [hour, minute, second] = clock_numbers(*clock)?;
    let time = time_of_day(hour, minute, second)?;
    let [b'.', decimals @ ..] = rest else {
        return Some((time, rest));
    };
    let (fraction, length) = leading_digits(decimals);
    let time = time + fraction as i64 * i64::from(LAST_DECIMAL[length.checked_sub(1)?]);
    Some(match &decimals[length..] {
        [ninth @ b'0'..=b'9', rest @ ..] => (time + i64::from(ninth - b'0'), rest),
        rest => (time, rest),
    })
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;
    use crate::text::calendar::Calendar;

    const NEARLY_ISO: &str =
        "2024-02-2[89][T ][0-2][0-9](:[0-6][0-9]){2}(\\.[01]{0,11}|,0[01])?(|Z| AM|-05|1)";
    const ISO: &str = "(19|20)[0-9]{2}-[01][0-9]-[0-3][0-9]T[01][0-9]\
                       (:[0-5][0-9]){2}(\\.[0-9]{1,9})?(Z|[+-]0[0-9]:30)";

    proptest! {
        #![proptest_config(seeded(500))]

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
