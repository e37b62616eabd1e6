//! Times that are spread over columns of plain numbers: a date or a year, month and day, then an
//! hour, and perhaps a minute and a second.

use super::column::are_dates;
use super::names::Name;
use super::row::Row;
use crate::text::bytes::digit_count;
use crate::text::date::Stamp;

/// The name of the column that is added.
const JOINED: &str = "timestamp";
/// The names of the year, month, day, hour, minute and second.
const PARTS: [&str; 6] = [
    "year yr jahr année año",
    "month mon mnth monat mois mes",
    "day tag jour día dia",
    "hour hr stunde",
    "minute min",
    "second sec",
];

pub struct DateParts {
    /// Each column that is joined, with the text that goes before it and its fewest digits.
    parts: Vec<(usize, &'static str, usize)>,
    /// Completes the time.
    ending: &'static str,
    column: usize,
}

impl DateParts {
    /// Finds such columns, unless another has the whole time, and adds one that joins them.
    pub fn mend(sample: &mut [Row], names: &mut Vec<String>) -> Option<Self> {
        let rows: Vec<_> = sample.iter().filter(|row| row.has_content()).collect();
        let cells = |column| rows.iter().map(move |row| row.cell(column));
        let words: Vec<_> = names.iter().map(|name| Name::new(name)).collect();
        let part = |part: usize, digits: [usize; 2]| {
            let is_number = |cell: &[u8]| (digits[0]..=digits[1]).contains(&digit_count(cell));
            let column = words.iter().position(|name| name.is_one_of(PARTS[part]))?;
            let numbers = cells(column).filter(|cell| is_number(cell) && !cell.contains(&b':'));
            (10 * numbers.count() >= 9 * rows.len()).then_some(column)
        };
        let hour = part(3, [1, 2]);
        let mut parts = match [part(0, [4, 4]), part(1, [1, 2]), part(2, [1, 2])] {
            [Some(year), Some(month), Some(day)] => {
                vec![(year, "", 4), (month, "-", 2), (day, "-", 2)]
            }
            _ => {
                let holds_dates = |&column: &usize| are_dates(&Vec::from_iter(cells(column)));
                vec![((0..hour?).find(holds_dates)?, "", 0)]
            }
        };
        let is_timed = |cell| Stamp::parse(cell).is_some_and(|stamp| stamp.time.is_some());
        let has_clock = words.iter().any(|name| name.has("time timestamp ts epoch"));
        if has_clock || rows.first()?.cells().any(is_timed) {
            return None;
        }
        let clock = [(hour, " "), (part(4, [1, 2]), ":"), (part(5, [1, 2]), ":")];
        let clock: Vec<_> = clock
            .into_iter()
            .map_while(|(at, mark)| Some((at?, mark, 2)))
            .collect();
        parts.extend(&clock);
        let joined = Self {
            parts,
            ending: if clock.len() == 1 { ":00" } else { "" },
            column: rows
                .iter()
                .map(|row| row.len())
                .fold(names.len(), usize::max),
        };
        names.resize(joined.column, String::new());
        names.push(JOINED.to_owned());
        sample.iter_mut().for_each(|row| joined.apply(row));
        Some(joined)
    }

    pub fn apply(&self, row: &mut Row) {
        if !row.has_content() {
            return;
        }
        let mut text = Vec::new();
        for &(column, mark, digits) in &self.parts {
            let cell = row.cell(column);
            text.extend(mark.bytes());
            text.extend(std::iter::repeat_n(
                b'0',
                digits.saturating_sub(digit_count(cell).max(1)),
            ));
            text.extend(cell);
        }
        text.extend(self.ending.bytes());
        row.set(self.column, &text);
    }

    pub fn joins(&self, column: usize) -> bool {
        self.parts.iter().any(|part| part.0 == column)
    }

    pub fn describe(&self, names: &[String]) -> String {
        let joined: Vec<_> = self.parts.iter().map(|part| &*names[part.0]).collect();
        joined.join(", ")
    }
}
