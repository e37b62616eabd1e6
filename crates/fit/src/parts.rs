//! The parts of a fit that can run in parallel.

use crate::em::search::LikelihoodSearch;
use crate::multiscale::focused::calibration::Calibration;
use crate::multiscale::trial::Trial;
use crate::refusal::Refusal;
use burstlab_model::Model;

burstlab_work::register_parts! {
    /// The work of a fit that another worker can do.
    pub enum FitPart {
        Queue(burstlab_queue::QueuePart),
        Em(LikelihoodSearch),
        Multiscale(Trial),
        Focused(Calibration),
    }
}

pub(crate) type Staged<'a, T> = burstlab_work::Staged<'a, FitPart, T>;

/// A fit under way.
pub(crate) type Fitting<'a> = Staged<'a, Result<Model, Refusal>>;
