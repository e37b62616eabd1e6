//! Which of a trace's jobs a queue is offered, and with what service times.

use rand::RngExt;

use crate::error::QueueError;
use crate::spec::QueueSpec;
use burstlab_numeric::random::stream;
use burstlab_numeric::units::format_count;
use burstlab_trace::{Jobs, SizeKind, Trace};

/// A job that gave up takes the duration of one of this many served jobs around it.
const NEIGHBOURS: usize = 40;
/// Replications number their random streams from 0.
const DURATION_STREAM: u64 = u64::MAX;

/// A trace and a queue made ready for each other. Fits, searches and replays all start from this,
/// so that they see the same jobs.
#[derive(Clone, Debug)]
pub struct Workload {
    /// Sized by the field that the queue's service times come from.
    pub trace: Trace,
    /// With any recorded patience resolved to a table.
    pub queue: QueueSpec,
    /// What was done about the jobs that gave up, for the user to read.
    pub note: Option<String>,
}

impl Workload {
    /// A job that gave up in the log has no known duration. Where the queue uses recorded
    /// durations, such jobs are left out if it has no patience. If it has, they stay, and each takes
    /// the duration of a served job near it, drawn from `seed`.
    ///
    /// Given a workload's own trace and queue, it copies and changes nothing.
    pub fn new(trace: &Trace, queue: &QueueSpec, seed: u64) -> Result<Self, QueueError> {
        let patience = queue.patience.as_ref().map(|it| it.resolved(trace));
        let queue = QueueSpec {
            patience: patience.transpose()?,
            ..queue.clone()
        };
        let resized = size_to_switch_to(trace, &queue).and_then(|kind| trace.sized_by(kind));
        let trace = resized.unwrap_or_else(|| trace.clone());
        let uses_durations = queue.service.kind().needs_sizes() == Some(SizeKind::Seconds);
        let (gave_up, durations) = match (trace.gave_up(), trace.durations()) {
            (Some(flags), Some(durations)) if uses_durations && flags.contains(&true) => {
                (flags, durations)
            }
            _ => {
                return Ok(Self {
                    trace,
                    queue,
                    note: None,
                });
            }
        };
        let served = durations.iter().zip(gave_up).filter(|job| !job.1);
        let served: Vec<f32> = served.map(|job| *job.0).collect();
        if served.len() < 2 {
            return Err(QueueError::TooFewServed(served.len()));
        }
        let unknown = format!(
            "{} of {} jobs gave up in the log, so their service times are unknown",
            format_count((durations.len() - served.len()) as u64),
            format_count(durations.len() as u64)
        );
        let (jobs, remedy) = match queue.patience {
            None => (
                trace.filtered(|index| !gave_up[index]),
                "they are left out. Give a patience to keep them",
            ),
            Some(_) => (
                trace.with_jobs(Jobs {
                    times: trace.times().to_vec(),
                    bytes: trace.bytes().map(<[f32]>::to_vec),
                    durations: Some(with_drawn_durations(&served, gave_up, seed)),
                    ..Jobs::default()
                }),
                "each is given that of a served job near it in time",
            ),
        };
        Ok(Self {
            trace: jobs?,
            queue,
            note: Some(format!("{unknown}: {remedy}")),
        })
    }
}

/// The field that the queue's service times come from, if that is not the one that the trace is
/// sized by already.
pub fn size_to_switch_to(trace: &Trace, queue: &QueueSpec) -> Option<SizeKind> {
    let wanted = queue.service.kind().needs_sizes()?;
    let present = trace.mean_size().map(|(kind, _)| kind);
    (present != Some(wanted) && trace.sized_by(wanted).is_some()).then_some(wanted)
}

/// A duration for every job: the next of `served`, or for one that gave up a neighbour's.
fn with_drawn_durations(served: &[f32], gave_up: &[bool], seed: u64) -> Vec<f32> {
    let (mut random, mut next) = (stream(seed, DURATION_STREAM), 0_usize);
    let width = NEIGHBOURS.min(served.len());
    let duration = |&gave_up: &bool| {
        if gave_up {
            let first = next.saturating_sub(width / 2).min(served.len() - width);
            return served[first + random.random_range(0..width as u32) as usize];
        }
        next += 1;
        served[next - 1]
    };
    gave_up.iter().map(duration).collect()
}
