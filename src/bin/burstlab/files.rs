//! Reading and saving files other than traces. Errors name the file.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use burstlab_export::model_file;
use burstlab_model::Model;

use crate::error::CommandResult;

#[derive(clap::Args)]
pub struct Destination {
    /// Where to save the model [default: standard output]
    #[arg(short, long, value_name = "MODEL")]
    output: Option<PathBuf>,
}

impl Destination {
    pub fn save(&self, model: &Model) -> CommandResult {
        let file = model_file::write(model);
        match self
            .output
            .as_ref()
            .filter(|path| !is_standard_stream(path))
        {
            Some(path) => save(path, &file),
            None => Ok(io::stdout().write_all(file.as_bytes())?),
        }
    }
}

pub fn save(path: &Path, contents: &str) -> CommandResult {
    Ok(fs::write(path, contents).map_err(|error| format!("{}: {error}", path.display()))?)
}

/// From a file, or from standard input for `-`.
pub fn read_model(path: &Path) -> CommandResult<Model> {
    let read = || -> CommandResult<Model> {
        let (mut bytes, most) = (Vec::new(), model_file::MAX_BYTES as u64 + 1);
        match is_standard_stream(path) {
            true => io::stdin().take(most).read_to_end(&mut bytes)?,
            false => File::open(path)?.take(most).read_to_end(&mut bytes)?,
        };
        Ok(model_file::read(&bytes)?)
    };
    Ok(read().map_err(|error| format!("{}: {error}", path.display()))?)
}

/// Whether the path stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}
