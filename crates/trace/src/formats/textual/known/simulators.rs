//! The traces of network simulators, and the workloads of parallel computers.

use std::collections::HashMap;

#[cfg(test)]
use crate::formats::textual::declaration::Sample;
use crate::formats::textual::declaration::{Declaration, Derive, Derived, Layout, Meaning, Syntax};
use crate::formats::textual::first_rows::{Picker, equals, number};
use crate::formats::textual::keys::Keys;
use crate::formats::textual::line::parser::{
    LineParser, Parsed, is_digits, split_at_mark, split_word, words,
};
use crate::options::{DurationKind, Unit};
use crate::table::row::Row;
use crate::text::bytes::digit_count;

/// Chapin and others, "Benchmarks and Standards for the Evaluation of Parallel Job Schedulers".
pub const SWF: Declaration = Declaration {
    name: "swf",
    label: "Standard Workload Format",
    layouts: &[Layout {
        syntax: Syntax::Patterns {
            patterns: &[
                "{job#} {submit#} {wait#} {run#} {processors#} {cpu_time#} {memory#} \
                 {requested_processors#} {requested_time#} {requested_memory#} \
                 {status=-1,0,1,2,3,4,5} {user#} {group#} {executable#} {queue#} {partition#} \
                 {preceding_job#} {think_time#}",
            ],
            ignored: &[";"],
        },
        meaning: Meaning {
            confirm: |first| {
                first.mostly("job", is_digits)
                    && first
                        .rows
                        .iter()
                        .any(|row| row.cells().any(|it| it == b"-1"))
            },
            derived: &[Derived {
                name: "outcome",
                prepare: outcome,
            }],
            job: "each submitted job",
            time: &["submit"],
            duration: &["run"],
            duration_kind: DurationKind::Service,
            wait: &["wait"],
            units: &[
                ("submit", Unit::S),
                ("wait", Unit::S),
                ("run", Unit::S),
                ("cpu_time", Unit::S),
                ("requested_time", Unit::S),
            ],
            filters: &["outcome!=partial"],
            gave_up: &["outcome=withdrawn"],
            warning: Some(
                "The jobs' widths are ignored: each takes one server, however many processors it \
                 had.",
            ),
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[Sample {
            text: "; Version: 2.2
; MaxProcs: 64
    1    0   5  900  16 -1 -1 16 3600 -1 1 3 1 -1 1 -1 -1 -1
    1    0   5  400  16 -1 -1 16 3600 -1 2 3 1 -1 1 -1 -1 -1
    2   70  30   -1  -1 -1 -1  8  600 -1 5 4 1 -1 1 -1 -1 -1
    3  110   0   40   1 -1 -1  1  600 -1 5 4 1 -1 1 -1 -1 -1",
            arrivals: &[0.0, 70e3, 110e3],
            durations: &[900e3, 0.0, 40e3],
            waits: &[5e3, 30e3, 0.0],
            gave_up: &[false, true, false],
            warning: Some("widths"),
            ..Sample::TWO_ARRIVALS
        }],
    }],
};

/// Statuses 2 to 4 mark parts of a job that has a line of its own, and 5 a cancelled job.
fn outcome(columns: &[String]) -> Derive {
    let fields = Picker::new(columns, ["status", "run"]);
    Box::new(move |row, cell| {
        cell.extend_from_slice(match fields.pick(row) {
            [b"2" | b"3" | b"4", _] => b"partial",
            [b"5", run] if number(run) <= Some(0.0) => b"withdrawn",
            _ => b"ran",
        });
    })
}

const PACKETS: Meaning = Meaning {
    job: "each packet that reaches a link's queue",
    time: &["time"],
    bytes: &["bytes"],
    units: &[("time", Unit::S)],
    ..Meaning::PLAIN
};

pub const NS2: Declaration = Declaration {
    name: "ns-2",
    label: "ns-2 trace",
    layouts: &[
        Layout {
            syntax: Syntax::Patterns {
                patterns: &[
                    "{event=+,-,r,d,h,e} {time#} {from#} {to#} {type} {bytes#} {flags} {flow#} \
                     {source} {destination} {sequence#} {packet#}",
                ],
                ignored: &["v "],
            },
            meaning: Meaning {
                derived: &[Derived {
                    name: "link",
                    prepare: |columns| joined(columns, ["from", "to"]),
                }],
                filters: &["event=+"],
                queue: Some("link"),
                ..PACKETS
            },
            #[cfg(test)]
            samples: &[Sample {
                text: "+ 1.25 3 4 tcp 512 ------- 2 3.0 4.0 0 0
- 1.25 3 4 tcp 512 ------- 2 3.0 4.0 0 0
r 1.26 3 4 tcp 512 ------- 2 3.0 4.0 0 0
+ 1.507 3 4 tcp 64 ---A--- 2 3.0 4.0 1 1
d 1.507 3 4 tcp 64 ---A--- 2 3.0 4.0 1 1",
                durations: &[],
                ..Sample::TWO_JOBS
            }],
        },
        // Its two formats for wireless networks, the older first.
        Layout {
            syntax: Syntax::Patterns {
                patterns: &[
                    "{event=s,r,f,d,D} {time#} _{node#}_ {layer} {reason} {packet#} {type} {bytes#}",
                    "{event=s,r,f,d} -t {time#} -Hs {_} -Hd {_} -Ni {node#} -Nx {_} -Ny {_} -Nz {_} \
                     -Ne {_} -Nl {layer} -Nw {reason} -Ma {_} -Md {_} -Ms {_} -Mt {_} -Is {_} \
                     -Id {_} -It {type} -Il {bytes#}",
                    "{event=s,r,f,d} -t {time#} -Hs {_} -Hd {_} -Ni {node#} -Nx {_} -Ny {_} -Nz {_} \
                     -Ne {_} -Nl {layer} -Nw {reason}",
                ],
                ignored: &["M ", "N "],
            },
            meaning: Meaning {
                job: "each packet that a node's agent sends",
                filters: &["event=s", "layer=AGT"],
                queue: Some("node"),
                ..PACKETS
            },
            #[cfg(test)]
            samples: &[Sample {
                text:
                    "s 1.250000000 _3_ AGT  --- 0 cbr 512 [0 0 0 0] ------- [3:0 4:0 32 0] [0] 0 0
s 1.250000000 _4_ RTR  --- 0 cbr 532 [0 0 0 0] ------- [3:0 4:0 32 0] [0] 0 0
r 1.260000000 _4_ AGT  --- 0 cbr 532 [0 0 0 0] ------- [3:0 4:0 32 0] [0] 0 0
s 1.507000000 _3_ AGT  --- 1 cbr 64 [0 0 0 0] ------- [3:0 4:0 32 0] [1] 0 0",
                durations: &[],
                ..Sample::TWO_JOBS
            }, Sample {
                text: "s -t 1.250000000 -Hs 3 -Hd -2 -Ni 3 -Nx 5.00 -Ny 9.00 -Nz 0.00 -Ne -1.000000 -Nl AGT -Nw --- -Ma 0 -Md 0 -Ms 0 -Mt 0 -Is 3.0 -Id 4.0 -It cbr -Il 512 -If 0 -Ii 0 -Iv 32
s -t 1.251000000 -Hs 3 -Hd -2 -Ni 3 -Nx 5.00 -Ny 9.00 -Nz 0.00 -Ne -1.000000 -Nl MAC -Nw --- -Ma 0 -Md ffffffff -Ms 3 -Mt 806 -P arp
s -t 1.507000000 -Hs 3 -Hd -2 -Ni 3 -Nx 5.00 -Ny 9.00 -Nz 0.00 -Ne -1.000000 -Nl AGT -Nw --- -Ma 0 -Md 0 -Ms 0 -Mt 0 -Is 3.0 -Id 4.0 -It cbr -Il 64 -If 0 -Ii 1 -Iv 32",
                durations: &[],
                ..Sample::TWO_JOBS
            }],
        },
    ],
};

/// Two cells with a dash between.
fn joined(columns: &[String], names: [&str; 2]) -> Derive {
    let ends = Picker::new(columns, names);
    Box::new(move |row, cell| {
        let [one, other] = ends.pick(row);
        cell.extend([one, b"-", other].into_iter().flatten());
    })
}

pub const NS3: Declaration = Declaration {
    name: "ns-3",
    label: "ns-3 trace",
    layouts: &[Layout {
        syntax: Syntax::Patterns {
            patterns: &[
                "{event=+,-,r,d,t} {time#} /NodeList/{node#}/DeviceList/{number#}/{source}{?} {packet*}",
                "{event=+,-,r,d,t} {time#} ns3::{packet*}",
            ],
            ignored: &[],
        },
        meaning: Meaning {
            derived: &[
                Derived {
                    name: "device",
                    prepare: |columns| joined(columns, ["node", "number"]),
                },
                Derived {
                    name: "bytes",
                    prepare: ip_length,
                },
                // A packet that finds the queue full is dropped with no "+" before it.
                Derived {
                    name: "arrives",
                    prepare: |columns| {
                        let fields = Picker::new(columns, ["event", "source"]);
                        Box::new(move |row, cell| match fields.pick(row) {
                            [b"+" | b"t", _] => cell.extend(b"yes"),
                            [b"d", source] if source.ends_with(b"Queue/Drop") => cell.extend(b"yes"),
                            _ => cell.extend(b"no"),
                        })
                    },
                },
            ],
            job: "each packet that reaches a device's queue, or that a radio sends",
            filters: &["arrives=yes"],
            queue: Some("device"),
            refine: |first, schema| {
                if first.filters_on("event").chain(first.filters_on("source")).count() > 0 {
                    schema.filters.retain(|it| *it != equals("arrives", "yes"));
                }
            },
            ..PACKETS
        },
        #[cfg(test)]
        samples: &[Sample {
            text: "+ 1.25 /NodeList/3/DeviceList/0/$ns3::CsmaNetDevice/TxQueue/Enqueue ns3::Ipv4Header (ttl 64 length: 512 192.0.2.1 > 192.0.2.2) ns3::UdpHeader (length: 492 5001 > 9)
- 1.25 /NodeList/3/DeviceList/0/$ns3::CsmaNetDevice/TxQueue/Dequeue ns3::Ipv4Header (ttl 64 length: 512 192.0.2.1 > 192.0.2.2) ns3::UdpHeader (length: 492 5001 > 9)
r 1.26 /NodeList/4/DeviceList/0/$ns3::CsmaNetDevice/MacRx ns3::Ipv4Header (ttl 64 length: 512 192.0.2.1 > 192.0.2.2) ns3::UdpHeader (length: 492 5001 > 9)
d 1.507 /NodeList/3/DeviceList/0/$ns3::CsmaNetDevice/TxQueue/Drop ns3::Ipv4Header (ttl 64 length: 64 192.0.2.1 > 192.0.2.2) ns3::UdpHeader (length: 44 5001 > 9)",
            durations: &[],
            ..Sample::TWO_JOBS
        }],
    }],
};

fn ip_length(columns: &[String]) -> Derive {
    let packet = Picker::new(columns, ["packet"]);
    Box::new(move |row, cell| {
        let header = split_at_mark(packet.pick(row)[0], "Ipv4Header (");
        if let Some((_, rest)) = header.and_then(|(_, rest)| split_at_mark(rest, "length: ")) {
            cell.extend(&rest[..digit_count(rest)]);
        }
    })
}

pub const OMNET: Declaration = Declaration {
    name: "omnet",
    label: "OMNeT++ vectors",
    layouts: &[Layout {
        syntax: Syntax::Lines(|keys| {
            keys.add(&["id", "event", "time", "value", "vector"]);
            Box::new(Vectors::default())
        }),
        meaning: Meaning {
            job: "each value that the vector records",
            bytes: &[],
            queue: Some("vector"),
            refine: |first, schema| {
                let is_bytes = |name: &[u8]| split_at_mark(name, "Bytes").is_some();
                let chosen = first.filters_on("vector").next();
                if chosen.map_or(first.mostly("vector", is_bytes), |it| {
                    is_bytes(it.value.as_bytes())
                }) {
                    schema.size_column = Some("value".to_owned());
                }
            },
            ..PACKETS
        },
        #[cfg(test)]
        samples: &[Sample {
            text: "version 3
run Rush-0-20310506-10:00:00-5
attr network Shop
vector 7 Shop.till packetReceived:vector(packetBytes) ETV
attr unit B
7\t12\t1.25\t512
7\t19\t1.507\t64",
            durations: &[],
            ..Sample::TWO_JOBS
        }],
    }],
};

const MAX_VECTORS: usize = 100_000;

/// The module and name of each vector that has been declared, by its number.
#[derive(Default)]
struct Vectors(HashMap<Vec<u8>, Vec<u8>>);

impl LineParser for Vectors {
    fn parse(&mut self, line: &[u8], _: &mut Keys, row: &mut Row) -> Parsed {
        let (first, rest) = split_word(line);
        if first == b"vector" && self.0.len() < MAX_VECTORS && line.len() < 1024 {
            let (id, rest) = split_word(rest);
            let name = rest
                .strip_suffix(b"TV")
                .map_or(rest, |it| it.strip_suffix(b"E").unwrap_or(it));
            self.0
                .insert(id.to_vec(), words(name).collect::<Vec<_>>().join(&b' '));
        }
        let keywords: [&[u8]; 7] = [
            b"version", b"run", b"attr", b"itervar", b"config", b"param", b"vector",
        ];
        if keywords.contains(&first) {
            return Parsed::Ignored;
        }
        let Some(name) = self.0.get(first) else {
            return Parsed::Unknown;
        };
        let mut fields = words(rest);
        // Event numbers can be turned off.
        let cells = match [(); 3].map(|()| fields.next()) {
            [Some(event), Some(time), Some(value)] => [first, event, time, value, name],
            [Some(time), Some(value), None] => [first, &[], time, value, name],
            _ => return Parsed::Unknown,
        };
        cells.into_iter().for_each(|cell| row.push(cell));
        Parsed::Row
    }
}
