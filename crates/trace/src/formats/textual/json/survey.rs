//! The lists in the first part of a JSON file, and which of them hold times.

use super::syntax::{Fault, Walker, is_array_of_objects};
use crate::formats::textual::first_rows::{is_instant, names_times};
use crate::limits;
use crate::notes::shown;
use crate::table::header::is_value;

/// Items of each list that are looked into; the rest are only counted.
const EXAMINED_ITEMS: u64 = 20;
const EXAMPLES: usize = 3;
const MAX_LISTS: usize = 256;

#[derive(Clone, Copy, PartialEq)]
pub enum Item {
    Object,
    Array,
    Scalar,
}

/// The arrays at one path, taken together. An object whose keys are row numbers or dates, as
/// pandas writes them, is a list too.
pub struct List {
    /// The keys that lead to it, joined by dots. Empty for the top level.
    pub path: String,
    /// The length of the path of the object that holds it.
    pub parent: usize,
    pub item: Item,
    pub count: u64,
    pub bytes: usize,
    /// Its items have a time, by name or by value.
    pub is_timed: bool,
    /// Its items are grouped in further arrays.
    pub is_grouped: bool,
    pub is_keyed: bool,
    /// Its first items, if they are text.
    pub texts: Vec<String>,
    /// How its first items are written.
    pub examples: Vec<String>,
}

impl List {
    pub fn is_within(&self, outer: &Self) -> bool {
        let rest = self.path.strip_prefix(&outer.path);
        rest.is_some_and(|rest| {
            rest.starts_with('.') || (outer.path.is_empty() && !rest.is_empty())
        })
    }
}

#[derive(Default)]
pub struct Survey {
    pub lists: Vec<List>,
    /// More values follow the first at the top level, or the first is not valid.
    pub is_sequence: bool,
    /// The text ends inside the first value.
    pub is_partial: bool,
    /// The values at the top level have a time of their own.
    pub is_timed: bool,
    path: String,
    parent: usize,
}

impl Survey {
    pub fn of(head: &[u8]) -> Self {
        let (mut survey, mut scratch) = (Self::default(), Vec::new());
        let mut walker = Walker::new(head, &mut scratch);
        match survey.value(&mut walker, 0) {
            Ok(is_timed) => {
                survey.is_timed = is_timed;
                survey.is_sequence = matches!(walker.peek(), Ok(b'{' | b'[' | b','));
            }
            Err(Fault::Incomplete) => survey.is_partial = true,
            Err(_) => survey.is_sequence = true,
        }
        for _ in 1..EXAMINED_ITEMS {
            if survey.is_partial || survey.is_timed {
                break;
            }
            walker.at += usize::from(walker.peek() == Ok(b','));
            match survey.value(&mut walker, 0) {
                Ok(is_timed) => survey.is_timed = is_timed,
                Err(_) => break,
            }
        }
        survey
    }

    pub fn list(&self, path: &str) -> Option<&List> {
        self.lists.iter().find(|list| list.path == path)
    }

    /// Walks a value, and says whether it has a time outside any list.
    fn value(&mut self, walker: &mut Walker, depth: usize) -> Result<bool, Fault> {
        if depth >= limits::NESTING {
            return Err(Fault::TooDeep);
        }
        match walker.peek()? {
            b'[' => self.items(walker, b']', depth).map(|()| false),
            b'{' if is_keyed_by_row(walker.rest()) => {
                self.items(walker, b'}', depth).map(|()| false)
            }
            b'{' => {
                let mut is_timed = false;
                walker.items(b'}', |walker| {
                    let (key, outer) = (walker.key()?, self.path.len());
                    self.path.extend((outer > 0).then_some('.'));
                    self.path += &String::from_utf8_lossy(&key[..key.len().min(256)]);
                    self.parent = outer;
                    let result = self.value(walker, depth + 1);
                    self.path.truncate(outer);
                    result.map(|timed| is_timed |= timed)
                })?;
                Ok(is_timed)
            }
            _ => {
                let mut is_timed = false;
                walker.value(depth, &mut |_, _, text| {
                    is_timed = is_instant(text) || (is_value(text) && names_times(&self.path));
                })?;
                Ok(is_timed)
            }
        }
    }

    fn items(&mut self, walker: &mut Walker, close: u8, depth: usize) -> Result<(), Fault> {
        let Some(index) = self.enter(close == b'}') else {
            return walker.skip(depth);
        };
        let start = walker.at;
        let result = walker.items(close, |walker| {
            let key = (close == b'}').then(|| walker.key()).transpose()?;
            let first = walker.peek()?;
            if is_array_of_objects(walker.rest()) && depth + 1 < limits::NESTING {
                self.lists[index].is_grouped = true;
                return self.items(walker, b']', depth + 1);
            }
            self.lists[index].count += 1;
            if self.lists[index].count > EXAMINED_ITEMS {
                return walker.skip(depth + 1);
            }
            self.lists[index].is_timed |= key.is_some_and(|key| is_instant(&key));
            let (text, start) = (walker.rest(), walker.at);
            self.item(walker, index, first, depth + 1)?;
            if self.lists[index].examples.len() < EXAMPLES {
                self.lists[index]
                    .examples
                    .push(shown(&text[..walker.at - start]));
            }
            Ok(())
        });
        self.lists[index].bytes += walker.at - start;
        result
    }

    fn item(
        &mut self,
        walker: &mut Walker,
        index: usize,
        first: u8,
        depth: usize,
    ) -> Result<(), Fault> {
        let list = &mut self.lists[index];
        let is_timed = match first {
            b'{' => {
                list.item = Item::Object;
                self.value(walker, depth)?
            }
            b'[' => {
                list.item = Item::Array;
                walker.record(&mut |_, _, text| list.is_timed |= is_instant(text))?;
                false
            }
            _ => {
                if first == b'"' {
                    let mut keep = |_: &[u8], _, text: &[u8]| list.texts.push(shown(text));
                    Walker::new(walker.rest(), &mut Vec::new()).value(depth, &mut keep)?;
                }
                self.value(walker, depth)?
            }
        };
        self.lists[index].is_timed |= is_timed;
        Ok(())
    }

    /// The index of the list at the current path.
    fn enter(&mut self, is_keyed: bool) -> Option<usize> {
        let known = self.lists.iter().position(|list| list.path == self.path);
        known.or_else(|| {
            (self.lists.len() < MAX_LISTS).then(|| {
                self.lists.push(List {
                    path: self.path.clone(),
                    parent: self.parent.min(self.path.len()),
                    item: Item::Scalar,
                    count: 0,
                    bytes: 0,
                    is_timed: false,
                    is_grouped: false,
                    is_keyed,
                    texts: Vec::new(),
                    examples: Vec::new(),
                });
                self.lists.len() - 1
            })
        })
    }
}

/// Whether the object that `text` starts with has a number or a date for its first key.
pub fn is_keyed_by_row(text: &[u8]) -> bool {
    let mut scratch = Vec::new();
    let key = Walker::new(&text[1..], &mut scratch).key();
    key.is_ok_and(|key| is_value(&key))
}
