//! A field for a parameter that the engine describes.

use burstlab_numeric::parameter::{Parameter, ParameterKind, Settings};
use leptos::prelude::*;

use super::field::Field;
use super::quantity::Quantity;

/// `set` is given the settings with this one changed.
pub fn parameter_field(
    parameter: Parameter,
    settings: Signal<Settings>,
    set: impl Fn(Settings) -> Result<(), String> + 'static,
) -> AnyView {
    let Parameter {
        key, label, help, ..
    } = parameter;
    let text = move || {
        let value = *settings.read().get(key).unwrap_or(&parameter.default);
        match parameter.kind {
            ParameterKind::Time => Quantity::Time.text(value),
            ParameterKind::BitRate => Quantity::BitRate.text(value),
            _ => parameter.format(value),
        }
    };
    let apply = move |text: &str| {
        // Errors name a parameter by its key, which here is the label that the user sees.
        let labelled = Parameter {
            key: label,
            ..parameter
        };
        let value = labelled.parse(text).map_err(|error| error.to_string())?;
        let mut settings = settings.get();
        settings.insert(key.to_owned(), value);
        set(settings)
    };
    view! { <Field label help text apply /> }.into_any()
}
