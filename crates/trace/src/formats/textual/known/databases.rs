//! The slow-statement logs of PostgreSQL, MySQL and MariaDB.

#[cfg(test)]
use crate::formats::textual::declaration::Sample;
use crate::formats::textual::declaration::{Declaration, Derived, Layout, Meaning, Syntax};
use crate::formats::textual::first_rows::{FirstRows, Picker, equals};
use crate::formats::textual::keys::Keys;
use crate::formats::textual::line::parser::{LineParser, Parsed, split_at_mark, split_word, words};
use crate::formats::textual::log::find_stamp;
use crate::options::{Moment, Unit};
use crate::table::row::Row;

const ONLY_SLOW: &str = "A slow log holds only the statements that took longer than its \
                         threshold. Unless that is 0, the real load is higher.";

const POSTGRES_MEANING: Meaning = Meaning {
    confirm: |first| {
        first
            .cells("message")
            .any(|message| timing(message).is_some())
    },
    derived: &[
        Derived {
            name: "duration",
            prepare: |columns| {
                let message = Picker::new(columns, ["message"]);
                Box::new(move |row, cell| {
                    cell.extend(timing(message.pick(row)[0]).unwrap_or_default().0);
                })
            },
        },
        Derived {
            name: "step",
            prepare: |columns| {
                let message = Picker::new(columns, ["message"]);
                Box::new(move |row, cell| {
                    cell.extend(timing(message.pick(row)[0]).unwrap_or_default().1);
                })
            },
        },
    ],
    job: "each statement with a duration, without its parse and bind steps",
    time: &["timestamp", "time"],
    time_marks: Moment::End,
    duration: &["duration"],
    units: &[("duration", Unit::Ms)],
    warning: Some(ONLY_SLOW),
    // auto_explain's plans repeat the statements, if those are logged too.
    refine: |first, schema| {
        let has_statements = first.has("step", "statement") || !first.has("step", "plan");
        let step = if has_statements { "statement" } else { "plan" };
        schema.filters.push(equals("step", step));
    },
    ..Meaning::PLAIN
};

pub const POSTGRES: Declaration = Declaration {
    name: "postgres",
    label: "PostgreSQL log",
    layouts: &[
        Layout {
            syntax: Syntax::Lines(|keys| {
                keys.add(&["time", "level", "message", "prefix"]);
                Box::new(postgres_line)
            }),
            meaning: POSTGRES_MEANING,
            #[cfg(test)]
            samples: &[Sample {
                text: "2031-05-06 10:00:00.100 CEST [61] LOG:  checkpoint starting: time
2031-05-06 10:00:00.506 CEST [72] shop@orders LOG:  duration: 0.210 ms  bind S_1: SELECT $1
2031-05-06 10:00:00.547 CEST [72] shop@orders LOG:  duration: 40.000 ms  execute S_1: SELECT $1
2031-05-06 10:00:00.547 CEST [72] shop@orders DETAIL:  parameters: $1 = '4'
2031-05-06 10:00:01.150 CEST [71] shop@orders LOG:  duration: 900.000 ms  statement: DELETE FROM carts
\tWHERE seen < '2031-01-01 00:00:00'",
                warning: Some("threshold"),
                ..Sample::TWO_JOBS.without_bytes()
            }],
        },
        Layout {
            syntax: Syntax::Columns(&["error_severity", "message"]),
            meaning: Meaning {
                time: &["timestamp", "log_time"],
                ..POSTGRES_MEANING
            },
            #[cfg(test)]
            samples: &[Sample::two_jobs(
                r#"{"timestamp":"2031-05-06 10:00:00.547 UTC","session_start":"2031-05-06 08:00:00 UTC","error_severity":"LOG","message":"duration: 40.000 ms"}
{"timestamp":"2031-05-06 10:00:00.700 UTC","session_start":"2031-05-06 08:00:00 UTC","error_severity":"ERROR","message":"division by zero"}
{"timestamp":"2031-05-06 10:00:01.150 UTC","session_start":"2031-05-06 09:00:00 UTC","error_severity":"LOG","message":"duration: 900.000 ms"}"#,
            )
            .without_bytes()],
        },
        Layout {
            syntax: Syntax::Csv(&[
                "time",
                "user_name",
                "database_name",
                "process_id",
                "connection_from",
                "session_id",
                "session_line_num",
                "command_tag",
                "session_start_time",
                "virtual_transaction_id",
                "transaction_id",
                "error_severity",
                "sql_state_code",
                "message",
            ]),
            meaning: POSTGRES_MEANING,
            #[cfg(test)]
            samples: &[Sample::two_jobs(
                r#"2031-05-06 10:00:00.547 UTC,"shop","orders",72,"[local]",1a.48,1,"SELECT",2031-05-06 08:00:00 UTC,3/0,0,LOG,00000,"duration: 40.000 ms  statement: SELECT 1,
2",,,,,,,,,"psql"
2031-05-06 10:00:01.150 UTC,"shop","orders",71,"[local]",1a.47,1,"SELECT",2031-05-06 09:00:00 UTC,4/0,0,LOG,00000,"duration: 900.000 ms  statement: SELECT 3",,,,,,,,,"psql""#,
            )
            .without_bytes()],
        },
    ],
};

