//! What each subcommand takes and does.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use burstlab_export::{matrices, text, trace_csv};
use burstlab_model::Model;
use burstlab_numeric::units::parse_number;
use burstlab_queue::{QueueResult, Simulation, Solver, Stop, replay, simulate, solve};
use burstlab_report::{TraceReport, result_table};
use burstlab_stats::Summary;
use burstlab_study::JobMeans;
use burstlab_trace::Reading;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::check::CheckArgs;
use crate::common_args::{Common, Seed};
use crate::error::CommandResult;
use crate::files::read_model;
use crate::input::TraceArgs;
use crate::limit::LimitArgs;
use crate::output::{Output, warn, with_progress};
use crate::plan::PlanArgs;
use crate::queue_args::{ExtraArgs, QueueArgs};
use crate::trace_commands::{FitArgs, StudyArgs};

#[derive(clap::Subcommand)]
pub enum Command {
    /// The main job: what capacity a trace needed, what to provide, and whether such a plan holds
    ///
    /// It plans servers for jobs with durations, a link rate for jobs with bytes, and otherwise jobs
    /// a second. Without a target it picks one, and says which.
    Plan(PlanArgs),
    /// Fit models to a trace, and compare their queues with the trace's own
    ///
    /// Without a service time, the load is 0.7.
    Analyze {
        /// Also save everything, with its plots, as one HTML file
        #[arg(long, value_name = "FILE")]
        report: Option<PathBuf>,
        #[command(flatten)]
        study: StudyArgs,
    },
    /// Find the service rate, buffer, servers or number of sources that meets a target
    ///
    /// The queue options set the rest of the queue, and the shape of the service time.
    Size(StudyArgs),
    /// Compare a trace's recorded waits with a replay, and find the servers that explain them
    ///
    /// Without a service time, jobs take their recorded durations. Without --servers, the number
    /// that fits best is found.
    Check(CheckArgs),
    /// Find the token bucket that passes a trace, with the lines for nginx or tc
    Limit(LimitArgs),
    /// Show how a trace was read, and its main figures
    Stats {
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        trace: TraceArgs,
    },
    /// Pass a trace's own arrivals through a queue
    Replay {
        #[command(flatten)]
        trace: TraceArgs,
        #[command(flatten)]
        question: Question,
    },
    /// Fit a model to a trace and save it as JSON
    Fit(FitArgs),
    /// Compute a model's queue
    Solve {
        #[command(flatten)]
        model: ModelArg,
        /// auto solves directly and simulates what it cannot; iteration is Ding and Decker's
        #[arg(long, default_value = "auto", value_parser = solver_parser())]
        solver: Solver,
        #[command(flatten)]
        question: Question,
    },
    /// Simulate a model's queue, with 95% confidence intervals
    Simulate {
        #[command(flatten)]
        model: ModelArg,
        #[command(flatten)]
        length: Length,
        #[command(flatten)]
        question: Question,
    },
    /// Write a synthetic trace from a model, as CSV
    Generate {
        #[command(flatten)]
        model: ModelArg,
        /// The number of arrivals
        #[arg(long, value_name = "N")]
        count: u64,
        #[command(flatten)]
        seed: Seed,
    },
    /// Write a Markovian model as its matrices D0 and D1, for other tools
    Export {
        #[command(flatten)]
        model: ModelArg,
        #[arg(long, value_name = "LANGUAGE")]
        to: matrices::Language,
    },
    #[command(flatten)]
    Papers(crate::papers::Command),
}

#[derive(clap::Args)]
pub struct Question {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    queue: QueueArgs,
    #[command(flatten)]
    extras: ExtraArgs,
}

#[derive(clap::Args)]
pub struct ModelArg {
    /// A model file, or - for standard input
    #[arg(value_name = "MODEL")]
    path: PathBuf,
}

#[derive(clap::Args)]
pub struct Length {
    /// Stop when the mean wait and any loss are known to this share [default: 1%]
    #[arg(long, value_name = "SHARE", value_parser = parse_number, conflicts_with = "lre")]
    precision: Option<f64>,
    /// Stop at this relative error by LRE, for every P(wait > x) of 0.001 or more
    #[arg(long, value_name = "SHARE", value_parser = parse_number)]
    lre: Option<f64>,
    /// Simulate this many arrivals; with a stopping rule, at most this many
    #[arg(long, value_name = "N")]
    arrivals: Option<u64>,
}

impl Command {
    pub fn run(self) -> CommandResult {
        match self {
            Self::Papers(command) => command.run(),
            Self::Analyze { report, study } => study.analyze(report.as_deref()),
            Self::Size(study) => study.size(),
            Self::Plan(plan) => plan.run(),
            Self::Check(check) => check.run(),
            Self::Limit(limit) => limit.run(),
            Self::Fit(fit) => fit.run(),
            Self::Export { model, to } => {
                Ok(io::stdout().write_all(matrices::write(&model.read()?, to)?.as_bytes())?)
            }
            Self::Stats { output, trace } => {
                let Reading { trace, notes } = trace.read()?;
                let report =
                    TraceReport::new(Summary::of(&trace), JobMeans::of(&trace), Some(notes));
                Ok(output.print(&report, &report.warnings, || text::table(&report.table()))?)
            }
            Self::Replay { trace, question } => {
                let queue = question.queue.required()?;
                let Reading { trace, notes } = trace.read()?;
                warn(&notes.warnings);
                question.print(&replay(
                    &trace,
                    &queue,
                    &question.extras.extras(),
                    question.common.seed.seed,
                )?)
            }
            Self::Solve {
                model,
                solver,
                question,
            } => {
                let (model, queue, extras) = (
                    model.read()?,
                    question.queue.required()?,
                    question.extras.extras(),
                );
                let seed = question.common.seed.seed;
                question.print(&with_progress("Solving", |progress| {
                    solve(&model, &queue, &extras, solver, seed, progress)
                })?)
            }
            Self::Simulate {
                model,
                length,
                question,
            } => {
                let (model, queue, extras) = (
                    model.read()?,
                    question.queue.required()?,
                    question.extras.extras(),
                );
                let plan = length.plan(question.common.seed.seed);
                question.print(&with_progress("Simulating", |progress| {
                    simulate(&model, &queue, &extras, plan, progress)
                })?)
            }
            Self::Generate { model, count, seed } => Ok(trace_csv::write(
                &model.read()?,
                count,
                seed.seed,
                BufWriter::new(io::stdout().lock()),
            )?),
        }
    }
}

impl Question {
    fn print(&self, result: &QueueResult) -> CommandResult {
        Ok(self.common.output.print(result, &result.warnings, || {
            text::table(&result_table(&self.queue.or_default(), result))
        })?)
    }
}

impl ModelArg {
    pub fn read(&self) -> CommandResult<Model> {
        read_model(&self.path)
    }
}

impl Length {
    fn plan(&self, seed: u64) -> Simulation {
        let usual = Simulation::seeded(seed);
        let stop = match (self.precision, self.lre, self.arrivals) {
            (Some(share), ..) => Stop::Precision(share),
            (_, Some(relative_error), _) => Stop::Lre {
                relative_error,
                down_to: 1e-3,
            },
            (.., Some(_)) => Stop::Length,
            _ => usual.stop,
        };
        Simulation {
            seed,
            stop,
            max_arrivals: self.arrivals.unwrap_or(usual.max_arrivals),
        }
    }
}

fn solver_parser() -> impl TypedValueParser<Value = Solver> {
    PossibleValuesParser::new(["auto", "iteration"]).map(|name| {
        if name == "auto" {
            Solver::Auto
        } else {
            Solver::Iteration
        }
    })
}
