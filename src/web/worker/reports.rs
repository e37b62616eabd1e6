//! A study's figures, as the page is told them.

use burstlab_capacity::LimitSpec;
use burstlab_export::{model_file, schedule_csv};
use burstlab_model::Model;
use burstlab_plan::{CapacityUnit, PlanFigures};
use burstlab_report::view::{Block, Section, ids};
use burstlab_report::{Findings, Report};
use burstlab_study::{Answers, Figures};

use super::scope::{send, send_with};
use crate::messages::{NamedModel, PageReport, PlanState, Reply, to_json};

/// Remembers which models the page has, so that each is sent once.
#[derive(Default)]
pub struct ReportSender {
    models: Option<Vec<(String, Model)>>,
}

impl ReportSender {
    pub fn send(
        &mut self,
        (answers, figures): &(Answers, Figures),
        request_id: u32,
        is_complete: bool,
    ) {
        let mut report = Report::of(figures);
        let plan = answers
            .plan
            .as_ref()
            .and_then(|it| Some(&it.as_ref().ok()?.0));
        self.send_models(&report, plan);
        let notes = report.trace.as_mut().and_then(|trace| trace.read.take());
        let of_reading = notes.as_ref().map_or(&[][..], |notes| &notes.warnings);
        if report.trace.is_some() {
            move_warnings_to_models(&mut report.sections, of_reading);
        }
        let (findings, mut sections) = Findings::of(answers, of_reading);
        sections.append(&mut report.sections);
        make_finite(&mut sections);
        let limit = answers.limit.as_ref().and_then(|it| it.as_ref().ok());
        let mut shown = PageReport {
            answer: report.answer,
            findings,
            sections,
            notes,
            recommended: report.recommended,
            limit: limit.map(|it| LimitSpec {
                refill: Some(it.replay.limit.bucket.refill),
                ..it.spec
            }),
            plan: plan.map(plan_state),
            ..PageReport::default()
        };
        if let Figures::Traffic(figures) = figures {
            (shown.demand, shown.job_means) = (Some(figures.demand), figures.job_means);
            (shown.clock, shown.duration) = (
                figures.timeline.clock.clone(),
                figures.timeline.whole_duration,
            );
        }
        let reply = Reply::Report {
            request_id,
            is_complete,
        };
        send_with(&reply, &to_json(&shown));
    }

    fn send_models(&mut self, report: &Report, plan: Option<&PlanFigures>) {
        let scheduled = plan.and_then(|it| it.schedule.as_ref()?.as_ref().ok()?.modelled.as_ref());
        let fitted = (report.models.iter())
            .filter_map(|it| Some((&*it.key, &*it.title, it.model.as_ref()?)))
            .chain(scheduled.map(|it| ("cycle", "SSMP with the cycle", &*it.model)));
        let keyed = fitted
            .clone()
            .map(|(key, _, model)| (key.to_owned(), model.clone()));
        let models = Some(keyed.collect());
        if models != self.models {
            self.models = models;
            let named = fitted.map(|(key, title, model)| NamedModel {
                key: key.to_owned(),
                title: title.to_owned(),
                file: model_file::write(model),
            });
            send(&Reply::Models(named.collect()));
        }
    }
}

fn plan_state(plan: &PlanFigures) -> PlanState {
    let (demand, calendar) = (&plan.demand, plan.calendar.as_deref());
    let needed_queue = demand.queue.at(plan.needed.capacity, demand.summary).ok();
    let schedule = plan.schedule.as_ref().and_then(|it| it.as_ref().ok());
    PlanState {
        needed_queue: needed_queue.filter(|_| demand.queue.unit == CapacityUnit::Servers),
        has_cycle: calendar.map(|it| it.cycle.is_some()),
        unusual_days: calendar
            .iter()
            .flat_map(|it| &it.unusual_days)
            .map(|it| it.day)
            .collect(),
        schedule_csv: schedule.map(|it| schedule_csv::write(&it.week, demand.queue.unit)),
    }
}

/// A trace's traffic and its models are separate views, and what stationary models miss is a
/// warning about those.
fn move_warnings_to_models(sections: &mut [Section], of_reading: &[String]) {
    let mut moved = Vec::new();
    for section in sections {
        match &*section.id {
            ids::TRAFFIC => {
                let is_moved = |block: &mut Block| matches!(block, Block::Warning(it) if !of_reading.contains(it));
                moved.extend(section.blocks.extract_if(.., is_moved));
            }
            ids::MODELS => drop(section.blocks.splice(0..0, moved.drain(..))),
            _ => {}
        }
    }
}

/// JSON has no infinity, which is where an error band may end.
fn make_finite(sections: &mut [Section]) {
    for block in sections.iter_mut().flat_map(|section| &mut section.blocks) {
        let Block::Chart(chart) = block else { continue };
        for [low, high] in chart.series.iter_mut().flat_map(|series| &mut series.band) {
            (*low, *high) = (low.max(f64::MIN), high.min(f64::MAX));
        }
    }
}
