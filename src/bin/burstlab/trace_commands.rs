//! The subcommands that fit models to a trace.

use std::path::Path;

use burstlab_export::{html, text};
use burstlab_fit::{Focus, Method};
use burstlab_queue::{Queue, Workload};
use burstlab_report::view::{Block, ids};
use burstlab_report::{Report, SizingReport};
use burstlab_stats::Measurements;
use burstlab_study::{Study, Views};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use serde::Serialize;

use crate::common_args::{Common, Seed};
use crate::error::CommandResult;
use crate::files::{Destination, save};
use crate::fit_args::FitOptionArgs;
use crate::input::TraceArgs;
use crate::output::warn;
use crate::queue_args::QueueArgs;
use crate::study_args::{RangeArgs, TargetArgs, run_study};

#[derive(clap::Args)]
pub struct StudyArgs {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    range: RangeArgs,
    #[command(flatten)]
    trace: TraceArgs,
    #[command(flatten)]
    queue: QueueArgs,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    choices: FitOptionArgs,
}

#[derive(clap::Args)]
pub struct FitArgs {
    #[arg(long, value_name = "M", default_value = "auto", value_parser = method_parser())]
    method: MethodChoice,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    seed: Seed,
    #[command(flatten)]
    trace: TraceArgs,
    #[command(flatten)]
    queue: QueueArgs,
    #[command(flatten)]
    choices: FitOptionArgs,
}

/// A method, or none for the recommended one.
#[derive(Clone, Copy)]
struct MethodChoice(Option<Method>);

impl StudyArgs {
    fn run(&self, views: Views) -> CommandResult<Report> {
        let (reading, queue) = (self.trace.read()?, self.queue.or_default());
        let study = Study {
            seed: self.common.seed.seed,
            fit: self.choices.options(),
            target: self.target.target(queue.is_limited()),
            growth: self.target.growth,
            queue,
            ..self.range.study(&reading.trace)?
        };
        run_study(reading, study, views)
    }

    pub fn analyze(&self, report_path: Option<&Path>) -> CommandResult {
        let report = self.run(Views::ALL)?;
        if let Some(path) = report_path {
            save(path, &html::write(&report))?;
        }
        Ok(self
            .common
            .output
            .print(&report, &report.warnings, || readable(&report, |_| true))?)
    }

    pub fn size(&self) -> CommandResult {
        #[derive(Serialize)]
        struct Sizing<'a> {
            answer: &'a Option<String>,
            recommended: &'a Option<String>,
            trusted: Option<bool>,
            #[serde(flatten)]
            sizing: &'a SizingReport,
            warnings: &'a [String],
        }
        self.target.goal().ok_or(
            "no target was given: use --p99-wait, --mean-wait, --percentile-wait or --loss",
        )?;
        let report = self.run(Views::SIZING)?;
        let Report {
            answer,
            recommended,
            warnings,
            ..
        } = &report;
        let sizing = report
            .sizing
            .as_ref()
            .ok_or("no model could be fitted to this trace")?;
        if sizing.answers.model.is_none() && sizing.answers.replay.is_none() {
            return Err(sizing.answers.refusals.join("; ").into());
        }
        Ok(self.common.output.print(
            &Sizing {
                answer,
                recommended,
                trusted: report.trusted,
                sizing,
                warnings,
            },
            warnings,
            || readable(&report, |id| id == ids::SIZING),
        )?)
    }
}

impl FitArgs {
    pub fn run(&self) -> CommandResult {
        let (reading, seed) = (self.trace.read()?, self.seed.seed);
        let queue = self.queue.or_default();
        let model = match self.method.0 {
            Some(method) => {
                let Workload { trace, queue, note } = Workload::new(&reading.trace, &queue, seed)?;
                Queue::new(&queue, (&trace).into())?;
                warn(&[reading.notes.warnings, note.into_iter().collect()].concat());
                let focus = Focus::on_queue(&queue, (&trace).into());
                (self.choices).fit(method, &Measurements::new(trace), &focus, seed)?
            }
            None => {
                let report = run_study(
                    reading,
                    Study {
                        fit: self.choices.options(),
                        seed,
                        queue,
                        ..Study::default()
                    },
                    Views::RECOMMENDATION,
                )?;
                warn(&report.warnings);
                eprintln!(
                    "recommended: {}",
                    report.recommended.as_deref().unwrap_or("none")
                );
                report
                    .recommended_model()
                    .ok_or("no model could be fitted to this trace")?
                    .clone()
            }
        };
        self.destination.save(&model)
    }
}

/// The answer and the chosen sections, less the warnings that go to standard error.
fn readable(report: &Report, is_chosen: impl Fn(&str) -> bool) -> String {
    let mut sections: Vec<_> = report
        .sections
        .iter()
        .filter(|section| is_chosen(&section.id))
        .cloned()
        .collect();
    for section in &mut sections {
        section.blocks.retain(
            |block| !matches!(block, Block::Warning(warning) if report.warnings.contains(warning)),
        );
    }
    format!(
        "{}\n\n{}",
        report.answer.as_deref().unwrap_or_default(),
        text::sections(&sections)
    )
}

fn method_parser() -> impl TypedValueParser<Value = MethodChoice> {
    let auto = PossibleValue::new("auto").help("The model that `analyze` recommends.");
    let named =
        Method::ALL.map(|method| PossibleValue::new(method.key()).help(method.explanation()));
    PossibleValuesParser::new([auto].into_iter().chain(named))
        .map(|key| MethodChoice(Method::ALL.into_iter().find(|method| method.key() == key)))
}
