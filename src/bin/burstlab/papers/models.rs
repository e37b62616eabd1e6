//! The subcommands that make a model file without a trace.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use burstlab::export::model_file;
use burstlab::model::{Model, source, sources};

use super::forms;
use crate::commands::Outcome;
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

#[derive(clap::Args)]
struct Destination {
    /// Where to save the model [default: standard output]
    #[arg(short, long, value_name = "MODEL")]
    output: Option<PathBuf>,
}

impl Source {
    pub fn run(self) -> Outcome {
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
    pub fn run(self) -> Outcome {
        let part = |word: &String| {
            let counted = word
                .split_once(':')
                .and_then(|(count, path)| Some((count.parse().ok()?, path)));
            let (count, path) = counted.unwrap_or((1, word));
            Ok((count, read_model(Path::new(path))?))
        };
        let parts = self.parts.iter().map(part).collect::<Outcome<_>>()?;
        self.destination.save(&Model::superposition(parts)?)
    }
}

impl Convert {
    pub fn run(self) -> Outcome {
        self.destination
            .save(&read_model(&self.model)?.converted()?)
    }
}

impl Destination {
    fn save(&self, model: &Model) -> Outcome {
        let file = model_file::write(model);
        match self.output.as_ref().filter(|path| path.as_os_str() != "-") {
            Some(path) => Ok(
                fs::write(path, file).map_err(|error| format!("{}: {error}", path.display()))?
            ),
            None => Ok(io::stdout().write_all(file.as_bytes())?),
        }
    }
}

/// From a file, or from standard input for `-`.
pub fn read_model(path: &Path) -> Outcome<Model> {
    let read = || -> Outcome<Model> {
        let (mut bytes, most) = (Vec::new(), model_file::MOST_BYTES as u64 + 1);
        match path.as_os_str() == "-" {
            true => io::stdin().take(most).read_to_end(&mut bytes)?,
            false => File::open(path)?.take(most).read_to_end(&mut bytes)?,
        };
        Ok(model_file::read(&bytes)?)
    };
    Ok(read().map_err(|error| format!("{}: {error}", path.display()))?)
}
