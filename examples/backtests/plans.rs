//! Running a plan as the command does, and the public traces to run it on.

use std::fs::File;
use std::path::Path;

use burstlab_capacity::Goal;
use burstlab_plan::{PlanFigures, PlanSpec, ScheduleSpec};
use burstlab_study::{Questions, Session, Study, Views};
use burstlab_trace::{Choice, ReadOptions, Reading, Trace, Unit, read};

pub type Fallible<T = ()> = Result<T, Box<dyn std::error::Error>>;

pub const BANK: &str = "bank-calls-1999-01.csv.gz";
pub const TAXI: &str = "nyc-taxi-sample.csv.gz";
pub const ALIBABA: &str = "alibaba-genai.csv.gz";

/// With only the options that say what the file's numbers mean.
pub fn public_trace(folder: &Path, file: &str) -> Fallible<Trace> {
    let (duration, unit) = match file {
        TAXI => (Some("dropoff-pickup"), None),
        _ if file.starts_with("azure") => {
            (Some("0.1ms*ContextTokens + 30ms*GeneratedTokens"), None)
        }
        _ if file.starts_with("disk") => (None, Unit::named("ns")),
        _ if file.starts_with("mooncake") => (None, Unit::named("ms")),
        _ => (None, None),
    };
    let options = ReadOptions {
        duration: duration.map(str::to_owned),
        unit,
        ..ReadOptions::default()
    };
    Ok(read([File::open(folder.join(file))?], &options)?.trace)
}

/// Plans of one trace, which share their fits.
pub struct Planner(Session);

impl Planner {
    pub fn new(trace: Trace) -> Self {
        let mut session = Session::default();
        session.set_trace(Reading {
            trace,
            notes: Default::default(),
        });
        Self(session)
    }

    pub fn plan(&mut self, plan: PlanSpec) -> Fallible<PlanFigures> {
        let questions = Questions {
            plan: true,
            ..Questions::default()
        };
        self.0.ask(
            Study {
                plan,
                ..Study::default()
            },
            Views::NONE,
            questions,
        )?;
        self.0.scheduler().finish(1, &|_, _| {});
        Ok(self.0.answers().plan.clone().ok_or("there is no plan")??.0)
    }

    pub fn hourly(&mut self, goal: Goal) -> Fallible<PlanFigures> {
        let schedule = Some(ScheduleSpec::every(3600.0));
        self.plan(PlanSpec {
            goal: Some(goal),
            schedule,
            ..PlanSpec::default()
        })
    }
}

pub fn percentile(percent: f64, wait: f64) -> Goal {
    Goal::Percentile { percent, wait }
}
