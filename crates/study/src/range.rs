//! The jobs in a study's range, for questions that bring a queue of their own.

use burstlab_stats::Measurements;
use burstlab_work::Shared;

use crate::error::StudyError;
use crate::parts::Results;
use crate::spec::Study;
use crate::traffic::Traffic;

/// `None` until they have been measured. The study's queue plays no part, so that results which
/// are cached under these jobs outlive a change of it.
pub fn jobs_in_range(
    traffic: &Traffic,
    study: &Study,
    results: &mut Results,
) -> Option<Result<Shared<Measurements>, StudyError>> {
    let range_only = Study {
        range: study.range,
        ..Study::default()
    };
    let selection = results.get(traffic.select(&range_only))?;
    Some(selection.map(|selection| selection.measurements))
}
