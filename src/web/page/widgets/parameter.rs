//! A field for a parameter that the engine describes.

use std::rc::Rc;

use burstlab_numeric::parameter::{Parameter, Settings};
use leptos::prelude::*;

use super::field::Field;
use super::slider_field::{SetFromText, slider_field, text_of};

/// Is given the settings with one of them changed.
pub type SetSettings = Rc<dyn Fn(Settings) -> Result<(), String>>;

/// A text box alone, for a parameter whose every change is a long run.
pub fn parameter_field(
    parameter: Parameter,
    settings: Signal<Settings>,
    set: SetSettings,
) -> AnyView {
    let (value, apply) = bind(parameter, settings, set);
    let text = move || text_of(&parameter, value.get());
    view! { <Field label=parameter.label help=parameter.help text apply=move |text| apply(text) /> }
        .into_any()
}

/// A text box and a slider.
pub fn parameter_slider(
    parameter: Parameter,
    settings: Signal<Settings>,
    set: SetSettings,
) -> AnyView {
    let (value, apply) = bind(parameter, settings, set);
    slider_field(parameter.label.to_owned(), parameter, value, apply)
}

fn bind(
    parameter: Parameter,
    settings: Signal<Settings>,
    set: SetSettings,
) -> (Signal<f64>, SetFromText) {
    let value = move || {
        *settings
            .read()
            .get(parameter.key)
            .unwrap_or(&parameter.default)
    };
    let apply = move |text: &str| {
        // Errors name a parameter by its key, which here is the label that the user sees.
        let labelled = Parameter {
            key: parameter.label,
            ..parameter
        };
        let value = labelled.parse(text).map_err(|error| error.to_string())?;
        let mut settings = settings.get();
        settings.insert(parameter.key.to_owned(), value);
        set(settings)
    };
    (Signal::derive(value), Rc::new(apply))
}
