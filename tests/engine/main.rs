//! The engine against closed forms, the papers' tables and plain slow twins.

mod closed_forms;
mod common;
mod ding_section_5;
mod random_models;
mod reference_values;
