//! The options that most subcommands have.

use crate::output::Output;

#[derive(clap::Args)]
pub struct Seed {
    /// The same seed gives the same numbers, here and on the page
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
}

#[derive(clap::Args)]
pub struct Common {
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub seed: Seed,
}
