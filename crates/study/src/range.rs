//! The jobs in a study's range and hours, for questions that bring a queue of their own.

use burstlab_stats::Measurements;
use burstlab_trace::{Bound, LocalClock, LocalTimeError};
use burstlab_work::Shared;

use crate::error::StudyError;
use crate::parts::Results;
use crate::spec::Study;
use crate::traffic::Traffic;

/// Seconds. Local times are no more exact than this.
const CLOCK_MARGIN: f64 = 1e-6;
/// Stands for the end of any trace, as JSON has no infinity.
pub const END: f64 = 1e10;

/// A [`Study::range`] from its ends as a user gives them, for a trace that lasts `duration`.
pub fn range_between(
    from: Option<Bound>,
    to: Option<Bound>,
    clock: &LocalClock,
    duration: f64,
) -> Result<Option<[f64; 2]>, LocalTimeError> {
    let range = Bound::resolve(from, to, clock, duration)?;
    // A study's range includes its end, and a job at 17:00 is not one of those until 17:00.
    let [start, end] = [(from, range.start), (to, range.end)].map(|(bound, time)| match bound {
        Some(Bound::Elapsed(_)) | None => time,
        Some(_) => time - CLOCK_MARGIN,
    });
    Ok(from.or(to).map(|_| [start.max(0.0), end.min(END)]))
}

/// `None` until they have been measured. The study's queue plays no part, so that results which
/// are cached under these jobs outlive a change of it.
pub fn jobs_in_range(
    traffic: &Traffic,
    study: &Study,
    results: &mut Results,
) -> Option<Result<Shared<Measurements>, StudyError>> {
    let range_only = Study {
        range: study.range,
        hours: study.hours.clone(),
        ..Study::default()
    };
    let selection = results.get(traffic.select(&range_only).on_own_clock())?;
    Some(selection.map(|selection| selection.measurements))
}
