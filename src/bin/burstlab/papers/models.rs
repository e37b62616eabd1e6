//! The subcommands that make a model file without a trace.

use std::path::{Path, PathBuf};

use burstlab_model::{Model, source, sources};

use super::forms;
use crate::error::CommandResult;
use crate::files::{Destination, read_model};
use crate::output::Output;

#[derive(clap::Args)]
pub struct Source {
    kind: Option<String>,
    /// Parameters to change, such as on=350ms
    #[arg(value_name = "KEY=VALUE")]
    settings: Vec<String>,
    /// Merge this many independent copies
    #[arg(long, value_name = "N", default_value_t = 1)]
    count: u32,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    listing: Output,
}

#[derive(clap::Args)]
pub struct Mix {
    /// Model files, each with an optional number of copies, as in 120:voice.json
    #[arg(value_name = "[N:]MODEL", required = true)]
    parts: Vec<String>,
    #[command(flatten)]
    destination: Destination,
}

#[derive(clap::Args)]
pub struct Convert {
    /// A model file, or - for standard input
    model: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

impl Source {
    pub fn run(self) -> CommandResult {
        let Some(kind) = self.kind else {
            let all = sources();
            let each = all
                .iter()
                .map(|one| forms::help(one.key, one.title, one.description, one.parameters));
            return Ok(self
                .listing
                .print(&all, &[], || each.collect::<Vec<_>>().join("\n"))?);
        };
        let kind = source(&kind)?;
        let model = kind.build(&forms::settings(kind.parameters, &self.settings)?)?;
        self.destination
            .save(&Model::superposition(vec![(self.count, model)])?)
    }
}

impl Mix {
    pub fn run(self) -> CommandResult {
        let part = |word: &String| {
            let counted = word
                .split_once(':')
                .and_then(|(count, path)| Some((count.parse().ok()?, path)));
            let (count, path) = counted.unwrap_or((1, word));
            Ok((count, read_model(Path::new(path))?))
        };
        let mix: CommandResult<Model> = Model::try_superposition(self.parts.iter().map(part));
        self.destination.save(&mix?)
    }
}

impl Convert {
    pub fn run(self) -> CommandResult {
        self.destination
            .save(&read_model(&self.model)?.converted()?)
    }
}
