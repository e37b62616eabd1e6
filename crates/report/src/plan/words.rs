//! How a plan's sections say capacities, goals and times.

use burstlab_capacity::Goal;
use burstlab_model::DAY;
use burstlab_numeric::units::{format_bit_rate, format_count, format_number, format_time};
use burstlab_plan::{CapacityUnit, Demand, PlanFigures, Replayed, Tally};
use burstlab_trace::LocalClock;

pub use crate::share::percent;
use crate::view::{Axis, Cell};

/// The series of what we recommend, and of the textbook.
pub const OURS: &str = "model";
pub const ERLANG: &str = "poisson";
pub const LIMIT: &str = "limit";

/// The words of one plan.
#[derive(Clone, Copy)]
pub struct Words {
    pub unit: CapacityUnit,
    pub goal: Goal,
}

impl Words {
    pub fn of(figures: &PlanFigures) -> Self {
        Self {
            unit: figures.demand.queue.unit,
            goal: figures.goal,
        }
    }

    /// `8 servers`, `12.5 Mbit/s` or `340 jobs a second`.
    pub fn capacity(self, capacity: f64) -> String {
        match self.unit {
            CapacityUnit::Servers if capacity == 1.0 => "1 server".to_owned(),
            CapacityUnit::Servers => format!("{} servers", self.amount(capacity)),
            CapacityUnit::BitRate => self.amount(capacity),
            CapacityUnit::ServiceRate => format!("{} jobs a second", self.amount(capacity)),
        }
    }

    /// Without its noun.
    pub fn amount(self, capacity: f64) -> String {
        match self.unit {
            CapacityUnit::BitRate => format_bit_rate(capacity),
            _ if (1000.0..1e15).contains(&capacity) => format_count(capacity.round() as u64),
            _ => format_number(capacity),
        }
    }

    pub fn capacity_cell(self, capacity: f64) -> Cell {
        Cell::formatted(capacity, |it| self.capacity(it))
    }

    pub fn capacity_axis(self) -> Axis {
        match self.unit {
            CapacityUnit::Servers => Axis::whole("Servers"),
            CapacityUnit::BitRate => Axis::linear("Link rate", "bit/s"),
            CapacityUnit::ServiceRate => Axis::linear("Service rate", "jobs/s"),
        }
    }

