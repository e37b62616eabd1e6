//! Pieces of a study for workers that share no memory with its session.

use super::board::Label;
use super::{losses, sizing};
use crate::numeric::Progress;
use crate::numeric::staged::{Handler, handler};
use crate::{fit, queue};

const HANDLERS: [Handler; 3] = [
    handler::<losses::Solved>,
    handler::<sizing::Sizing>,
    handler::<sizing::Trying>,
];

pub struct Errand {
    pub label: Label,
    /// For [`Self::run`].
    pub packed: Vec<u8>,
}

impl Errand {
    /// The answer, for [`super::Session::deliver`].
    pub fn run(packed: &[u8], progress: Progress) -> Vec<u8> {
        let mut handlers = queue::HANDLERS
            .iter()
            .chain(&fit::HANDLERS)
            .chain(&HANDLERS);
        let answer = handlers.find_map(|handler| handler(packed, progress));
        answer.expect("every kind of part has a handler")
    }
}
