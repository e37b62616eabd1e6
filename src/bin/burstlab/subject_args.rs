//! The options of a question that is put to some range of a trace.

use burstlab_study::Study;

use crate::common_args::Common;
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
    pub fn study(&self) -> Study {
        Study {
            range: self.range.range(),
            seed: self.common.seed.seed,
            ..Study::default()
        }
    }
}
