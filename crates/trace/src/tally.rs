//! Rows or packets with a flaw: how many there are, and where the first is.

use crate::notes::{counted, quoted};

#[derive(Clone, Copy)]
pub enum Place {
    Line(u64),
    Packet(u64),
}

impl Place {
    fn noun(self) -> &'static str {
        match self {
            Self::Line(_) => "row",
            Self::Packet(_) => "packet",
        }
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Line(number) => write!(formatter, "line {number}"),
            Self::Packet(number) => write!(formatter, "packet {number}"),
        }
    }
}

/// The rows that have one flaw, and the first of them.
#[derive(Clone)]
pub struct Tally {
    /// Completes "3 rows …".
    pub reason: &'static str,
    pub count: u64,
    first: Option<(Place, String)>,
}

impl Tally {
    pub fn new(reason: &'static str) -> Self {
        Self {
            reason,
            count: 0,
            first: None,
        }
    }

    pub fn add(&mut self, place: Place, text: &[u8]) {
        self.count += 1;
        self.first.get_or_insert_with(|| match text {
            [] => (place, place.to_string()),
            _ => (place, format!("{place}: {}", quoted(text))),
        });
    }

    pub fn first(&self) -> Option<&str> {
        self.first.as_ref().map(|(_, text)| &text[..])
    }

    pub fn describe(&self) -> Option<String> {
        let (place, first) = self.first.as_ref()?;
        let rows = counted(self.count, place.noun());
        let lead = if self.count > 1 { "the first is " } else { "" };
        Some(format!("{rows} {} ({lead}{first})", self.reason))
    }
}
