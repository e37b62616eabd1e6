//! One sheet of an Excel workbook.

use std::io::{Cursor, Read, Write};

use calamine::{Cell, DataRef, Reader, Xlsx, XlsxError};

use super::byte_order::ByteOrder;
use crate::notes::{find_named, shown};
use crate::part::Part;
use crate::table::header::is_value;
use crate::table::row::{Row, Rows};
use crate::text::number::round_spreadsheet_time;
use crate::text::{DAY, format_instant};
use crate::window::Window;
use crate::{Cause, Limit, ReadOptions, limits, table};

/// Days from the start of a workbook's calendar to 1970.
const DAYS_FROM_1900: f64 = 25_569.0;
const DAYS_FROM_1904: f64 = 24_107.0;

type Workbook = Xlsx<Cursor<Vec<u8>>>;

pub fn read(
    window: &mut Window,
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    let mut workbook = open(window)?;
    let sheets = workbook.sheet_names();
    part.notes.sheets = sheets.iter().map(shown).collect();
    let (index, assumed) = match &options.sheet {
        Some(name) => (find_named("sheet", &part.notes.sheets, name)?, false),
        None => fullest(&mut workbook, &sheets).ok_or(Cause::Empty)?,
    };
    let name = part.notes.sheets[index].clone();
    part.notes.decide("Sheet", &name, assumed);
    part.notes.resolved.sheet = Some(name);
    table::read(
        &mut rows(&mut workbook, &sheets[index])?,
        input,
        options,
        part,
    )
}

fn open(window: &mut Window) -> Result<Workbook, Cause> {
    let mut bytes = Vec::new();
    window
        .take(limits::WORKBOOK as u64 + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() > limits::WORKBOOK {
        return Err(Limit::Workbook.into());
    }
    if memchr::memmem::find(&bytes, b"xl/").is_none() {
        return Err(Cause::NotATrace(
            "not an .xlsx workbook; if it is a zip archive, unpack it first",
        ));
    }
    if unpacked_size(&bytes) > limits::UNPACKED_WORKBOOK {
        return Err(Limit::Workbook.into());
    }
    Xlsx::new(Cursor::new(bytes)).map_err(damaged)
}

/// The sum of the sizes in a zip's index. The zip reader refuses a part that outgrows its size.
fn unpacked_size(zip: &[u8]) -> u64 {
    const STORED: u64 = 0;
    const DEFLATED: u64 = 8;
    let order = ByteOrder { big_endian: false };
    let entries =
        memchr::memmem::find_iter(zip, b"PK\x01\x02").filter_map(|at| zip.get(at..at + 28));
    // Packed bytes can hold the signature by chance, but hardly a method that can be unpacked too.
    let parts = entries.filter(|entry| matches!(order.read::<2>(entry, 10), STORED | DEFLATED));
    parts.map(|entry| order.read::<4>(entry, 24)).sum()
}

fn damaged(error: XlsxError) -> Cause {
    Cause::Damaged {
        format: ".xlsx",
        fault: shown(error.to_string()),
    }
}

/// The first sheet with about as many rows of values as any, and whether it has a rival.
fn fullest(workbook: &mut Workbook, sheets: &[String]) -> Option<(usize, bool)> {
    let size = |sheet: &String| {
        let sample = rows(workbook, sheet)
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

fn rows<'a>(workbook: &'a mut Workbook, sheet: &str) -> Result<impl Rows + use<'a>, Cause> {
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
}

impl SheetRows<'_> {
    /// Writes a cell as a CSV export would, but with all its digits.
    fn write(&mut self, value: &DataRef) -> std::io::Result<()> {
        let text = &mut self.text;
        text.clear();
        match value {
            DataRef::Int(number) => write!(text, "{number}"),
            // With a fourth decimal, the point cannot be taken for a thousands mark.
            DataRef::Float(number) if (number * 1000.0).fract() == 0.0 && number.fract() != 0.0 => {
                write!(text, "{number:.4}")
            }
            DataRef::Float(number) => write!(text, "{number}"),
            DataRef::Bool(value) => write!(text, "{value}"),
            DataRef::SharedString(string) => write!(text, "{string}"),
            DataRef::String(string)
            | DataRef::DateTimeIso(string)
            | DataRef::DurationIso(string) => {
                write!(text, "{string}")
            }
            DataRef::DateTime(date) => {
                let is_time = date.as_f64() < 1.0;
                let days = date.as_f64() - if is_time { 0.0 } else { self.days_before };
                let instant = format_instant(round_spreadsheet_time((days * DAY as f64) as i64));
                let start = if is_time { "1970-01-01T".len() } else { 0 };
                write!(text, "{}", instant[start..].trim_end_matches('Z'))
            }
            DataRef::Error(error) => write!(text, "{error}"),
            DataRef::Empty => Ok(()),
        }
    }
}

impl Rows for SheetRows<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        let mut started = false;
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
            self.write(cell.get_value())?;
            row.set(column as usize, &self.text);
        }
        Ok(started)
    }
}
