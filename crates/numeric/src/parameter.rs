//! Numbers that a user may set, described well enough to generate a form or a help text.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::units::{
    UnitError, format_bit_rate, format_digits, format_time, parse_bit_rate, parse_number,
    parse_time,
};

/// What a user has set, by key. Whatever is missing takes its default.
pub type Settings = BTreeMap<String, f64>;

/// A checked value for every parameter, by key.
pub type Values = BTreeMap<&'static str, f64>;

/// A number that a user may set, with its words, unit, default and range.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Parameter {
    /// Its name in links and commands, which must never change.
    pub key: &'static str,
    /// Its name in a form.
    pub label: &'static str,
    /// One line; empty if the label says it all.
    pub help: &'static str,
    pub kind: ParameterKind,
    pub default: f64,
    /// The minimum and the maximum, both allowed.
    pub range: [f64; 2],
}

/// What a [`Parameter`] measures, which decides the units that it is read and written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ParameterKind {
    /// A whole number.
    Count,
    /// A number without a unit.
    Number,
    /// Seconds.
    Time,
    /// Per second.
    Rate,
    /// Bits a second.
    BitRate,
}

/// Why a setting was refused. The message names the parameter.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ParameterError {
    #[error("there is no parameter \"{key}\"; there are: {known}")]
    Unknown { key: String, known: String },
    #[error("{key} is {value:?}, but must be {expected}")]
    OutOfRange {
        key: &'static str,
        value: f64,
        expected: String,
    },
    #[error("{key}: {cause}")]
    Unreadable { key: &'static str, cause: UnitError },
}

impl Parameter {
    /// A number without a unit.
    pub const fn number(
        key: &'static str,
        label: &'static str,
        default: f64,
        range: [f64; 2],
    ) -> Self {
        Self {
            key,
            label,
            help: "",
            kind: ParameterKind::Number,
            default,
            range,
        }
    }

    /// A whole number.
    pub const fn count(
        key: &'static str,
        label: &'static str,
        default: u32,
        [min, max]: [u32; 2],
    ) -> Self {
        Self::number(key, label, default as f64, [min as f64, max as f64]).of(ParameterKind::Count)
    }

    /// From a nanosecond to a day.
    pub const fn time(key: &'static str, label: &'static str, default: f64) -> Self {
        Self::number(key, label, default, [1e-9, 86_400.0]).of(ParameterKind::Time)
    }

    /// Events a second, from about one a day to one a nanosecond.
    pub const fn rate(key: &'static str, label: &'static str, default: f64) -> Self {
        Self::number(key, label, default, [1e-5, 1e9]).of(ParameterKind::Rate)
    }

    /// The same, in the units of another kind.
    pub const fn of(self, kind: ParameterKind) -> Self {
        Self { kind, ..self }
    }

    /// The same, with its range starting at 0.
    pub const fn or_zero(self) -> Self {
        Self {
            range: [0.0, self.range[1]],
            ..self
        }
    }

    /// The same, with a line of help.
    pub const fn with_help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    /// Reads and checks what a user typed, or what [`Self::format`] wrote.
    pub fn parse(&self, text: &str) -> Result<f64, ParameterError> {
        let value = match self.kind {
            ParameterKind::Count | ParameterKind::Number => parse_number(text),
            ParameterKind::Rate => parse_number(text.trim_end().trim_end_matches("/s")),
            ParameterKind::Time => parse_time(text),
            ParameterKind::BitRate => parse_bit_rate(text),
        };
        self.check(value.map_err(|cause| ParameterError::Unreadable {
            key: self.key,
            cause,
        })?)
    }

    /// With its unit; times and bit rates to three digits.
    pub fn format(&self, value: f64) -> String {
        match self.kind {
            ParameterKind::Count | ParameterKind::Number => format_digits(value, 10),
            ParameterKind::Rate => format!("{}/s", format_digits(value, 10)),
            ParameterKind::Time => format_time(value),
            ParameterKind::BitRate => format_bit_rate(value),
        }
    }

    /// The values allowed, in words.
    pub fn allowed(&self) -> String {
        let [min, max] = self.range.map(|end| self.format(end));
        let whole = if self.kind == ParameterKind::Count {
            "a whole number "
        } else {
            ""
        };
        format!("{whole}from {min} to {max}")
    }

    /// The value, if it is allowed. NaN never is.
    pub fn check(&self, value: f64) -> Result<f64, ParameterError> {
        let is_fraction = self.kind == ParameterKind::Count && value.fract() != 0.0;
        match (self.range[0]..=self.range[1]).contains(&value) && !is_fraction {
            true => Ok(value),
            false => Err(ParameterError::OutOfRange {
                key: self.key,
                value,
                expected: self.allowed(),
            }),
        }
    }
}

/// The place of `key` among `keys`, or else all of them in a list, for an error message.
pub fn position_of(key: &str, keys: impl Iterator<Item = &'static str>) -> Result<usize, String> {
    let keys: Vec<&str> = keys.collect();
    (keys.iter().position(|known| *known == key)).ok_or_else(|| keys.join(", "))
}

/// The parameter with the key that a user gave.
pub fn find<'a>(parameters: &'a [Parameter], key: &str) -> Result<&'a Parameter, ParameterError> {
    let place = position_of(key, parameters.iter().map(|parameter| parameter.key));
    let unknown = |known| ParameterError::Unknown {
        key: key.to_owned(),
        known,
    };
    Ok(&parameters[place.map_err(unknown)?])
}

/// The defaults, with the settings checked and laid over them.
pub fn resolve(parameters: &[Parameter], settings: &Settings) -> Result<Values, ParameterError> {
    let mut values = Values::new();
    for parameter in parameters {
        values.insert(parameter.key, parameter.default);
    }
    for (key, &value) in settings {
        let parameter = find(parameters, key)?;
        values.insert(parameter.key, parameter.check(value)?);
    }
    Ok(values)
}

/// As [`resolve`], in the order of `parameters`. Code that takes the values apart with a pattern
/// names no key, so it cannot misspell one.
pub fn resolve_array<const N: usize>(
    parameters: &[Parameter; N],
    settings: &Settings,
) -> Result<[f64; N], ParameterError> {
    let values = resolve(parameters, settings)?;
    Ok(parameters.map(|parameter| values[parameter.key]))
}

/// Settings from pairs written out in code.
pub fn settings(pairs: &[(&str, f64)]) -> Settings {
    let mut settings = Settings::new();
    for &(key, value) in pairs {
        settings.insert(key.to_owned(), value);
    }
    settings
}

#[cfg(test)]
mod tests {
    use super::*;

    const FORM: [Parameter; 2] = [
        Parameter::count("states", "States", 3, [2, 9]),
        Parameter::time("stay", "Stay", 0.5),
    ];

    #[test]
    fn fills_in_defaults_and_names_what_is_wrong() {
        let values = resolve_array(&FORM, &settings(&[("states", 4.0)]));
        assert_eq!(values, Ok([4.0, 0.5]));
        let refusal = |key, value| {
            resolve(&FORM, &settings(&[(key, value)]))
                .unwrap_err()
                .to_string()
        };
        assert_eq!(
            refusal("states", 2.5),
            "states is 2.5, but must be a whole number from 2 to 9"
        );
        assert!(refusal("stay", f64::NAN).contains("from 1 ns to 24 h"));
        assert!(refusal("stays", 1.0).contains("there are: states, stay"));
    }
}
