//! Every kind of work that a study may send to another worker.

use crate::curves::ProfileModel;

burstlab_work::register_parts! {
    /// A part of any study. A query whose parts are not listed here cannot be asked for.
    pub enum StudyPart {
        Queue(burstlab_queue::QueuePart),
        Fit(burstlab_fit::FitPart),
        Capacity(burstlab_capacity::CapacityPart),
        Plan(burstlab_plan::PlanPart),
        Experiment(burstlab_papers::ExperimentPart),
        Profile(ProfileModel),
    }
}

pub type Staged<T> = burstlab_work::Staged<'static, StudyPart, T>;
pub type Results<'a> = burstlab_work::Results<'a, StudyPart>;
