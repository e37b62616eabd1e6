//! The common and combined log formats of Apache, nginx and many others.

#[cfg(test)]
use crate::formats::textual::declaration::Sample;
use crate::formats::textual::declaration::{Declaration, Layout, Meaning, Syntax, decision};
use crate::formats::textual::first_rows::{FirstRows, number};
use crate::formats::textual::keys::Keys;
use crate::formats::textual::line::parser::{
    LineParser, Parsed, decimals, is_digits, split_quoted, words,
};
use crate::notes::quoted;
use crate::options::{DecimalMark, Moment, Unit};
use crate::table::row::Row;
use crate::table::schema::Schema;
use crate::text::date::Stamp;
use crate::text::lines::is_comment;
use crate::text::number::Number;

/// Fields after these are known by their numbers, and by their labels if they have any.
const COLUMNS: [&str; 8] = [
    "client", "time", "method", "path", "status", "bytes", "referrer", "agent",
];
const REFERRER: usize = 6;
const AGENT: usize = 7;
const MAX_CELLS: usize = 32;
/// The most that a response's headers are taken to add to its bytes.
const HEADER_BYTES: f64 = 2000.0;

pub const ACCESS_LOG: Declaration = Declaration {
    name: "access-log",
    label: "Access log",
    layouts: &[Layout {
        syntax: Syntax::Lines(|keys| {
            keys.add(&COLUMNS);
            Box::new(Requests)
        }),
        meaning: Meaning {
            time: &["time"],
            bytes: &["bytes"],
            refine: find_duration,
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[
            // nginx with $msec, $request_time and the upstream's time.
            Sample::two_jobs(
                r#"192.0.2.2 - - [17/Mar/2030:17:46:40 +0000] "GET /b HTTP/1.1" 200 64 "-" "a b" 1900000000.547 urt="0.038" rt=0.040
192.0.2.1 - - [17/Mar/2030:17:46:41 +0000] "GET /a HTTP/1.1" 200 512 "-" "a b" 1900000001.150 urt="0.897" rt=0.900"#,
            ),
            // Kubernetes' nginx ingress, whose coarse stamps give way to the container runtime's.
            Sample::two_jobs(
                r#"2031-05-06T10:00:00.547Z stdout F 192.0.2.2 - - [06/May/2031:12:00:00 +0200] "GET /b HTTP/2.0" 200 64 "-" "a" 310 0.040 [shop-80] [] 198.51.100.7:80 64 0.039 200 9f
2031-05-06T10:00:01.149Z stdout P 192.0.2.1 - - [06/May/2031:12:00:01 +0200] "GET /a HT
2031-05-06T10:00:01.150Z stdout F TP/2.0" 200 512 "-" "a" 4200 0.900 [shop-80] [] 198.51.100.7:80 512 0.899 200 3c"#,
            ),
            // Apache with %I, %O and %D.
            Sample {
                text: r#"192.0.2.2 - - [06/May/2031:10:00:02 +0000] "GET /b HTTP/1.1" 200 64 "-" "a" 95 310 40000
192.0.2.1 - - [06/May/2031:10:00:00 +0000] "GET /a HTTP/1.1" 200 512 "-" "a" 90 760 900000"#,
                arrivals: &[0.0, 2000.0],
                warning: Some("microseconds"),
                ..Sample::TWO_JOBS
            },
            // Apache with %I and %O alone.
            Sample {
                text: r#"192.0.2.1 - - [06/May/2031:10:00:00 +0000] "GET /a HTTP/1.1" 200 512 "-" "a" 1900 1760
192.0.2.2 - - [06/May/2031:10:00:02 +0000] "GET /b HTTP/1.1" 200 64 "-" "a" 1950 1310"#,
                arrivals: &[0.0, 2000.0],
                durations: &[],
                ..Sample::TWO_JOBS
            },
            // Traefik.
            Sample {
                text: r#"192.0.2.1 - - [06/May/2031:10:00:00 +0000] "GET /a HTTP/1.1" 200 512 "-" "-" 7001 "shop@file" "http://198.51.100.7" 900ms
192.0.2.2 - - [06/May/2031:10:00:02 +0000] "GET /b HTTP/1.1" 200 64 "-" "-" 7002 "shop@file" "http://198.51.100.7" 40ms"#,
                arrivals: &[0.0, 2000.0],
                ..Sample::TWO_JOBS
            },
        ],
    }],
};

struct Requests;

impl LineParser for Requests {
    fn parse(&mut self, line: &[u8], keys: &mut Keys, row: &mut Row) -> Parsed {
        match is_comment(line) {
            true => Parsed::Ignored,
            false => split(line, keys, row).into(),
        }
    }

    fn flaw(&self) -> &'static str {
        "not in the format of an access log"
    }
}