    /// The name of [`Tally::measure`].
    pub fn measure_title(self) -> &'static str {
        match self.goal {
            Goal::Percentile { .. } | Goal::ResponsePercentile { .. } => "Late",
            _ => self.value_title(),
        }
    }

    pub fn measure_help(self) -> String {
        match self.goal {
            Goal::Percentile { wait, .. } => format!(
                "Jobs that waited over {}, gave up or were turned away",
                format_time(wait)
            ),
            Goal::ResponsePercentile { time, .. } => format!(
                "Jobs that took over {}, gave up or were turned away",
                format_time(time)
            ),
            _ => format!("The target is {} or less", self.value(self.goal.limit())),
        }
    }

    /// Whether [`Tally::measure`] is a share of the jobs, and not a time.
    pub fn measures_share(self) -> bool {
        self.goal.percent().is_some() || self.goal.is_share()
    }

    pub fn measure(self, measure: f64) -> String {
        if self.measures_share() {
            percent(measure)
        } else {
            format_time(measure)
        }
    }

    /// With whether it meets the goal.
    pub fn measure_cell(self, tally: Tally) -> Cell {
        let verdict = if tally.meets(self.goal) {
            "met"
        } else {
            "missed"
        };
        Cell::formatted(tally.measure(self.goal), |it| self.measure(it)).with_detail(verdict)
    }

    /// `0.4% of jobs were late`.
    pub fn outcome(self, tally: Tally) -> String {
        let measure = self.measure(tally.measure(self.goal));
        match self.goal {
            Goal::Percentile { .. } | Goal::ResponsePercentile { .. } => {
                format!("{measure} of jobs were late")
            }
            Goal::MeanWait(_) => format!("the mean wait was {measure}"),
            Goal::MeanResponse(_) => format!("the mean response time was {measure}"),
            Goal::Loss(_) => format!("{measure} of jobs were lost"),
            Goal::Abandoned(_) => format!("{measure} of jobs gave up"),
        }
    }

    /// The name of [`Replayed::value`], but for a percentile's number.
    pub fn value_title(self) -> &'static str {
        match self.goal {
            Goal::Percentile { .. } => "Wait",
            Goal::ResponsePercentile { .. } => "Response time",
            Goal::MeanWait(_) => "Mean wait",
            Goal::MeanResponse(_) => "Mean response time",
            Goal::Loss(_) => "Lost",
            Goal::Abandoned(_) => "Gave up",
        }
    }

    pub fn value_label(self) -> String {
        match self.goal.percent() {
            Some(percent) => format!("{} that {percent}% stay within", self.value_title()),
            None => self.value_title().to_owned(),
        }
    }

    pub fn value(self, value: f64) -> String {
        if self.goal.is_share() {
            percent(value)
        } else {
            format_time(value)
        }
    }

    /// `99% wait at most 7 s, and the mean wait is 0.4 s`.
    pub fn achieves(self, replayed: Replayed) -> String {
        let (value, tally) = (self.value(replayed.value), replayed.tally);
        let main = match self.goal {
            Goal::Percentile { .. } | Goal::ResponsePercentile { .. }
                if replayed.value.is_infinite() =>
            {
                format!(
                    "{} of jobs give up or are turned away",
                    percent(tally.share(tally.blocked + tally.abandoned))
                )
            }
            Goal::Percentile { percent, .. } if replayed.value == 0.0 => {
                format!("{percent}% do not wait at all")
            }
            Goal::Percentile { percent, .. } => format!("{percent}% wait at most {value}"),
            Goal::ResponsePercentile { percent, .. } => {
                format!("{percent}% are done within {value}")
            }
            Goal::MeanWait(_) => return format!("the mean wait is {value}"),
            Goal::MeanResponse(_) => format!("the mean response time is {value}"),
            Goal::Loss(_) => format!("{value} of jobs are lost"),
            Goal::Abandoned(_) => format!("{value} of jobs give up"),
        };
        format!(
            "{main}, and the mean wait is {}",
            format_time(tally.mean_wait())
        )
    }
}

/// For a change, where a fraction of a percent means nothing.
pub fn whole_percent(share: f64) -> String {
    format!("{}%", format_count((100.0 * share).round() as u64))
}

/// `a, b and c`.
pub fn listed(items: &[String]) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// From the first arrival to the last.
pub fn span(demand: &Demand) -> String {
    let (clock, duration) = (&demand.clock, demand.duration());
    let ends = [0.0, duration].map(|time| clock.local(time));
    match (clock.is_dated(), duration > 2.0 * DAY) {
        (true, true) => ends.map(|it| clock.format_date(it)).join(" to "),
        _ => ends.map(|it| moment(clock, it)).join(" to "),
    }
}

/// A local time; for a trace with no clock, the time since its start.
pub fn moment(clock: &LocalClock, local: f64) -> String {
    match clock.has_time_of_day() {
        true => clock.format_date_time(local),
        false => format_time(local),
    }
}

/// `Monday`, or `day 1` for a trace without dates.
pub fn weekday(clock: &LocalClock, day: usize) -> String {
    clock.format_weekday(day as f64 * DAY)
}

/// `Sunday to Thursday`, or `Friday and Saturday`.
pub fn weekdays(clock: &LocalClock, days: &[usize]) -> String {
    let starts: Vec<usize> = days
        .iter()
        .copied()
        .filter(|day| !days.contains(&((day + 6) % 7)))
        .collect();
    let name = |day: usize| weekday(clock, day % 7);
    match starts[..] {
        [] => "every day".to_owned(),
        [first] if days.len() > 2 => format!("{} to {}", name(first), name(first + days.len() - 1)),
        [first] => listed(&(first..first + days.len()).map(name).collect::<Vec<_>>()),
        _ => listed(&days.iter().copied().map(name).collect::<Vec<_>>()),
    }
}
