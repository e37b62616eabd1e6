use std::path::{Path, PathBuf};

pub use burstlab_numeric::assert_close;
use burstlab_report::Report;
use burstlab_study::{Session, Study, Views};
use burstlab_trace::{Reading, Trace};
pub use solving::{at_waits, poisson, solved};

#[path = "../../crates/queue/tests/queue/solving.rs"]
mod solving;

/// The folder of public traces, for tests that are marked `needs_data`.
pub fn public_traces() -> PathBuf {
    Path::new(&std::env::var_os("BURSTLAB_DATA").unwrap()).join("traces")
}

pub fn studied(trace: Trace, study: Study, views: Views) -> Report {
    let mut session = Session::default();
    session.set_trace(Reading {
        trace,
        notes: Default::default(),
    });
    session.set_study(study, views).unwrap();
    session.scheduler().finish(1, &|_, _| {});
    Report::of(session.figures())
}
