//! Working out one question about a trace, and printing its answer.

use burstlab_export::text;
use burstlab_report::view::{Block, Section};
use burstlab_study::{StudyPart, Traffic, max_workers};
use burstlab_trace::Reading;
use burstlab_work::threads::cores;
use burstlab_work::{Computation, Results, Scheduler};

use crate::output::with_stages;

struct Question<F> {
    traffic: Traffic,
    figures: F,
}

impl<T: Send, F> Computation for Question<F>
where
    F: Fn(&Traffic, &mut Results<StudyPart>) -> Option<T> + Send,
{
    type Parts = StudyPart;
    type Output = Option<T>;

    fn evaluate(&self, results: &mut Results<StudyPart>) -> Option<T> {
        (self.figures)(&self.traffic, results)
    }
}

/// Runs all that `figures` asks for, under a progress bar, and gives what it then returns.
pub fn work_out<T: Clone + Send>(
    reading: Reading,
    figures: impl Fn(&Traffic, &mut Results<StudyPart>) -> Option<T> + Send,
) -> T {
    let threads = cores().min(max_workers(reading.trace.arrivals()));
    let traffic = Traffic::read(reading);
    let mut scheduler = Scheduler::new(Question { traffic, figures });
    with_stages(|on_stage| scheduler.finish(threads, on_stage));
    (scheduler.output().clone()).expect("figures are missing only while a query is")
}

/// The answer and its sections, less their warnings, which go to standard error.
pub fn readable(answer: &str, sections: &[Section]) -> String {
    let mut sections = sections.to_vec();
    for section in &mut sections {
        (section.blocks).retain(|block| !matches!(block, Block::Warning(_)));
    }
    format!("{answer}\n\n{}", text::sections(&sections))
}
