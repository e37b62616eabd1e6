//! `burstlab check`.

use burstlab_capacity::{CheckError, CheckSpec};
use burstlab_report::CheckReport;
use burstlab_study::{CheckRefusal, check_figures};

use crate::answer::{readable, work_out};
use crate::error::CommandResult;
use crate::queue_args::QueueArgs;
use crate::subject_args::SubjectArgs;

#[derive(clap::Args)]
// A utilization sets the service time from the servers, so it cannot go with a search for them.
#[command(mut_arg("utilization", |arg| arg.requires("servers")))]
pub struct CheckArgs {
    #[command(flatten)]
    subject: SubjectArgs,
    #[command(flatten)]
    queue: QueueArgs,
}

impl CheckArgs {
    pub fn run(&self) -> CommandResult {
        let spec = CheckSpec {
            queue: self.queue.or(CheckSpec::default().queue.service),
            find_servers: self.queue.servers.is_none(),
        };
        let reading = self.subject.trace.read()?;
        let study = self.subject.study(&reading.trace)?;
        let figures = work_out(reading, |traffic, results| {
            check_figures(traffic, &study, &spec, results)
        });
        let report = CheckReport::of(&figures.map_err(with_flags)?);
        let text = || readable(&report.answer, &report.sections);
        Ok(self
            .subject
            .common
            .output
            .print(&report, &report.warnings, text)?)
    }
}

fn with_flags(refusal: CheckRefusal) -> String {
    let flags = match refusal {
        CheckRefusal::Check(CheckError::NoWaits) => ": name their column with --wait-column",
        CheckRefusal::Check(CheckError::NoDurations) => {
            ": name their column with --duration, or give --service"
        }
        _ => "",
    };
    format!("{refusal}{flags}")
}
