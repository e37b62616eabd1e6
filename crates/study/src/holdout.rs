//! Holdout validation: a method fitted to one half of a trace and judged on the other.

use std::error::Error;

use burstlab_fit::{
    ErrorFactor, FitOptions, FitPart, Method, ReplayBaseline, SCORED_LOADS, fitting,
    fitting_roughly,
};
use burstlab_stats::Measurements;
use burstlab_work::{Progress, Query, Shared, Staged};
use serde::{Deserialize, Serialize};

/// How well the first half of a trace predicts the second. Each half is taken at its own mean rate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Holdout {
    /// A fit to the first half, against the replay of the second.
    pub fitted: ErrorFactor,
    /// The replay of the first half, against that of the second.
    pub replays: ErrorFactor,
}

/// The query for a [`Holdout`] of one method.
#[derive(Serialize)]
pub struct Validate {
    pub measurements: Shared<Measurements>,
    pub method: Method,
    pub options: FitOptions,
    pub seed: u64,
}

type Validating = Staged<'static, FitPart, Result<Holdout, String>>;

impl Query for Validate {
    type Parts = FitPart;
    type Output = Result<Holdout, String>;

    fn stage(&self) -> String {
        "Fitting one half and testing on the other".to_owned()
    }

    fn start(self, progress: Progress) -> Validating {
        Staged::unless_refused(self.try_start(progress).map_err(|error| error.to_string()))
    }
}

impl Validate {
    fn try_start(&self, progress: Progress) -> Result<Validating, Box<dyn Error>> {
        let trace = self.measurements.trace();
        let middle = trace.arrivals() / 2;
        let later =
            ReplayBaseline::at_loads(&trace.slice(middle..trace.arrivals())?, &SCORED_LOADS)?;
        let first = Box::new(Measurements::new(trace.slice(0..middle)?));
        let earlier = ReplayBaseline::at_loads(first.trace(), &SCORED_LOADS)?;
        let replays = ErrorFactor::between(earlier.replays.iter().zip(&later.replays));
        let fit = match self.method {
            // A closer fit to the first half than the second half is would predict no better.
            Method::Multiscale => fitting_roughly(replays.typical, first, progress),
            method => fitting(method, first, &self.options, self.seed, progress),
        };
        Ok(fit.and_then(move |model| match model {
            Ok(model) => later.error_factor_of(&model).map(move |fitted| {
                let fitted = fitted.map_err(|error| error.to_string())?;
                Ok(Holdout { fitted, replays })
            }),
            Err(refusal) => Staged::Finished(Err(refusal.to_string())),
        }))
    }
}
