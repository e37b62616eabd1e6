//! What goes into a simulator, and what comes out.

/// One job of a stream. Times are seconds, and none is negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Job {
    pub service: f64,
    /// How long it will wait for service before it abandons. Infinite if it never does.
    pub patience: f64,
    /// From its arrival to the next job's.
    pub gap: f64,
}

/// How a job's stay ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    /// After this wait and for this long, in seconds.
    Served { wait: f64, service: f64 },
    /// Turned away on arrival by a limit on jobs or work.
    Blocked,
    /// Left the line when its patience ended, and took no service.
    Abandoned,
}

/// What one job met.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct JobRecord {
    /// Its place in the stream, from 0.
    pub number: u64,
    /// The jobs in the system when it arrived, if they were counted.
    pub found: Option<usize>,
    pub outcome: Outcome,
}
