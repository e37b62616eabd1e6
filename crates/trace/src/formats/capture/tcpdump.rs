//! The text that tcpdump prints, as a table of the packets that pass the user's filters.

use super::filter::{Direction, PacketFilter};
use super::tcpdump_line::{Arrow, PacketLine, whole_number};
use super::tcpdump_selector::Selector;
use crate::error::Cause;
use crate::format::Format;
use crate::formats::cell;
use crate::formats::textual::HEAD;
use crate::options::{ReadOptions, Values};
use crate::part::Part;
use crate::table;
use crate::table::column::is_trending;
use crate::table::row::{NO_STAMP, Row, Rows, State};
use crate::text::bytes::trim;
use crate::text::date::Stamp;
use crate::text::decoration::plain;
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
    let selector = Selector::new(filter, &first);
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
        selector,
        is_any,
        passed_gaps: has_gaps.then_some(0),
        has_started: false,
        lines: Lines::new(window),
        scratch: Vec::new(),
    };
    table::read(&mut source, input, options, part)?;
    source.selector.finish(part)
}

/// A time with no date, in nanoseconds.
fn clock(time: &[u8]) -> Option<i64> {
    let (stamp, _) = Stamp::scan(time)?;
    stamp.time.filter(|_| stamp.day.is_none())
}

struct PacketRows<'w, 'a, 'o> {
    lines: Lines<'w, 'a>,
    selector: Selector<'o>,
    is_any: bool,
    /// If times are gaps, the sum of those of the packets left out since the last row.
    passed_gaps: Option<i64>,
    has_started: bool,
    scratch: Vec<u8>,
}

impl Rows for PacketRows<'_, '_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        while self.lines.advance()? {
            let (number, length) = (self.lines.number(), self.lines.text().len());
            let is_unterminated = self.lines.is_unterminated();
            let (line, following) = self.lines.with_following(SECOND_LINE)?.split_at(length);
            let line = plain(line, &mut self.scratch);
            row.start(number);
            let Some(packet) = PacketLine::parse(line) else {
                if is_comment(line) || self.selector.takes_remark(line) {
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
                (self.selector).keeps(&packet, [link.as_ref(), network.as_ref()], longest, number);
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
