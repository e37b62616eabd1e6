//! Replay, simulation and the solvers against closed forms, published values and plain slow twins.

mod closed_forms;
mod common;
mod entry_points;
mod hard_cases;
mod pools;
mod random_models;
mod ranges;
mod reference_values;
mod schedules;
mod sensitivity;
mod solving;
mod sweep;
