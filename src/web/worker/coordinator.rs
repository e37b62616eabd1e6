//! Keeps the trace and the session, does the steps that need them, and hands out the rest.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::io::Read;

use burstlab_export::model_file;
use burstlab_study::Session;
use burstlab_trace::{ReadOptions, Reading, read_sized};
use burstlab_work::Place;
use js_sys::Date;
use web_sys::File;

use super::blobs::BlobReader;
use super::pool::WorkerPool;
use super::reports::ReportSender;
use super::scope::{Throttle, send};
use super::waker::Waker;
use crate::messages::{Reply, StudyRequest};

/// A step here cannot be interrupted, so one that took this long last time is put off until the
/// user has changed nothing for `PAUSE_MS`.
const SLOW_STEP_MS: f64 = 1000.0;
const PAUSE_MS: f64 = 1500.0;
/// Once the user has paused, the page shows unfinished reports no oftener than this anyway.
const REPORT_INTERVAL_MS: f64 = 300.0;
/// Of the progress bar.
const READING_SHARE: f64 = 0.5;

pub struct Coordinator {
    session: Session,
    pool: WorkerPool,
    waker: Waker,
    /// Of the request whose study is in hand.
    request_id: u32,
    /// Of the files that the session holds.
    input_id: Option<u32>,
    reports: ReportSender,
    /// The scheduler's revision that the page has.
    reported: u64,
    next_report_at: f64,
    progress: Throttle,
    /// The share of the bar that reading the files took, and the scheduler's revision after that.
    started: (f64, u64),
    slow_stages: BTreeSet<String>,
    /// When the user will count as having paused.
    paused_at: f64,
}

impl Coordinator {
    /// It uses the waker when it wants another step.
    pub fn new(waker: Waker) -> Self {
        let mut session = Session::default();
        Self {
            reported: session.scheduler().revision(),
            session,
            pool: WorkerPool::start(waker.clone()),
            waker,
            request_id: 0,
            input_id: None,
            reports: ReportSender::default(),
            next_report_at: 0.0,
            progress: Throttle::default(),
            started: (0.0, 0),
            slow_stages: BTreeSet::new(),
            paused_at: 0.0,
        }
    }

    /// Takes up the request if there is one, or else advances the study in hand.
    pub fn step(&mut self, request: Option<(StudyRequest, Vec<File>)>) {
        match request {
            Some((request, files)) => {
                self.paused_at = Date::now() + PAUSE_MS;
                self.waker.wake();
                if let Err(reply) = self.take_up(request, &files) {
                    return send(&reply);
                }
            }
            None => {
                self.pool.exchange_with(self.session.scheduler());
                self.advance();
            }
        }
        self.pool.exchange_with(self.session.scheduler());
        self.report();
        let overall = self.overall();
        if let Some(stage) = self.session.scheduler().stage()
            && let Some(share) = self.pool.share_of(stage)
        {
            self.progress.reporter(stage)(overall(share));
        }
    }

    /// From the share of the present query to that of all that are known, counted equally, with one
    /// more for those that are not.
    fn overall(&mut self) -> impl Fn(f64) -> f64 + use<> {
        let (scheduler, (read, first_revision)) = (self.session.scheduler(), self.started);
        let done = scheduler.revision().saturating_sub(first_revision) as f64;
        let all = done + scheduler.pending() as f64 + 1.0;
        move |share| read + (1.0 - read) * (done + share) / all
    }

    fn advance(&mut self) {
        let place = if self.pool.is_empty() {
            Place::Anywhere
        } else {
            Place::Local
        };
        let (start, overall) = (Date::now(), self.overall());
        let scheduler = self.session.scheduler();
        let Some(stage) = scheduler.next_stage(place).map(str::to_owned) else {
            return;
        };
        if start < self.paused_at && self.slow_stages.contains(&stage) {
            return self.waker.wake_after(self.paused_at - start);
        }
        let progress = self.progress.reporter(&stage);
        scheduler.advance(place, &|_, share| progress(overall(share)));
        self.slow_stages.remove(&stage);
        if Date::now() - start > SLOW_STEP_MS {
            self.slow_stages.insert(stage.clone());
        }
        self.waker.wake();
    }

    /// Fails with the reply that the page gets in place of a report.
    fn take_up(&mut self, request: StudyRequest, files: &[File]) -> Result<(), Reply> {
        let StudyRequest {
            id,
            study,
            views,
            questions,
            input,
        } = request;
        let mut read = 0.0;
        if let Some((input_id, options)) = input.filter(|input| Some(input.0) != self.input_id) {
            let reading = self.read(id, files, &options)?;
            (self.input_id, read) = (Some(input_id), READING_SHARE);
            self.pool.resize_for(reading.trace.arrivals());
            self.session.set_trace(reading);
            // The session has no study now, which is nothing to report.
            self.reported = self.session.scheduler().revision();
        }
        Throttle::default().reporter("Measuring the traffic")(read);
        self.session
            .ask(study, views, questions)
            .map_err(|error| Reply::Refused {
                request_id: id,
                message: error.to_string(),
                notes: None,
            })?;
        self.request_id = id;
        self.started = (read, self.session.scheduler().revision());
        Ok(())
    }

    fn read(
        &self,
        request_id: u32,
        files: &[File],
        options: &ReadOptions,
    ) -> Result<Reading, Reply> {
        let refusal = |message, notes| Reply::Refused {
            request_id,
            message,
            notes,
        };
        let names: Vec<String> = files.iter().map(File::name).collect();
        if let Some(bytes) = model_file_among(files) {
            return Err(match model_file::read(&bytes) {
                Ok(model) => Reply::ModelFile {
                    request_id,
                    file: model_file::write(&model),
                },
                Err(error) => refusal(format!("Could not open {}: {error}", names[0]), None),
            });
        }
        let progress = self.progress.reporter("Reading the trace");
        let total: f64 = files.iter().map(|file| file.size()).sum();
        let done = Cell::new(0.0);
        let on_read = |bytes| {
            done.set(done.get() + bytes);
            progress(READING_SHARE * done.get() / total);
        };
        let inputs =
            (files.iter()).map(|file| (BlobReader::new(file, &on_read), file.size() as u64));
        read_sized(inputs, options).map_err(|error| {
            let name = (error.input).map_or(names.join(", "), |index| names[index].clone());
            refusal(format!("Could not read {name}: {error}"), Some(error.notes))
        })
    }

    /// Sends the report if it has changed, but spends no more than a quarter of the time on that.
    fn report(&mut self) {
        let scheduler = self.session.scheduler();
        let (start, is_complete) = (Date::now(), scheduler.stage().is_none());
        if self.reported == scheduler.revision() {
            return;
        }
        if start < self.next_report_at && !is_complete {
            return self.waker.wake_after(self.next_report_at - start);
        }
        (self.reports).send(scheduler.output(), self.request_id, is_complete);
        self.reported = scheduler.revision();
        let min_interval = if start < self.paused_at {
            0.0
        } else {
            REPORT_INTERVAL_MS
        };
        self.next_report_at = Date::now() + (3.0 * (Date::now() - start)).max(min_interval);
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
