//! Measurements to a model: one file a method, behind [`fit`].

mod agreement;
mod baseline;
mod cmpp;
mod compact;
mod ding;
mod dispersion;
pub mod em;
mod fitting;
mod flows;
mod focus;
mod grouping;
mod gusella;
mod heffes_lucantoni;
mod independent;
mod method;
mod multiscale;
mod nogueira;
mod options;
mod parts;
mod refusal;
mod selection;
mod sizes;
mod tables;

pub use agreement::{Agreement, MAX_TRUSTED_ERROR};
pub use baseline::{ErrorFactor, ReplayBaseline, SCORED_LOADS, sized_service};
pub use fitting::{fit, fit_with, fitting, fitting_for, fitting_roughly};
pub use focus::Focus;
pub use method::Method;
pub use options::FitOptions;
pub use parts::FitPart;
pub use refusal::Refusal;
pub use selection::{COMPARED_LOADS, ModelSelection, Score};
