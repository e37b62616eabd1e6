use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::formats::textual::declared;
use crate::formats::textual::delimited::{Delimited, Splitter};
use crate::part::Part;
use crate::table::row::{Row, Rows, SAMPLE_ROWS, Skim};
use crate::testing::seeded;
use crate::window::Window;
use crate::{Cause, Jobs, Limit, ReadNotes, ReadOptions, Separator};

/// A separator, a header, and a row in which each `@` is a digit.
type Layout = (Separator, &'static str, &'static str);

const LAYOUTS: &[Layout] = &[
    (
        Separator::Comma,
        "time,bytes,id",
        "2023-11-16 18:1@:4@.68@@@@,1@@,@",
    ),
    (
        Separator::Comma,
        "bytes,time",
        "@@,2023-11-16T18:15:@@.@@@@@@@@@Z",
    ),
    (
        Separator::Comma,
        "host,time,note,elapsed_ms",
        "a@,\"2023-11-16T1@:15:46+01:00\",\"x,y\",@.@",
    ),
    (
        Separator::Comma,
        "time,bytes",
        "2023-11-16T18:15:@@.@@@Z,1@@",
    ),
    (Separator::Comma, "time_ms,a,b", "17000000@@@@@, \"@\" ,b"),
    (Separator::Semicolon, "time;size_kb", "@@,@@@@;@,@"),
    (
        Separator::Tab,
        "id\ttime\tnote",
        "@\t1700000000.@@@@@@@@@\ta b",
    ),
    (Separator::Pipe, "gap_us | bytes", "@@@.@@@@ | @@"),
    (
        Separator::Blanks,
        "time bytes note",
        "   @.@@@@@@ \t 1@@ a ",
    ),
    (
        Separator::Comma,
        "arrival,service_s,wait_s,outcome,bytes",
        "1@.@@,@@.@,@,HANG,1@@",
    ),
    (
        Separator::Comma,
        "end_time,response_ms,queue_ms",
        "1700000@@@.@,1@@,@@",
    ),
    (
        Separator::Comma,
        "enqueued,started,finished",
        "2023-11-16T18:1@:46Z,2023-11-16T19:2@:00.@Z,2023-11-17T00:@@:00+01:00",
    ),
    (
        Separator::Comma,
        "timeStamp,elapsed,label,responseMessage,threadName,bytes",
        "1700000000@@@,@@@,Home,OK,T@,1@@\n1700000000@@@,@,Home-@,OK,T@,1@",
    ),
    (
        Separator::Comma,
        "time,status,client",
        "1@@.@@,20@,192.0.2.@:1@",
    ),
    (Separator::Blanks, "start end", "1@.@@ 2@.@"),
    (Separator::None, "gap", "   @.@@@@@@@e-0@"),
];
const INSERTIONS: &[&str] = &[
    "",
    "\"",
    "\"\"",
    "\\",
    ",",
    ";",
    "\t",
    "|",
    " ",
    "\r",
    "\n",
    "\r\n",
    "\0",
    "\u{a0}",
    "#",
    ".",
    "-",
    "0",
    "99999999999",
    "e+99",
    " ms",
    " (ms)",
    " PM",
    "Z",
    "\nTotal",
    "\n\"sum\"",
    "\n//",
];

/// Counts the rows that are not skimmed.
struct Source<R> {
    rows: R,
    skims: bool,
    split: usize,
}

impl<R: Rows> Rows for Source<R> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        self.split += 1;
        self.rows.next(row)
    }

    fn skim(&mut self, skim: &mut Skim) -> Result<(), Limit> {
        if self.skims {
            self.rows.skim(skim)
        } else {
            Ok(())
        }
    }
}

#[derive(Debug, PartialEq)]
struct Outcome {
    result: Result<(), String>,
    jobs: Jobs,
    filtered_out: u64,
    lags: Option<Vec<i64>>,
    extremes: Option<[String; 2]>,
    notes: ReadNotes,
}

/// Also gives the number of rows that were not skimmed.
fn read(text: &[u8], separator: Separator, skims: bool) -> (Outcome, usize) {
    let (mut window, mut part) = (Window::new(text), Part::default());
    let splitter = Splitter {
        separator,
        joins_dates: false,
    };
    let rows = Delimited::new(&mut window, splitter);
    let mut source = Source {
        rows,
        skims,
        split: 0,
    };
    let has_clients = text.starts_with(b"time,status,client");
    let options = ReadOptions {
        client: has_clients.then(|| "client".to_owned()),
        filters: Vec::from_iter("status!=205".parse().ok().filter(|_| has_clients)),
        ..ReadOptions::default()
    };
    let result = declared::read(&mut source, None, 0, &options, &mut part);
    let outcome = Outcome {
        result: (result.and_then(|()| part.close())).map_err(|cause| cause.to_string()),
        jobs: part.jobs,
        filtered_out: part.filtered_out,
        lags: part.lags,
        extremes: (part.extremes).map(|ends| ends.map(|end| end.place.to_string())),
        notes: part.notes,
    };
    (outcome, source.split)
}

/// Enough rows for the sample, and as many again.
fn table(&(_, header, row): &Layout, line_end: &str) -> Vec<u8> {
    let rows = format!("{row}{line_end}").repeat(2 * SAMPLE_ROWS);
    let mut text = format!("{header}{line_end}{rows}").into_bytes();
    for (count, byte) in text.iter_mut().filter(|byte| **byte == b'@').enumerate() {
        *byte = b'0' + (count * count % 1009 % 6) as u8;
    }
    text
}

#[test]
fn plain_rows_are_skimmed() {
    for layout in LAYOUTS {
        for line_end in ["\n", "\r\n", "\r"] {
            let (outcome, split) = read(&table(layout, line_end), layout.0, true);
            assert!(
                outcome.jobs.times.len() + outcome.filtered_out as usize >= 2 * SAMPLE_ROWS,
                "{layout:?}"
            );
            assert!(split < SAMPLE_ROWS + 20, "{split} rows of {layout:?}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn skimming_changes_nothing(
        layout in select(LAYOUTS),
        line_end in select(&["\n", "\r\n", "\r"][..]),
        edits in vec((any::<Index>(), 0..3_usize, select(INSERTIONS)), 0..400),
    ) {
        let mut text = table(&layout, line_end);
        let sampled = text.len() / 2;
        for (place, removed, insertion) in edits {
            let start = sampled + place.index(text.len() - sampled);
            text.splice(start..text.len().min(start + removed), insertion.bytes());
        }
        prop_assert_eq!(read(&text, layout.0, true).0, read(&text, layout.0, false).0);
    }
}
