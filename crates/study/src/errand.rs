//! Pieces of a study for workers that share no memory with its session.

use super::board::Label;
use super::{losses, sizing};
use burstlab_work::Progress;
use burstlab_work::Registry;

burstlab_work::register_parts! {
    pub(crate) enum StudyPart {
        Queue(burstlab_queue::QueuePart),
        Fit(burstlab_fit::FitPart),
        Losses(losses::Solved),
        Sizing(sizing::Sizing),
        Trying(sizing::Trying),
    }
}

pub struct Errand {
    pub label: Label,
    /// For [`Self::run`].
    pub packed: Vec<u8>,
}

impl Errand {
    /// The answer, for [`super::Session::deliver`].
    pub fn run(packed: &[u8], progress: Progress) -> Vec<u8> {
        StudyPart::run_packed(packed, progress)
    }
}
