//! Editing the model that is studied, or that a trace is generated from.

use burstlab_export::model_file;
use burstlab_study::{MAX_SAMPLE_ARRIVALS, Source};
use leptos::prelude::*;

use super::chain::ChainForm;
use super::mix::MixForm;
use super::waits::waits;
use crate::page::app::scenario::model_in;
use crate::page::app::state::App;
use crate::page::widgets::disclosure::Fold;
use crate::page::widgets::field::Field;
use crate::page::widgets::inputs::Checkbox;
use crate::page::widgets::quantity::parse_whole;

/// The model's form and its JSON. Shows nothing for a file or an experiment.
#[component]
pub fn Editor() -> impl IntoView {
    let app = App::get();
    let model = app.setting(|study| model_in(&mut study.clone()).cloned());
    let is_mix = Memo::new(move |_| !app.wanted.read().mix.is_empty());
    let history_id = Memo::new(move |_| {
        let mut scenario = app.accepted.get();
        model_in(&mut scenario.study).map(|_| scenario.history_id)
    });
    let json = move || {
        model
            .read()
            .as_ref()
            .map(model_file::write)
            .unwrap_or_default()
    };
    let apply = move |text: &str| {
        let model = model_file::parse(text).map_err(|error| error.to_string())?;
        app.set_model(model);
        Ok(())
    };
    let form = move || match is_mix.get() {
        true => view! { <MixForm /> }.into_any(),
        false => view! { <ChainForm model /> }.into_any(),
    };
    move || {
        history_id.get()?;
        // Whoever gives a model wants to see it; whoever opens an example or a link wants results.
        let starts_open = (app.accepted).with_untracked(|scenario| {
            matches!(scenario.study.source, Source::Model(_)) && !scenario.fitted
        });
        Some(view! {
            <Fold title="Edit the model behind this traffic" open=starts_open>
                <div class="builder"><div class="builder-columns">{waits(app)}<div class="builder-form">{form}</div></div></div>
                <Sampling />
                <Fold title="As JSON"><Field label="Model file" rows=8 text=json apply /></Fold>
            </Fold>
        })
    }
}

/// Whether the model is studied itself, or through a trace generated from it.
#[component]
fn Sampling() -> impl IntoView {
    const DEFAULT_LENGTH: u64 = 100_000;
    let app = App::get();
    let length = app.setting(|study| match study.source {
        Source::Sample { arrivals, .. } => Some(arrivals),
        _ => None,
    });
    let set = move |length: Option<u64>| {
        app.edit(|study| {
            if let Some(model) = model_in(study).cloned() {
                study.range = None;
                study.source = match length.map(|length| length as usize) {
                    Some(arrivals) => Source::Sample { model, arrivals },
                    None => Source::Model(model),
                };
            }
        });
    };
    let is_on = Signal::derive(move || length.read().is_some());
    view! {
        <Checkbox
            label="Generate a trace from it, and fit models to that"
            is_on
            set=move |is_on: bool| set(is_on.then_some(DEFAULT_LENGTH))
        />
        <div class="fields" hidden=move || !is_on.get()>
            <Field
                label="Length in arrivals"
                text=move || length.get().unwrap_or_default().to_string()
                apply=move |text| parse_whole(text, 2..=MAX_SAMPLE_ARRIVALS as u64).map(Some).map(set)
            />
        </div>
    }
}
