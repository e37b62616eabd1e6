//! `burstlab plan`.

use std::path::PathBuf;

use burstlab_capacity::Unknown;
use burstlab_export::{html, model_file, schedule_csv};
use burstlab_model::DAY;
use burstlab_numeric::units::parse_time;
use burstlab_plan::{CapacityUnit, PlanFigures, PlanSpec, ScheduleSpec};
use burstlab_queue::{QueueSpec, Service};
use burstlab_report::PlanReport;
use burstlab_report::view::{Block, Section};
use burstlab_study::plan_figures;
use burstlab_trace::{Bound, Trace};

use crate::answer::{readable, work_out};
use crate::error::CommandResult;
use crate::files::save;
use crate::queue_args::QueueArgs;
use crate::study_args::TargetArgs;
use crate::subject_args::SubjectArgs;

#[derive(clap::Args)]
pub struct PlanArgs {
    /// Also a schedule, with periods of this length: from 5min to 24h
    #[arg(long, value_name = "T", value_parser = parse_time)]
    every: Option<f64>,
    /// The fewest servers in any period [default: 1]
    #[arg(long, value_name = "C", requires = "every")]
    min_servers: Option<u32>,
    /// The most servers in any period
    #[arg(long, value_name = "C", requires = "every")]
    max_servers: Option<u32>,
    /// Leave out these days: dates, or times after the first arrival that fall in them
    #[arg(long, value_name = "DATE,…", value_delimiter = ',')]
    exclude: Vec<Bound>,
    /// Plan jobs a second, even where the trace has durations or bytes
    #[arg(long, conflicts_with = "find")]
    jobs_a_second: bool,
    /// Save the schedule as CSV, for --schedule
    #[arg(long, value_name = "FILE", requires = "every")]
    save_schedule: Option<PathBuf>,
    /// Save the model with the cycle that the schedule was simulated on
    #[arg(long, value_name = "FILE", requires = "every")]
    save_model: Option<PathBuf>,
    /// Also save the plan, with its plots, as one HTML file
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    subject: SubjectArgs,
    #[command(flatten)]
    queue: QueueArgs,
    #[command(flatten)]
    target: TargetArgs,
}

impl PlanArgs {
    pub fn run(&self) -> CommandResult {
        let reading = self.subject.trace.read()?;
        let mut study = self.subject.study(&reading.trace)?;
        study.plan = self.spec(&reading.trace)?;
        let (figures, scope) = work_out(reading, |traffic, results| {
            plan_figures(traffic, &study, results)
        })?;
        if let Some(Err(error)) = &figures.schedule {
            return Err(error.to_string().into());
        }
        let report = PlanReport::of(&figures, &scope);
        let text = &report.text;
        let advice = [&text.advice, &text.trial].into_iter().flatten().cloned();
        let opening: Vec<String> = [text.answer.clone()].into_iter().chain(advice).collect();
        (self.subject.common.output).print(&report, &text.warnings, || {
            readable(&opening.join("\n"), &text.sections)
        })?;
        if let Some(path) = &self.report {
            let warnings = text.warnings.iter().cloned().map(Block::Warning).collect();
            let sections = [
                &text.sections[..],
                &[Section::new("warnings", "What to bear in mind", warnings)],
            ]
            .concat();
            save(
                path,
                &html::write_adjusted(&opening, &sections, |_| Default::default()),
            )?;
        }
        self.save_schedule(&figures)
    }

    fn spec(&self, trace: &Trace) -> CommandResult<PlanSpec> {
        let service = self.queue.service();
        let QueueSpec {
            service: _,
            capacity,
            buffer,
            servers: _,
            patience,
            schedule,
        } = self.queue.or_default();
        if schedule.is_some() {
            return Err("a plan makes a schedule with --every; to try one of your own, use replay --schedule".into());
        }
        let has_durations = trace.mean_duration().is_some_and(|mean| mean > 0.0);
        let has_bytes = trace.mean_bytes().is_some_and(|mean| mean > 0.0);
        let unit = match (self.target.find, &service) {
            (Some(Unknown::Buffer | Unknown::Sources), _) => {
                return Err(
                    "a plan finds servers or service; for a buffer or sources, use size".into(),
                );
            }
            (Some(Unknown::Servers), _) => CapacityUnit::Servers,
            _ if self.jobs_a_second => CapacityUnit::ServiceRate,
            (_, Some(Service::Rate(_))) => CapacityUnit::BitRate,
            (_, None) if has_bytes && !has_durations => CapacityUnit::BitRate,
            (Some(Unknown::Service), _) | (_, Some(Service::Load(_))) => CapacityUnit::ServiceRate,
            (None, None) if !has_durations => CapacityUnit::ServiceRate,
            (None, _) => CapacityUnit::Servers,
        };
        // A capacity that the options give is the one to try beside the plan's.
        let tried = match (unit, &service) {
            (CapacityUnit::Servers, _) => self.queue.servers.map(f64::from),
            (CapacityUnit::BitRate, Some(Service::Rate(rate))) => Some(*rate),
            (CapacityUnit::ServiceRate, Some(Service::Load(load))) => {
                Some((load * trace.mean_gap()).recip())
            }
            _ => None,
        };
        let keeps_durations = self.target.find == Some(Unknown::Service) && has_durations;
        let clock = trace.local_clock();
        let day_of = |&day: &Bound| -> CommandResult<i64> {
            let start = Bound::resolve(Some(day), None, &clock, trace.duration())?.start;
            match (-DAY..=trace.duration()).contains(&start) {
                true => Ok((clock.local(start + 1e-3) / DAY).floor() as i64),
                false => Err(format!("the trace has no {day} to leave out").into()),
            }
        };
        let spec = PlanSpec {
            unit: Some(unit),
            goal: self.target.goal(),
            service: service.or(keeps_durations.then_some(Service::Speed(1.0))),
            servers: self.queue.servers.filter(|_| unit != CapacityUnit::Servers),
            capacity,
            buffer,
            patience,
            growth: self.target.growth,
            tried,
            schedule: self.every.map(|every| ScheduleSpec {
                every,
                min_servers: self.min_servers,
                max_servers: self.max_servers,
            }),
            excluded_days: self.exclude.iter().map(day_of).collect::<Result<_, _>>()?,
        };
        Ok(spec)
    }

    fn save_schedule(&self, figures: &PlanFigures) -> CommandResult {
        let Some(Ok(planned)) = &figures.schedule else {
            return Ok(());
        };
        if let Some(path) = &self.save_schedule {
            save(
                path,
                &schedule_csv::write(&planned.week, figures.demand.queue.unit),
            )?;
        }
        if let Some(path) = &self.save_model {
            let modelled = planned
                .modelled
                .as_ref()
                .ok_or("the trace shows no cycle, so there is no such model to save: use fit")?;
            save(path, &model_file::write(&modelled.model))?;
        }
        Ok(())
    }
}
