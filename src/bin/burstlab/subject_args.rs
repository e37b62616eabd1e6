//! The options of a question that is put to some range of a trace.

use burstlab_study::Study;
use burstlab_trace::Trace;

use crate::common_args::Common;
use crate::error::CommandResult;
use crate::input::TraceArgs;
use crate::study_args::RangeArgs;

#[derive(clap::Args)]
pub struct SubjectArgs {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    range: RangeArgs,
    #[command(flatten)]
    pub trace: TraceArgs,
}

impl SubjectArgs {
    /// With the range and the seed, and all else as by default.
    pub fn study(&self, trace: &Trace) -> CommandResult<Study> {
        Ok(Study {
            seed: self.common.seed.seed,
            ..self.range.study(trace)?
        })
    }
}
