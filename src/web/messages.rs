//! What the page and the worker tell each other: JSON, with an attachment that JSON cannot hold.

use burstlab_capacity::LimitSpec;
use burstlab_model::Model;
use burstlab_queue::{QueueSpec, TrafficSummary};
use burstlab_report::Findings;
use burstlab_report::view::Section;
use burstlab_study::{JobMeans, Questions, Study, Views};
use burstlab_trace::{LocalClock, ReadNotes, ReadOptions};
use burstlab_work::unpack::{self, packed_json};
use js_sys::Array;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsValue;
use web_sys::MessageEvent;

/// From the page.
#[derive(Serialize, Deserialize)]
pub enum Request {
    /// Replaces the study in hand. Attached: the files, as an array.
    Study(Box<StudyRequest>),
    /// Asks for a synthetic trace.
    Generate { model: Model, count: u64, seed: u64 },
}

/// It says all that is wanted, so that a new worker can take over from a dead one.
#[derive(Serialize, Deserialize)]
pub struct StudyRequest {
    /// Rises with each request, and comes back in the replies.
    pub id: u32,
    pub study: Study,
    pub views: Views,
    pub questions: Questions,
    /// How to read the files, with a number that changes whenever they must be read again.
    pub input: Option<(u32, ReadOptions)>,
}

/// From the worker.
#[derive(Serialize, Deserialize)]
pub enum Reply {
    Ready,
    Progress {
        stage: String,
        /// Of the work that is known so far, so it may fall as more turns up.
        share: f64,
    },
    /// Sent only when they change, because they are large.
    Models(Vec<NamedModel>),
    /// Attached: a [`PageReport`] as JSON, which the page need not parse if a newer one follows.
    Report {
        request_id: u32,
        is_complete: bool,
    },
    /// The file held a model rather than a trace. It comes as a model file, so that the page needs
    /// only one parser of models.
    ModelFile {
        request_id: u32,
        file: String,
    },
    /// The study before this one still stands.
    Refused {
        request_id: u32,
        message: String,
        /// How far reading got, if it was reading that failed.
        notes: Option<Box<ReadNotes>>,
    },
    /// Attached: the trace, as a blob. Or why there is none.
    Generated(Result<(), String>),
}

/// What the page shows of a report.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PageReport {
    /// About the queue in which the models are compared.
    pub answer: Option<String>,
    pub findings: Findings,
    /// Of all views that have been asked for.
    pub sections: Vec<Section>,
    pub notes: Option<ReadNotes>,
    /// The key of the model to trust.
    pub recommended: Option<String>,
    /// Of the traffic that is studied, for the queue's controls. An experiment has none.
    pub demand: Option<TrafficSummary>,
    /// Which of bytes and durations a service could use, whichever the present one does.
    pub job_means: JobMeans,
    /// Of the whole trace.
    pub clock: LocalClock,
    pub duration: f64,
    /// The rate limit's question, with the refill that was chosen.
    pub limit: Option<LimitSpec>,
    pub plan: Option<PlanState>,
}

/// What the page's controls need to know of a plan.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PlanState {
    /// The servers that the trace needed, where servers are planned.
    pub needed_queue: Option<QueueSpec>,
    /// None until the cycle has been looked for.
    pub has_cycle: Option<bool>,
    pub unusual_days: Vec<i64>,
    pub schedule_csv: Option<String>,
}

/// A fitted or given model, for the page to show and export.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NamedModel {
    pub key: String,
    pub title: String,
    /// As a model file, so that the page parses only the models that it opens.
    pub file: String,
}

pub fn pack(message: &impl Serialize, attachment: &JsValue) -> JsValue {
    Array::of2(&to_json(message), attachment).into()
}

pub fn unpack<T: DeserializeOwned>(event: &MessageEvent) -> serde_json::Result<(T, JsValue)> {
    let parts = Array::from(&event.data());
    Ok((from_json(&parts.get(0))?, parts.get(1)))
}

pub fn to_json(value: &impl Serialize) -> JsValue {
    serde_json::to_string(value)
        .expect("a message is plain data")
        .into()
}

/// By the reader that links and parts need anyway, so that no type's code is downloaded twice.
pub fn from_json<T: DeserializeOwned>(json: &JsValue) -> serde_json::Result<T> {
    let packed = packed_json(json.as_string().unwrap_or_default().as_bytes())?;
    Ok(unpack::unpack(&packed).map_err(|error| error.reason)?.0)
}
