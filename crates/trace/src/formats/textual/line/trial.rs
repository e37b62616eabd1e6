//! Whether a file's first lines fit a layout.

use std::borrow::Cow;

use super::parser::{LineParser, Parsed};
use super::pattern::Patterns;
use super::rows::LineReader;
use super::wrapper::{STAMP_COLUMN, Unwrapper, Wrapping};
use crate::formats::textual::declaration::{Layout, Syntax};
use crate::formats::textual::first_rows::FirstRows;
use crate::formats::textual::keys::Keys;
use crate::options::ReadOptions;
use crate::table::row::Row;
use crate::text::bytes::trim;
use crate::text::decoration::plain;
use crate::text::lines::is_comment;

/// Lines that are judged, not counting those that a format ignores.
const JUDGED_LINES: usize = 300;

/// How many of the lines must give rows.
#[derive(Clone, Copy, PartialEq)]
pub enum Fit {
    Any,
    Most,
    NearlyAll,
}

pub struct Trial<'t> {
    /// Without their wrappers.
    lines: Vec<Cow<'t, [u8]>>,
    wrapping: &'t Wrapping,
    is_stamped: bool,
    options: &'t ReadOptions,
}

impl<'t> Trial<'t> {
    pub fn new(lines: &[&'t [u8]], wrapping: &'t Wrapping, options: &'t ReadOptions) -> Self {
        let (mut unwrapper, mut is_stamped) = (Unwrapper::default(), false);
        let inner = |&line: &&'t [u8]| {
            if wrapping.is_bare() && line.is_ascii() {
                return Some(line.into());
            }
            let (stamp, line) = unwrapper.unwrap(wrapping, line)?;
            is_stamped |= !stamp.is_empty();
            (!trim(line).is_empty()).then(|| plain(line, &mut Vec::new()).to_vec().into())
        };
        Self {
            lines: lines.iter().filter_map(inner).collect(),
            wrapping,
            is_stamped,
            options,
        }
    }

    pub fn of_layout(&self, layout: &Layout, fit: Fit) -> Option<LineReader> {
        let confirm = layout.meaning.confirm;
        match layout.syntax {
            Syntax::Lines(open) => self.of_parser(&open, confirm, fit),
            Syntax::Patterns { patterns, ignored } => {
                let open = |keys: &mut Keys| Box::new(Patterns::new(patterns, ignored, keys)) as _;
                self.of_parser(&open, confirm, fit)
            }
            _ => None,
        }
    }

    pub fn of_parser(
        &self,
        open: &dyn Fn(&mut Keys) -> Box<dyn LineParser>,
        confirm: fn(&FirstRows) -> bool,
        fit: Fit,
    ) -> Option<LineReader> {
        let mut keys = Keys::default();
        let mut parser = open(&mut keys);
        let (mut rows, mut row, mut unknown) = (Vec::new(), Row::default(), 0);
        for line in &self.lines {
            row.start(0);
            match parser.parse(line, &mut keys, &mut row) {
                Parsed::Row => rows.push(row.clone()),
                Parsed::Unknown if !is_comment(line) => unknown += 1,
                _ => {}
            }
            let is_lost = fit != Fit::Any && 2 * unknown >= JUDGED_LINES;
            if is_lost || (rows.len() + unknown >= JUDGED_LINES && !rows.is_empty()) {
                break;
            }
        }
        let enough = match fit {
            Fit::Any => 0,
            Fit::Most => unknown,
            Fit::NearlyAll => 9 * unknown,
        };
        if rows.len() <= enough {
            return None;
        }
        keys.widen(rows.iter().map(Row::len).max()?);
        let stamp_column = self.is_stamped.then(|| keys.index(STAMP_COLUMN.as_bytes()));
        let first = FirstRows {
            columns: &keys.names(),
            rows: &Vec::from_iter(&rows),
            options: self.options,
        };
        confirm(&first).then(|| LineReader {
            wrapping: self.wrapping.clone(),
            parser: open(&mut keys),
            keys,
            stamp_column: stamp_column.flatten(),
        })
    }
}
