//! Models, traces and reports in the forms that leave the program.

pub mod chart;
pub mod chart_csv;
pub mod html;
pub mod link;
pub mod matrices;
pub mod model_file;
pub mod schedule_csv;
pub mod states;
pub mod stored_trace;
pub mod text;
pub mod trace_csv;
