//! What pcap and pcapng share: packets to arrivals, through the user's filters.

use std::collections::BTreeMap;
use std::io::Write;

use super::copies::Sighting;
use super::endpoint::Endpoint;
use super::filter::{Direction, PacketFilter};
use super::headers::{self, Headers, SLL, SLL2};
use super::survey::{LONGEST_FRAME, Survey};
use crate::arrivals::SizeKind;
use crate::clients::UNNAMED;
use crate::error::Cause;
use crate::limits;
use crate::notes::{PREVIEW_ROWS, counted, find_named};
use crate::options::{NO_COLUMN, ReadOptions, Values};
use crate::part::{Origin, Part};
use crate::tally::Place;
use crate::text::instant::format_instant;

/// Faults for [`Capture::stop`].
pub const CUT_OFF: &str = "cut off (truncated)";
pub const DAMAGED: &str = "damaged";

const COLUMNS: [&str; 5] = ["time", "interface", "source", "destination", "bytes"];
/// Of the interfaces behind `any`, those that are remembered at one time.
const MAX_COOKED: usize = 4096;
/// The most names of `any` interfaces that are kept, of which a file has one for each section.
const MAX_COOKED_NAMES: usize = 64;

#[derive(Clone, Copy)]
pub struct Interface {
    number: usize,
    link_type: u16,
    is_wanted: bool,
}

/// A packet's time in nanoseconds, its original length, and the bytes that it takes in the file.
pub struct PlainRecord {
    pub time: i64,
    pub length: u64,
    pub extent: usize,
}

/// An interface behind Linux's `any`: the file's number for `any`, the kernel's index, and a
/// direction.
type Cooked = (usize, u32, Direction);

