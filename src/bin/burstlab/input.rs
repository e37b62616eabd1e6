//! The TRACE argument and its options.

use std::error::Error;
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use burstlab::trace::{self, ReadOptions, Reading, Unit, Values};
use indicatif::ProgressBar;

#[derive(clap::Args)]
pub struct TraceArgs {
    /// Files to read, or - for standard input. Several are merged into one stream
    #[arg(value_name = "TRACE", required = true)]
    paths: Vec<PathBuf>,
    /// What each row stands for
    #[arg(long)]
    values: Option<Values>,
    /// The unit of bare numbers in the time column
    #[arg(long)]
    unit: Option<Unit>,
    /// The column of times or gaps: a name, or a number from 1
    #[arg(long, value_name = "C")]
    time_column: Option<String>,
    /// The column of sizes: a name, or a number from 1
    #[arg(long, value_name = "C")]
    size_column: Option<String>,
}

impl TraceArgs {
    pub fn read(&self) -> Result<Reading, Box<dyn Error>> {
        let options = ReadOptions {
            values: self.values,
            unit: self.unit,
            time_column: self.time_column.clone(),
            size_column: self.size_column.clone(),
        };
        let bar = ProgressBar::new(0);
        let mut inputs = Vec::new();
        for path in &self.paths {
            let input: Box<dyn Read> = if path.as_os_str() == "-" {
                Box::new(io::stdin())
            } else {
                let file =
                    File::open(path).map_err(|error| format!("{}: {error}", path.display()))?;
                bar.inc_length(file.metadata()?.len());
                Box::new(file)
            };
            inputs.push(bar.wrap_read(input));
        }
        let reading = trace::read(inputs, &options);
        bar.finish_and_clear();
        let names: Vec<_> = self
            .paths
            .iter()
            .map(|path| path.to_string_lossy())
            .collect();
        Ok(reading.map_err(|error| format!("{}: {error}", names.join(", ")))?)
    }
}
