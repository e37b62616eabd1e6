//! Successive halving over the designs, on longer and longer samples.

use std::ops::Range;

use super::calibration::{Calibration, Stretched};
use super::designs::designs;
use super::neighbours::{MatchedQueue, matched_queues};
use crate::multiscale::binned::BinnedTrace;
use crate::multiscale::fit::MIN_ARRIVALS;
use crate::multiscale::trial::Candidate;
use crate::parts::{Fitting, Staged};
use crate::refusal::Refusal;
use crate::sizes::SizeBins;
use burstlab_queue::QueueSpec;
use burstlab_stats::Measurements;
use burstlab_work::Progress;

/// One round of the search.
struct Round {
    /// How many of the best candidates so far take part.
    candidates: usize,
    /// A trace's waits often come from a handful of episodes, so a sample must be many times as
    /// long. It is this many times, up to `max_arrivals`.
    trace_lengths: usize,
    max_arrivals: usize,
    steps: usize,
    /// Its part of the fit's progress.
    span: Range<f64>,
}

static ROUNDS: [Round; 3] = [
    Round {
        candidates: usize::MAX,
        trace_lengths: 8,
        max_arrivals: 100_000,
        steps: 3,
        span: 0.05..0.35,
    },
    Round {
        candidates: 3,
        trace_lengths: 40,
        max_arrivals: 400_000,
        steps: 4,
        span: 0.35..0.65,
    },
    Round {
        candidates: 1,
        trace_lengths: 200,
        max_arrivals: 2_000_000,
        steps: 3,
        span: 0.65..1.0,
    },
];
/// A shorter trace gets the samples of one this long.
const MIN_TRACE_LENGTH: usize = 2000;

pub(crate) fn fitting<'a>(
    measurements: &Measurements,
    asked: &[QueueSpec],
    seed: u64,
    progress: Progress,
) -> Result<Fitting<'a>, Refusal> {
    Refusal::require_arrivals(measurements, MIN_ARRIVALS)?;
    let unfit = || Refusal("no labelling of this trace gave a model for this queue".to_owned());
    let trace = measurements.trace();
    let (queues, sizes) = (matched_queues(trace, asked, seed), SizeBins::of(trace));
    let MatchedQueue { spec, load, .. } = queues.first().ok_or_else(unfit)?;
    let binned = BinnedTrace {
        // At this gap the queue would be just saturated.
        typical_gap: load * trace.mean_gap(),
        work_follows_sizes: spec.service.kind().needs_sizes().is_some(),
        ..BinnedTrace::new(measurements, sizes.as_ref())
    };
    let designs = designs(spec.servers, *load, binned.work_follows_sizes);
    let candidates = designs.iter().enumerate().filter_map(|(built, design)| {
        progress(ROUNDS[0].span.start * built as f64 / designs.len() as f64);
        Candidate::new(design, binned).map(Stretched::from)
    });
    let mut ranked = Staged::Finished(candidates.collect());
    for round in &ROUNDS {
        let (queues, arrivals) = (queues.clone(), trace.arrivals());
        ranked = ranked.and_then(move |ranked| round.run(ranked, &queues, arrivals, seed));
    }
    Ok(ranked.map(move |ranked| {
        let Stretched {
            candidate,
            stretches,
            ..
        } = ranked.into_iter().next().ok_or_else(unfit)?;
        let tables = candidate.tables.stretched(&stretches);
        Ok(tables.sorted_model(&candidate.flows.transitions())?.into())
    }))
}

impl Round {
    /// Takes and gives the candidates with the lowest cost first.
    fn run<'a>(
        &self,
        ranked: Vec<Stretched>,
        queues: &[MatchedQueue],
        trace_arrivals: usize,
        seed: u64,
    ) -> Staged<'a, Vec<Stretched>> {
        let length = trace_arrivals
            .max(MIN_TRACE_LENGTH)
            .saturating_mul(self.trace_lengths);
        let calibration = |start| Calibration {
            start,
            queues: queues.to_vec(),
            trace_arrivals,
            sample_arrivals: length.min(self.max_arrivals),
            steps: self.steps,
            seed,
        };
        let parts = ranked.into_iter().take(self.candidates).map(calibration);
        Staged::round(parts, self.span.clone(), |done| {
            let mut ranked: Vec<Stretched> = done.into_iter().flatten().collect();
            ranked.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            Staged::Finished(ranked)
        })
    }
}
