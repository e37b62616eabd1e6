//! How a trace's rate follows the clock: its daily and weekly cycle, its trend, and the days that
//! depart from them.

pub mod coverage;
mod day_kinds;
mod days;
pub mod estimate;
mod outages;
pub mod residual;
mod smoothing;
pub mod trend;
