//! Model files: a model's JSON with a format version.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Serialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use burstlab_model::{Model, ModelError, ModelSpec, check_json_size};

const VERSION: u64 = 1;

/// Enough for the largest model that is valid, with every digit.
pub const MAX_BYTES: usize = 32 << 20;

/// Why a model file cannot be opened.
#[derive(Debug, thiserror::Error)]
pub enum ModelFileError {
    #[error("a model file may have up to {} MB, and this has more", MAX_BYTES >> 20)]
    TooLarge,
    #[error("this is not a model file: {0}")]
    Syntax(#[from] serde_json::Error),
    #[error("this is not a model file: it has no \"version\"")]
    NoVersion,
    #[error(
        "the model file has version {0}, and this Burstlab reads version {VERSION}: a newer one may open it"
    )]
    Version(Value),
    #[error("the model is not valid: {0}")]
    Invalid(#[from] ModelError),
}

/// Numbers keep every digit, so the model reads back exactly.
pub fn write(model: &Model) -> String {
    #[derive(Serialize)]
    struct File<'a> {
        version: u64,
        #[serde(flatten)]
        model: &'a Model,
    }
    serde_json::to_string(&File {
        version: VERSION,
        model,
    })
    .expect("a model is plain data")
        + "\n"
}

/// Takes UTF-8, or UTF-16 with a byte-order mark, as Windows shells save it.
pub fn read(bytes: &[u8]) -> Result<Model, ModelFileError> {
    if bytes.len() > MAX_BYTES {
        return Err(ModelFileError::TooLarge);
    }
    parse(&text_of(bytes))
}

/// The same for text that is already decoded.
pub fn parse(text: &str) -> Result<Model, ModelFileError> {
    if text.len() > MAX_BYTES {
        return Err(ModelFileError::TooLarge);
    }
    check_json_size(text.as_bytes())?;
    let mut file: Value = serde_json::from_str(text)?;
    match file
        .as_object_mut()
        .and_then(|fields| fields.remove("version"))
    {
        Some(version) if version.as_f64() == Some(VERSION as f64) => {}
        Some(version) => return Err(ModelFileError::Version(version)),
        None => return Err(ModelFileError::NoVersion),
    }
    Ok(serde_json::from_value::<ModelSpec>(file)?.try_into()?)
}

/// Whether these bytes are meant as a model file, valid or not, rather than as a trace.
pub fn is_one(bytes: &[u8]) -> bool {
    let fields: Result<BTreeMap<String, IgnoredAny>, _> = serde_json::from_str(&text_of(bytes));
    fields.is_ok_and(|fields| {
        let has = |name: &str| fields.contains_key(name);
        has("kind")
            && ["version", "transitions", "generator", "d0"]
                .into_iter()
                .any(has)
    })
}

/// Decodes by the byte-order mark, and as UTF-8 if there is none.
fn text_of(bytes: &[u8]) -> Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}

#[cfg(test)]
mod tests {
    use super::*;

    const MMPP: &str =
        r#"{"version":1,"kind":"mmpp","generator":[[-0.1,0.1],[0.05,-0.05]],"rates":[2.0,0.25]}"#;

    #[test]
    fn reads_back_what_it_wrote_in_any_encoding() {
        let utf16: Vec<u8> = format!("\u{feff}{MMPP}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        for bytes in [
            MMPP.as_bytes(),
            format!("\u{feff}{MMPP}\r\n").as_bytes(),
            &utf16,
        ] {
            assert_eq!(write(&read(bytes).unwrap()).trim_end(), MMPP);
            assert!(is_one(bytes));
        }
        assert!(!is_one(b"{\"kind\":\"get\",\"time\":1}\n{\"time\":2}"));
    }

    #[test]
    fn names_a_newer_version() {
        let newer = MMPP.replace("\"version\":1", "\"version\":7");
        assert!(
            read(newer.as_bytes())
                .unwrap_err()
                .to_string()
                .contains("version 7")
        );
    }
}
