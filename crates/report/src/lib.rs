//! A study's figures as sentences, tables and charts, and as the command's JSON. Nothing is
//! computed here.

mod abbreviations;
mod check;
mod experiments;
mod findings;
mod limit;
mod measurements;
mod plan;
mod reading_warnings;
mod report;
mod result_table;
mod sections;
mod share;
mod trace_report;
pub mod view;
mod warnings;

pub use check::CheckReport;
pub use experiments::{experiment_answer, experiment_sections};
pub use findings::Findings;
pub use limit::report::{LimitPoint, LimitReport, ModelLimitReport};
pub use limit::settings::Setting;
pub use measurements::{NamedProfile, measurements_section};
pub use plan::report::{PlanReport, PlanText};
pub use report::{ModelReport, Report, SizingAnswers, SizingReport};
pub use result_table::result_table;
pub use trace_report::TraceReport;