fn split(line: &[u8], keys: &mut Keys, row: &mut Row) -> Option<()> {
    let (client, time, rest) = memchr::memchr_iter(b'[', line).take(4).find_map(|open| {
        let (stamp, length) = Stamp::scan(&line[open + 1..])?;
        let (time, rest) = line[open + 1..].split_at(length);
        let rest = rest.strip_prefix(b"] ").filter(|_| stamp.day.is_some())?;
        Some((words(&line[..open]).next().unwrap_or_default(), time, rest))
    })?;
    let (request, mut rest) = split_quoted(rest)?;
    let mut request = words(request);
    for cell in [Some(client), Some(time), request.next(), request.next()] {
        row.push(cell.unwrap_or_default());
    }
    let mut quoted = REFERRER..=AGENT;
    while let Some(word) = words(rest).next().filter(|_| row.len() < MAX_CELLS) {
        rest = rest.trim_ascii_start();
        if let Some((text, after)) = split_quoted(rest) {
            row.set(quoted.next().unwrap_or(row.len()), text);
            rest = after;
            continue;
        }
        rest = &rest[word.len()..];
        match row.len() {
            5 if word == b"-" => row.push(b"0"),
            ..REFERRER => row.push(word),
            next => {
                // nginx formats often label a field: rt=0.012, or urt="0.011".
                let index = next.max(AGENT + 1);
                let mut parts = word.rsplitn(2, |&byte| byte == b'=');
                let value = parts.next()?;
                if let Some(label) = parts.next() {
                    keys.label(index, label);
                }
                row.set(index, split_quoted(value).map_or(value, |(text, _)| text));
            }
        }
    }
    Some(())
}

/// Finds the duration among the fields that a site has added, by how each server writes it.
fn find_duration(first: &FirstRows, schema: &mut Schema) {
    let added = first.columns.iter().skip(COLUMNS.len());
    let numbers = |name: &str| first.cells(name).filter_map(number);
    let is_epoch = |name: &str| first.mostly(name, |cell| number(cell) > Some(1e9));
    let has_unit = |cell: &[u8]| {
        Number::parse(cell, DecimalMark::Point).is_some_and(|number| number.unit.is_some())
    };
    let in_seconds = |name: &&String| first.mostly(name, |cell| decimals(cell) >= Some(3));
    // Of nginx's times, the request's includes the upstream's, so it is the longest.
    let durations = added.clone().filter(in_seconds).filter(|it| !is_epoch(it));
    let longest = durations.rev().max_by(|one, other| {
        let [one, other] = [one, other].map(|name| numbers(name).sum::<f64>());
        one.total_cmp(&other)
    });
    let mut take = |name: &String, unit, moment, what: &str| {
        schema.duration = Some(name.clone());
        schema.time_marks = Some(moment);
        schema.units.push((name.clone(), unit));
        let is_labelled = matches!(name.as_str(), "rt" | "request_time");
        let topic = format!("Column {name}");
        schema.decisions.push(decision(&topic, what, !is_labelled));
    };
    if let Some(name) = longest {
        let what = "nginx's $request_time, in a log that stamps the end";
        take(name, Unit::S, Moment::End, what);
        if let Some(msec) = added.filter(in_seconds).find(|name| is_epoch(name)) {
            schema.time_column = Some(msec.clone());
            schema.units.push((msec.clone(), Unit::S));
        }
    } else if let Some(name) = added.clone().find(|name| first.mostly(name, has_unit)) {
        let what = "the duration, in a log that stamps the start as Traefik's does";
        take(name, Unit::Ms, Moment::Arrival, what);
    } else if let Some(name) = last_whole_number(first) {
        let is_long = 2 * numbers(name).filter(|&value| value >= 1e3).count() > first.rows.len();
        let warning = if is_long {
            let what = "Apache's %D, in a log that stamps the start";
            take(name, Unit::Us, Moment::Arrival, what);
            "was assumed to be the duration in microseconds, as Apache's %D is"
        } else {
            "may be a duration, and was not read; choose it with its unit if it is"
        };
        if first.options.duration.is_none() && first.options.move_back_by.is_none() {
            (schema.warnings).push(format!("Column {} {warning}.", quoted(name)));
        }
    }
}

/// The last added field that holds whole numbers, other than Apache's bytes in and out.
fn last_whole_number<'a>(first: &FirstRows<'a>) -> Option<&'a String> {
    let added = first.columns.get(COLUMNS.len()..)?;
    let is_bytes_out = |name: &String| {
        let pairs = first.cells(name).zip(first.cells("bytes"));
        let near = pairs.filter(|&(out, body)| {
            let headers = number(out).zip(number(body)).map(|(out, body)| out - body);
            headers.is_some_and(|headers| (0.0..HEADER_BYTES).contains(&headers))
        });
        near.count() == first.rows.len()
    };
    let is_whole = |name: &String| first.mostly(name, is_digits);
    let bytes_out =
        (1..added.len()).find(|&at| is_whole(&added[at - 1]) && is_bytes_out(&added[at]));
    let others = added.iter().enumerate().filter(|&(index, name)| {
        let varies = first.cells(name).min() != first.cells(name).max();
        let is_identifier = first.mostly(name, |cell| cell.len() > 9);
        let is_bytes = bytes_out.is_some_and(|out| index == out || index + 1 == out);
        is_whole(name) && varies && !is_identifier && !is_bytes
    });
    others.map(|(_, name)| name).next_back()
}
