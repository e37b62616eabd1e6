//! Why an experiment has no result.

use burstlab_model::ModelError;
use burstlab_numeric::parameter::ParameterError;
use burstlab_queue::QueueError;
use burstlab_trace::TraceError;

/// An experiment that does not exist, or whose parameters give no valid model or queue.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ExperimentError {
    #[error("there is no experiment \"{key}\"; there are: {known}")]
    Unknown { key: String, known: String },
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Trace(#[from] TraceError),
    #[error(transparent)]
    Queue(#[from] QueueError),
    /// Any of the above, as the worker that ran the case worded it.
    #[error("{0}")]
    InCase(String),
}

pub(crate) type Result<T> = std::result::Result<T, ExperimentError>;
