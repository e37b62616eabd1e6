//! Whether a queue explains the waits that a trace recorded.

use burstlab_capacity::{CheckError, CheckSpec, WaitCheck, check_waits};
use burstlab_stats::Measurements;
use burstlab_work::{Progress, Query, Shared};
use serde::Serialize;

use crate::error::StudyError;
use crate::parts::{Results, Staged, StudyPart};
use crate::range::jobs_in_range;
use crate::spec::Study;
use crate::traffic::{Origin, Traffic};

/// Recorded waits against replayed ones.
#[derive(Clone)]
pub struct CheckFigures {
    pub spec: CheckSpec,
    pub origin: Origin,
    pub check: Shared<WaitCheck>,
}

/// Why there is no check to show.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum CheckRefusal {
    #[error(transparent)]
    Study(#[from] StudyError),
    #[error(transparent)]
    Check(#[from] CheckError),
}

/// The figures, or `None` while `results` is still to find them. No model is fitted.
///
/// Of `study` it reads the range and the seed. It keeps no state.
pub fn check_figures(
    traffic: &Traffic,
    study: &Study,
    spec: &CheckSpec,
    results: &mut Results,
) -> Option<Result<CheckFigures, CheckRefusal>> {
    let measurements = match jobs_in_range(traffic, study, results)? {
        Ok(measurements) => measurements,
        Err(error) => return Some(Err(error.into())),
    };
    let check = results.get(CheckWaits {
        measurements,
        spec: spec.clone(),
        seed: study.seed,
    })?;
    Some(check.map_err(Into::into).map(|check| CheckFigures {
        spec: spec.clone(),
        origin: traffic.origin.clone(),
        check,
    }))
}

#[derive(Serialize)]
struct CheckWaits {
    measurements: Shared<Measurements>,
    spec: CheckSpec,
    seed: u64,
}

impl Query for CheckWaits {
    type Parts = StudyPart;
    type Output = Result<Shared<WaitCheck>, CheckError>;

    fn stage(&self) -> String {
        "Comparing recorded and replayed waits".to_owned()
    }

    fn start(self, _: Progress) -> Staged<Self::Output> {
        let check = check_waits(self.measurements.trace(), &self.spec, self.seed);
        Staged::Finished(check.map(Shared::new))
    }
}
