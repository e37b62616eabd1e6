//! A session's reports, as the page is told them.

use burstlab_export::model_file;
use burstlab_model::Model;
use burstlab_queue::{Demand, Service};
use burstlab_study::view::{Block, Section};
use burstlab_study::{Report, Source, Study};

use super::{send, send_with};
use crate::messages::{NamedModel, Outcome, Reply};

/// Remembers what the page has, so that large things are sent once.
#[derive(Default)]
pub struct Outcomes {
    models: Option<Vec<(String, Model)>>,
}

impl Outcomes {
    pub fn send(&mut self, mut report: Report, demand: Demand, ticket: u32, is_complete: bool) {
        self.send_models(&report);
        make_finite(&mut report.sections);
        let outcome = Outcome {
            demand,
            answer: report.answer,
            sections: report.sections,
            notes: report.trace.and_then(|trace| trace.read),
            recommended: report.recommended,
        };
        let json = serde_json::to_string(&outcome).expect("an outcome is plain data");
        send_with(
            &Reply::Outcome {
                ticket,
                is_complete,
            },
            &json.into(),
        );
    }

    fn send_models(&mut self, report: &Report) {
        let fitted = (report.models.iter()).filter_map(|it| Some((it, it.model.as_ref()?)));
        let keyed = fitted
            .clone()
            .map(|(it, model)| (it.key.clone(), model.clone()));
        let models = Some(keyed.collect());
        if models != self.models {
            self.models = models;
            let named = fitted.map(|(report, model)| NamedModel {
                key: report.key.clone(),
                title: report.title.clone(),
                file: model_file::write(model),
            });
            send(&Reply::Models(named.collect()));
        }
    }
}

/// Of the part of the traffic that is studied, as far as the report tells.
pub fn demand(study: &Study, read: Option<Demand>, report: &Report) -> Demand {
    let unknown = Demand {
        mean_gap: 1.0,
        mean_size: None,
        slot: None,
    };
    let mut demand = match &study.source {
        Source::Sample { model, .. } | Source::Model(model) => model.into(),
        _ => read.unwrap_or(unknown),
    };
    if let Some(trace) = &report.trace {
        demand.mean_gap = trace.summary.mean_gap;
    }
    if let (Some((_, size)), Some(replay)) = (&mut demand.mean_size, &report.replay) {
        match study.queue.service {
            Service::Rate(rate) => *size = replay.mean_service * rate / 8.0,
            Service::Speed(speed) => *size = replay.mean_service * speed,
            _ => {}
        }
    }
    demand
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
