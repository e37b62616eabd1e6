//! The `burstlab` command: arguments in, the engine's answer out.

mod answer;
mod check;
mod commands;
mod common_args;
mod error;
mod files;
mod fit_args;
mod input;
mod limit;
mod output;
mod papers;
mod plan;
mod queue_args;
mod study_args;
mod subject_args;
mod trace_commands;

use std::io;
use std::process::ExitCode;

use burstlab_export::text::printable;
use clap::Parser;

/// The solver makes and drops matrices all the time. glibc's allocator hands their pages back to
/// the system, which costs a tenth of the processor time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const EXAMPLES: &str = "\
Examples:
  burstlab plan jobs.csv                        how many workers, and will that hold?
  burstlab plan calls.csv --percentile-wait 80=20s --every 1h
  burstlab analyze requests.csv --load 0.8      fit models and compare their queues with the trace's
  burstlab size requests.csv --p99-wait 50ms    how fast must the server be?
  burstlab size requests.csv --load 0.8 --loss 1e-4 --growth 2
  burstlab check haproxy.log                    how many servers explain the logged waits?
  burstlab limit access.log --loss 1%           what rate limit passes this traffic?
  burstlab replay capture.pcap --rate 10Mbps --buffer 64kB
  burstlab fit requests.csv -o model.json
  burstlab solve model.json --service exp:5ms --capacity 50
  burstlab generate model.json --count 100000 > synthetic.csv

Times are seconds unless a unit follows, as in 5ms.";

/// Plan capacity from a trace: replay it, fit correlated arrival models, and solve and simulate its queue.
#[derive(Parser)]
#[command(name = "burstlab", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    let Err(error) = Arguments::parse().command.run() else {
        return ExitCode::SUCCESS;
    };
    // A reader such as `head` that has seen enough is no failure.
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    // A refusal may list its options, one on each line.
    let lines: Vec<String> = error.to_string().lines().map(printable).collect();
    eprintln!("burstlab: {}", lines.join("\n"));
    ExitCode::FAILURE
}
