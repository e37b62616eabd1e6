//! The model with a cycle: an SSMP fitted to what remains once the cycle and the trend are out.

use burstlab_fit::{FitOptions, FitPart, Method, fitting};
use burstlab_model::{Cyclic, Model};
use burstlab_stats::Measurements;
use burstlab_trace::{Trace, TraceError};
use burstlab_work::{Progress, Staged};

use super::coverage::arrivals_in;
use super::estimate::{Calendar, FoundCycle, observed};
use crate::demand::Demand;
use crate::error::PlanError;

/// Fewer arrivals show no bursts that a model could learn.
const MIN_ARRIVALS_FOR_BURSTS: usize = 300;

/// The model has the trace's mean rate over the time that it observed.
pub(crate) fn fitting_with_cycle(
    demand: &Demand,
    calendar: &Calendar,
    progress: Progress,
) -> Staged<'static, FitPart, Result<Model, PlanError>> {
    let Some(found) = &calendar.cycle else {
        return Staged::Finished(Err(PlanError::NoSample));
    };
    let residual = match without_cycle(demand, calendar, found) {
        Ok(residual) => residual,
        Err(error) => return Staged::Finished(Err(error.into())),
    };
    let sizes = residual.sizes().map_or(&[][..], |(_, sizes)| sizes);
    let is_renewal =
        is_independent(residual.gaps()) && is_independent(sizes.iter().map(|&it| it.into()));
    let method = match is_renewal || residual.arrivals() < MIN_ARRIVALS_FOR_BURSTS {
        true => Method::Renewal,
        false => Method::Multiscale,
    };
    let (measurements, cycle) = (Box::new(Measurements::new(residual)), found.cycle.clone());
    fitting(method, measurements, &FitOptions::default(), 0, progress).map(|fitted| {
        let residual = fitted?
            .as_ssmp()
            .cloned()
            .expect("both methods fit an SSMP");
        Ok(Cyclic::new(cycle, residual).into())
    })
}

/// The arrivals in operational time, with the sizes that the queue uses over their hour's mean.
fn without_cycle(
    demand: &Demand,
    calendar: &Calendar,
    found: &FoundCycle,
) -> Result<Trace, TraceError> {
    let (arrivals, cycle) = (demand.jobs.times(), &found.cycle);
    let segments = observed(demand, &calendar.outages);
    let uses_sizes = demand.queue.spec.service.kind().needs_sizes().is_some();
    let recorded = demand.trace.sizes().filter(|_| uses_sizes);
    let (mut times, mut sizes, mut now) = (
        Vec::with_capacity(arrivals.len()),
        Vec::with_capacity(recorded.map_or(0, |it| it.1.len())),
        0.0,
    );
    for (segment, indices) in segments.iter().zip(arrivals_in(&segments, arrivals)) {
        let (start, end) = (segment.span.start, segment.span.end);
        let level = calendar.trend.map_or(1.0, |trend| trend.level_at(start));
        let speed = level * cycle.speed_at(segment.local());
        let operational = |time: f64| now + speed * (time.clamp(start, end) - start);
        times.extend(
            arrivals
                .within(indices.clone())
                .map(|time| (operational(time) * 1e9) as i64),
        );
        if let Some((_, recorded)) = recorded {
            let factor = cycle.size_factor_at(segment.local()) as f32;
            sizes.extend(recorded[indices].iter().map(|size| size / factor));
        }
        now = operational(end);
    }
    Trace::new(times, recorded.map(|(kind, _)| (kind, sizes)))
}

/// Whether sums of 4, 16, 64, … successive values vary no more than independent ones would: the
/// index of dispersion for intervals, within three standard errors.
fn is_independent(values: impl ExactSizeIterator<Item = f64> + Clone) -> bool {
    let count = values.len();
    let mean = values.clone().sum::<f64>() / count as f64;
    let variance = values.clone().map(|it| (it - mean).powi(2)).sum::<f64>() / count as f64;
    let lengths = std::iter::successors(Some(4_usize), |length| length.checked_mul(4));
    lengths
        .take_while(|length| count / length >= 8)
        .all(|length| {
            let (mut values, blocks) = (values.clone(), count / length);
            let square =
                |_| (values.by_ref().take(length).sum::<f64>() - length as f64 * mean).powi(2);
            let mean_square = (0..blocks).map(square).sum::<f64>() / blocks as f64;
            mean_square <= length as f64 * variance * (1.05 + 3.0 * (2.0 / blocks as f64).sqrt())
        })
}
