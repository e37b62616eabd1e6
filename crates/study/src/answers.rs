//! The questions that bring a queue of their own: the plan, the rate limit and the check.

use burstlab_capacity::{LimitSpec, Tokens};
use burstlab_plan::PlanFigures;
use serde::{Deserialize, Serialize};

use crate::check::{CheckFigures, CheckRefusal, check_figures};
use crate::limit::{LimitFigures, LimitRefusal, limit_figures};
use crate::parts::Results;
use crate::plan::{PlanRefusal, Scope, plan_figures};
use crate::spec::Study;
use crate::traffic::{Origin, Traffic};

/// Which of them are asked. One that is not costs nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Questions {
    pub plan: bool,
    pub limit: bool,
    /// The rate limit by a model too, which takes a fit.
    pub limit_by_model: bool,
    pub check: bool,
}

/// Each is `None` until it is known, and stays so if it is not asked or there is no trace.
#[derive(Clone, Default)]
pub struct Answers {
    pub plan: Option<Result<(PlanFigures, Scope), PlanRefusal>>,
    pub limit: Option<Result<LimitFigures, LimitRefusal>>,
    pub check: Option<Result<CheckFigures, CheckRefusal>>,
}

impl Answers {
    pub(crate) fn of(
        traffic: &Traffic,
        study: &Study,
        asked: Questions,
        results: &mut Results,
    ) -> Self {
        let mut answers = Self::default();
        if !traffic.origin.is_trace() {
            return answers;
        }
        // The plan comes last, as a schedule's long search would hold up the others.
        if asked.limit {
            let spec = study.limit.unwrap_or_else(|| usual_limit(&traffic.origin));
            answers.limit = limit_figures(traffic, study, spec, asked.limit_by_model, results);
        }
        if asked.check {
            answers.check = check_figures(traffic, study, &study.check, results);
        }
        if asked.plan {
            answers.plan = plan_figures(traffic, study, results);
        }
        answers
    }
}

fn usual_limit(origin: &Origin) -> LimitSpec {
    match origin {
        Origin::Files(notes) => LimitSpec {
            tokens: Tokens::usual_for(notes),
            ..LimitSpec::default()
        },
        Origin::Sample | Origin::Model(_) => LimitSpec::default(),
    }
}
