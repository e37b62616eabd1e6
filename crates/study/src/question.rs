//! The queues that a study's models are fitted for and judged on.

use burstlab_capacity::{SizedQueue, Target, Unknown};
use burstlab_fit::Focus;
use burstlab_queue::{QueueResult, QueueSpec, TrafficSummary};

/// What a study of a trace asks of its models.
pub struct Question {
    pub focus: Focus,
    /// The queue that the replay finds for the target, and what it does there. Models are judged
    /// on it if there is one, and otherwise on the study's own.
    pub sized: Option<(QueueSpec, QueueResult)>,
}

impl Question {
    /// `sized` is the replay's answer to the study's target, if it has one.
    pub fn new(
        queue: &QueueSpec,
        sized: Option<(Target, SizedQueue)>,
        demand: TrafficSummary,
    ) -> Self {
        // An answer in sources is about other traffic than the trace's own.
        let sized = sized.filter(|(target, _)| target.find != Unknown::Sources);
        let sized = sized.map(|(_, sized)| (sized.queue, sized.result));
        let queues = match &sized {
            None => vec![queue.clone()],
            // One server is what a study has until it is told otherwise, so it is no question.
            Some((found, _)) if queue.servers == 1 => vec![found.clone()],
            Some((found, _)) => vec![found.clone(), queue.clone()],
        };
        Self {
            focus: Focus::on(&queues, demand),
            sized,
        }
    }

    /// Whether the multiscale model is fitted for these queues in particular.
    pub fn is_focused(&self) -> bool {
        !self.focus.queues().is_empty()
    }
}
