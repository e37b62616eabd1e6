//! How the lines of a table are split into cells, found by trying each way on the first lines.

use std::collections::HashSet;

use super::delimited::{Delimited, Splitter};
use super::log::find_stamp;
use crate::choice::Choice;
use crate::notes::ReadNotes;
use crate::options::{ReadOptions, Separator};
use crate::table::column::is_trending;
use crate::table::header::{Header, body, is_value, usual_width};
use crate::table::rejoin::Rejoin;
use crate::table::row::{Row, Rows};
use crate::text::date::Stamp;
use crate::text::number::Number;
use crate::window::Window;

pub struct Layout {
    pub splitter: Splitter,
    /// Lines such as `12,5` could be one number or two.
    assumed: bool,
}

impl Layout {
    pub fn note(&self, notes: &mut ReadNotes) {
        let separator = self.splitter.separator;
        notes.resolved.separator = Some(separator);
        notes.decide("Separator", separator.label(), self.assumed);
        if self.assumed {
            let reading = if separator == Separator::Comma {
                "two columns were"
            } else {
                "one column was"
            };
            notes.warn(format!(
                "Each line could be one number with a comma or two; {reading} assumed."
            ));
        }
    }
}

/// The first lines, split one way.
struct Trial {
    splitter: Splitter,
    rows: Vec<Row>,
    too_wide: bool,
    /// Of the rows below any title.
    width: usize,
    splits: bool,
    even: bool,
    all_values: bool,
    /// Digits that ended up in numbers and dates.
    digits: usize,
    names: usize,
}

impl Trial {
    fn new(head: &[u8], separator: Separator, joins_dates: bool) -> Self {
        let splitter = Splitter {
            separator,
            joins_dates,
        };
        let sample = Delimited::new(&mut Window::new(head), splitter).sample();
        let (too_wide, mut rows) = (sample.is_err(), sample.unwrap_or_default());
        if separator == Separator::Comma {
            Rejoin::mend(&mut rows);
        }
        let body = body(&rows);
        let width = usual_width(&body);
        let (mut digits, mut split, mut even, mut all_values) = (0, 0, 0, 0);
        for row in &body {
            let (mut has_values, mut has_text) = (false, false);
            for cell in row.filled() {
                if is_value(cell) {
                    digits += cell.iter().filter(|byte| byte.is_ascii_digit()).count();
                    has_values = true;
                } else {
                    has_text = true;
                }
            }
            split += usize::from(row.len() > 1 && has_values);
            even += usize::from(row.width() == width);
            all_values += usize::from(!has_text);
        }
        let share = |rows: usize| rows as f64 / body.len().max(1) as f64;
        let (splits, all_values) = (share(split) >= 0.5, share(all_values) >= 0.6);
        Self {
            splitter,
            too_wide,
            width,
            splits,
            even: share(even) >= 0.9,
            all_values,
            digits,
            names: (splits || (separator == Separator::None && all_values))
                .then(|| Header::find(&rows))
                .flatten()
                .map_or(0, |header| header.names.len()),
            rows,
        }
    }

    fn has_header(&self) -> bool {
        self.names >= self.width.max(2)
    }

    /// In how many rows one of these timestamps comes out as a cell, not cut up or inside text.
    fn isolated(&self, stamps: &HashSet<&[u8]>) -> usize {
        let is_date = |cell| Stamp::parse(cell).is_some_and(|stamp| stamp.time.is_none());
        let isolating = self.rows.iter().filter(|row| {
            row.cells()
                .any(|cell| stamps.contains(cell) || is_date(cell))
        });
        isolating.count()
    }

    fn layout(&self, assumed: bool) -> Layout {
        let splitter = self.splitter;
        Layout { splitter, assumed }
    }
}

