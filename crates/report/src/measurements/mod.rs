//! Measured curves and moments, with models set beside them.

mod chart;
mod section;

pub use chart::{curve_chart, model_series};
pub use section::{NamedProfile, TITLE, measurements_section};