pub struct Capture<'a> {
    part: &'a mut Part,
    filter: PacketFilter<'a>,
    survey: Survey,
    packets: u64,
    /// The end whose host is each packet's client, if that was asked for: 0 for the source.
    client_end: Option<usize>,
    /// Scratch space for that host's name.
    label: Vec<u8>,
    /// Whether the headers of every packet are read: for a filter, its client or every copy.
    examines_all: bool,
    /// The arrivals, by index, that are copies of packets on another interface.
    copies: Vec<u32>,
    /// The names of the `any` interfaces, by their number in the file.
    cooked_names: BTreeMap<usize, Vec<String>>,
    /// Whether each interface behind them is wanted, and the last answer for each of a few slots.
    cooked: BTreeMap<Cooked, bool>,
    recent_cooked: [Option<(Cooked, bool)>; 32],
    overflowing_fractions: u64,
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
        part.origin = Origin::Epoch;
        part.notes.columns = COLUMNS.map(str::to_owned).into();
        part.notes.resolved.values = Some(Values::Times);
        if options.size_column.as_deref() != Some(NO_COLUMN) {
            part.size_kind = Some(SizeKind::Bytes);
            part.notes
                .decide("Sizes", "each packet's original length, in bytes", false);
        }
        let filter = PacketFilter::new(options, &mut part.notes)?;
        let ends = &part.notes.columns[2..4];
        part.notes.likely_client = Some(ends[0].clone());
        let client = options.client.as_deref().filter(|&name| name != NO_COLUMN);
        let client_end =
            (client.map(|name| find_named("client column", ends, name))).transpose()?;
        if let Some(end) = client_end {
            let host = format!("each packet's {} host", ends[end]);
            part.notes.decide("Clients", host, false);
        }
        Ok(Self {
            part,
            client_end,
            label: Vec::new(),
            examines_all: filter.has_addresses() || client_end.is_some(),
            filter,
            survey: Survey::default(),
            packets: 0,
            copies: Vec::new(),
            cooked_names: BTreeMap::new(),
            cooked: BTreeMap::new(),
            recent_cooked: [None; 32],
            overflowing_fractions: 0,
        })
    }

    /// `number` counts from 0 in each section.
    pub fn interface(
        &mut self,
        number: usize,
        [name, description]: [Option<String>; 2],
        link_type: u16,
    ) -> Interface {
        // Windows names an interface by a GUID, and describes it as its users know it.
        let telling = name.as_ref().filter(|name| !name.starts_with("\\Device"));
        let first = telling.or(description.as_ref()).cloned();
        let names = [first, name, description.clone(), Some(number.to_string())];
        let names: Vec<_> = names.into_iter().flatten().collect();
        let is_wanted = self.filter.keeps_interface(&names, None);
        if !matches!(link_type, SLL | SLL2) {
            self.filter.list(&names[0], description.as_deref());
        } else if self.cooked_names.len() < MAX_COOKED_NAMES {
            self.cooked_names.insert(number, names);
            (self.cooked, self.recent_cooked) = (BTreeMap::new(), [None; 32]);
        }
        Interface {
            number,
            link_type,
            is_wanted,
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
        let is_wanted = match headers::cooked(interface.link_type, data) {
            Some((index, direction)) => self.wants_cooked((interface.number, index, direction)),
            None => interface.is_wanted,
        };
        self.packets += 1;
        if self.part.notes.preview.len() < PREVIEW_ROWS {
            self.preview(interface, time, length, data);
        }
        if !is_wanted {
            self.part.filtered_out += 1;
            return Ok(());
        }
        if self.examines_all {
            if !self.examine(interface, time, length, data)? {
                return Ok(());
            }
        } else if let weight @ 1.. = self.survey.count(length) {
            self.sample(interface, time, data, weight);
        }
        Ok((self.part).push(time, length as f32, Place::Packet(self.packets))?)
    }

    /// The fast path: takes packets for as long as nothing but their times and lengths matters.
    /// `record` reads the one that its bytes start with, unless it is cut short or unusual.
    /// Gives the number of bytes that were passed.
    #[inline(always)]
    pub fn skim(
        &mut self,
        interface: Interface,
        bytes: &[u8],
        record: impl Fn(&[u8]) -> Option<PlainRecord>,
    ) -> usize {
        let is_plain =
            interface.is_wanted && !self.examines_all && !matches!(interface.link_type, SLL | SLL2);
        let (jobs, extremes) = (&mut self.part.jobs, &mut self.part.extremes);
        let (true, Some(sizes), Some([_, latest])) = (is_plain, &mut jobs.bytes, extremes) else {
            return 0;
        };
        // The lists grow in the plain path, which also checks their limit.
        let (before, room) = (
            jobs.times.len(),
            jobs.times.capacity().min(sizes.capacity()),
        );
        let room = room.min(limits::ARRIVALS) - before;
        let (mut rest, mut now, mut first_at_now) = (bytes, latest.time, None);
        for taken in 0..self.survey.unexamined_ahead().min(room as u64) {
            let Some(next) = record(rest).filter(|it| it.time >= now && it.length <= LONGEST_FRAME)
            else {
                break;
            };
            if next.time > now {
                (now, first_at_now) = (next.time, Some(taken));
            }
            jobs.times.push(next.time);
            sizes.push(next.length as u32 as f32);
            rest = &rest[next.extent..];
        }
        if let Some(taken) = first_at_now {
            (latest.time, latest.place) = (now, Place::Packet(self.packets + taken + 1));
        }
        let taken = (jobs.times.len() - before) as u64;
        self.packets += taken;
        self.survey.pass(taken);
        bytes.len() - rest.len()
    }

    #[inline]
    fn wants_cooked(&mut self, cooked @ (_, index, direction): Cooked) -> bool {
        let slot = (index as usize % 16) * 2 + direction as usize;
        match self.recent_cooked[slot] {
            Some((recent, is_wanted)) if recent == cooked => is_wanted,
            _ => {
                let known = self.cooked.get(&cooked).copied();
                let is_wanted = known.unwrap_or_else(|| self.meet_cooked(cooked));
                self.recent_cooked[slot] = Some((cooked, is_wanted));
                is_wanted
            }
        }
    }

    #[cold]
    fn meet_cooked(&mut self, cooked @ (number, index, direction): Cooked) -> bool {
        let mut names = self.cooked_names.get(&number).cloned().unwrap_or_default();
        names.extend((index > 0).then(|| index.to_string()));
        self.filter.list(&cooked_name(index, direction), None);
        let is_wanted = self.filter.keeps_interface(&names, Some(direction));
        if self.cooked.len() == MAX_COOKED {
            self.cooked.clear();
        }
        self.cooked.insert(cooked, is_wanted);
        is_wanted
    }

    /// Says whether the packet passes the filters on addresses.
    #[inline(never)]
    fn examine(
        &mut self,
        interface: Interface,
        time: i64,
        length: u64,
        data: &[u8],
    ) -> Result<bool, Cause> {
        if self.client_end.is_none()
            && self.copies.is_empty()
            && let Some(ends) = headers::usual_ends(interface.link_type, data)
        {
            let is_kept = self.filter.keeps_ends(&ends);
            if !is_kept {
                self.survey.add_other(&ends);
                self.part.filtered_out += 1;
            } else if let weight @ 1.. = self.survey.count(length) {
                self.sample(interface, time, data, weight);
            }
            return Ok(is_kept);
        }
        let headers = Headers::parse(interface.link_type, data);
        match &headers {
            None if self.filter.has_addresses() => {
                let place = Place::Packet(self.packets);
                self.part.skip("whose addresses cannot be read", place, &[]);
                return Ok(false);
            }
            Some(headers) if !self.filter.keeps_ends(&headers.ends) => {
                self.survey.add_other(&headers.ends);
                self.part.filtered_out += 1;
                return Ok(false);
            }
            _ => {}
        }
        if let Some(end) = self.client_end {
            let end = headers.as_ref().map(|it| it.ends[end]).unwrap_or_default();
            self.label.clear();
            write!(self.label, "{}", Endpoint { port: None, ..end })?;
            if self.label.is_empty() {
                self.label.extend(UNNAMED.bytes());
            }
            self.part.push_client(&self.label)?;
        }
        let weight = self.survey.count(length);
        if let Some(headers) = headers.filter(|_| weight > 0 || !self.copies.is_empty()) {
            self.survey_headers(&headers, interface, time, data, weight);
        }
        Ok(true)
    }

    #[inline(never)]
    fn sample(&mut self, interface: Interface, time: i64, data: &[u8], weight: u64) {
        if let Some(headers) = Headers::parse(interface.link_type, data) {
            self.survey_headers(&headers, interface, time, data, weight);
        }
    }

    fn survey_headers(
        &mut self,
        headers: &Headers,
        interface: Interface,
        time: i64,
        data: &[u8],
        weight: u64,
    ) {
        if weight > 0 {
            self.survey.add_ends(&headers.ends, weight);
        }
        let Some(fingerprint) = headers.fingerprint() else {
            return;
        };
        let cooked = headers::cooked(interface.link_type, data);
        let behind = cooked.map_or(0, |(index, direction)| {
            u64::from(index) << 1 | direction as u64
        });
        let sighting = Sighting {
            fingerprint,
            time,
            vantage: (interface.number as u64) << 33 | behind,
            hides_interface: interface.link_type == SLL,
        };
        let weight = if self.copies.is_empty() { weight } else { 1 };
        if self.survey.copies.see(sighting, weight) && !self.filter.keeps_copies() {
            self.copies.push(self.part.jobs.times.len() as u32);
            self.examines_all = true;
        }
    }

    #[cold]
    fn preview(&mut self, interface: Interface, time: i64, length: u64, data: &[u8]) {
        let headers = Headers::parse(interface.link_type, data);
        let [from, to] = headers.map(|headers| headers.ends).unwrap_or_default();
        let name = match headers::cooked(interface.link_type, data) {
            Some((index, direction)) => cooked_name(index, direction),
            None => interface.number.to_string(),
        };
        let cells: [&dyn ToString; 5] = [&format_instant(time), &name, &from, &to, &length];
        (self.part.notes.preview).push(cells.map(ToString::to_string).into());
    }

    /// `reason` completes "3 packets …".
    pub fn skip(&mut self, reason: &'static str) {
        self.packets += 1;
        self.part.skip(reason, Place::Packet(self.packets), &[]);
    }

    /// Counts packets that the capture says it lost.
    pub fn dropped(&mut self, interface: Interface, packets: u64) {
        if interface.is_wanted || matches!(interface.link_type, SLL | SLL2) {
            self.survey.dropped = self.survey.dropped.saturating_add(packets);
        }
    }

    /// Counts a timestamp whose fraction is more than a second.
    pub fn overflowing_fraction(&mut self) {
        self.overflowing_fractions += 1;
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

    pub fn finish(mut self) -> Result<(), Cause> {
        if self.packets == 0 {
            return Err(Cause::NoArrivals("the capture has no packets".to_owned()));
        }
        if 2 * self.overflowing_fractions > self.packets {
            return Err(Cause::Damaged {
                format: "pcap",
                fault: "most timestamps have a fraction of over a second, \
                        as if nanoseconds were marked as microseconds"
                    .to_owned(),
            });
        } else if self.overflowing_fractions > 0 {
            self.part.notes.warn(format!(
                "Found {} with a fraction of over a second. \
                 A fraction under two seconds was carried into the next second.",
                counted(self.overflowing_fractions, "timestamp")
            ));
        }
        if !self.survey.copies.are_convincing() {
            self.copies.clear();
        }
        remove(&mut self.part.jobs.times, &self.copies);
        if let Some(bytes) = &mut self.part.jobs.bytes {
            remove(bytes, &self.copies);
        }
        if let Some(clients) = &mut self.part.jobs.clients {
            remove(clients, &self.copies);
        }
        self.filter.finish(&mut self.part.notes)?;
        (self.survey).note(self.copies.len() as u64, &mut self.part.notes);
        Ok(())
    }
}

fn cooked_name(index: u32, direction: Direction) -> String {
    match index {
        0 => direction.name().to_owned(),
        _ => format!("{index}:{}", direction.name()),
    }
}

/// `indices` rise.
fn remove<T>(values: &mut Vec<T>, indices: &[u32]) {
    if !indices.is_empty() {
        let (mut all, mut removed) = (0.., indices.iter().copied().peekable());
        values.retain(|_| {
            all.next()
                .and_then(|index| removed.next_if_eq(&index))
                .is_none()
        });
    }
}
