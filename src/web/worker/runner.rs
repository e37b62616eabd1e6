//! Keeps the trace and the session, and reports after every step.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::io::Read;

use burstlab::export::model_file;
use burstlab::model::Model;
use burstlab::queue::{Demand, Service};
use burstlab::study::view::{Block, Section};
use burstlab::study::{Report, Session, Source, Study};
use burstlab::trace::{self, ReadOptions};
use js_sys::Date;
use web_sys::File;

use super::blobs::BlobReader;
use super::{reporter, send, send_with};
use crate::messages::{NamedModel, Outcome, Reply};

/// A step cannot be interrupted, so one that has taken this long waits until the user has paused.
const SLOW_STEP_MS: f64 = 1000.0;
const PAUSE_MS: f64 = 1500.0;

/// When the next step is due.
pub enum Next {
    Now,
    AfterMs(f64),
    OnOrder,
}

/// A study to take up, as in [`crate::messages::Request::Study`].
pub struct Order {
    pub ticket: u32,
    pub study: Study,
    pub input: Option<(u32, Box<ReadOptions>)>,
    pub files: Vec<File>,
}

#[derive(Default)]
pub struct Runner {
    session: Session,
    ticket: u32,
    study: Study,
    /// The number of the input that the session holds, and what it asks of a queue.
    read: Option<(u32, Demand)>,
    sent_models: Option<Vec<(String, Model)>>,
    slow_stages: BTreeSet<String>,
    /// When the user will count as having paused.
    paused_at: f64,
}

impl Runner {
    /// Takes up the order if there is one, or else advances.
    pub fn step(&mut self, order: Option<Order>) -> Next {
        let now = Date::now();
        if let Some(order) = order {
            self.paused_at = now + PAUSE_MS;
            if let Err(reply) = self.take_up(order) {
                send(&reply);
                return Next::OnOrder;
            }
        } else if let Some(stage) = self.session.stage() {
            if now < self.paused_at && self.slow_stages.contains(&stage) {
                return Next::AfterMs(self.paused_at - now);
            }
            self.session.advance(&reporter(&stage));
            self.slow_stages.remove(&stage);
            if Date::now() - now > SLOW_STEP_MS {
                self.slow_stages.insert(stage);
            }
        } else {
            return Next::OnOrder;
        }
        let is_complete = self.session.stage().is_none();
        self.report(is_complete);
        if is_complete {
            Next::OnOrder
        } else {
            Next::Now
        }
    }

    fn take_up(&mut self, order: Order) -> Result<(), Reply> {
        let Order { ticket, study, .. } = order;
        let refusal = |message, notes| Reply::Refused {
            ticket,
            message,
            notes,
        };
        let held = self.read.map(|(number, _)| number);
        if let Some((number, options)) = order.input.filter(|input| Some(input.0) != held) {
            let names: Vec<String> = order.files.iter().map(File::name).collect();
            if let Some(bytes) = model_file_among(&order.files) {
                return Err(match model_file::read(&bytes) {
                    Ok(model) => Reply::ModelFile { ticket, model },
                    Err(error) => refusal(format!("Could not open {}: {error}", names[0]), None),
                });
            }
            let progress = reporter("Reading the trace");
            let total: f64 = order.files.iter().map(|file| file.size()).sum();
            let done = Cell::new(0.0);
            let on_read = |bytes| {
                done.set(done.get() + bytes);
                progress(done.get() / total);
            };
            let inputs = (order.files.iter()).map(|file| BlobReader::buffered(file, &on_read));
            let reading = trace::read(inputs, &options).map_err(|error| {
                let name = (error.input).map_or(names.join(", "), |index| names[index].clone());
                refusal(format!("Could not read {name}: {error}"), Some(error.notes))
            })?;
            self.read = Some((number, Demand::from(&reading.trace)));
            self.session.set_trace(reading);
        }
        reporter("Measuring the traffic")(0.0);
        (self.session.set_study(study.clone()))
            .map_err(|error| refusal(error.to_string(), None))?;
        (self.ticket, self.study) = (ticket, study);
        Ok(())
    }

    fn report(&mut self, is_complete: bool) {
        let mut report = self.session.report();
        self.send_models(&report);
        make_finite(&mut report.sections);
        let outcome = Outcome {
            demand: self.demand(&report),
            answer: report.answer,
            sections: report.sections,
            notes: report.trace.and_then(|trace| trace.read),
            recommended: report.recommended,
        };
        let json = serde_json::to_string(&outcome).expect("an outcome is plain data");
        let ticket = self.ticket;
        let reply = Reply::Outcome {
            ticket,
            is_complete,
        };
        send_with(&reply, &json.into());
    }

    fn send_models(&mut self, report: &Report) {
        let fitted = (report.models.iter()).filter_map(|it| Some((it, it.model.as_ref()?)));
        let keyed = fitted
            .clone()
            .map(|(it, model)| (it.key.clone(), model.clone()));
        let models = Some(keyed.collect());
        if models != self.sent_models {
            self.sent_models = models;
            let named = fitted.map(|(report, model)| NamedModel {
                key: report.key.clone(),
                title: report.title.clone(),
                file: model_file::write(model),
            });
            send(&Reply::Models(named.collect()));
        }
    }

    /// Of the part of the traffic that is studied, as far as the report tells.
    fn demand(&self, report: &Report) -> Demand {
        let unknown = Demand {
            mean_gap: 1.0,
            mean_size: None,
            slot: None,
        };
        let mut demand = match &self.study.source {
            Source::Sample { model, .. } | Source::Model(model) => model.into(),
            _ => self.read.map_or(unknown, |(_, demand)| demand),
        };
        if let Some(trace) = &report.trace {
            demand.mean_gap = trace.summary.mean_gap;
        }
        if let (Some((_, size)), Some(replay)) = (&mut demand.mean_size, &report.replay) {
            match self.study.queue.service {
                Service::Rate(rate) => *size = replay.mean_service * rate / 8.0,
                Service::Speed(speed) => *size = replay.mean_service * speed,
                _ => {}
            }
        }
        demand
    }
}

fn model_file_among(files: &[File]) -> Option<Vec<u8>> {
    let [file] = files else { return None };
    let mut reader = BlobReader::buffered(file, &|_| {}).take(model_file::MOST_BYTES as u64);
    let mut bytes = Vec::new();
    reader.by_ref().take(64).read_to_end(&mut bytes).ok()?;
    if !bytes.contains(&b'{') || file.size() > model_file::MOST_BYTES as f64 {
        return None;
    }
    reader.read_to_end(&mut bytes).ok()?;
    model_file::is_one(&bytes).then_some(bytes)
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
