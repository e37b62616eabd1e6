//! A share of the jobs, as people read it.

use burstlab_numeric::units::format_number;

/// To three digits: `0.998%`.
pub fn percent(share: f64) -> String {
    format!("{}%", format_number(100.0 * share))
}
