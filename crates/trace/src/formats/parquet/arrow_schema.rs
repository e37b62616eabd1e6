//! The columns that hold durations. Parquet has no such type, so pandas, Polars and other users of
//! Arrow store bare integers, and give their unit in a copy of Arrow's schema (a FlatBuffer).

use std::collections::BTreeMap;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use crate::limits;
use crate::notes::shown;
use crate::options::Unit;

/// Under which the footer has the schema, in base64.
pub const KEY: &[u8] = b"ARROW:schema";

/// Fields of the tables in Arrow's Message.fbs and Schema.fbs.
const MESSAGE_HEADER: usize = 2;
const SCHEMA_FIELDS: usize = 1;
const FIELD_NAME: usize = 0;
const FIELD_TYPE_TAG: usize = 2;
const FIELD_TYPE: usize = 3;
const FIELD_CHILDREN: usize = 5;
const DURATION_UNIT: usize = 0;
const DURATION_TAG: u8 = 18;

/// Each such column's path, with its unit.
pub fn durations(encoded: &[u8]) -> Option<BTreeMap<String, Unit>> {
    let message = BASE64_STANDARD.decode(encoded).ok()?;
    // A length comes first, and since Arrow 0.15 a marker before that.
    let message = message.strip_prefix(&[0xff; 4]).unwrap_or(&message);
    let buffer = FlatBuffer(message.get(4..)?);
    let schema = buffer.target(buffer.follow(0)?, MESSAGE_HEADER)?;
    let mut durations = BTreeMap::new();
    let mut lists = vec![(String::new(), buffer.target(schema, SCHEMA_FIELDS)?)];
    // Offsets can share their targets, so a small schema could list fields without end.
    let mut allowance = 0..4 * limits::COLUMNS;
    while let Some((prefix, list)) = lists.pop() {
        for index in 0..buffer.number(list)? {
            allowance.next()?;
            let field = buffer.follow(list + 4 + 4 * index)?;
            let name = buffer.target(field, FIELD_NAME);
            let name = name.and_then(|name| buffer.0.get(name + 4..)?.get(..buffer.number(name)?));
            let path = shown(prefix.clone() + &shown(name.unwrap_or_default()));
            if buffer.byte(field, FIELD_TYPE_TAG) == Some(DURATION_TAG) {
                let unit = buffer.byte(buffer.target(field, FIELD_TYPE)?, DURATION_UNIT);
                let units = [Unit::S, Unit::Ms, Unit::Us, Unit::Ns];
                durations.insert(path, *units.get(usize::from(unit.unwrap_or(1)))?);
            } else if let Some(children) = buffer.target(field, FIELD_CHILDREN) {
                lists.push((path + ".", children));
            }
        }
    }
    Some(durations)
}

/// Every position that its methods give lies within the buffer.
#[derive(Clone, Copy)]
struct FlatBuffer<'a>(&'a [u8]);

impl FlatBuffer<'_> {
    fn bytes<const N: usize>(self, at: usize) -> Option<[u8; N]> {
        self.0.get(at..)?.first_chunk().copied()
    }

    fn within(self, at: usize) -> Option<usize> {
        (at < self.0.len()).then_some(at)
    }

    fn number(self, at: usize) -> Option<usize> {
        Some(u32::from_le_bytes(self.bytes(at)?) as usize)
    }

    /// Where the offset at this position points.
    fn follow(self, at: usize) -> Option<usize> {
        self.within(at.checked_add(self.number(at)?)?)
    }

    /// Where a table has a field, unless that has its default value.
    fn field(self, table: usize, field: usize) -> Option<usize> {
        let back = i32::from_le_bytes(self.bytes(table)?) as isize;
        let layout = self.within(table.checked_add_signed(back.checked_neg()?)?)?;
        let short = |at| Some(usize::from(u16::from_le_bytes(self.bytes(layout + at)?)));
        let slot = 4 + 2 * field;
        let offset = short(slot).filter(|&offset| offset > 0 && Some(slot) < short(0))?;
        self.within(table + offset)
    }

    fn byte(self, table: usize, field: usize) -> Option<u8> {
        Some(self.0[self.field(table, field)?])
    }

    /// The table, list or string that a field points to.
    fn target(self, table: usize, field: usize) -> Option<usize> {
        self.follow(self.field(table, field)?)
    }
}
