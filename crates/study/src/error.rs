//! Why a study is refused.

use burstlab_capacity::OutOfRange;
use burstlab_fit::Refusal;
use burstlab_numeric::units::{format_count, format_time};
use burstlab_papers::ExperimentError;
use burstlab_trace::{LocalTimeError, TraceError, WeekFilter};

use crate::spec::MAX_SAMPLE_ARRIVALS;

/// A study with no traffic, or with a setting that is never valid.
///
/// A queue that does not suit its traffic is no such error: the rest of that study is still shown.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum StudyError {
    #[error("there is no trace yet: choose a file")]
    NoTrace,
    #[error("a sample may have up to {} arrivals, not {}", format_count(MAX_SAMPLE_ARRIVALS as u64), format_count(*.0 as u64))]
    SampleTooLong(usize),
    #[error("from {} to {}: {cause}", format_time(.range[0]), format_time(.range[1]))]
    Range { range: [f64; 2], cause: TraceError },
    #[error("the range starts {} after the first arrival, but the trace lasts only {}", format_time(*.start), format_time(*.duration))]
    PastTheEnd { start: f64, duration: f64 },
    #[error("during {hours}: {cause}")]
    Hours {
        hours: WeekFilter,
        cause: TraceError,
    },
    #[error(transparent)]
    LocalTime(#[from] LocalTimeError),
    #[error(transparent)]
    OutOfRange(#[from] OutOfRange),
    #[error(transparent)]
    Trace(#[from] TraceError),
    #[error(transparent)]
    FitOptions(#[from] Refusal),
    #[error(transparent)]
    Experiment(#[from] ExperimentError),
}
