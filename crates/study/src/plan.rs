//! A study's capacity plan.

use burstlab_capacity::Tokens;
use burstlab_plan::{PlanError, PlanFigures, PlanInput};
use burstlab_trace::{LocalClock, WeekFilter};

use crate::error::StudyError;
use crate::parts::Results;
use crate::range::jobs_in_range;
use crate::spec::Study;
use crate::traffic::{Origin, Traffic};

/// Which traffic an answer is about.
#[derive(Clone, Debug)]
pub struct Scope {
    pub origin: Origin,
    /// Of the whole traffic.
    pub clock: LocalClock,
    /// Seconds after its first arrival, within the trace.
    pub range: Option<[f64; 2]>,
    pub hours: Option<WeekFilter>,
}

/// Why there is no plan to show.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PlanRefusal {
    #[error(transparent)]
    Study(#[from] StudyError),
    #[error(transparent)]
    Plan(#[from] PlanError),
}

/// The figures so far, asking `results` for those that are missing. `None` until the trace's own
/// need is known.
///
/// Of `study` it reads the range, the hours, the seed and the plan. It keeps no state.
pub fn plan_figures(
    traffic: &Traffic,
    study: &Study,
    results: &mut Results,
) -> Option<Result<(PlanFigures, Scope), PlanRefusal>> {
    let measurements = match jobs_in_range(traffic, study, results)? {
        Ok(measurements) => measurements,
        Err(error) => return Some(Err(error.into())),
    };
    let input = PlanInput {
        measurements,
        whole: traffic.whole.clone(),
        hours: study.hours.clone(),
        is_link: matches!(&traffic.origin, Origin::Files(notes) if Tokens::usual_for(notes) == Tokens::Bytes),
        seed: study.seed,
    };
    let whole = traffic.whole.trace();
    let scope = Scope {
        origin: traffic.origin.clone(),
        clock: whole.local_clock(),
        range: (study.range).map(|ends| ends.map(|time| time.clamp(0.0, whole.duration()))),
        hours: study.hours.clone(),
    };
    let figures = burstlab_plan::plan_figures(&input, &study.plan, results)?;
    Some(figures.map(|figures| (figures, scope)).map_err(Into::into))
}
