//! A study as the fragment of a URL: `v1.`, then its JSON, compressed with zlib, in base64url.
//!
//! A link is never answered as another question than it asks, so the reader refuses any field or
//! variant that it does not know. The exception is what cannot change a figure: unknown fields
//! under `views` and `display` are ignored, and new visual state belongs there.
//!
//! Unknown fields are found while reading, but not within a type that serde buffers (`tag`,
//! `untagged`, `flatten`). Such a type must deny them itself, as the models do. A test adds a field
//! to every object of every kind of link.

use std::collections::{BTreeMap, BTreeSet};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use burstlab_model::{Model, check_json_size, source};
use burstlab_numeric::parameter::{Parameter, Settings};
use burstlab_study::{Source, Study};
use burstlab_work::unpack::{packed_json, unpack};
// Half the size of flate2's backend, which the page would otherwise download for this alone.
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use serde::{Deserialize, Serialize};

use crate::chart::ChartSettings;
use crate::model_file;
use crate::stored_trace::StoredTrace;

const VERSION: u64 = 1;
const COMPRESSION_LEVEL: u8 = 6;

/// The longest address that Firefox opens.
pub const MAX_CHARACTERS: usize = 1_000_000;

/// The page builds a form for each part of a mix. A longer mix is edited as JSON.
const MAX_MIX_PARTS: usize = 200;

/// The fields of [`Link`], as spelled in JSON, that cannot change a figure.
const VISUAL_FIELDS: [&str; 2] = ["views", "display"];

/// All that an address says about what is on screen.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Link {
    pub study: Study,
    /// By the chart's id.
    #[serde(rename = "views", skip_serializing_if = "BTreeMap::is_empty")]
    pub charts: BTreeMap<String, ChartSettings>,
    #[serde(skip_serializing_if = "DisplayState::is_default")]
    pub display: DisplayState,
    /// The study's model stands in for a trace that it was fitted to.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub fitted: bool,
    /// The sources that the study's model was put together from, so that they can still be edited.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub mix: Vec<MixPart>,
    /// Only for a study of a file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<StoredTrace>,
}

/// One of the page's views of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum View {
    Plan,
    Limits,
    Check,
    Traffic,
    Models,
    /// Also for a view that a newer page has.
    #[serde(other)]
    Answer,
}

/// The state of the page other than its charts.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct DisplayState {
    /// The ids of the folded sections that the reader has opened.
    pub open: BTreeSet<String>,
    /// None in a link from a page that had only the models to show.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub view: Option<View>,
}

impl DisplayState {
    fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

/// A number of independent copies of a source from the catalogue.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct MixPart {
    pub count: u32,
    /// The source's key in the catalogue.
    pub source: String,
    pub parameters: Settings,
}

/// Why a link cannot be read or written.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum LinkError {
    #[error("this link is cut short or damaged: copy the whole address, or ask for it again")]
    Damaged,
    #[error(
        "this link has version {0}, and this Burstlab reads version {VERSION}: reload the page, or open it in a newer one"
    )]
    Version(u64),
    #[error(
        "this Burstlab cannot answer what the link asks at {field} ({reason}). The link probably comes from a newer version: reload the page, or open it in a newer one"
    )]
    Unsupported {
        /// The path to it in the link's JSON, such as `study.queue.service`.
        field: String,
        reason: String,
    },
    #[error(
        "a link may have up to a million characters, and this study needs more: use a model file"
    )]
    TooLong,
    #[error("this link unpacks to more than any study needs, so it is not opened")]
    TooLarge,
}

impl LinkError {
    fn unsupported(field: impl ToString, reason: impl ToString) -> Self {
        Self::Unsupported {
            field: abridged(field.to_string()),
            reason: abridged(reason.to_string()),
        }
    }
}

impl Link {
    /// A trace never enters a link: `recommended`, the model fitted to it, goes in its place if
    /// there is one.
    pub fn new(
        study: &Study,
        charts: &BTreeMap<String, ChartSettings>,
        recommended: Option<Model>,
    ) -> Self {
        let mut link = Self {
            study: study.clone(),
            charts: charts.clone(),
            ..Self::default()
        };
        link.charts
            .retain(|_, chart| *chart != ChartSettings::default());
        if study.source == Source::Trace {
            (link.study.range, link.study.hours) = (None, None);
            // A zoom that suits the trace's curves may hold none of the model's.
            (link.charts.values_mut()).for_each(|chart| chart.zoom = [None; 2]);
            link.fitted = recommended.is_some();
            link.study.source = recommended.map_or(Source::Trace, Source::Model);
        }
        link
    }

