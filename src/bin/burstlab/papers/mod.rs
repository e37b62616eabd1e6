//! The subcommands for the papers' sources, measurements and experiments.

mod forms;
mod measure;
mod models;

use burstlab_export::text;
use burstlab_papers::{Experiment, PRESETS};
use burstlab_report::{experiment_answer, experiment_sections};
use serde_json::json;

use crate::common_args::Seed;
use crate::error::CommandResult;
use crate::output::{Output, with_progress};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Measure a trace in every way, with models beside it; --json has the curves
    Measure(Box<measure::Measure>),
    /// Build a model of a kind of source; with no KIND, list the kinds and their parameters
    Source(models::Source),
    /// Merge independent copies of models into one model
    Mix(models::Mix),
    /// Turn an MMPP(2) into the SSMP(2) that is the same process, or back
    Convert(models::Convert),
    /// Repeat an experiment of the papers; with no NAME, list them and their parameters
    Experiment {
        name: Option<String>,
        /// Parameters to change, such as load=0.8
        #[arg(value_name = "KEY=VALUE")]
        settings: Vec<String>,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        seed: Seed,
    },
}

impl Command {
    pub fn run(self) -> CommandResult {
        match self {
            Self::Measure(measure) => measure.run(),
            Self::Source(source) => source.run(),
            Self::Mix(mix) => mix.run(),
            Self::Convert(convert) => convert.run(),
            Self::Experiment {
                name: None, output, ..
            } => {
                let all = PRESETS;
                let each = all.iter().map(|one| {
                    let about = format!("From {}. {}", one.paper, one.description);
                    forms::help(one.key, one.title, &about, one.parameters)
                });
                Ok(output.print(&all, &[], || each.collect::<Vec<_>>().join("\n"))?)
            }
            Self::Experiment {
                name: Some(name),
                settings,
                output,
                seed,
            } => {
                let mut experiment = Experiment::new(&name);
                let preset = experiment.preset()?;
                experiment.parameters = forms::settings(preset.parameters, &settings)?;
                let result =
                    with_progress(preset.title, |progress| experiment.run(seed.seed, progress))?;
                let sections = experiment_sections(&result);
                let answer = experiment_answer(&result);
                let report = json!({
                    "experiment": experiment,
                    "seed": seed.seed,
                    "paper": preset.paper,
                    "answer": answer,
                    "claims": result.verdict.claims(),
                    "sections": sections,
                });
                Ok(output.print(&report, &[], || {
                    format!("{answer}\n\n{}", text::sections(&sections))
                })?)
            }
        }
    }
}
