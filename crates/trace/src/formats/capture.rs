//! What pcap and pcapng share: packets to arrivals, through the user's filters.
//!
//! The two containers are parsed here because the pcap-parser crate refuses binary `if_tsresol`
//! and the big-endian modified magic number, and misreads a big-endian `if_tsoffset`.

use super::endpoint::{Pattern, endpoints};
use crate::notes::{PREVIEW_ROWS, counted, listed, quoted};
use crate::part::{Origin, Part};
use crate::tally::Place;
use crate::text::format_instant;
use crate::{Cause, NO_COLUMN, ReadOptions, SizeKind, Values};

/// Faults for [`Capture::stop`].
pub const CUT_OFF: &str = "cut off (truncated)";
pub const DAMAGED: &str = "damaged";

const COLUMNS: [&str; 5] = ["time", "interface", "source", "destination", "bytes"];
const LISTED_INTERFACES: usize = 64;

#[derive(Clone, Copy)]
pub struct Interface {
    number: usize,
    link_type: u16,
    wanted: bool,
}

pub struct Capture<'a> {
    options: &'a ReadOptions,
    part: &'a mut Part,
    /// For the source, the destination and either end.
    patterns: [Option<Pattern>; 3],
    packets: u64,
    found_interface: bool,
}

/// The topic and value of each filter given that only a capture can have.
pub fn filters(options: &ReadOptions) -> impl Iterator<Item = (&str, &String)> {
    let filters = [
        ("Interface", &options.interface),
        ("Source", &options.source),
        ("Destination", &options.destination),
        ("Either end", &options.endpoint),
    ];
    (filters.into_iter()).filter_map(|(topic, value)| Some((topic, value.as_ref()?)))
}

impl<'a> Capture<'a> {
    pub fn new(options: &'a ReadOptions, part: &'a mut Part) -> Result<Self, Cause> {
        let refuse = |reason: &str| Err(Cause::BadOption(reason.to_owned()));
        if !options.filters.is_empty() {
            return refuse("a capture is filtered by interface or address, not by a column");
        }
        if options.values.is_some_and(|values| values != Values::Times) {
            return refuse("a capture holds arrival times, not gaps or counts");
        }
        let pattern = |text: &Option<String>| text.as_deref().map(Pattern::new).transpose();
        let patterns = [
            pattern(&options.source)?,
            pattern(&options.destination)?,
            pattern(&options.endpoint)?,
        ];
        part.origin = Origin::Epoch;
        part.notes.columns = COLUMNS.map(str::to_owned).into();
        part.notes.resolved.values = Some(Values::Times);
        if options.size_column.as_deref() != Some(NO_COLUMN) {
            part.size_kind = Some(SizeKind::Bytes);
            part.notes
                .decide("Sizes", "each packet's original length, in bytes", false);
        }
        for (topic, value) in filters(options) {
            part.notes.decide(topic, value, false);
        }
        Ok(Self {
            options,
            part,
            patterns,
            packets: 0,
            found_interface: false,
        })
    }

    /// `number` counts from 0 in each section.
    pub fn interface(&mut self, number: usize, name: Option<String>, link_type: u16) -> Interface {
        let name = name.unwrap_or_else(|| number.to_string());
        let asked = self.options.interface.as_deref().map(str::trim);
        let wanted = asked.is_none_or(|asked| asked == name || asked.parse() == Ok(number));
        self.found_interface |= wanted;
        let known = &mut self.part.notes.interfaces;
        if known.len() < LISTED_INTERFACES && !known.contains(&name) {
            known.push(name);
        }
        Interface {
            number,
            link_type,
            wanted,
        }
    }

    #[inline(always)]
    pub fn packet(
        &mut self,
        interface: Interface,
        time: i64,
        length: u64,
        data: &[u8],
    ) -> Result<(), Cause> {
        let mut wanted = interface.wanted;
        if wanted && self.patterns.iter().any(Option::is_some) {
            let Some([from, to]) = endpoints(interface.link_type, data) else {
                self.skip("whose addresses cannot be read");
                return Ok(());
            };
            let [source, destination, either] = self.patterns.each_ref().map(Option::as_ref);
            wanted = source.is_none_or(|pattern| pattern.matches(&from))
                && destination.is_none_or(|pattern| pattern.matches(&to))
                && either.is_none_or(|pattern| pattern.matches(&from) || pattern.matches(&to));
        }
        self.packets += 1;
        if self.part.notes.preview.len() < PREVIEW_ROWS {
            self.preview(interface, time, length, data);
        }
        if wanted {
            self.part
                .push(time, length as f32, Place::Packet(self.packets))?;
        } else {
            self.part.filtered_out += 1;
        }
        Ok(())
    }

    #[cold]
    fn preview(&mut self, interface: Interface, time: i64, length: u64, data: &[u8]) {
        let [from, to] = endpoints(interface.link_type, data).unwrap_or_default();
        let cells: [&dyn ToString; 5] = [
            &format_instant(time),
            &interface.number,
            &from,
            &to,
            &length,
        ];
        self.part
            .notes
            .preview
            .push(cells.map(ToString::to_string).into());
    }

    /// `reason` completes "3 packets …".
    pub fn skip(&mut self, reason: &'static str) {
        self.packets += 1;
        self.part.skip(reason, Place::Packet(self.packets), &[]);
    }

    /// Ends the reading early, keeping what there is. `fault` completes "the capture is …".
    pub fn stop(&mut self, fault: &str) -> Result<(), Cause> {
        if self.packets == 0 {
            return Err(Cause::NoArrivals(format!(
                "the capture is {fault} before its first packet"
            )));
        }
        let packets = counted(self.packets, "packet");
        self.part.notes.warn(format!(
            "The capture is {fault} after {packets}, which were read."
        ));
        Ok(())
    }

    pub fn finish(self) -> Result<(), Cause> {
        let notes = &mut self.part.notes;
        let known = listed(&notes.interfaces);
        match &self.options.interface {
            _ if self.packets == 0 => {
                return Err(Cause::NoArrivals("the capture has no packets".to_owned()));
            }
            Some(name) if !self.found_interface => {
                let (kind, name) = ("interface", quoted(name));
                return Err(Cause::NotFound { kind, name, known });
            }
            None if notes.interfaces.len() > 1 => {
                notes.decide("Interface", format!("all ({known})"), true)
            }
            _ => {}
        }
        Ok(())
    }
}
