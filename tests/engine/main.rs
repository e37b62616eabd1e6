//! Whole studies and the command, against closed forms, published values and real traces.

mod check;
mod command;
mod common;
mod ding_section_5;
mod how_to;
mod plan;
mod plan_command;
mod prediction;
mod rate_limit;
mod reference_values;
mod running;
mod studies;
