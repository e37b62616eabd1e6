//! The options that make up a study of a trace, and running it.

use burstlab_capacity::{Goal, Target, Unknown};
use burstlab_numeric::units::{parse_number, parse_time};
use burstlab_report::Report;
use burstlab_study::{Session, Study, Views, max_workers, range_between};
use burstlab_trace::{Bound, Reading, Trace, WeekFilter};
use burstlab_work::threads::cores;

use crate::error::CommandResult;
use crate::output::with_stages;
use crate::queue_args::percentile;

#[derive(clap::Args)]
pub struct RangeArgs {
    /// Only the arrivals from this long after the first, or from a date or a time of day
    #[arg(long, value_name = "T")]
    from: Option<Bound>,
    /// Only the arrivals up to this long after the first, or to a time of day or the end of a date
    #[arg(long, value_name = "T")]
    to: Option<Bound>,
    /// Only these hours or weekdays, such as "mon-fri 09:00-17:00"
    #[arg(long, value_name = "HOURS")]
    during: Option<WeekFilter>,
}

impl RangeArgs {
    /// A study of that part of the trace, with all else as by default.
    pub fn study(&self, trace: &Trace) -> CommandResult<Study> {
        Ok(Study {
            range: range_between(self.from, self.to, &trace.local_clock(), trace.duration())?,
            hours: self.during.clone(),
            ..Study::default()
        })
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Target")]
pub struct TargetArgs {
    /// Keep the 99th percentile of the wait within T
    #[arg(long, value_name = "T", value_parser = parse_time, group = "goal")]
    p99_wait: Option<f64>,
    /// Keep another percentile within T, as in 99.9=20ms
    #[arg(long, value_name = "P=T", value_parser = percentile_and_time, group = "goal")]
    percentile_wait: Option<(f64, f64)>,
    /// Keep the mean wait within T
    #[arg(long, value_name = "T", value_parser = parse_time, group = "goal")]
    mean_wait: Option<f64>,
    /// Keep the 99th percentile of the response time, wait and service, within T
    #[arg(long, value_name = "T", value_parser = parse_time, group = "goal")]
    p99_response: Option<f64>,
    /// Keep another percentile of the response time within T, as in 95=2s
    #[arg(long, value_name = "P=T", value_parser = percentile_and_time, group = "goal")]
    percentile_response: Option<(f64, f64)>,
    /// Keep the mean response time within T
    #[arg(long, value_name = "T", value_parser = parse_time, group = "goal")]
    mean_response: Option<f64>,
    /// Keep the share of arrivals that give up within P (with --patience)
    #[arg(long, value_name = "P", value_parser = parse_number, group = "goal")]
    abandoned: Option<f64>,
    /// Keep the share of arrivals lost within P
    #[arg(long, value_name = "P", value_parser = parse_number, group = "goal")]
    loss: Option<f64>,
    /// What to solve for [default: buffer for a loss with no limit given, otherwise service]
    #[arg(long, requires = "goal")]
    pub find: Option<Unknown>,
    /// Also answer for K times the traffic: sped up, and as K independent sources
    #[arg(long, value_name = "K", value_parser = parse_number)]
    pub growth: Option<f64>,
}

impl TargetArgs {
    /// The one goal that was given, if any.
    pub fn goal(&self) -> Option<Goal> {
        let p99 = |time| (99.0, time);
        let wait = self.p99_wait.map(p99).or(self.percentile_wait);
        let response = self.p99_response.map(p99).or(self.percentile_response);
        (wait.map(|(percent, wait)| Goal::Percentile { percent, wait }))
            .or(response.map(|(percent, time)| Goal::ResponsePercentile { percent, time }))
            .or(self.mean_wait.map(Goal::MeanWait))
            .or(self.mean_response.map(Goal::MeanResponse))
            .or(self.loss.map(Goal::Loss))
            .or(self.abandoned.map(Goal::Abandoned))
    }

    pub fn target(&self, is_limited: bool) -> Option<Target> {
        let goal = self.goal()?;
        let usual = if self.loss.is_some() && !is_limited {
            Unknown::Buffer
        } else {
            Unknown::Service
        };
        Some(Target {
            goal,
            find: self.find.unwrap_or(usual),
        })
    }
}

fn percentile_and_time(text: &str) -> Result<(f64, f64), String> {
    let (percent, time) = text
        .split_once('=')
        .ok_or("give a percentile and a time, as in 99.9=20ms")?;
    let time = parse_time(time).map_err(|error| error.to_string())?;
    Ok((percentile(percent)?, time))
}

/// A question that cannot be answered is refused before any model is fitted.
pub fn run_study(reading: Reading, study: Study, views: Views) -> CommandResult<Report> {
    let threads = cores().min(max_workers(reading.trace.arrivals()));
    let mut session = Session::default();
    session.set_trace(reading);
    session.set_study(study, views)?;
    if let Some(refusal) = session.early_refusal() {
        return Err(refusal.into());
    }
    with_stages(|on_stage| session.scheduler().finish(threads, on_stage));
    Ok(Report::of(session.figures()))
}
