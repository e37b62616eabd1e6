//! Editing the model that is studied, or that a trace is generated from.

use burstlab_export::model_file;
use burstlab_model::Model;
use burstlab_study::{Source, Study};
use leptos::prelude::*;

use super::chain::ChainForm;
use super::mix::MixForm;
use crate::page::app::App;
use crate::page::controls::{Check, Field, Fold, parse_whole};

pub fn model_in(study: &mut Study) -> Option<&mut Model> {
    match &mut study.source {
        Source::Sample { model, .. } | Source::Model(model) => Some(model),
        _ => None,
    }
}

pub fn set_model(app: App, model: Model) {
    let mut job = app.job.get_untracked();
    if let Some(place) = model_in(&mut job.study).filter(|place| **place != model) {
        *place = model;
        (job.study.range, job.fitted, job.mix) = (None, false, Vec::new());
        app.run(job);
    }
}

#[component]
pub fn Editor() -> impl IntoView {
    let app = App::get();
    let model = app.setting(|study| model_in(&mut study.clone()).cloned());
    let is_mix = Memo::new(move |_| !app.job.read().mix.is_empty());
    let visit = Memo::new(move |_| {
        let mut job = app.accepted.get();
        model_in(&mut job.study).map(|_| job.visit)
    });
    let json = move || {
        model
            .read()
            .as_ref()
            .map(model_file::write)
            .unwrap_or_default()
    };
    let apply = move |text: &str| {
        let model = model_file::read(text.as_bytes()).map_err(|error| error.to_string())?;
        set_model(app, model);
        Ok(())
    };
    move || {
        visit.get()?;
        // Whoever gives a model wants to see it; whoever opens an example or a link wants results.
        let starts_open = (app.accepted)
            .with_untracked(|job| matches!(job.study.source, Source::Model(_)) && !job.fitted);
        Some(view! {
            <Fold title="Edit the model behind this traffic" starts_open>
                <Show when=move || is_mix.get() fallback=move || view! { <ChainForm model /> }>
                    <MixForm />
                </Show>
                <Sampling />
                <Fold title="As JSON"><Field label="Model file" rows=8 text=json apply /></Fold>
            </Fold>
        })
    }
}

/// Whether the model is studied itself, or through a trace generated from it.
#[component]
fn Sampling() -> impl IntoView {
    const USUAL_LENGTH: u64 = 100_000;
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
        <Check
            label="Generate a trace from it, and fit models to that"
            is_on
            set=move |is_on: bool| set(is_on.then_some(USUAL_LENGTH))
        />
        <div class="fields" hidden=move || !is_on.get()>
            <Field
                label="Length in arrivals"
                text=move || length.get().unwrap_or_default().to_string()
                apply=move |text| parse_whole(text, 2..=u32::MAX.into()).map(Some).map(set)
            />
        </div>
    }
}
