//! The queues and models that each solver takes.

use crate::error::Unsupported;
use crate::queue::{Parameters, Queue};
use crate::service_times::ServiceTimes;
use burstlab_model::{Model, Ssmp};

pub(crate) fn direct(model: &Model, queue: &Queue) -> Result<(), Unsupported> {
    markovian(model)?;
    galerkin(queue)
}

/// The number of jobs is a Markov chain with the model's state. For Poisson arrivals and no place
/// to wait, it has the same distribution whatever the service.
pub(crate) fn exponential_pool(model: &Model, queue: &Queue) -> Result<(), Unsupported> {
    let Parameters {
        service,
        servers,
        job_limit,
        work_limit,
        patience,
        staffing,
    } = queue.parameters();
    markovian(model)?;
    refuse_if(staffing.is_some(), Unsupported::Schedule)?;
    let is_map = model.as_ssmp().is_none_or(Ssmp::is_exponential);
    if let Some(patience) = patience {
        let is_memoryless = is_map && patience.is_exponential() && service.is_exponential();
        refuse_if(!is_memoryless, Unsupported::Patience)?;
    }
    let is_erlang_b = is_map && model.state_count() == 1 && *job_limit == Some(*servers);
    let is_drawn = matches!(service, ServiceTimes::Drawn(_));
    refuse_if(
        !(service.is_exponential() || (is_erlang_b && is_drawn)),
        Unsupported::PoolService,
    )?;
    refuse_if(work_limit.is_some(), Unsupported::PoolWorkLimit)
}

/// Every c-th job takes the same server, unless one is blocked or gives up.
pub(crate) fn constant_pool(model: &Model, queue: &Queue) -> Result<(), Unsupported> {
    let Parameters {
        service,
        servers: _,
        job_limit,
        work_limit,
        patience,
        staffing,
    } = queue.parameters();
    markovian(model)?;
    refuse_if(staffing.is_some(), Unsupported::Schedule)?;
    refuse_if(patience.is_some(), Unsupported::Patience)?;
    refuse_if(!service.is_constant(), Unsupported::PoolService)?;
    refuse_if(
        job_limit.is_some() || work_limit.is_some(),
        Unsupported::ConstantPoolLimit,
    )
}

/// The coarse solver and its sensitivities are the direct solver on a rougher discretization.
pub(crate) fn coarse(queue: &Queue) -> Result<(), Unsupported> {
    galerkin(queue)
}

fn galerkin(queue: &Queue) -> Result<(), Unsupported> {
    let Parameters {
        service,
        servers,
        job_limit,
        work_limit,
        patience,
        staffing,
    } = queue.parameters();
    refuse_if(staffing.is_some(), Unsupported::Schedule)?;
    refuse_if(patience.is_some(), Unsupported::Patience)?;
    one_server(*servers)?;
    // The walk follows either the work or, with exponential service, the number of jobs. With
    // constant service a limit on jobs has already become one on work.
    match job_limit.is_none() || (service.is_exponential() && work_limit.is_none()) {
        true => Ok(()),
        false => Err(Unsupported::JobLimit),
    }
}

pub(crate) fn iteration(model: &Model, queue: &Queue) -> Result<(), Unsupported> {
    let Parameters {
        service: _,
        servers,
        job_limit,
        work_limit,
        patience,
        staffing,
    } = queue.parameters();
    markovian(model)?;
    refuse_if(staffing.is_some(), Unsupported::Schedule)?;
    refuse_if(patience.is_some(), Unsupported::Patience)?;
    one_server(*servers)?;
    if model.as_ssmp().is_none() {
        return Err(Unsupported::IterationModel);
    }
    match (job_limit, work_limit) {
        (None, None) => Ok(()),
        _ => Err(Unsupported::IterationLimit),
    }
}

/// The unfinished work is a random walk only if it drains at one rate, which takes one server.
fn one_server(servers: usize) -> Result<(), Unsupported> {
    match servers {
        1 => Ok(()),
        _ => Err(Unsupported::Servers(servers)),
    }
}

fn refuse_if(applies: bool, reason: Unsupported) -> Result<(), Unsupported> {
    if applies { Err(reason) } else { Ok(()) }
}

fn markovian(model: &Model) -> Result<(), Unsupported> {
    match model {
        Model::Ssmp(_) | Model::Map(_) => Ok(()),
        Model::Superposition(_) | Model::SelfSimilar(_) | Model::Cyclic(_) => {
            Err(Unsupported::Model)
        }
    }
}
