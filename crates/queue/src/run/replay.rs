//! A trace's own arrivals through a queue that starts empty.

use super::replications::Replications;
use super::servers::Servers;
use super::tally::Tally;
use crate::answers::{Answers, Delay};
use crate::{ErrorKind, Estimate, Extras, How, Queue, QueueError, QueueResult, QueueSpec};
use burstlab_model::Arrival;
use burstlab_numeric::random::stream;
use burstlab_trace::Trace;

/// Random service times are drawn for about this many jobs in all, in 5 to 40 replications.
const DRAWN_JOBS: usize = 2_000_000;

/// `seed` matters only where service times are random; the interval is then over those.
pub fn replay(
    trace: &Trace,
    queue: &QueueSpec,
    extras: &Extras,
    seed: u64,
) -> Result<QueueResult, QueueError> {
    let station = Queue::new(queue, trace.into())?;
    let replications = match station.has_random_service() {
        true => (DRAWN_JOBS / trace.arrivals()).clamp(5, 40),
        false => 1,
    };
    let run = |index: usize| {
        let mut tally = Tally::new(&station, extras);
        let mut servers = Servers::new(&station, !extras.jobs_found.is_empty());
        tally.record(
            arrivals(trace),
            &station,
            &mut servers,
            &mut stream(seed, index as u64),
        );
        tally
    };
    let runs: Vec<Tally> = (0..replications).map(run).collect();
    Tally::check_admitted(&runs, &station)?;
    let how = How::Replay {
        arrivals: trace.arrivals() as u64,
        replications,
    };
    Ok(match &runs[..] {
        [tally] => QueueResult::collect(
            &OnlyRun {
                trace,
                station: &station,
                tally,
            },
            &station,
            extras,
            ErrorKind::Exact,
            how,
        ),
        _ => QueueResult::collect(
            &Replications::new(&runs),
            &station,
            extras,
            ErrorKind::ConfidenceInterval,
            how,
        ),
    })
}

/// The coarse figures of each queue: from one sweep where it takes them all, and otherwise from
/// single replays, each made only when the iterator reaches it.
pub fn replay_each<'a>(
    trace: &'a Trace,
    queues: &'a [QueueSpec],
    seed: u64,
) -> impl Iterator<Item = Result<crate::CoarseResult, QueueError>> + 'a {
    let swept = super::sweep::sweep(trace, queues).ok();
    let extras = Extras {
        percentiles: crate::COARSE_TAILS.map(|tail| 100.0 - 100.0 * tail).into(),
        ..Extras::default()
    };
    queues.iter().enumerate().map(move |(index, queue)| {
        if let Some(swept) = &swept {
            return Ok(swept[index]);
        }
        let result = replay(trace, queue, &extras, seed)?;
        Ok(crate::CoarseResult {
            mean: result.mean_wait / result.mean_service,
            quantiles: [0, 1, 2]
                .map(|at| result.percentiles[at].figure.value / result.mean_service),
            loss: result.loss,
        })
    })
}

fn arrivals(trace: &Trace) -> impl Iterator<Item = Arrival> + '_ {
    let sizes = trace.sizes().map_or(&[][..], |(_, sizes)| sizes);
    let arrival = |(index, gap)| Arrival {
        size: sizes.get(index).copied().map_or(0.0, f64::from),
        gap,
    };
    trace.gaps().chain([0.0]).enumerate().map(arrival)
}

/// A replay with nothing random in it. Where its histogram is too coarse for an exact answer it
/// is run again, which needs no memory per arrival.
struct OnlyRun<'a> {
    trace: &'a Trace,
    station: &'a Queue,
    tally: &'a Tally,
}

impl OnlyRun<'_> {
    fn delays(&self, delay: Delay) -> impl Iterator<Item = f64> + '_ {
        let (mut servers, mut unused) = (Servers::new(self.station, false), stream(0, 0));
        arrivals(self.trace).filter_map(move |Arrival { size, gap }| {
            let service = self.station.service_time(size, &mut unused);
            let wait = servers.offer(service, gap)?;
            Some(if delay == Delay::Wait {
                wait
            } else {
                wait + service
            })
        })
    }
}

impl Answers for OnlyRun<'_> {
    fn mean(&self, delay: Delay) -> Estimate {
        Estimate::exact(self.tally.mean(delay))
    }

    fn survival(&self, time: f64) -> Estimate {
        let waits = self.tally.of(Delay::Wait);
        let count = match waits.above(time) {
            (count, true) => count,
            _ => self
                .delays(Delay::Wait)
                .filter(|&wait| wait > waits.just_after(time))
                .count() as f64,
        };
        Estimate::exact(count / self.tally.admitted())
    }

    fn inverse_survival(&self, delay: Delay, probability: f64) -> Estimate {
        let histogram = self.tally.of(delay);
        let (index, above) = histogram.locate(probability);
        let bin = histogram.bins[index];
        if above == 0 || bin.least == bin.most {
            return Estimate::exact(bin.most);
        }
        let in_bin = |time: &f64| (bin.least..=bin.most).contains(time);
        let mut delays: Vec<f64> = self.delays(delay).filter(in_bin).collect();
        match delays.len().checked_sub(above as usize + 1) {
            Some(rank) => Estimate::exact(*delays.select_nth_unstable_by(rank, f64::total_cmp).1),
            None => Estimate::exact(bin.least),
        }
    }

    fn loss(&self) -> Estimate {
        Estimate::exact(self.tally.loss())
    }

    fn finding(&self, jobs: u32) -> Option<Estimate> {
        Some(Estimate::exact(self.tally.finding(jobs)))
    }

    fn tail_floor(&self) -> f64 {
        0.0
    }

    fn tail_point_near(&self, time: f64) -> f64 {
        let waits = self.tally.of(Delay::Wait);
        match waits.above(time) {
            (_, true) => time,
            _ => waits.bins[waits.bin_of(waits.just_after(time))].most,
        }
    }
}
