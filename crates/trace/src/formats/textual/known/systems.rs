//! Traces of disks and of the kernel.

#[cfg(test)]
use crate::formats::textual::declaration::Sample;
use crate::formats::textual::declaration::{Declaration, Derived, Layout, Meaning, Syntax};
use crate::formats::textual::first_rows::{Picker, number};
use crate::formats::textual::keys::Keys;
use crate::formats::textual::line::parser::{Parsed, decimals, is_digits, split_word, words};
use crate::options::{Moment, Unit};
use crate::table::row::Row;

const SECTOR_BYTES: u64 = 512;

pub const BLKPARSE: Declaration = Declaration {
    name: "blkparse",
    label: "blkparse output",
    layouts: &[Layout {
        syntax: Syntax::Patterns {
            patterns: &[
                "{device} {cpu#} {sequence#} {time#} {pid#} {action} {kind} {sector#} + {sectors#}",
                "{device} {cpu#} {sequence#} {time#} {pid#} {action}{?} {kind}",
            ],
            // The summary at the end.
            ignored: &[
                "CPU",
                "Total",
                "Read",
                "IO ",
                "PC ",
                "Throughput",
                "Events",
                "Skips",
                "Input file",
            ],
        },
        meaning: Meaning {
            confirm: |first| {
                first.mostly("device", |cell| cell.contains(&b','))
                    && first.mostly("time", |cell| decimals(cell) == Some(9))
            },
            derived: &[Derived {
                name: "bytes",
                prepare: |columns| {
                    let sectors = Picker::new(columns, ["sectors"]);
                    Box::new(move |row, cell| {
                        let sectors = number(sectors.pick(row)[0]).unwrap_or(0.0) as u64;
                        cell.extend(sectors.saturating_mul(SECTOR_BYTES).to_string().bytes());
                    })
                },
            }],
            job: "each request that is queued",
            time: &["time"],
            bytes: &["bytes"],
            units: &[("time", Unit::S)],
            filters: &["action=Q"],
            queue: Some("device"),
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[Sample {
            text: "259,0    2        1     0.250000000   412  Q  WS 7000 + 1 [db]
259,0    2        2     0.250003000   412  P   N [db]
259,0    2        3     0.250900000     0  C  WS 7000 + 1 [0]
259,0    0        1     0.507000000   412  Q   R 9000 + 16 [db]
CPU0 (nvme0n1):
 Reads Queued:           1,        8KiB\t Writes Queued:           0,        0KiB",
            bytes: &[512.0, 8192.0],
            ..Sample::TWO_ARRIVALS
        }],
    }],
};

pub const FIO: Declaration = Declaration {
    name: "fio",
    label: "fio log",
    layouts: &[
        // write_lat_log.
        Layout {
            syntax: Syntax::Patterns {
                patterns: &["{time#}, {latency#}, {direction=0,1,2}, {bytes#}, {_}"],
                ignored: &[],
            },
            meaning: Meaning {
                confirm: |first| {
                    let is_block = |cell: &[u8]| {
                        number(cell).is_some_and(|it| it > 0.0 && it % SECTOR_BYTES as f64 == 0.0)
                    };
                    first.mostly("bytes", is_block)
                        && ["time", "latency"]
                            .iter()
                            .all(|it| first.mostly(it, is_digits))
                },
                time: &["time"],
                time_marks: Moment::End,
                duration: &["latency"],
                bytes: &["bytes"],
                units: &[("time", Unit::Ms), ("latency", Unit::Ns)],
                warning: Some(
                    "This was assumed to be fio's log of latencies. Its logs of bandwidth and \
                     IOPS look the same, and hold no durations.",
                ),
                ..Meaning::PLAIN
            },
            #[cfg(test)]
            samples: &[Sample {
                text: "547, 40000000, 1, 8192, 0\n1150, 900000000, 0, 512, 0",
                bytes: &[512.0, 8192.0],
                tolerance: 1.0,
                warning: Some("latencies"),
                ..Sample::TWO_JOBS
            }],
        },
        // write_iolog, version 3.
        Layout {
            syntax: Syntax::Patterns {
                patterns: &[
                    "{time#} {file} {action=read,write,trim,sync,datasync} {offset#} {bytes#}",
                    "{time#} {file} {action=add,open,close}",
                ],
                ignored: &["fio version 3 iolog"],
            },
            meaning: Meaning {
                confirm: |first| first.has("action", "add") && first.has("action", "open"),
                time: &["time"],
                bytes: &["bytes"],
                units: &[("time", Unit::Us)],
                filters: &["action!=add", "action!=open", "action!=close"],
                ..Meaning::PLAIN
            },
            #[cfg(test)]
            samples: &[Sample {
                text: "fio version 3 iolog\n12 data.0 add\n90 data.0 open\n250000 data.0 read 0 512
507000 data.0 write 4096 64\n600000 data.0 close",
                durations: &[],
                ..Sample::TWO_JOBS
            }],
        },
    ],
};

const MSR_COLUMNS: &[&str] = &[
    "Timestamp",
    "Hostname",
    "DiskNumber",
    "Type",
    "Offset",
    "Size",
    "ResponseTime",
];

const MSR_MEANING: Meaning = Meaning {
    confirm: |first| {
        first.rows.iter().all(|row| is_digits(row.cell(0)))
            && first.mostly("Timestamp", |cell| cell.len() == 18)
            && first.mostly("Type", |cell| matches!(cell, b"Read" | b"Write"))
    },
    time: &["Timestamp"],
    duration: &["ResponseTime"],
    bytes: &["Size"],
    units: &[("ResponseTime", Unit::Ticks)],
    ..Meaning::PLAIN
};

/// The block traces of Narayanan, Donnelly and Rowstron, "Write Off-Loading".
pub const MSR: Declaration = Declaration {
    name: "msr-block",
    label: "MSR Cambridge block trace",
    layouts: &[
        Layout {
            syntax: Syntax::Csv(MSR_COLUMNS),
            meaning: MSR_MEANING,
            #[cfg(test)]
            samples: &[
                Sample::two_jobs(
                    "135000000002500000,mail,1,Write,8192,512,9000000
135000000005070000,mail,1,Read,4096,64,400000",
                ),
                Sample::two_jobs(
                    "135000000002500000;mail;1;Write;8192;512;9000000
135000000005070000;mail;1;Read;4096;64;400000",
                ),
            ],
        },
        // Copies often have a header added.
        Layout {
            syntax: Syntax::Columns(MSR_COLUMNS),
            meaning: MSR_MEANING,
            #[cfg(test)]
            samples: &[Sample {
                text: "timestamp,hostname,disk_number,type,offset,size,response_time
135000000002500000,mail,1,Write,8192,512,9000
135000000005070000,mail,1,Read,4096,64,400",
                durations: &[0.9, 0.04],
                ..Sample::TWO_JOBS
            }],
        },
    ],
};

pub const PERF: Declaration = Declaration {
    name: "perf-script",
    label: "perf script or ftrace output",
    layouts: &[Layout {
        syntax: Syntax::Lines(|keys| {
            keys.add(&["command", "pid", "cpu", "time", "event", "details"]);
            Box::new(perf_line)
        }),
        meaning: Meaning {
            job: "each event",
            time: &["time"],
            units: &[("time", Unit::S)],
            queue: Some("event"),
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[
            Sample {
                text: "     Shop Worker  41/43 [002]   88.250000:     250000 cpu-clock:pppH: 
\t    7f00aa01 till_open+0x11 (/opt/shop)
\t    7f00aa90 main+0x2 (/opt/shop)
\t    7f00ab00 start+0x8 (/opt/shop)

     Shop Worker  41/44 [000]   88.507000:     250000 cpu-clock:pppH: ",
                ..Sample::TWO_ARRIVALS
            },
            Sample {
                text: "# tracer: nop
  shop-41  [002] d..1.  88.250000: block_rq_issue: 8,0 R 4096
  shop-41  (   40) [000] d..1.  88.507000: block_rq_issue: 8,0 W 4096",
                ..Sample::TWO_ARRIVALS
            },
        ],
    }],
};

/// A command whose name may have blanks, its process and processor, a time that ends in a colon,
/// perhaps a sampling period, and the event.
fn perf_line(line: &[u8], _: &mut Keys, row: &mut Row) -> Parsed {
    if line.starts_with(b"\t") || line.starts_with(b"#") {
        return Parsed::Ignored;
    }
    let (mut rest, mut pid, mut cpu) = (line, &[][..], &[][..]);
    for _ in 0..8 {
        let word;
        (word, rest) = split_word(rest);
        match word {
            [time @ .., b':'] if decimals(time) >= Some(6) && !pid.is_empty() => {
                let (period, after) = split_word(rest);
                let (event, details) = split_word(if is_digits(period) { after } else { rest });
                let Some((event, command)) = event.strip_suffix(b":").zip(words(line).next())
                else {
                    break;
                };
                for cell in [command, pid, cpu, time, event, details] {
                    row.push(cell);
                }
                return Parsed::Row;
            }
            [b'[', number @ .., b']'] if is_digits(number) => cpu = number,
            // As in 41, 41/43 and shop-41.
            _ => {
                let last = word.rsplit(|byte| matches!(byte, b'/' | b'-')).next();
                pid = last.filter(|last| is_digits(last)).unwrap_or(pid);
            }
        }
    }
    Parsed::Unknown
}
