//! The text that tcpdump prints, as a table of the packets that pass the user's filters.

use std::hash::Hasher;

use super::copies::{Copies, Fingerprint, Sighting};
use super::endpoint::Endpoint;
use super::filter::{Direction, PacketFilter};
use super::survey::Survey;
use super::tcpdump_line::{Arrow, PacketLine, words};
use crate::error::Cause;
use crate::format::Format;
use crate::formats::cell;
use crate::formats::textual::HEAD;
use crate::notes::shown;
use crate::options::{ReadOptions, Values};
use crate::part::Part;
use crate::table;
use crate::table::column::is_trending;
use crate::table::row::{NO_STAMP, Row, Rows, State};
use crate::text::bytes::trim;
use crate::text::date::Stamp;
use crate::text::instant::SECOND;
use crate::text::lines::{Lines, is_comment};
use crate::window::Window;

/// `bytes` is the frame's length; `inner_length` is that of some layer within it.
const COLUMNS: [&str; 7] = [
    "time",
    "source",
    "source_port",
    "destination",
    "destination_port",
    "bytes",
    "inner_length",
];
const ANY_COLUMNS: [&str; 2] = ["interface", "direction"];
const RECOGNISED_LINES: usize = 300;
/// With `-v`, the addresses are on a packet's second line, within this many bytes.
const SECOND_LINE: usize = 512;
/// Text does not show a packet's every byte, so copies are sought by lines, not time: within 100.
const TIME_OF_A_LINE: i64 = SECOND / 100;

fn lines(head: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let lines = head.split(|byte| matches!(byte, b'\n' | b'\r'));
    lines.filter(|line| !trim(line).is_empty() && !is_comment(line))
}

pub fn recognise(head: &[u8]) -> bool {
    let lines = lines(head).take(RECOGNISED_LINES);
    let packets = lines.clone().filter_map(PacketLine::parse);
    let (typical, all) = packets.fold((0, 0), |(typical, all), packet| {
        (typical + usize::from(packet.is_typical()), all + 1)
    });
    let unindented = lines.filter(|line| !line[0].is_ascii_whitespace());
    2 * typical > all && 20 * typical > unindented.count()
}

pub fn read(
    window: &mut Window,
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    part.notes.note_format(Format::Tcpdump);
    let filter = PacketFilter::new(options, &mut part.notes)?;
    let first: Vec<_> = lines(window.peek(HEAD)?)
        .filter_map(PacketLine::parse)
        .collect();
    let is_any = first.iter().any(|packet| packet.direction.is_some());
    let mut copies = Copies::default();
    for (line, packet) in (0..).zip(&first) {
        let arrow = Arrow::all(packet.rest).find(|arrow| !arrow.is_link);
        arrow.map(|arrow| copies.see(sighting(packet, &arrow, line), 1));
    }
    // -ttt prints each packet's gap, from a first of 0.
    let clocks: Vec<_> = first
        .iter()
        .map_while(|packet| clock(packet.time))
        .collect();
    let seems_gaps = clocks.first() == Some(&0) && !is_trending(&clocks);
    // The few gaps that a filter leaves could look like times, so the table is told.
    let options = &ReadOptions {
        values: options.values.or(seems_gaps.then_some(Values::Gaps)),
        ..options.clone()
    };
    let has_gaps = options.values == Some(Values::Gaps) && !clocks.is_empty();
    let mut source = PacketRows {
        sieve: Sieve {
            leaves_out_copies: is_any && copies.are_convincing() && !filter.keeps_copies(),
            filter,
            survey: Survey::default(),
            interfaces: Vec::new(),
            filtered_out: 0,
            copies: 0,
        },
        is_any,
        passed_gaps: has_gaps.then_some(0),
        has_started: false,
        lines: Lines::new(window),
    };
    let result = table::read(&mut source, input, options, part);
    let sieve = source.sieve;
    part.filtered_out += sieve.filtered_out;
    result?;
    sieve.filter.finish(&mut part.notes)?;
    sieve.survey.note(sieve.copies, &mut part.notes);
    Ok(())
}

/// A time with no date, in nanoseconds.
fn clock(time: &[u8]) -> Option<i64> {
    let (stamp, _) = Stamp::scan(time)?;
    stamp.time.filter(|_| stamp.day.is_none())
}

