//! A queue checked against its traffic, with everything in seconds.

use crate::error::{QueueError, check_servers, positive};
use crate::patience::Patience;
use crate::schedule::staffing::Staffing;
use crate::service::Service;
use crate::service_times::ServiceTimes;
use crate::spec::QueueSpec;
use crate::traffic::TrafficSummary;
use burstlab_model::{Distribution, Model};
use burstlab_trace::Trace;

/// Times that differ by less than this fraction of a mean service time are a tie: a job that
/// arrives just as another leaves does not wait, whatever rounding does.
pub(crate) const TIE_TOLERANCE: f64 = 1e-9;
/// The same for recorded durations, which a trace keeps to seven digits.
const RECORDED_TIE_TOLERANCE: f64 = 1e-5;

/// A [`QueueSpec`] that has been checked against its traffic.
///
/// Unless made by [`Self::at_any_load`], it has a steady state: its load ρ = E\[S\] / (c E\[A\]) is below 1, its
/// buffer is limited or its jobs give up. There S is a service time, A a gap and c the number of servers.
#[derive(Clone, Debug)]
pub struct Queue {
    parameters: Parameters,
    tie_tolerance: f64,
    mean_service: f64,
    load: f64,
}

/// All that decides how a queue treats its jobs.
///
/// Each method's `supports` destructures this without `..`, so a new field does not compile until
/// every method has accepted or refused it.
#[derive(Clone, Debug)]
pub(crate) struct Parameters {
    pub service: ServiceTimes,
    /// With a schedule, the most that it has.
    pub servers: usize,
    /// The most jobs in the system, counting those in service.
    pub job_limit: Option<usize>,
    /// The most seconds of unfinished work, the arriving job's included.
    pub work_limit: Option<f64>,
    pub patience: Option<Distribution>,
    pub staffing: Option<Staffing>,
}

impl Queue {
    /// Refuses a queue that is wrongly described, that needs sizes or a slot which the traffic
    /// lacks, or that is unstable.
    pub fn new(spec: &QueueSpec, traffic: TrafficSummary) -> Result<Self, QueueError> {
        Self::at_any_load(spec, traffic)?.if_stable()
    }

    fn if_stable(self) -> Result<Self, QueueError> {
        match self.is_saturated() && !self.is_always_stable() {
            true => Err(QueueError::Unstable(self.load)),
            false => Ok(self),
        }
    }

    /// Also refuses sizes so heavy-tailed that the mean wait is infinite.
    pub(crate) fn for_model(spec: &QueueSpec, model: &Model) -> Result<Self, QueueError> {
        let queue = Self::new(spec, model.into())?;
        match queue.has_infinite_wait_moment(model, 1) {
            true => Err(QueueError::InfiniteMeanWait),
            false => Ok(queue),
        }
    }

    pub(crate) fn for_trace(spec: &QueueSpec, trace: &Trace) -> Result<Self, QueueError> {
        Self::for_trace_at_any_load(spec, trace)?.if_stable()
    }

    /// Sets any schedule by the trace's clock, and takes the load from the part of it that the
    /// trace covers. Looks for the trace's slot only if the service counts slots.
    pub(crate) fn for_trace_at_any_load(
        spec: &QueueSpec,
        trace: &Trace,
    ) -> Result<Self, QueueError> {
        let mut queue = match Self::at_any_load(spec, TrafficSummary::without_slot(trace)) {
            Err(QueueError::NoSlot) => Self::at_any_load(spec, trace.into()),
            checked => checked,
        }?;
        if let Some(staffing) = &mut queue.parameters.staffing {
            staffing.set_clock(trace);
            let servers = staffing.mean_servers_until(trace.duration());
            if servers == 0.0 {
                let reason = "it has no servers at any time that the trace covers";
                return Err(QueueError::Schedule(reason.to_owned()));
            }
            queue.load = queue.mean_service / trace.mean_gap() / servers;
        }
        Ok(queue)
    }

    /// The queue under negligible traffic that has whatever sizes or slot its service needs. It
    /// serves to ask what a method supports, which does not depend on the traffic's scale.
    pub(crate) fn for_any_traffic(spec: &QueueSpec) -> Result<Self, QueueError> {
        let traffic = TrafficSummary {
            mean_gap: 1.0,
            mean_size: spec.service.kind().needs_sizes().map(|kind| (kind, 1.0)),
            slot: Some(1.0),
        };
        Ok(Self {
            load: 0.0,
            ..Self::at_any_load(spec, traffic)?
        })
    }

