//! Models, traces and reports in the forms that leave the program.

pub mod model_file;
pub mod text;
pub mod trace_csv;
