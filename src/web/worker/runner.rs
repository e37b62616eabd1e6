//! Keeps the trace and the session, does the steps that need them, and hands out the rest.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::io::Read;

use burstlab_export::model_file;
use burstlab_queue::Demand;
use burstlab_study::{Place, Session, Study};
use burstlab_trace::ReadOptions;
use js_sys::Date;
use web_sys::File;

use super::bell::Bell;
use super::blobs::BlobReader;
use super::crew::Crew;
use super::outcomes::{Outcomes, demand};
use super::{Throttle, send};
use crate::messages::Reply;

/// A step here cannot be interrupted, so one that has taken this long waits until the user has paused.
const SLOW_STEP_MS: f64 = 1000.0;
const PAUSE_MS: f64 = 1500.0;
/// Once the user has paused, the page shows unfinished reports no oftener than this anyway.
const REPORT_INTERVAL_MS: f64 = 300.0;

/// A study to take up, as in [`crate::messages::Request::Study`].
pub struct Order {
    pub ticket: u32,
    pub study: Study,
    pub input: Option<(u32, Box<ReadOptions>)>,
    pub files: Vec<File>,
}

pub struct Runner {
    session: Session,
    crew: Crew,
    bell: Bell,
    ticket: u32,
    study: Study,
    /// The number of the input that the session holds, and what it asks of a queue.
    read: Option<(u32, Demand)>,
    outcomes: Outcomes,
    /// The session's revision that the page has.
    reported: u64,
    next_report_at: f64,
    progress: Throttle,
    slow_stages: BTreeSet<String>,
    /// When the user will count as having paused.
    paused_at: f64,
}

impl Runner {
    /// It rings the bell when it wants another step.
    pub fn new(bell: Bell) -> Self {
        Self {
            session: Session::default(),
            crew: Crew::start(bell.clone()),
            bell,
            ticket: 0,
            study: Study::default(),
            read: None,
            outcomes: Outcomes::default(),
            reported: 0,
            next_report_at: 0.0,
            progress: Throttle::default(),
            slow_stages: BTreeSet::new(),
            paused_at: 0.0,
        }
    }

    /// Takes up the order if there is one, or else advances.
    pub fn step(&mut self, order: Option<Order>) {
        match order {
            Some(order) => {
                self.paused_at = Date::now() + PAUSE_MS;
                self.bell.ring();
                if let Err(reply) = self.take_up(order) {
                    return send(&reply);
                }
            }
            None => {
                self.crew.attend(&mut self.session);
                self.advance();
            }
        }
        self.crew.attend(&mut self.session);
        self.report();
        if let Some(stage) = self.session.stage()
            && let Some(share) = self.crew.share_of(&stage)
            && self.progress.lets(share)
        {
            send(&Reply::Progress { stage, share });
        }
    }

    fn advance(&mut self) {
        let place = if self.crew.is_empty() {
            Place::Anywhere
        } else {
            Place::Home
        };
        let (start, Some(stage)) = (Date::now(), self.session.next_stage(place)) else {
            return;
        };
        if start < self.paused_at && self.slow_stages.contains(&stage) {
            return self.bell.ring_after(self.paused_at - start);
        }
        let progress = self.progress.reporter(&stage);
        self.session.advance(place, &|_, share| progress(share));
        self.slow_stages.remove(&stage);
        if Date::now() - start > SLOW_STEP_MS {
            self.slow_stages.insert(stage.clone());
        }
        self.bell.ring();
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
            let progress = self.progress.reporter("Reading the trace");
            let total: f64 = order.files.iter().map(|file| file.size()).sum();
            let done = Cell::new(0.0);
            let on_read = |bytes| {
                done.set(done.get() + bytes);
                progress(done.get() / total);
            };
            let inputs = (order.files.iter())
                .map(|file| (BlobReader::new(file, &on_read), file.size() as u64));
            let reading = burstlab_trace::read_sized(inputs, &options).map_err(|error| {
                let name = (error.input).map_or(names.join(", "), |index| names[index].clone());
                refusal(format!("Could not read {name}: {error}"), Some(error.notes))
            })?;
            self.read = Some((number, Demand::from(&reading.trace)));
            self.crew.suit(reading.trace.arrivals());
            self.session.set_trace(reading);
        }
        Throttle::default().reporter("Measuring the traffic")(0.0);
        (self.session.set_study(study.clone()))
            .map_err(|error| refusal(error.to_string(), None))?;
        (self.ticket, self.study) = (ticket, study);
        Ok(())
    }

    /// Sends the report if it has changed, but spends no more than a quarter of the time on that.
    fn report(&mut self) {
        let (start, is_complete) = (Date::now(), self.session.stage().is_none());
        if self.reported == self.session.revision() {
            return;
        }
        if start < self.next_report_at && !is_complete {
            return self.bell.ring_after(self.next_report_at - start);
        }
        let report = self.session.report();
        let demand = demand(&self.study, self.read.map(|(_, demand)| demand), &report);
        self.outcomes.send(report, demand, self.ticket, is_complete);
        self.reported = self.session.revision();
        let least = if start < self.paused_at {
            0.0
        } else {
            REPORT_INTERVAL_MS
        };
        self.next_report_at = Date::now() + (3.0 * (Date::now() - start)).max(least);
    }
}

fn model_file_among(files: &[File]) -> Option<Vec<u8>> {
    let [file] = files else { return None };
    let mut reader = BlobReader::new(file, &|_| {}).take(model_file::MAX_BYTES as u64);
    let mut bytes = Vec::new();
    reader.by_ref().take(64).read_to_end(&mut bytes).ok()?;
    if !bytes.contains(&b'{') || file.size() > model_file::MAX_BYTES as f64 {
        return None;
    }
    reader.read_to_end(&mut bytes).ok()?;
    model_file::is_one(&bytes).then_some(bytes)
}
