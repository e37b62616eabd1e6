//! JMeter's results.

use std::collections::HashMap;
use std::hash::BuildHasherDefault;

#[cfg(test)]
use crate::formats::textual::declaration::Sample;
use crate::formats::textual::declaration::{
    Declaration, Layout, Meaning, RowKinds, Syntax, decision,
};
use crate::formats::textual::first_rows::{FirstRows, equals, number};
use crate::formats::textual::jmeter_xml::TRANSACTION;
use crate::options::{Comparison, Unit};
use crate::quick_hash::QuickHash;
use crate::table::row::RowKind;
use crate::table::schema::Schema;

/// Past this many threads, the requests of those seen so far are forgotten.
const MAX_THREADS: usize = 100_000;
const MAX_NAME_BYTES: usize = 1024;

const MEANING: Meaning = Meaning {
    // Another table with these names may be in another unit.
    confirm: |first| {
        first.columns.iter().any(|name| name == "timeStamp") || first.has_values("threadName")
    },
    kinds: Some(RowKinds {
        name: "sampleKind",
        reads: [
            "timeStamp",
            "elapsed",
            "label",
            "threadName",
            "responseMessage",
        ],
        prepare: sample_kind,
    }),
    job: "each request, without sub-results and transactions",
    time: &["timeStamp"],
    duration: &["elapsed"],
    bytes: &["bytes"],
    units: &[
        ("elapsed", Unit::Ms),
        ("Latency", Unit::Ms),
        ("IdleTime", Unit::Ms),
        ("Connect", Unit::Ms),
    ],
    refine: choose_samples,
    ..Meaning::PLAIN
};

pub const CSV: Declaration = Declaration {
    name: "jmeter",
    label: "JMeter CSV",
    layouts: &[Layout {
        syntax: Syntax::Columns(&["timeStamp", "elapsed", "label"]),
        meaning: MEANING,
        #[cfg(test)]
        samples: &[
            Sample::two_jobs(
                r#"timeStamp,elapsed,label,responseMessage,threadName,bytes,Latency
1900000000507,40,Step-2,OK,Users 1-2,64,5
1900000000250,900,Step,OK,Users 1-1,512,5
1900000000250,300,Step-0,Found,Users 1-1,112,5
1900000000507,40,Visit,"Number of samples in transaction : 1, number of failing samples : 0",Users 1-2,64,0
1900000000550,600,Step-1,OK,Users 1-1,400,5"#,
            ),
            // A request is not a sub-result for its name alone.
            Sample {
                text: "timeStamp,elapsed,label,threadName\n1900000000250,900,Step,A\n1900000001150,40,Step-1,A",
                arrivals: &[0.0, 900.0],
                ..Sample::TWO_JOBS.without_bytes()
            },
            Sample::two_jobs(
                r#"timeStamp,elapsed,label,responseMessage,bytes
1900000000507,40,Visit,"Number of samples in transaction : 2, number of failing samples : 0",64
1900000000250,900,Visit,"Number of samples in transaction : 2, number of failing samples : 0",512"#,
            ),
        ],
    }],
};

pub const XML: Declaration = Declaration {
    name: "jmeter-xml",
    label: "JMeter XML",
    layouts: &[Layout {
        syntax: Syntax::JmeterXml,
        meaning: MEANING,
        #[cfg(test)]
        samples: &[Sample::two_jobs(
            r#"<testResults version="1.2">
<sample t="940" ts="1900000000250" lb="Visit" by="576" rm="Number of samples in transaction : 2, number of failing samples : 0">
  <assertionResult><name>ok</name></assertionResult>
  <httpSample t="900" ts="1900000000250" lb="A" by="512"><httpSample t="9" ts="1900000000300" lb="moved" by="1"/></httpSample>
</sample>
<httpSample t="40" ts="1900000000507" lb="B" by="64"/>
</testResults>"#,
        )],
    }],
};

/// The cells of a thread's latest request. Its numbers are seldom needed, and parsed only then.
#[derive(Default)]
struct Request {
    label: Vec<u8>,
    stamp: Vec<u8>,
    elapsed: Vec<u8>,
}

impl Request {
    /// A sub-result is a redirect or an embedded resource. It is written after its request, starts
    /// within it, and is named after it (`Home-0`) or by its URL.
    fn has_sub_result(&self, label: &[u8], stamp: &[u8], is_threaded: bool) -> bool {
        let is_numbered = label.len() > self.label.len() && {
            let (name, suffix) = label.split_at(self.label.len());
            let is_part = |byte: &u8| *byte == b'-' || byte.is_ascii_digit();
            matches!(suffix, [b'-', _, ..]) && suffix.iter().all(is_part) && name == self.label
        };
        let is_url = is_threaded && label.starts_with(b"http");
        if self.label.is_empty() || !(is_numbered || is_url) {
            return false;
        }
        let start = number(&self.stamp).unwrap_or(0.0);
        let end = start + number(&self.elapsed).unwrap_or(f64::INFINITY);
        match number(stamp) {
            Some(time) if is_numbered => time < end || time == start,
            Some(time) => (start..end).contains(&time),
            None => is_numbered,
        }
    }
}

fn sample_kind() -> RowKind {
    let mut latest: HashMap<Vec<u8>, Request, BuildHasherDefault<QuickHash>> = HashMap::default();
    Box::new(move |[stamp, elapsed, label, thread, message]| {
        if message.starts_with(TRANSACTION) {
            return b"transaction";
        }
        let (label, thread) = (shortened(label), shortened(thread));
        let request = match latest.get_mut(thread) {
            Some(request) => request,
            None => {
                if latest.len() == MAX_THREADS {
                    latest.clear();
                }
                latest.entry(thread.to_vec()).or_default()
            }
        };
        if request.has_sub_result(label, stamp, !thread.is_empty()) {
            return b"sub-result";
        }
        label.clone_into(&mut request.label);
        shortened(stamp).clone_into(&mut request.stamp);
        shortened(elapsed).clone_into(&mut request.elapsed);
        b"request"
    })
}

fn shortened(cell: &[u8]) -> &[u8] {
    &cell[..cell.len().min(MAX_NAME_BYTES)]
}

fn choose_samples(first: &FirstRows, schema: &mut Schema) {
    // A filter on the label may well name a transaction.
    if first.filters_on("label").any(|filter| {
        let mut rows = first.cells("label").zip(first.cells("sampleKind"));
        rows.any(|(label, kind)| label == filter.value.as_bytes() && kind != b"request")
            && filter.comparison == Comparison::Is
    }) {
        schema.decisions.clear();
    } else if first.has("sampleKind", "request") {
        schema.filters.push(equals("sampleKind", "request"));
    } else {
        let job = "each transaction, as the file has no single requests";
        schema.decisions = vec![decision("Jobs", job, false)];
        schema.filters.push(equals("sampleKind", "transaction"));
    }
}
