//! The controls, and where in the story each one stands.

mod experiment;
mod field;
mod fits;
mod panel;
mod parameter;
mod quantity;
mod queue;
mod range;
mod reading;
mod service;
mod sizing;
mod widgets;

use burstlab_study::{Source, Study};
use leptos::prelude::*;

pub use experiment::experiment_of;
pub use field::Field;
pub use panel::Panel;
pub use parameter::parameter_field;
pub use quantity::{Quantity, parse_whole};
pub use range::Range;
pub use reading::ReadingForm;
pub use widgets::{Check, Fold, Menu, Select, Slider};

use super::app::App;
use super::model;

/// Whether arrivals are fitted and replayed, rather than a model being given.
pub fn has_trace(study: &Study) -> bool {
    matches!(study.source, Source::Trace | Source::Sample { .. })
}

/// What describes traffic that is not a file.
pub fn before_sections() -> AnyView {
    view! { <model::Editor /> }.into_any()
}

/// What stands at the head of the section with this id.
pub fn above(section: &str) -> Option<AnyView> {
    (section == "sizing").then(|| view! { <sizing::Sizing /> }.into_any())
}

/// What stands at its foot.
pub fn below(section: &str) -> Option<AnyView> {
    match section {
        "traffic" => Some(view! { <Reading /> }.into_any()),
        "models" => Some(view! { <model::Inspector /> <fits::Fits /> }.into_any()),
        _ => None,
    }
}

#[component]
fn Reading() -> impl IntoView {
    let app = App::get();
    let notes = app.finding(|outcome| outcome.notes.clone());
    let input = Signal::derive_local(move || app.job.read().input.clone());
    view! {
        <Show when=move || notes.read().is_some()>
            <Fold title="Preview the file, or change how it is read">
                <ReadingForm input notes=Signal::derive(move || notes.get().unwrap_or_default()) />
            </Fold>
        </Show>
    }
}