    /// The fragment, without its `#`.
    pub fn write(&self) -> Result<String, LinkError> {
        let json = serde_json::to_vec(self).expect("a link is plain data");
        let packed = compress_to_vec_zlib(&json, COMPRESSION_LEVEL);
        let fragment = format!("v{VERSION}.{}", URL_SAFE_NO_PAD.encode(packed));
        (fragment.len() <= MAX_CHARACTERS)
            .then_some(fragment)
            .ok_or(LinkError::TooLong)
    }

    /// Reads a fragment, without its `#`.
    pub fn read(fragment: &str) -> Result<Self, LinkError> {
        let mut link = parse(&json_of(fragment)?)?;
        if let Source::Experiment(experiment) = &link.study.source {
            let known = experiment.preset().ok().map(|preset| preset.parameters);
            let key = ("key", &*experiment.key);
            check_keys(
                "study.source.experiment",
                key,
                &experiment.parameters,
                known,
            )?;
        }
        for (index, part) in link.mix.iter().enumerate() {
            let known = source(&part.source).ok().map(|kind| kind.parameters);
            let path = format!("mix[{index}]");
            check_keys(&path, ("source", &part.source), &part.parameters, known)?;
        }
        if link.mix.len() > MAX_MIX_PARTS {
            link.mix.clear();
        }
        Ok(link)
    }
}

/// For the object at `path`, whose `field` names an entry of a catalogue that has parameters.
fn check_keys(
    path: &str,
    (field, name): (&str, &str),
    settings: &Settings,
    known: Option<&[Parameter]>,
) -> Result<(), LinkError> {
    let Some(known) = known else {
        let reason = format!("unknown name `{name}`");
        return Err(LinkError::unsupported(format!("{path}.{field}"), reason));
    };
    let is_unknown = |key: &&String| known.iter().all(|parameter| parameter.key != *key);
    match settings.keys().find(is_unknown) {
        Some(key) => Err(LinkError::unsupported(
            format!("{path}.parameters.{key}"),
            "unknown parameter",
        )),
        None => Ok(()),
    }
}

/// The JSON of a fragment, if it is small enough to parse.
fn json_of(fragment: &str) -> Result<Vec<u8>, LinkError> {
    if fragment.len() > MAX_CHARACTERS {
        return Err(LinkError::TooLong);
    }
    // A link copied from a sentence may bring its punctuation along.
    let fragment = fragment.trim_end_matches(['.', ',', ';', ')', '\n']);
    let (version, encoded) = (fragment.strip_prefix('v'))
        .and_then(|rest| rest.split_once('.'))
        .ok_or(LinkError::Damaged)?;
    match version.parse().or(Err(LinkError::Damaged))? {
        VERSION => {}
        other => return Err(LinkError::Version(other)),
    }
    let packed = (URL_SAFE_NO_PAD.decode(encoded)).or(Err(LinkError::Damaged))?;
    let json =
        decompress_to_vec_zlib_with_limit(&packed, model_file::MAX_BYTES).map_err(|error| {
            match error.status {
                TINFLStatus::HasMoreOutput => LinkError::TooLarge,
                _ => LinkError::Damaged,
            }
        })?;
    match check_json_size(&json).is_ok() {
        true => Ok(json),
        false => Err(LinkError::TooLarge),
    }
}

fn parse(json: &[u8]) -> Result<Link, LinkError> {
    let packed = packed_json(json).or(Err(LinkError::Damaged))?;
    let (link, unknown) =
        unpack(&packed).map_err(|error| LinkError::unsupported(error.path, error.reason))?;
    let is_visual = |path: &String| {
        path.split_once('.')
            .is_some_and(|it| VISUAL_FIELDS.contains(&it.0))
    };
    match unknown.into_iter().find(|path| !is_visual(path)) {
        Some(field) => Err(LinkError::unsupported(field, "unknown field")),
        None => Ok(link),
    }
}

/// Names in a link may be of any length, and a message must fit the screen.
fn abridged(text: String) -> String {
    const MAX_LETTERS: usize = 300;
    match text.char_indices().nth(MAX_LETTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
