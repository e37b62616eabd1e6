//! The engine and the command against closed forms, the papers' tables and plain slow twins.

mod closed_forms;
mod command;
mod common;
mod ding_section_5;
mod hard_cases;
mod prediction;
mod random_models;
mod reference_values;
mod studies;
