//! Results to standard output; warnings and progress to standard error.

use std::io::{self, Write};

use burstlab_export::text;
use burstlab_work::Progress;
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

#[derive(clap::Args)]
pub struct Output {
    /// Print JSON, with times in seconds, instead of a table
    #[arg(long)]
    json: bool,
}

impl Output {
    pub fn print(
        &self,
        value: &impl Serialize,
        warnings: &[String],
        readable: impl FnOnce() -> String,
    ) -> io::Result<()> {
        warn(warnings);
        let text = if self.json {
            serde_json::to_string(value)? + "\n"
        } else {
            readable()
        };
        io::stdout().lock().write_all(text.as_bytes())
    }
}

pub fn warn(warnings: &[String]) {
    for warning in warnings {
        eprintln!("warning: {}", text::printable(warning));
    }
}

/// Runs `work` under a progress bar with one label.
pub fn with_progress<T>(label: impl Into<String>, work: impl FnOnce(Progress) -> T) -> T {
    let label = label.into();
    with_stages(|on_stage| work(&|share| on_stage(&label, share)))
}

/// Runs `work` under a progress bar, which shows only on a terminal.
pub fn with_stages<T>(work: impl FnOnce(&(dyn Fn(&str, f64) + Sync)) -> T) -> T {
    const STEPS: u64 = 1000;
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {msg}")
        .expect("the template is fixed");
    let bar = ProgressBar::new(STEPS).with_style(style);
    let outcome = work(&|stage, share| {
        bar.set_position((share * STEPS as f64) as u64);
        bar.set_message(stage.to_owned());
    });
    bar.finish_and_clear();
    outcome
}