/// The prefix is the site's own, and ends at the severity, which a colon and two blanks follow.
fn postgres_line(line: &[u8], _: &mut Keys, row: &mut Row) -> Parsed {
    if line[0].is_ascii_whitespace() {
        return Parsed::Ignored;
    }
    let mut ends = memchr::memmem::find_iter(line, b":  ").take(4);
    let severity = ends.find_map(|end| {
        let letters = line[..end]
            .iter()
            .rev()
            .take_while(|it| it.is_ascii_uppercase());
        Some(end - letters.count()..end).filter(|severity| severity.len() >= 3)
    });
    let Some(severity) = severity else {
        return Parsed::Unknown;
    };
    let (prefix, message) = (&line[..severity.start], &line[severity.end + 3..]);
    row.push(find_stamp(prefix).map_or(&[], |stamp| &prefix[stamp]));
    for cell in [&line[severity], message, prefix] {
        row.push(cell);
    }
    Parsed::Row
}

/// The milliseconds in a message, and the step that they are for.
fn timing(message: &[u8]) -> Option<(&[u8], &[u8])> {
    // With verbose errors, a state code comes first.
    let message = message.strip_prefix(b"00000: ").unwrap_or(message);
    let (milliseconds, rest) = split_word(message.strip_prefix(b"duration: ")?);
    let step = split_word(rest.strip_prefix(b"ms")?).0;
    Some(match step {
        b"parse" | b"bind" => (milliseconds, step),
        b"plan:" => (milliseconds, b"plan"),
        _ => (milliseconds, b"statement"),
    })
}

