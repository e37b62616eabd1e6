//! What the page and the worker tell each other: JSON, with an attachment that JSON cannot hold.

use burstlab_model::Model;
use burstlab_numeric::parameter::{Kind, Parameter};
use burstlab_queue::Demand;
use burstlab_study::Study;
use burstlab_study::view::Section;
use burstlab_trace::{ReadNotes, ReadOptions};
use js_sys::Array;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use wasm_bindgen::JsValue;
use web_sys::MessageEvent;

/// A request says all that is wanted, so that a new worker can take over from a dead one.
#[derive(Serialize, Deserialize)]
pub enum Request {
    /// Replaces the study in hand. Attached: the files, as an array.
    Study {
        /// Rises with each request, and comes back in the replies.
        ticket: u32,
        study: Box<Study>,
        /// Files are read again only when the number changes.
        input: Option<(u32, Box<ReadOptions>)>,
    },
    Generate {
        model: Model,
        count: u64,
        seed: u64,
    },
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// The presets come from here because naming them in the page would link the engine into it.
    Ready(Vec<PresetForm>),
    Progress {
        stage: String,
        share: f64,
    },
    /// Sent only when they change, because they are large.
    Models(Vec<NamedModel>),
    /// Attached: an [`Outcome`] as JSON, which the page need not parse if a newer one follows.
    Outcome {
        ticket: u32,
        is_complete: bool,
    },
    /// The file held a model rather than a trace.
    ModelFile {
        ticket: u32,
        model: Model,
    },
    /// The study before this one still stands.
    Refused {
        ticket: u32,
        message: String,
        /// How far reading got, if it was reading that failed.
        notes: Option<Box<ReadNotes>>,
    },
    /// Attached: the trace, as a blob. Or why there is none.
    Generated(Result<(), String>),
}

/// What the page shows of a report.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub answer: Option<String>,
    pub sections: Vec<Section>,
    pub notes: Option<ReadNotes>,
    pub recommended: Option<String>,

    pub demand: Demand,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NamedModel {
    pub key: String,
    pub title: String,
    /// As a model file, so that the page parses only the models that it opens.
    pub file: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PresetForm {
    pub key: String,
    pub title: String,
    pub description: String,
    pub parameters: Vec<Described>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Described(pub Parameter);

/// A parameter's words are static, so they are leaked: a few kilobytes for each worker started.
impl<'de> Deserialize<'de> for Described {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(remote = "Kind", rename_all = "snake_case")]
        enum Kinds {
            Count,
            Number,
            Time,
            Rate,
            BitRate,
        }
        #[derive(Deserialize)]
        struct Fields {
            key: String,
            label: String,
            help: String,
            #[serde(with = "Kinds")]
            kind: Kind,
            default: f64,
            range: [f64; 2],
        }
        let fields = Fields::deserialize(deserializer)?;
        Ok(Self(Parameter {
            key: fields.key.leak(),
            label: fields.label.leak(),
            help: fields.help.leak(),
            kind: fields.kind,
            default: fields.default,
            range: fields.range,
        }))
    }
}

pub fn pack(message: &impl Serialize, attachment: &JsValue) -> JsValue {
    let json = serde_json::to_string(message).expect("a message is plain data");
    Array::of2(&json.into(), attachment).into()
}

pub fn unpack<T: DeserializeOwned>(event: &MessageEvent) -> serde_json::Result<(T, JsValue)> {
    let parts = Array::from(&event.data());
    let json = parts.get(0).as_string().unwrap_or_default();
    Ok((serde_json::from_str(&json)?, parts.get(1)))
}
