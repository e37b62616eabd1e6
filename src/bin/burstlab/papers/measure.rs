//! Every measurement of a trace, with those of fitted and given models.

use std::path::PathBuf;

use burstlab_export::text;
use burstlab_fit::Method;
use burstlab_report::{NamedProfile, measurements_section};
use burstlab_stats::Measurements;
use burstlab_study::curves::Profile;
use burstlab_trace::Reading;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;

use crate::error::CommandResult;
use crate::files::read_model;
use crate::fit_args::FitOptionArgs;
use crate::input::TraceArgs;
use crate::output::{Output, with_progress};

#[derive(clap::Args)]
pub struct Measure {
    /// Fit these and set them beside the trace
    #[arg(long, value_name = "M,…", value_delimiter = ',', value_parser = method_parser())]
    method: Vec<Method>,
    /// Set this model file beside the trace; may be repeated
    #[arg(long, value_name = "MODEL")]
    model: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    trace: TraceArgs,
    #[command(flatten)]
    choices: FitOptionArgs,
}

fn method_parser() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.map(Method::key))
        .try_map(|key| serde_json::from_value(key.into()))
}

impl Measure {
    pub fn run(self) -> CommandResult {
        self.choices.options().check()?;
        let mut models = Vec::new();
        for path in &self.model {
            let name = path.display().to_string();
            models.push((name.clone(), name, read_model(path)?));
        }
        let Reading { trace, notes } = self.trace.read()?;
        let (measurements, mut warnings) = (Measurements::new(trace), notes.warnings);
        for method in self.method {
            match self
                .choices
                .fit(method, &measurements, &Default::default(), 0)
            {
                Ok(model) => {
                    models.push((method.key().to_owned(), method.title().to_owned(), model))
                }
                Err(refusal) => warnings.push(refusal),
            }
        }
        let (measured, profiles) = with_progress("Measuring", |progress| {
            let measured = Profile::complete(&measurements);
            let mut profiles = Vec::new();
            for (.., model) in &models {
                profiles.push(measured.of_model(model));
                progress(profiles.len() as f64 / models.len() as f64);
            }
            (measured, profiles)
        });
        let named: Vec<NamedProfile> = (models.iter().zip(&profiles))
            .map(|((key, title, _), profile)| NamedProfile {
                key,
                title,
                profile,
            })
            .collect();
        let mut section = measurements_section(&measured, "Trace", &named);
        section.title = "Measurements".to_owned();
        let sections = [section];
        let report = json!({ "summary": measurements.summary(), "sections": sections, "warnings": warnings });
        Ok(self
            .output
            .print(&report, &warnings, || text::sections(&sections))?)
    }
}
