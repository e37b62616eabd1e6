//! Which of the packets in tcpdump's text are arrivals.

use std::hash::Hasher;

use super::copies::{Copies, Sighting};
use super::endpoint::Endpoint;
use super::filter::{Direction, PacketFilter};
use super::survey::Survey;
use super::tcpdump_line::{Arrow, PacketLine, whole_number, words};
use crate::error::Cause;
use crate::notes::shown;
use crate::part::Part;
use crate::quick_hash::QuickHash;
use crate::text::instant::SECOND;

/// Lines stand in for time, which may be printed in any form: a copy comes within 100 lines.
const TIME_OF_A_LINE: i64 = SECOND / 100;

fn sighting(packet: &PacketLine, arrow: &Arrow, line: u64) -> Sighting {
    let hash = |bytes| {
        let mut hash = QuickHash::default();
        hash.write(bytes);
        hash.finish()
    };
    Sighting {
        fingerprint: hash(arrow.description),
        time: line as i64 * TIME_OF_A_LINE,
        vantage: hash(packet.interface) ^ packet.direction.map_or(0, |it| it as u64),
        hides_interface: false,
    }
}

/// Decides which packets are arrivals, and surveys them.
pub struct Selector<'a> {
    filter: PacketFilter<'a>,
    survey: Survey,
    /// Whether each of the first interfaces is wanted, in each direction.
    interfaces: Vec<(Vec<u8>, Option<Direction>, bool)>,
    leaves_out_copies: bool,
    filtered_out: u64,
    copies: u64,
}

impl<'a> Selector<'a> {
    const REMEMBERED_INTERFACES: usize = 64;

    /// The `first` packets show whether copies can be told from packets that merely look alike.
    pub fn new(filter: PacketFilter<'a>, first: &[PacketLine]) -> Self {
        let mut copies = Copies::default();
        for (line, packet) in (0..).zip(first) {
            if let Some(arrow) = Arrow::all(packet.rest).find(|arrow| !arrow.is_link) {
                copies.see(sighting(packet, &arrow, line), 1);
            }
        }
        Self {
            leaves_out_copies: copies.are_convincing() && !filter.keeps_copies(),
            filter,
            survey: Survey::default(),
            interfaces: Vec::new(),
            filtered_out: 0,
            copies: 0,
        }
    }

    pub fn finish(self, part: &mut Part) -> Result<(), Cause> {
        part.filtered_out += self.filtered_out;
        self.filter.finish(&mut part.notes)?;
        self.survey.note(self.copies, &mut part.notes);
        Ok(())
    }

    /// `None` if the filter needs addresses that cannot be read.
    pub fn keeps(
        &mut self,
        packet: &PacketLine,
        arrows: [Option<&Arrow>; 2],
        length: u64,
        line: u64,
    ) -> Option<bool> {
        let [link, network] = arrows;
        let ends = || {
            let mut ends = network.map_or(Some([Endpoint::default(); 2]), Arrow::endpoints)?;
            if let Some([from, to]) = link.and_then(Arrow::endpoints) {
                (ends[0].mac, ends[1].mac) = (from.mac, to.mac);
            }
            Some(ends)
        };
        let mut is_kept = self.wants_interface(packet);
        if is_kept && self.filter.has_addresses() {
            let ends = ends()?;
            is_kept = self.filter.keeps_ends(&ends);
            if !is_kept {
                self.survey.add_other(&ends);
            }
        }
        if !is_kept {
            self.filtered_out += 1;
            return Some(false);
        }
        let weight = self.survey.count(length);
        if weight > 0 {
            self.survey.add_ends(&ends().unwrap_or_default(), weight);
        }
        let weight = if self.leaves_out_copies { 1 } else { weight };
        let is_copy =
            (network.filter(|_| weight > 0 && packet.direction.is_some())).is_some_and(|arrow| {
                self.survey
                    .copies
                    .see(sighting(packet, arrow, line), weight)
            });
        let is_left_out = is_copy && self.leaves_out_copies;
        self.copies += u64::from(is_left_out);
        Some(!is_left_out)
    }

    fn wants_interface(&mut self, packet: &PacketLine) -> bool {
        let mut known = self.interfaces.iter();
        if let Some(known) = known.find(|it| it.0 == packet.interface && it.1 == packet.direction) {
            return known.2;
        }
        let names = [Some(packet.interface), packet.interface_index()];
        let names = names.into_iter().flatten().filter(|name| !name.is_empty());
        let names: Vec<_> = names.map(shown).collect();
        match (names.first(), packet.direction) {
            (Some(name), Some(direction)) => self
                .filter
                .list(&format!("{name}:{}", direction.name()), None),
            (None, Some(direction)) => self.filter.list(direction.name(), None),
            (_, None) => {}
        }
        let is_wanted = self.filter.keeps_interface(&names, packet.direction);
        if self.interfaces.len() < Self::REMEMBERED_INTERFACES {
            (self.interfaces).push((packet.interface.to_vec(), packet.direction, is_wanted));
        }
        is_wanted
    }

    /// Takes in a line that is no packet, and says whether it is one that tcpdump prints.
    pub fn takes_remark(&mut self, line: &[u8]) -> bool {
        let mut words = words(line);
        let (count, noun) = (words.next().unwrap_or_default(), words.next());
        let is_total = noun.is_some_and(|noun| noun.starts_with(b"packet"));
        if is_total && words.next() == Some(b"dropped") {
            self.survey.dropped = self.survey.dropped.saturating_add(whole_number(count));
        }
        let openings = [
            &b"tcpdump: "[..],
            b"listening on ",
            b"reading from ",
            b"Warning: ",
            b"dropped privs",
        ];
        // Details and hex dumps are indented.
        is_total
            || line[0].is_ascii_whitespace()
            || openings.iter().any(|start| line.starts_with(start))
    }
}
