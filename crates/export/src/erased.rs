//! Serde through trait objects.
//!
//! Serde compiles a type's code anew for each format and each wrapper round one. The page reads the
//! same types from links, files and messages, and this way downloads their code once.

use serde::de::DeserializeOwned;
use serde::{Deserializer, Serialize};

pub use erased_serde::Error;

pub fn deserialize<'de, T: DeserializeOwned>(format: impl Deserializer<'de>) -> Result<T, Error> {
    erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(format))
}

pub fn from_json<T: DeserializeOwned>(json: &str) -> Result<T, Error> {
    deserialize(&mut serde_json::Deserializer::from_str(json))
}

pub fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value as &dyn erased_serde::Serialize).expect("it is plain data")
}
