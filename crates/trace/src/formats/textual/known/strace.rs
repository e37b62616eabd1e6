//! What strace prints, with any of its timestamp options.

#[cfg(test)]
use crate::formats::textual::declaration::Sample;
use crate::formats::textual::declaration::{Declaration, Layout, Meaning, Syntax};
use crate::formats::textual::keys::Keys;
use crate::formats::textual::line::parser::{LineParser, Parsed, decimals, is_digits, split_word};
use crate::options::{DecimalMark, Unit};
use crate::table::row::Row;
use crate::text::instant::SECOND;
use crate::text::number::Number;

const PID: usize = 1;
const CALL: usize = 2;
const RESULT: usize = 3;
const DURATION: usize = 4;
/// Calls that wait for their second half.
const MAX_UNFINISHED: usize = 1024;
/// Seconds below which a time is the gap from the line before, as `-r` prints.
const LONGEST_GAP: i64 = 100_000_000;

pub const STRACE: Declaration = Declaration {
    name: "strace",
    label: "strace output",
    layouts: &[
        Layout {
            syntax: Syntax::Lines(|keys| {
                keys.add(&["time", "pid", "call", "result", "duration"]);
                Box::new(Calls::default())
            }),
            meaning: Meaning {
                job: "each system call",
                time: &["time"],
                duration: &["duration"],
                units: &[("time", Unit::S), ("duration", Unit::S)],
                ..Meaning::PLAIN
            },
            #[cfg(test)]
            samples: &[
                Sample::two_jobs(
                    r#"[pid    41] 10:00:00.250000 read(3,  <unfinished ...>
[pid    42] 10:00:00.507000 write(4, "a = b", 5) = 5 <0.040000>
[pid    42] 10:00:00.600000 +++ exited with 0 +++
10:00:01.150000 <... read resumed>"ok", 512) = 2 <0.900000>"#,
                )
                .without_bytes(),
                Sample {
                    text: "41       0.000000 accept(3, NULL, NULL) = 4
41       0.200000 --- SIGALRM {si_signo=SIGALRM} ---
41       0.057000 accept(3, NULL, NULL) = -1 EAGAIN (Resource temporarily unavailable)",
                    ..Sample::TWO_ARRIVALS
                },
            ],
        },
        Layout {
            syntax: Syntax::Columns(&["seconds", "usecs/call", "calls"]),
            meaning: Meaning {
                refusal: Some("strace's summary, which has no times; use -ttt -T in place of -c"),
                ..Meaning::PLAIN
            },
            #[cfg(test)]
            samples: &[Sample {
                text: "% time     seconds  usecs/call     calls    errors syscall
------ ----------- ----------- --------- --------- ----------------
 75.00    0.000300          30        10           read
 25.00    0.000100          20         5           write",
                ..Sample::TWO_ARRIVALS
            }],
        },
    ],
};

#[derive(Default)]
struct Calls {
    /// The sum of the gaps so far, in nanoseconds.
    elapsed: i64,
    unfinished: Vec<Row>,
}

impl LineParser for Calls {
    fn parse(&mut self, line: &[u8], _: &mut Keys, row: &mut Row) -> Parsed {
        if line.starts_with(b"strace: ") || line.trim_ascii() == b"<unfinished ...>" {
            return Parsed::Ignored;
        }
        let (pid, rest) = match split_word(line.strip_prefix(b"[pid").unwrap_or(line)) {
            ([pid @ .., b']'], rest) | (pid, rest) if is_digits(pid) => (pid, rest),
            _ => (&[][..], line),
        };
        let (time, rest) = split_word(rest);
        if self.push_time(time, row).is_none() {
            return Parsed::Unknown;
        }
        if rest.starts_with(b"+++") || rest.starts_with(b"---") {
            return Parsed::Ignored;
        }
        if let Some(resumed) = rest.strip_prefix(b"<... ") {
            // The last process that is left has no number before its lines.
            let call = split_word(resumed).0;
            let Some(index) = self.unfinished.iter().position(|start| {
                start.cell(CALL) == call && (pid.is_empty() || start.cell(PID) == pid)
            }) else {
                return Parsed::Ignored;
            };
            *row = self.unfinished.swap_remove(index);
            return finish(rest, row).into();
        }
        let is_letter = |byte: &&u8| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_');
        let (call, arguments) = rest.split_at(rest.iter().take_while(is_letter).count());
        if call.is_empty() || !arguments.starts_with(b"(") {
            return Parsed::Unknown;
        }
        row.push(pid);
        row.push(call);
        // Its notice of a new process may cut into the line.
        if !arguments.ends_with(b" ...>") && !arguments.ends_with(b" attached") {
            return finish(arguments, row).into();
        }
        if self.unfinished.len() == MAX_UNFINISHED || line.len() - arguments.len() > 256 {
            return Parsed::Row;
        }
        self.unfinished.push(row.clone());
        Parsed::Ignored
    }

    fn flush(&mut self, row: &mut Row) -> bool {
        self.unfinished.pop().map(|start| *row = start).is_some()
    }
}

impl Calls {
    fn push_time(&mut self, time: &[u8], row: &mut Row) -> Option<()> {
        if let [_, _, b':', _, _, b':', _, _, ..] = time {
            row.push(time);
            return Some(());
        }
        decimals(time)?;
        let nanoseconds = Number::parse(time, DecimalMark::Point)?.nanoseconds(Unit::S)?;
        if nanoseconds >= LONGEST_GAP * SECOND {
            row.push(time);
        } else {
            self.elapsed = self.elapsed.saturating_add(nanoseconds);
            row.push(format!("{}.{:09}", self.elapsed / SECOND, self.elapsed % SECOND).as_bytes());
        }
        Some(())
    }
}

/// Adds the result that the text ends in, and the duration that `-T` prints after it.
fn finish(text: &[u8], row: &mut Row) -> Option<()> {
    let result = &text[memchr::memmem::rfind(text, b" = ")? + 3..];
    row.set(RESULT, split_word(result).0);
    let last = result.trim_ascii_end().strip_suffix(b">");
    let duration = last.and_then(|last| last.rsplit(|&byte| byte == b'<').next());
    row.set(
        DURATION,
        duration
            .filter(|it| decimals(it).is_some())
            .unwrap_or_default(),
    );
    Some(())
}
