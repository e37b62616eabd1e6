//! Replay, simulation and the solvers against closed forms, published values and plain slow twins.

mod closed_forms;
mod common;
mod entry_points;
mod hard_cases;
mod random_models;
mod reference_values;
mod schedules;
mod sensitivity;