    /// As [`Self::new`], for a run of finite length: it need have no steady state.
    pub fn at_any_load(spec: &QueueSpec, traffic: TrafficSummary) -> Result<Self, QueueError> {
        let &QueueSpec {
            ref service,
            capacity,
            buffer: _,
            servers,
            ref patience,
            ref schedule,
        } = spec;
        let staffing = schedule.as_ref().map(Staffing::new).transpose()?;
        let servers = schedule.as_ref().map_or(servers, |it| it.peak_servers());
        check_servers("the number of servers", servers)?;
        let patience = patience.as_ref().map(Patience::distribution).transpose()?;
        if let Some(jobs) = capacity.filter(|&jobs| jobs < servers) {
            return Err(QueueError::OutOfRange {
                name: "the capacity",
                value: jobs.into(),
                expected: "at least the number of servers, as it counts the jobs in service",
            });
        }
        let times = ServiceTimes::new(service, traffic)?;
        let mut work_limit = spec.work_limit()?;
        let mut job_limit = capacity.map(|jobs| jobs as usize);
        let mean_service = positive("the mean service time", times.mean(traffic))?;
        // With one server and constant service, counting jobs is the same as measuring work.
        if servers == 1
            && staffing.is_none()
            && times.is_constant()
            && let Some(jobs) = job_limit.take()
        {
            work_limit = Some(
                work_limit
                    .unwrap_or(f64::INFINITY)
                    .min(jobs as f64 * mean_service),
            );
        }
        let tolerance = match service {
            Service::Speed(_) => RECORDED_TIE_TOLERANCE,
            _ => TIE_TOLERANCE,
        };
        Ok(Self {
            parameters: Parameters {
                service: times,
                servers: servers as usize,
                job_limit,
                work_limit,
                patience,
                staffing,
            },
            tie_tolerance: mean_service * tolerance,
            mean_service,
            load: mean_service / traffic.mean_gap / spec.mean_servers(),
        })
    }

    /// The mean service time in seconds.
    pub fn mean_service(&self) -> f64 {
        self.mean_service
    }

    /// The offered load ρ: the seconds of work that arrive for each server in a second.
    pub fn load(&self) -> f64 {
        self.load
    }

    /// Whether a job can be blocked.
    pub fn is_limited(&self) -> bool {
        self.parameters.job_limit.is_some() || self.parameters.work_limit.is_some()
    }

    /// Whether it sheds jobs, by a limit or by patience, so that no load is too high.
    pub(crate) fn is_always_stable(&self) -> bool {
        self.is_limited() || self.parameters.patience.is_some()
    }

    /// Whether the same arrivals can meet different outcomes.
    pub(crate) fn is_random(&self) -> bool {
        let Parameters {
            service, patience, ..
        } = &self.parameters;
        service.is_random() || patience.as_ref().is_some_and(|it| !it.is_constant())
    }

    pub(crate) fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// Seconds within which two times are a tie.
    pub(crate) fn tie_tolerance(&self) -> f64 {
        self.tie_tolerance
    }

    /// Whether work arrives at least as fast as it can be served.
    pub(crate) fn is_saturated(&self) -> bool {
        self.load >= 1.0 - 1e-12
    }

    /// Exponential service with no limit on work: the number of jobs is the queue's whole state.
    pub(crate) fn is_memoryless(&self) -> bool {
        self.parameters.work_limit.is_none() && self.parameters.service.is_exponential()
    }

    /// Whether this moment of the wait is infinite. With an unlimited buffer it is finite only if
    /// the next moment of the service time is.
    pub(crate) fn has_infinite_wait_moment(&self, model: &Model, order: i32) -> bool {
        if let Model::Superposition(mix) = model {
            let sources = mix.parts();
            return sources
                .iter()
                .any(|(_, source)| self.has_infinite_wait_moment(source, order));
        }
        let ssmp = match model {
            Model::Cyclic(cyclic) => Some(cyclic.residual()),
            _ => model.as_ssmp(),
        };
        let jobs = ssmp
            .into_iter()
            .flat_map(|ssmp| ssmp.states())
            .flat_map(|state| state.jobs());
        !self.is_always_stable()
            && matches!(self.parameters.service, ServiceTimes::PerSize(_))
            && jobs
                .filter_map(|job| job.size.as_ref())
                .any(|size| size.moment(order + 1).is_infinite())
    }
}
