//! JMeter's results as XML, under the column names of its CSV.

use std::io::{Read, Take};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::Cause;
use crate::limits::{self, Limit};
use crate::notes::shown;
use crate::table::row::{CUT_OFF, NO_STAMP, Row, Rows};
use crate::text::lines::count_line_ends;
use crate::window::Window;

const COLUMNS: [(&str, &str); 10] = [
    ("ts", "timeStamp"),
    ("t", "elapsed"),
    ("lb", "label"),
    ("rc", "responseCode"),
    ("tn", "threadName"),
    ("s", "success"),
    ("by", "bytes"),
    ("sby", "sentBytes"),
    ("lt", "Latency"),
    ("rm", "responseMessage"),
];
const MESSAGE: usize = 9;
/// How the message starts in a transaction, which sums up the samples of its requests.
pub const TRANSACTION: &[u8] = b"Number of samples in transaction";

pub fn recognise(lines: &[&[u8]]) -> bool {
    lines
        .first()
        .is_some_and(|line| line.trim_ascii_start().starts_with(b"<"))
        && lines
            .iter()
            .take(20)
            .any(|line| memchr::memmem::find(line, b"<testResults").is_some())
}

pub struct Samples<'w, 'a> {
    reader: Reader<Take<&'w mut Window<'a>>>,
    buffer: Vec<u8>,
    depth: usize,
    /// How many of the open elements, from the outside in, are transactions.
    transactions: usize,
    line: u64,
    ended: bool,
}

impl<'w, 'a> Samples<'w, 'a> {
    pub fn new(window: &'w mut Window<'a>) -> Self {
        Self {
            reader: Reader::from_reader(window.take(0)),
            buffer: Vec::new(),
            depth: 0,
            transactions: 0,
            line: 1,
            ended: false,
        }
    }
}

impl Rows for Samples<'_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        while !self.ended {
            self.line += count_line_ends(&self.buffer);
            self.buffer.clear();
            self.reader.get_mut().set_limit(limits::RECORD as u64);
            row.start(self.line);
            let event = self.reader.read_event_into(&mut self.buffer);
            if self.reader.get_ref().limit() == 0 {
                return Err(Limit::Line(self.line).into());
            }
            let at_end = self.reader.get_mut().get_mut().peek(1)?.is_empty();
            // Samples within a sample are its redirects and embedded resources.
            let outermost = self.depth == 1 + self.transactions;
            match event {
                Ok(Event::Start(_)) if self.depth == limits::NESTING => {
                    return Err(Limit::Nesting(self.line).into());
                }
                Ok(ref event @ (Event::Start(ref element) | Event::Empty(ref element))) => {
                    let opens = matches!(event, Event::Start(_));
                    self.depth += usize::from(opens);
                    let is_sample = matches!(element.name().as_ref(), "sample" | "httpSample");
                    if outermost && (is_sample || self.transactions == 0) {
                        fill(element, row);
                        let is_transaction = row.cell(MESSAGE).starts_with(TRANSACTION);
                        self.transactions += usize::from(opens && is_transaction);
                        return Ok(true);
                    }
                }
                Ok(Event::End(_)) => {
                    self.depth = self.depth.saturating_sub(1);
                    self.transactions = self.transactions.min(self.depth.saturating_sub(1));
                }
                Ok(Event::Eof) if self.depth == 0 => self.ended = true,
                Ok(Event::Eof) | Err(_) if at_end => {
                    self.ended = true;
                    row.reject(CUT_OFF, &[]);
                    return Ok(true);
                }
                Ok(_) => {}
                Err(quick_xml::Error::Io(error)) => {
                    return Err(Cause::Io(std::io::Error::other(error)));
                }
                Err(error) => {
                    let fault = format!("line {}: {}", self.line, shown(error.to_string()));
                    return Err(Cause::Damaged {
                        format: "XML",
                        fault,
                    });
                }
            }
        }
        Ok(false)
    }

    fn names(&self) -> Option<Vec<String>> {
        Some(COLUMNS.map(|(_, name)| name.to_owned()).into())
    }
}

fn fill(element: &BytesStart, row: &mut Row) {
    for attribute in element
        .attributes()
        .with_checks(false)
        .map_while(Result::ok)
    {
        let column = COLUMNS
            .iter()
            .position(|(key, _)| attribute.key.as_ref() == *key);
        if let Some((index, Ok(value))) =
            column.zip(Some(attribute.normalized_value(XmlVersion::Explicit1_0)))
        {
            row.set(index, value.as_bytes());
        }
    }
    if row.width() == 0 {
        row.reject(NO_STAMP, element.as_bytes());
    }
}
