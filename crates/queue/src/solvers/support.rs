//! The queues and models that each solver takes.

use crate::error::Unsupported;
use crate::queue::{Parameters, Queue};
use burstlab_model::Model;

pub(crate) fn direct(model: &Model, queue: &Queue) -> Result<(), Unsupported> {
    markovian(model)?;
    galerkin(queue)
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
