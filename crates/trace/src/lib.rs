//! Bytes to a [`Trace`], with a note of every decision taken.
//!
//! `formats` recognises each input. A capture gives arrivals directly; every other format gives
//! rows of cells, whose meaning `table` finds with the parsers in `text`. `merge` joins the inputs
//! in order of time, and `wild` and `clock` examine the result.

mod arrivals;
mod choice;
mod clock;
mod error;
mod format;
mod formats;
mod gauge;
pub mod limits;
mod merge;
mod notes;
mod options;
mod part;
mod table;
mod tally;
mod text;
mod wild;
mod window;

use std::io::Read;

pub use arrivals::{SizeKind, Trace, TraceError};
pub use choice::Choice;
pub use error::{Cause, ReadError};
pub use format::Format;
use gauge::{Gauge, Gauged};
pub use limits::Limit;
pub use notes::{Decision, ReadNotes};
pub use options::{
    Comparison, DateOrder, DecimalMark, Filter, NO_COLUMN, Placement, ReadOptions, Separator, Unit,
    Values,
};
use part::Part;

#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub trace: Trace,
    pub notes: ReadNotes,
}

/// Reads each input to its end, without seeking, and merges them into one stream of arrivals.
pub fn read(
    inputs: impl IntoIterator<Item = impl Read>,
    options: &ReadOptions,
) -> Result<Reading, ReadError> {
    read_sized(inputs.into_iter().map(|input| (input, 0)), options)
}

/// The same for inputs with their lengths in bytes, which only save memory and may be wrong.
pub fn read_sized(
    inputs: impl IntoIterator<Item = (impl Read, u64)>,
    options: &ReadOptions,
) -> Result<Reading, ReadError> {
    let refusal = |cause, input, part: Part| ReadError {
        cause,
        input,
        notes: Box::new(part.notes),
    };
    let mut whole = Part::default();
    for (index, (input, length)) in inputs.into_iter().enumerate() {
        let mut part = Part::default();
        part.notes.resolved = options.clone();
        part.gauge = Gauge::new(length);
        let mut input = Gauged(input, part.gauge.clone());
        if let Err(cause) = formats::read(&mut input, index, options, &mut part) {
            return Err(refusal(cause, Some(index), part));
        }
        if let Err(limit) = merge::append(&mut whole, part, index, options) {
            return Err(refusal(limit.into(), None, whole));
        }
    }
    match finish(&mut whole, options) {
        Ok(trace) => Ok(Reading {
            trace,
            notes: whole.notes,
        }),
        Err(cause) => Err(refusal(cause, None, whole)),
    }
}

fn finish(whole: &mut Part, options: &ReadOptions) -> Result<Trace, Cause> {
    merge::sort(whole);
    wild::examine(whole, options.keep_wild);
    clock::examine(whole, options)?;
    let sizes = whole.size_kind.zip(Some(std::mem::take(&mut whole.sizes)));
    Ok(Trace::new(std::mem::take(&mut whole.times), sizes)?)
}

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
