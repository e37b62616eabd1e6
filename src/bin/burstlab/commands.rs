//! What each subcommand takes and does.

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::PathBuf;

use burstlab::export::{model_file, text, trace_csv};
use burstlab::fit::{Method, fit};
use burstlab::model::Model;
use burstlab::numeric::units::parse_number;
use burstlab::queue::{QueueResult, Simulation, Solver, Stop, replay, simulate, solve};
use burstlab::stats::{Measurements, Summary};
use burstlab::study::{Report, Session, Study, TraceReport, result_table, trace_table};
use burstlab::trace::Reading;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::input::TraceArgs;
use crate::output::{Output, warn, with_progress};
use crate::queue_args::{ExtraArgs, QueueArgs};

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

#[derive(clap::Subcommand)]
pub enum Command {
    /// The main job: fit models to a trace, and compare their queues with the trace's own
    ///
    /// Without a service time, the load is 0.7.
    Analyze {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        trace: TraceArgs,
        #[command(flatten)]
        queue: QueueArgs,
    },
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
    Fit {
        #[arg(long, value_name = "M", default_value = "auto", value_parser = method_parser())]
        method: MethodChoice,
        /// Where to save the model [default: standard output]
        #[arg(short, long, value_name = "MODEL")]
        output: Option<PathBuf>,
        #[command(flatten)]
        trace: TraceArgs,
    },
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
    #[command(flatten)]
    Papers(crate::papers::Command),
}

/// A method, or none for the recommended one.
#[derive(Clone, Copy)]
pub struct MethodChoice(Option<Method>);

#[derive(clap::Args)]
pub struct Seed {
    /// The same seed gives the same numbers, here and on the page
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
}

#[derive(clap::Args)]
pub struct Common {
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    seed: Seed,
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
    pub fn run(self) -> Outcome {
        match self {
            Self::Papers(command) => command.run(),
            Self::Analyze {
                common,
                trace,
                queue,
            } => {
                let study = Study {
                    queue: queue.or_default(),
                    seed: common.seed.seed,
                    ..Study::default()
                };
                let report = run_study(trace.read()?, study)?;
                if let Some(refusal) = report.queue_refusal {
                    return Err(refusal.into());
                }
                let readable = || {
                    format!(
                        "{}\n\n{}",
                        report.answer.as_deref().unwrap_or_default(),
                        text::sections(&report.sections)
                    )
                };
                Ok(common.output.print(&report, &report.warnings, readable)?)
            }
            Self::Stats { output, trace } => {
                let Reading { trace, notes } = trace.read()?;
                let report = TraceReport::new(Summary::of(&trace), Some(notes));
                Ok(output.print(&report, &report.warnings, || {
                    text::table(&trace_table(&report))
                })?)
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
            Self::Fit {
                method,
                output,
                trace,
            } => {
                let reading = trace.read()?;
                warn(&reading.notes.warnings);
                let file = model_file::write(&fit_model(reading, method)?);
                match output.filter(|path| path.as_os_str() != "-") {
                    Some(path) => Ok(fs::write(&path, file)
                        .map_err(|error| format!("{}: {error}", path.display()))?),
                    None => Ok(io::stdout().write_all(file.as_bytes())?),
                }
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

fn run_study(reading: Reading, study: Study) -> Outcome<Report> {
    let mut session = Session::default();
    session.set_trace(reading);
    session.set_study(study)?;
    while let Some(stage) = session.stage() {
        with_progress(stage, |progress| session.advance(progress));
    }
    Ok(session.report())
}

fn fit_model(reading: Reading, choice: MethodChoice) -> Outcome<Model> {
    let MethodChoice(Some(method)) = choice else {
        let report = run_study(reading, Study::default())?;
        return Ok(report
            .recommended_model()
            .ok_or("no method could fit this trace")?
            .clone());
    };
    let measurements = Measurements::new(reading.trace);
    let fitted = with_progress("Fitting", |progress| fit(method, &measurements, progress));
    Ok(fitted
        .map_err(|refusal| format!("{} does not fit this trace: {refusal}", method.title()))?)
}

impl Question {
    fn print(&self, result: &QueueResult) -> Outcome {
        Ok(self.common.output.print(result, &result.warnings, || {
            text::table(&result_table(result))
        })?)
    }
}

impl ModelArg {
    pub fn read(&self) -> Outcome<Model> {
        let read = || -> Outcome<Model> {
            let input: Box<dyn Read> = if self.path.as_os_str() == "-" {
                Box::new(io::stdin())
            } else {
                Box::new(File::open(&self.path)?)
            };
            let mut bytes = Vec::new();
            input
                .take(model_file::MOST_BYTES as u64 + 1)
                .read_to_end(&mut bytes)?;
            Ok(model_file::read(&bytes)?)
        };
        Ok(read().map_err(|error| format!("{}: {error}", self.path.display()))?)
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
            most_arrivals: self.arrivals.unwrap_or(usual.most_arrivals),
        }
    }
}

fn method_parser() -> impl TypedValueParser<Value = MethodChoice> {
    let auto = PossibleValue::new("auto").help("The model that `analyze` recommends.");
    let named =
        Method::ALL.map(|method| PossibleValue::new(method.key()).help(method.explanation()));
    PossibleValuesParser::new([auto].into_iter().chain(named))
        .map(|key| MethodChoice(Method::ALL.into_iter().find(|method| method.key() == key)))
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
