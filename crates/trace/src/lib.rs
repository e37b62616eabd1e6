//! Bytes to a [`Trace`], with a note of every decision taken.
//!
//! `formats` recognises each input. A capture gives arrivals directly; every other format gives
//! rows of cells, whose meaning `table` finds with the parsers in `text`. `merge` joins the inputs
//! in order of time, and `outliers` and `clock` examine the result.

mod arrivals;
mod choice;
mod clients;
mod clock;
mod coverage;
mod error;
mod format;
mod formats;
mod gauge;
mod jobs;
pub mod limits;
mod local_time;
mod merge;
mod notes;
mod options;
mod outliers;
mod part;
mod quick_hash;
mod read_error;
mod table;
mod tally;
#[cfg(test)]
mod testing;
mod text;
mod window;

use std::io::Read;

pub use arrivals::{SizeKind, Trace, TraceError};
pub use choice::Choice;
pub use coverage::Bins;
pub use error::Cause;
pub use format::Format;
use gauge::{Gauge, Gauged};
pub use jobs::Jobs;
pub use limits::Limit;
pub use local_time::bound::{Bound, LocalTimeError};
use local_time::local_clock::Dating;
pub use local_time::local_clock::{LocalClock, OffsetChange, WEEKDAYS};
pub use local_time::week_filter::WeekFilter;
pub use notes::{Decision, Host, PossibleReading, ReadNotes};
pub use options::{
    Comparison, DateOrder, DecimalMark, DurationKind, Filter, Moment, NO_COLUMN, Placement,
    ReadOptions, Separator, Unit, Values,
};
use part::Part;
pub use read_error::ReadError;
use text::zone::Zone;

/// A trace, and how it was read.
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
    let refusal = |cause, input, part: Part| {
        let mut notes = Box::new(part.notes);
        for reading in &mut notes.readings {
            reading.options = options.with(&reading.options);
        }
        ReadError {
            cause,
            input,
            notes,
        }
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
    outliers::examine(whole, options.keep_wild);
    clock::examine(whole, options)?;
    if let Some(lags) = whole.lags.take() {
        for (time, lag) in whole.jobs.times.iter_mut().zip(lags) {
            *time = time.saturating_sub(lag);
        }
        merge::sort(whole);
    }
    let is_asked = options
        .duration
        .as_deref()
        .is_some_and(|text| text != NO_COLUMN);
    if is_asked && whole.jobs.durations.is_none() {
        whole
            .notes
            .warn("The duration that was given does not apply: these arrivals have none.");
    }
    let asks_clients = options.client.as_deref().is_some_and(|it| it != NO_COLUMN);
    if asks_clients && whole.jobs.clients.is_none() {
        let reason =
            "counts in bins do not say whose each arrival is; filter the rows of one client";
        return Err(Cause::BadOption(reason.to_owned()));
    }
    let zone = options.zone.as_deref().map(Zone::named).transpose()?;
    let mut jobs = std::mem::take(&mut whole.jobs);
    let labels = std::mem::take(&mut whole.client_numbers).into_labels();
    jobs.client_names = (labels.iter().map(|it| String::from_utf8_lossy(it).into())).collect();
    let trace = Trace::described(jobs, whole.size_kind)?;
    let (first, last) = (trace.times()[0], trace.times()[trace.arrivals() - 1]);
    let dating = match whole.origin.is_dated() {
        true => Dating::Dates,
        false if whole.has_times_of_day => Dating::TimeOfDay,
        false => Dating::None,
    };
    let offsets = match zone.filter(|_| dating == Dating::Dates) {
        Some(zone) => zone.offsets(first, last),
        None => whole.offsets.offsets(),
    };
    Ok(trace.recorded(offsets.clock(dating, first), whole.coverage.take()))
}
