//! A study's figures, as the page is told them.

use burstlab_export::model_file;
use burstlab_model::Model;
use burstlab_queue::TrafficSummary;
use burstlab_report::Report;
use burstlab_report::view::{Block, Section};
use burstlab_study::{Figures, JobMeans};

use super::scope::{send, send_with};
use crate::messages::{NamedModel, PageReport, Reply};

/// For an experiment, which has no controls that would read it.
const NO_DEMAND: TrafficSummary = TrafficSummary {
    mean_gap: 1.0,
    mean_size: None,
    slot: None,
};

/// Remembers which models the page has, so that each is sent once.
#[derive(Default)]
pub struct ReportSender {
    models: Option<Vec<(String, Model)>>,
}

impl ReportSender {
    pub fn send(&mut self, figures: &Figures, request_id: u32, is_complete: bool) {
        let mut report = Report::of(figures);
        self.send_models(&report);
        make_finite(&mut report.sections);
        let (demand, job_means) = match figures {
            Figures::Traffic(figures) => (figures.demand, figures.job_means),
            Figures::Nothing | Figures::Experiment(_) => (NO_DEMAND, JobMeans::default()),
        };
        let report = PageReport {
            demand,
            job_means,
            answer: report.answer,
            sections: report.sections,
            notes: report.trace.and_then(|trace| trace.read),
            recommended: report.recommended,
        };
        let json = serde_json::to_string(&report).expect("a report is plain data");
        send_with(
            &Reply::Report {
                request_id,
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

/// JSON has no infinity, which is where an error band may end.
fn make_finite(sections: &mut [Section]) {
    for block in sections.iter_mut().flat_map(|section| &mut section.blocks) {
        let Block::Chart(chart) = block else { continue };
        for [low, high] in chart.series.iter_mut().flat_map(|series| &mut series.band) {
            (*low, *high) = (low.max(f64::MIN), high.min(f64::MAX));
        }
    }
}
