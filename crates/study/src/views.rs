//! Which of a study's figures are wanted.

use serde::{Deserialize, Serialize};

/// The views that are open. One that is not costs nothing, and opening it later reuses whatever
/// the others have computed. The traffic's summary and timeline are always there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Views {
    /// The best model, for which every eligible method is fitted and scored.
    pub recommendation: bool,
    /// The answers to the target.
    pub sizing: bool,
    /// The queue replayed and under each model, its loss curves, and the same after growth.
    pub queue: bool,
    /// The ranking of all models, their curves over the trace's, and the holdout validation.
    pub models: bool,
    /// The further measurements, for specialists.
    pub measurements: bool,
}

impl Views {
    pub const NONE: Self = Self {
        recommendation: false,
        sizing: false,
        queue: false,
        models: false,
        measurements: false,
    };
    pub const RECOMMENDATION: Self = Self {
        recommendation: true,
        ..Self::NONE
    };
    pub const SIZING: Self = Self {
        sizing: true,
        ..Self::RECOMMENDATION
    };
    pub const ALL: Self = Self {
        recommendation: true,
        sizing: true,
        queue: true,
        models: true,
        measurements: true,
    };
}
