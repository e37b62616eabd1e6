//! Synthetic traces as CSV, for load generators and simulators.

use std::io::{self, Write};

use burstlab_model::Model;
use burstlab_trace::SizeKind;

/// `count` arrivals: `time` in seconds from 0, and `bytes` or `duration` if the model has sizes.
pub fn write(model: &Model, count: u64, seed: u64, mut out: impl Write) -> io::Result<()> {
    let size_kind = model.mean_size().map(|(kind, _)| kind);
    match size_kind {
        None => writeln!(out, "time"),
        Some(SizeKind::Bytes) => writeln!(out, "time,bytes"),
        Some(SizeKind::Seconds) => writeln!(out, "time,duration"),
    }?;
    let mut arrivals = model.timed_arrivals(seed);
    for written in 0..count {
        let Some((time, size)) = arrivals.next() else {
            return Err(io::Error::other(format!(
                "after {written} arrivals the trace is 292 years long, the most that nanoseconds can count"
            )));
        };
        write!(out, "{}.{:09}", time / 1_000_000_000, time % 1_000_000_000)?;
        match size_kind {
            None => writeln!(out),
            Some(SizeKind::Bytes) => writeln!(out, ",{size:.0}"),
            Some(SizeKind::Seconds) => writeln!(out, ",{size:.9}"),
        }?;
    }
    out.flush()
}