fn sighting(packet: &PacketLine, arrow: &Arrow, line: u64) -> Sighting {
    let hash = |bytes| {
        let mut hash = Fingerprint::default();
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
struct Sieve<'a> {
    filter: PacketFilter<'a>,
    survey: Survey,
    /// Whether each of the first interfaces is wanted, in each direction.
    interfaces: Vec<(Vec<u8>, Option<Direction>, bool)>,
    leaves_out_copies: bool,
    filtered_out: u64,
    copies: u64,
}

impl Sieve<'_> {
    const REMEMBERED_INTERFACES: usize = 64;

    /// `None` if the filter needs addresses that cannot be read.
    fn keeps(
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
        if !self.wants_interface(packet)
            || (self.filter.has_addresses() && !self.filter.keeps_ends(&ends()?))
        {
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
    fn takes_remark(&mut self, line: &[u8]) -> bool {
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

fn whole_number(digits: &[u8]) -> u64 {
    let digits = digits.iter().filter(|byte| byte.is_ascii_digit());
    digits.fold(0, |number, digit| {
        number
            .saturating_mul(10)
            .saturating_add((digit - b'0').into())
    })
}

struct PacketRows<'w, 'a, 'o> {
    lines: Lines<'w, 'a>,
    sieve: Sieve<'o>,
    is_any: bool,
    /// If times are gaps, the sum of those before the packets that were left out since the last row.
    passed_gaps: Option<i64>,
    has_started: bool,
}

impl Rows for PacketRows<'_, '_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        while self.lines.advance()? {
            let (number, length) = (self.lines.number(), self.lines.text().len());
            let is_unterminated = self.lines.is_unterminated();
            let (line, following) = self.lines.with_following(SECOND_LINE)?.split_at(length);
            row.start(number);
            let Some(packet) = PacketLine::parse(line) else {
                if is_comment(line) || self.sieve.takes_remark(line) {
                    continue;
                }
                row.reject(NO_STAMP, line);
                return Ok(true);
            };
            let first = Arrow::all(packet.rest).next();
            let (link, network) = match first {
                Some(arrow) if arrow.is_link => {
                    (Some(arrow), Arrow::all(packet.rest).find(|it| !it.is_link))
                }
                _ => (None, first),
            };
            let network = network.or_else(|| {
                let details = lines(following)
                    .next()
                    .filter(|next| next.starts_with(b"  "));
                Arrow::all(details?).next()
            });
            let lengths = packet.lengths();
            let longest = whole_number(lengths[0]).max(whole_number(lengths[1]));
            let verdict =
                (self.sieve).keeps(&packet, [link.as_ref(), network.as_ref()], longest, number);
            if let Some(passed) = &mut self.passed_gaps
                && (verdict != Some(true) || *passed > 0)
            {
                *passed = passed.saturating_add(clock(packet.time).unwrap_or(0));
            }
            match verdict {
                Some(true) => {}
                Some(false) => continue,
                None => {
                    row.reject(
                        "with names in place of addresses or ports (print with -nn)",
                        line,
                    );
                    return Ok(true);
                }
            }
            let is_first = !std::mem::replace(&mut self.has_started, true);
            match self.passed_gaps.as_mut().map(std::mem::take) {
                Some(gap) if gap > 0 || is_first => {
                    let mut text = Vec::new();
                    cell::write_clock(&mut text, if is_first { 0 } else { gap });
                    row.push(&text);
                }
                _ => row.push(packet.time),
            }
            for (host, port) in network.or(link).map(|arrow| arrow.ends).unwrap_or_default() {
                row.push(host);
                row.push(port);
            }
            lengths.iter().for_each(|length| row.push(length));
            if self.is_any {
                row.push(packet.interface);
                row.push(packet.direction.map_or("", Direction::name).as_bytes());
            }
            if is_unterminated {
                row.state = State::Unterminated;
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn names(&self) -> Option<Vec<String>> {
        let more = ANY_COLUMNS.iter().filter(|_| self.is_any);
        Some(
            COLUMNS
                .iter()
                .chain(more)
                .map(|&name| name.to_owned())
                .collect(),
        )
    }
}
