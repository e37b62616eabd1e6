//! One sheet of an Excel workbook.

use std::io::Cursor;

use calamine::{Cell, DataRef, Reader, Xlsx};

use super::sizes::{self, damaged};
use crate::error::Cause;
use crate::format::Format;
use crate::formats::budget::Budget;
use crate::formats::cell;
use crate::formats::textual::declared;
use crate::limits::{self, Limit};
use crate::notes::{find_named, shown};
use crate::options::ReadOptions;
use crate::part::Part;
use crate::table::header::is_value;
use crate::table::row::{Row, Rows};
use crate::text::instant::DAY;
use crate::text::number::round_spreadsheet_time;

/// Days from the start of a workbook's calendar to 1970.
const DAYS_FROM_1900: f64 = 25_569.0;
const DAYS_FROM_1904: f64 = 24_107.0;
/// A date in the calendar's first years is an elapsed time in a format without brackets.
const LONGEST_ELAPSED_DAYS: f64 = 1000.0;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn read(
    bytes: &[u8],
    input: usize,
    options: &ReadOptions,
    budget: &Budget,
    part: &mut Part,
) -> Result<(), Cause> {
    part.notes.note_format(Format::Xlsx);
    sizes::check(bytes, budget)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheet_names();
    part.notes.sheets = sheets.iter().map(shown).collect();
    let (index, assumed) = match &options.sheet {
        Some(name) => (find_named("sheet", &part.notes.sheets, name)?, false),
        None => fullest(&mut workbook, &sheets, budget).ok_or(Cause::Empty)?,
    };
    let name = part.notes.sheets[index].clone();
    part.notes.decide("Sheet", &name, assumed);
    part.notes.resolved.sheet = Some(name);
    declared::read(
        &mut rows(&mut workbook, &sheets[index], budget)?,
        None,
        input,
        options,
        part,
    )
}

/// The first sheet with about as many rows of values as any, and whether it has a rival.
fn fullest(workbook: &mut Workbook, sheets: &[String], budget: &Budget) -> Option<(usize, bool)> {
    let size = |sheet: &String| {
        let sample = rows(workbook, sheet, budget)
            .and_then(|mut rows| rows.sample())
            .unwrap_or_default();
        sample
            .iter()
            .filter(|row| row.cells().any(is_value))
            .count()
    };
    let sizes: Vec<_> = sheets.iter().map(size).collect();
    let most = sizes.iter().max()?;
    let mut full = (0..sizes.len()).filter(|&index| 2 * sizes[index] >= *most);
    Some((full.next()?, full.next().is_some()))
}

fn rows<'a>(
    workbook: &'a mut Workbook,
    sheet: &str,
    budget: &'a Budget,
) -> Result<SheetRows<'a>, Cause> {
    let days_before = if workbook.has_1904_epoch() {
        DAYS_FROM_1904
    } else {
        DAYS_FROM_1900
    };
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    Ok(SheetRows {
        next_cell: Box::new(move || cells.next_cell().map_err(damaged)),
        held: None,
        ended: false,
        days_before,
        text: Vec::new(),
        written: 0,
        budget,
    })
}

type NextCell<'a> = Result<Option<Cell<DataRef<'a>>>, Cause>;

struct SheetRows<'a> {
    next_cell: Box<dyn FnMut() -> NextCell<'a> + 'a>,
    /// The first cell of the next row.
    held: Option<Cell<DataRef<'a>>>,
    ended: bool,
    days_before: f64,
    text: Vec<u8>,
    /// The bytes of all the cells so far, which shared strings can make far more than the file's.
    written: u64,
    budget: &'a Budget,
}

impl SheetRows<'_> {
    /// Writes a cell as a CSV export would, but with all its digits.
    fn write(&mut self, value: &DataRef) {
        let text = &mut self.text;
        text.clear();
        let nanoseconds = |days: f64| round_spreadsheet_time((days * DAY as f64) as i64);
        match value {
            DataRef::Int(number) => cell::write(text, number),
            DataRef::Float(number) => cell::write_float(text, *number),
            DataRef::Bool(value) => cell::write(text, value),
            DataRef::SharedString(string) => cell::write(text, string),
            DataRef::String(string)
            | DataRef::DateTimeIso(string)
            | DataRef::DurationIso(string) => cell::write(text, string),
            DataRef::DateTime(time) => match time.as_f64() {
                days if time.is_duration() || days < LONGEST_ELAPSED_DAYS => {
                    cell::write_clock(text, nanoseconds(days));
                }
                days => {
                    cell::write_instant(text, nanoseconds(days - self.days_before).into(), false);
                }
            },
            DataRef::Error(error) => cell::write(text, error),
            DataRef::Empty => {}
        }
    }
}

impl Rows for SheetRows<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        let (mut started, mut length) = (false, 0);
        while !self.ended {
            let Some(cell) = self
                .held
                .take()
                .map_or_else(|| (self.next_cell)(), |cell| Ok(Some(cell)))?
            else {
                self.ended = true;
                break;
            };
            let (line, column) = cell.get_position();
            let line = u64::from(line) + 1;
            if !std::mem::replace(&mut started, true) {
                row.start(line);
            } else if line != row.line {
                self.held = Some(cell);
                break;
            }
            if column as usize >= limits::COLUMNS {
                return Err(Limit::Columns(line).into());
            }
            self.write(cell.get_value());
            length += self.text.len();
            if length > limits::RECORD {
                return Err(Limit::Row(line).into());
            }
            row.set(column as usize, &self.text);
        }
        // Empty cells cost little, but one far to the right makes thousands of them.
        self.written += (length + row.len() / 8) as u64;
        self.budget.check_cells(self.written)?;
        Ok(started)
    }
}
