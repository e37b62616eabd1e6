//! A study as the fragment of a URL: `v1.`, then its JSON, compressed with zlib, in base64url.

use std::collections::BTreeMap;
use std::io::{Read, Write};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use serde::{Deserialize, Serialize};

use super::chart::View;
use super::model_file;
use burstlab_model::Model;
use burstlab_numeric::parameter::Settings;
use burstlab_study::{Source, Study};

const VERSION: u64 = 1;

/// Firefox opens no longer address.
pub const MAX_CHARACTERS: usize = 1_000_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Link {
    pub study: Study,
    /// By the chart's id.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub views: BTreeMap<String, View>,
    /// The study's model stands in for a trace that it was fitted to.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub fitted: bool,
    /// The sources that the study's model was put together from, so that they can still be edited.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub mix: Vec<MixPart>,
}

/// So many copies of a source from the catalogue.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct MixPart {
    pub count: u32,
    pub source: String,
    pub parameters: Settings,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum LinkError {
    #[error("this link is cut short or damaged: copy the whole address, or ask for it again")]
    Damaged,
    #[error(
        "this link has version {0}, and this Burstlab reads version {VERSION}: reload the page, or open it in a newer one"
    )]
    Version(u64),
    #[error("this link holds a study that this Burstlab cannot read; a newer one may: {0}")]
    Unreadable(String),
    #[error(
        "a link may have up to a million characters, and this study needs more: use a model file"
    )]
    TooLong,
}

impl Link {
    /// A trace never enters a link: `recommended`, the model fitted to it, goes in its place.
    pub fn new(study: &Study, views: &BTreeMap<String, View>, recommended: Option<Model>) -> Self {
        let mut link = Self {
            study: study.clone(),
            views: views.clone(),
            ..Self::default()
        };
        link.views.retain(|_, view| *view != View::default());
        if study.source == Source::Trace {
            link.study.range = None;
            // A zoom that suits the trace's curves may hold none of the model's.
            (link.views.values_mut()).for_each(|view| view.zoom = [None; 2]);
            link.fitted = recommended.is_some();
            link.study.source = recommended.map_or(Source::Trace, Source::Model);
        }
        link
    }

    /// Without the `#`.
    pub fn write(&self) -> Result<String, LinkError> {
        let json = serde_json::to_vec(self).expect("a link is plain data");
        let mut packer = ZlibEncoder::new(Vec::new(), Compression::default());
        let packed = packer.write_all(&json).and_then(|()| packer.finish());
        let packed = packed.expect("writing to memory does not fail");
        let fragment = format!("v{VERSION}.{}", URL_SAFE_NO_PAD.encode(packed));
        (fragment.len() <= MAX_CHARACTERS)
            .then_some(fragment)
            .ok_or(LinkError::TooLong)
    }

    pub fn read(fragment: &str) -> Result<Self, LinkError> {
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
        let mut json = Vec::new();
        ZlibDecoder::new(&packed[..])
            .take(model_file::MAX_BYTES as u64)
            .read_to_end(&mut json)
            .or(Err(LinkError::Damaged))?;
        serde_json::from_slice(&json).map_err(|error| match error {
            _ if json.len() == model_file::MAX_BYTES => LinkError::TooLong,
            error if error.is_data() => LinkError::Unreadable(error.to_string()),
            _ => LinkError::Damaged,
        })
    }
}
