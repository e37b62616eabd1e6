//! A plan's schedule as CSV: one row for each period of a week.

use burstlab_plan::{CapacityUnit, Week};
use burstlab_trace::WEEKDAYS;

/// One of servers can be read back as a [`Schedule`](burstlab_queue::Schedule).
pub fn write(week: &Week, unit: CapacityUnit) -> String {
    let column = match unit {
        CapacityUnit::Servers => "servers",
        CapacityUnit::BitRate => "bit_rate",
        CapacityUnit::ServiceRate => "service_rate",
    };
    let row = |(index, capacity): (usize, &f64)| {
        let minutes = index * (week.every() / 60.0) as usize;
        format!(
            "{} {:02}:{:02},{capacity}\n",
            &WEEKDAYS[minutes / 1440][..3],
            minutes / 60 % 24,
            minutes % 60
        )
    };
    format!(
        "start,{column}\n{}",
        week.0.iter().enumerate().map(row).collect::<String>()
    )
}