/// `None` if the lines are rather those of a log, unless they are known to be a table.
pub fn find(head: &[u8], lines: &[&[u8]], is_table: bool, options: &ReadOptions) -> Option<Layout> {
    let trial = |separator| Trial::new(head, separator, false);
    let blanks = || {
        let apart = trial(Separator::Blanks);
        let has_dates = apart
            .rows
            .iter()
            .flat_map(Row::cells)
            .any(|cell| cell.contains(&b':'));
        match apart.names == apart.width || !has_dates {
            true => apart,
            false => Trial::new(head, Separator::Blanks, true),
        }
    };
    if let Some(separator) = options.separator {
        let given = if separator == Separator::Blanks {
            blanks()
        } else {
            trial(separator)
        };
        return Some(given.layout(false));
    }
    let stamps: Vec<_> = lines
        .iter()
        .filter_map(|line| Some(&line[find_stamp(line)?]))
        .collect();
    // Stack traces can outnumber the stamped lines of a log.
    let stamped = !is_table && 10 * stamps.len() > lines.len();
    let (count, stamps) = (stamps.len(), HashSet::from_iter(stamps));
    let fits =
        |trial: &Trial| !stamped || trial.has_header() || 20 * trial.isolated(&stamps) > count;
    // Any log has blanks, so it takes more to make them a table's.
    let is_regular =
        |blanks: &Trial| blanks.has_header() || (blanks.even && blanks.isolated(&stamps) >= count);

    let marked = [
        Separator::Comma,
        Separator::Pipe,
        Separator::Semicolon,
        Separator::Tab,
    ];
    let occurs = |separator: &Separator| separator.byte().is_some_and(|byte| head.contains(&byte));
    let marked: Vec<_> = marked.into_iter().filter(occurs).map(trial).collect();
    // Reading with it names the limit.
    let too_wide = marked
        .iter()
        .find(|trial| trial.too_wide && !stamped)
        .map(|trial| trial.layout(false));
    let marked = marked
        .into_iter()
        .filter(|trial| trial.splits && fits(trial));
    let marked = marked.max_by_key(|trial| (trial.has_header(), trial.digits));
    if let Some(marked) = &marked
        && (marked.splitter.separator != Separator::Comma || marked.has_header())
    {
        return Some(marked.layout(false));
    }
    let whole = trial(Separator::None);
    let one_column = whole.all_values && !whole.rows.iter().any(has_spaced_digits);
    match marked {
        Some(commas) if one_column && whole.digits >= commas.digits => {
            Some(one_or_two_columns(&whole, &commas))
        }
        Some(commas) if commas.all_values => Some(commas.layout(false)),
        Some(commas) => Some(
            Some(blanks())
                .filter(|blanks| blanks.all_values)
                .unwrap_or(commas)
                .layout(false),
        ),
        None if too_wide.is_some() => too_wide,
        None if one_column => Some(whole.layout(false)),
        None => Some(blanks())
            .filter(|blanks| !stamped || (blanks.splits && is_regular(blanks)))
            .map(|blanks| blanks.layout(false)),
    }
}

/// `100 200` is two numbers, though a blank can also mark thousands.
fn has_spaced_digits(row: &Row) -> bool {
    let cell = row.cell(0);
    Number::parse_with_either_mark(cell).is_some()
        && cell
            .windows(2)
            .any(|pair| pair[0] == b' ' && pair[1].is_ascii_digit())
}

/// For lines that are a value both whole and split at their commas.
fn one_or_two_columns(whole: &Trial, commas: &Trial) -> Layout {
    let rows: Vec<_> = commas
        .rows
        .iter()
        .filter(|row| row.has_content() && is_value(row.cell(0)))
        .collect();
    let padded = rows
        .iter()
        .any(|row| matches!(row.cell(1), [b'0', b'0'..=b'9', ..]));
    if whole.names == 1 || padded || !commas.even {
        return whole.layout(false);
    }
    let firsts: Option<Vec<_>> = (rows.iter())
        .map(|row| Number::parse_with_either_mark(row.cell(0)).map(Number::value))
        .collect();
    // A first column of dates, or of rising numbers beside what could be bytes, is one of times.
    let sized = rows.iter().any(|row| row.cell(1).len() > 2);
    match firsts.is_none_or(|firsts| sized && is_trending(&firsts)) {
        true => commas.layout(true),
        false => whole.layout(true),
    }
}
