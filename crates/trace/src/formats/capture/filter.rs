//! The packets that the user asks for, by interface and by address.

use super::endpoint::{Endpoint, Pattern};
use crate::error::Cause;
use crate::notes::{ReadNotes, listed, quoted};
use crate::options::ReadOptions;

/// The interface that stands for all of them, with the packets that several of them saw.
const ALL: &str = "all";
const LISTED_INTERFACES: usize = 64;

/// Which way a packet passes the capturing host's interface.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Direction {
    In,
    Out,
}

impl Direction {
    pub fn name(self) -> &'static str {
        match self {
            Self::In => "in",
            Self::Out => "out",
        }
    }
}

/// The topic and value of each filter given that only a capture can have.
fn given(options: &ReadOptions) -> impl Iterator<Item = (&str, &String)> {
    let filters = [
        ("Interface", &options.interface),
        ("Source", &options.source),
        ("Destination", &options.destination),
        ("Either end", &options.endpoint),
    ];
    (filters.into_iter()).filter_map(|(topic, value)| Some((topic, value.as_ref()?)))
}

/// For an input that is no capture.
pub fn refuse_options(options: &ReadOptions) -> Result<(), Cause> {
    let reason = "only a capture can be filtered by interface or address; filter by a column";
    (given(options).next()).map_or(Ok(()), |_| Err(Cause::BadOption(reason.to_owned())))
}

pub struct PacketFilter<'a> {
    interfaces: Option<&'a str>,
    /// For the source, the destination and either end. Any one pattern of a list will do.
    addresses: [Vec<Pattern>; 3],
    /// What the interface option can be, and the same with descriptions.
    known: Vec<String>,
    described: Vec<String>,
    /// The entries of the interface option that have matched.
    found: Vec<&'a str>,
}

impl<'a> PacketFilter<'a> {
    pub fn new(options: &'a ReadOptions, notes: &mut ReadNotes) -> Result<Self, Cause> {
        let patterns = |list: &Option<String>| {
            let entries = list.iter().flat_map(|list| list.split(','));
            entries.map(Pattern::new).collect::<Result<_, _>>()
        };
        let addresses = [
            patterns(&options.source)?,
            patterns(&options.destination)?,
            patterns(&options.endpoint)?,
        ];
        for (topic, value) in given(options) {
            notes.decide(topic, value, false);
        }
        Ok(Self {
            interfaces: options.interface.as_deref().map(str::trim),
            addresses,
            known: Vec::new(),
            described: Vec::new(),
            found: Vec::new(),
        })
    }

    pub fn keeps_copies(&self) -> bool {
        self.interfaces == Some(ALL)
    }

    pub fn has_addresses(&self) -> bool {
        self.addresses.iter().any(|patterns| !patterns.is_empty())
    }

    pub fn keeps_ends(&self, [from, to]: &[Endpoint; 2]) -> bool {
        let passes = |patterns: &[Pattern], end| {
            patterns.is_empty() || patterns.iter().any(|pattern| pattern.matches(end))
        };
        let [source, destination, either] = &self.addresses;
        passes(source, from)
            && passes(destination, to)
            && (passes(either, from) || passes(either, to))
    }

    /// Adds to the interfaces from which the user can choose.
    pub fn list(&mut self, name: &str, description: Option<&str>) {
        if self.known.len() < LISTED_INTERFACES && !self.known.iter().any(|known| known == name) {
            self.known.push(name.to_owned());
            self.described.push(match description {
                Some(description) if description != name => format!("{name} ({description})"),
                _ => name.to_owned(),
            });
        }
    }

    /// Whether the user wants an interface that goes by any of these names, in this direction.
    pub fn keeps_interface(&mut self, names: &[String], direction: Option<Direction>) -> bool {
        let Some(wanted) = self.interfaces else {
            return true;
        };
        let is_named = |entry: &str| names.iter().any(|name| name.eq_ignore_ascii_case(entry));
        let is_direction =
            |word: &str| direction.is_some_and(|it| it.name().eq_ignore_ascii_case(word));
        let mut keeps = false;
        // A description can itself hold a comma.
        for entry in std::iter::once(wanted).chain(wanted.split(',').map(str::trim)) {
            let (name, word) = entry.rsplit_once(':').unwrap_or_default();
            if entry == ALL
                || is_named(entry)
                || is_direction(entry)
                || (is_named(name) && is_direction(word))
            {
                keeps = true;
                if !self.found.contains(&entry) {
                    self.found.push(entry);
                }
            }
        }
        keeps
    }

    /// Notes the interfaces, and refuses one that was asked for and never came.
    pub fn finish(self, notes: &mut ReadNotes) -> Result<(), Cause> {
        let known = listed(&self.described);
        notes.interfaces = self.known;
        let Some(wanted) = self.interfaces else {
            if notes.interfaces.len() > 1 {
                notes.decide("Interface", format!("all ({known})"), true);
            }
            return Ok(());
        };
        let mut entries = wanted.split(',').map(str::trim);
        match entries.find(|entry| !self.found.contains(entry)) {
            Some(missing) if !self.found.contains(&wanted) => Err(Cause::NotFound {
                kind: "interface",
                name: quoted(missing),
                known: if known.is_empty() {
                    "none by name".to_owned()
                } else {
                    known
                },
            }),
            _ => Ok(()),
        }
    }
}