pub const MYSQL: Declaration = Declaration {
    name: "mysql",
    label: "MySQL slow log",
    layouts: &[Layout {
        syntax: Syntax::Lines(|keys| {
            keys.add(&["time", "user", "statement", "Query_time"]);
            Box::new(SlowLog::default())
        }),
        meaning: Meaning {
            job: "each statement",
            time: &["time"],
            time_marks: Moment::End,
            duration: &["Query_time"],
            bytes: &["Bytes_sent"],
            units: &[("Query_time", Unit::S), ("Lock_time", Unit::S)],
            warning: Some(ONLY_SLOW),
            refine: |first, schema| {
                if is_mariadb(first) {
                    schema.time_marks = Some(Moment::Arrival);
                }
            },
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[
            Sample::two_jobs(
                "mysqld, Version: 8.4.0. started with:
Time                 Id Command    Argument
# Time: 2031-05-06T10:00:00.547000Z
# User@Host: shop[shop] @ localhost []  Id:     9
# Query_time: 0.040000  Lock_time: 0.000002 Rows_sent: 1  Rows_examined: 1
use orders;
SET timestamp=1935828000;
SELECT '2020-01-01 00:00:00'
  FROM carts;
# Time: 2031-05-06T10:00:01.150000Z
# User@Host: shop[shop] @ localhost []  Id:     8
# Query_time: 0.900000  Lock_time: 0.000002 Rows_sent: 0  Rows_examined: 0
SET timestamp=1935828000;
# administrator command: Quit;",
            )
            .without_bytes(),
            Sample {
                text: "# Time: 310506  9:00:00
# User@Host: [shop] @ localhost []
# Thread_id: 8  Schema:   QC_hit: No
# Query_time: 0.900000  Lock_time: 0.000000  Rows_sent: 1  Rows_examined: 0
# Rows_affected: 0  Bytes_sent: 512
SET timestamp=1935824400;
SELECT 1;
# Time: 310506  9:00:02
# User@Host: [shop] @ localhost []
# Thread_id: 9  Schema: orders  QC_hit: No
# Query_time: 0.040000  Lock_time: 0.000000  Rows_sent: 1  Rows_examined: 0
# Rows_affected: 0  Bytes_sent: 64
SELECT 2;",
                arrivals: &[0.0, 2000.0],
                ..Sample::TWO_JOBS
            },
        ],
    }],
};

/// MariaDB stamps a statement's start, where MySQL stamps its end.
fn is_mariadb(first: &FirstRows) -> bool {
    first.has_values("QC_hit") && !first.cells("time").any(|time| time.contains(&b'.'))
}

/// An entry is some comment lines and then the statement.
#[derive(Default)]
struct SlowLog {
    /// Is written only when it changes.
    time: Vec<u8>,
    /// The fields of the entry that is being read.
    entry: Row,
}

const USER: usize = 1;
const STATEMENT: usize = 2;
const QUERY_TIME: usize = 3;

impl LineParser for SlowLog {
    fn parse(&mut self, line: &[u8], keys: &mut Keys, row: &mut Row) -> Parsed {
        let line = line.trim_ascii();
        let is_open = !self.entry.cell(QUERY_TIME).is_empty();
        if let Some(time) = line.strip_prefix(b"# Time:") {
            self.set_time(time.trim_ascii());
        } else if let Some(user) = line.strip_prefix(b"# User@Host:") {
            self.entry.start(0);
            self.entry
                .set(USER, split_at_mark(user, "[").map_or(user, |it| it.0));
        } else if line.starts_with(b"# ") && !line.starts_with(b"# administrator command") {
            let pairs = words(line).zip(words(line).skip(1));
            for (key, value) in pairs.filter(|(_, value)| !value.ends_with(b":")) {
                let is_entry = is_open || self.entry.len() > USER || key == b"Query_time:";
                if let Some(key) = key.strip_suffix(b":").filter(|_| is_entry) {
                    // A key that repeats must not make the entry grow without end.
                    let index = keys.index(key).filter(|&it| self.entry.cell(it).is_empty());
                    index.inspect(|&index| self.entry.set(index, &value[..value.len().min(256)]));
                }
            }
        } else if is_open && !is_preamble(line) {
            let number = row.line;
            std::mem::swap(row, &mut self.entry);
            self.entry.start(0);
            row.line = number;
            row.set(0, &self.time);
            row.set(STATEMENT, line);
            return Parsed::Row;
        }
        Parsed::Ignored
    }
}

impl SlowLog {
    /// Writes the older form, `310506  9:00:00`, as `2031-05-06 9:00:00`.
    fn set_time(&mut self, time: &[u8]) {
        self.time = match split_word(time) {
            (date, rest) if date.len() == 6 => [
                b"20",
                &date[..2],
                b"-",
                &date[2..4],
                b"-",
                &date[4..],
                b" ",
                rest,
            ]
            .concat(),
            _ => time.to_vec(),
        };
    }
}

/// What the server writes between an entry's comments and its statement.
fn is_preamble(line: &[u8]) -> bool {
    line == b"#"
        || line.starts_with(b"use ")
        || (line.starts_with(b"SET ") && split_at_mark(line, "timestamp=").is_some())
}
