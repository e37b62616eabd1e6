//! HAProxy's HTTP and TCP logs, with its own names for the timers.

use std::io::Write;

#[cfg(test)]
use crate::formats::textual::declaration::Sample;
use crate::formats::textual::declaration::{Declaration, Derive, Derived, Layout, Meaning, Syntax};
use crate::formats::textual::first_rows::{FirstRows, Picker, number};
use crate::formats::textual::line::parser::split_at_mark;
use crate::options::{DurationKind, Unit};
use crate::table::schema::Schema;

/// What it says of itself and its servers.
const NOTICES: &[&str] = &[
    "Proxy ",
    "Server ",
    "Backup Server ",
    "backend ",
    "Health check ",
    "Stopping ",
    "Pausing ",
    "[NOTICE]",
    "[WARNING]",
];
const SERVICE: Derived = Derived {
    name: "service",
    prepare: service,
};

const MEANING: Meaning = Meaning {
    derived: &[SERVICE],
    job: "each request or TCP connection",
    time: &["start", "time"],
    duration: &["service"],
    duration_kind: DurationKind::Service,
    wait: &["Tw"],
    bytes: &["bytes"],
    units: &[
        ("service", Unit::Ms),
        ("TR", Unit::Ms),
        ("Tw", Unit::Ms),
        ("Tc", Unit::Ms),
        ("Tr", Unit::Ms),
        ("Ta", Unit::Ms),
    ],
    // The second letter of the state at disconnection says where the request was.
    gave_up: &["termination~Q"],
    refine: notice_early_logging,
    ..Meaning::PLAIN
};

pub const HAPROXY: Declaration = Declaration {
    name: "haproxy",
    label: "HAProxy log",
    layouts: &[
        Layout {
            syntax: Syntax::Patterns {
                patterns: &[
                    "{client} [{time@}] {frontend} {backend}/{server} \
                     {TR#}/{Tw#}/{Tc#}/{Tr#}/{Ta#} {status#} {bytes#} {_} {_} {termination} \
                     {connections} {queues}{?} {request*}",
                    "{client} [{time@}] {frontend} {backend}/{server} {Tw#}/{Tc#}/{Ta#} {bytes#} \
                     {termination} {connections} {queues}",
                ],
                ignored: NOTICES,
            },
            meaning: MEANING,
            #[cfg(test)]
            samples: &[
                Sample {
                    text: r#"May  6 10:00:00 edge haproxy[7]: Proxy shop started.
May  6 10:00:00 edge haproxy[7]: 192.0.2.2:5002 [06/May/2031:10:00:00.507] www~ shop/a 3/20/1/38/63 200 64 - - ---- 2/2/1/1/0 0/1 {shop.example|x y} "GET /b HTTP/1.1"
May  6 10:00:01 edge haproxy[7]: 192.0.2.3:5003 [06/May/2031:10:00:00.600] www~ shop/<NOSRV> 0/500/-1/-1/500 503 217 - - sQ-- 2/2/1/0/0 0/1 "GET /c HTTP/1.1"
May  6 10:00:01 edge haproxy[7]: 192.0.2.1:5001 [06/May/2031:10:00:00.250] www~ shop/a 0/0/0/700/900 200 512 - - ---- 1/1/0/0/0 0/0 "GET /a HTTP/1.1""#,
                    arrivals: &[0.0, 257.0, 350.0],
                    durations: &[900.0, 40.0, 0.0],
                    waits: &[0.0, 20.0, 500.0],
                    bytes: &[512.0, 64.0, 217.0],
                    gave_up: &[false, false, true],
                    ..Sample::TWO_JOBS
                },
                Sample {
                    text: "<134>1 2031-05-06T10:00:00.567Z edge haproxy 7 - - 192.0.2.2:5002 [06/May/2031:10:00:00.507] db pool/a 20/1/60 64 -- 2/2/1/1/0 0/1
<134>1 2031-05-06T10:00:01.150Z edge haproxy 7 - - 192.0.2.1:5001 [06/May/2031:10:00:00.250] db pool/a 0/0/900 512 -- 1/1/0/0/0 0/0",
                    waits: &[0.0, 20.0],
                    ..Sample::TWO_JOBS
                },
            ],
        },
        // `option httplog clf`, with the column names of an access log.
        Layout {
            syntax: Syntax::Patterns {
                patterns: &[
                    r#"{client} - - [{time@}] "{method} {path} {_"}" {status#} {bytes#} "{referrer"}" "{agent"}" {port#} {milliseconds#} "{frontend"}" "{backend"}" "{server"}" {TR#} {Tw#} {Tc#} {Tr#} {Ta#} {termination}"#,
                ],
                ignored: NOTICES,
            },
            meaning: Meaning {
                derived: &[
                    SERVICE,
                    Derived {
                        name: "start",
                        prepare: time_with_milliseconds,
                    },
                ],
                ..MEANING
            },
            #[cfg(test)]
            samples: &[Sample {
                text: r#"192.0.2.2 - - [06/May/2031:10:00:00 +0000] "GET /b HTTP/1.1" 200 64 "" "" 5002 507 "www" "shop" "a" 0 20 1 38 60 ---- 2 2 1 1 0 0 1 "" ""
192.0.2.1 - - [06/May/2031:10:00:00 +0000] "GET /a HTTP/1.1" 200 512 "" "" 5001 250 "www" "shop" "a" 0 0 0 700 900 ---- 1 1 0 0 0 0 0 "" """#,
                waits: &[0.0, 20.0],
                ..Sample::TWO_JOBS
            }],
        },
    ],
};

/// The time for which a request held a server's slot: its total, less receiving it and queueing.
/// A timer of -1 was never reached.
fn service(columns: &[String]) -> Derive {
    let timers = Picker::new(columns, ["Ta", "TR", "Tw"]);
    Box::new(move |row, cell| {
        let [total, receiving, wait] = timers.pick(row).map(|it| number(it).unwrap_or(0.0));
        let service = match wait < 0.0 {
            true => 0.0,
            false => total - receiving.max(0.0) - wait,
        };
        let _ = write!(cell, "{}", service as u64);
    })
}

fn time_with_milliseconds(columns: &[String]) -> Derive {
    let fields = Picker::new(columns, ["time", "milliseconds"]);
    Box::new(move |row, cell| {
        let [time, milliseconds] = fields.pick(row);
        let (seconds, zone) = split_at_mark(time, " ").unwrap_or((time, &[]));
        cell.extend(
            [seconds, b".", milliseconds, b" ", zone]
                .into_iter()
                .flatten(),
        );
    })
}

fn notice_early_logging(first: &FirstRows, schema: &mut Schema) {
    if first.cells("Ta").any(|total| total.starts_with(b"+")) {
        schema.warnings.push(
            "With \"option logasap\", the durations and bytes leave out the response's body."
                .to_owned(),
        );
    }
}
