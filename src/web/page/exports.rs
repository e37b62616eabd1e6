//! Saving the report, a model, its matrices and traces generated from it.

use burstlab_export::matrices::{self, Language};
use burstlab_export::{html, model_file};
use burstlab_model::Model;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::app::{App, Stage};
use super::browser::{download, download_text};
use super::controls::{Field, Menu, parse_whole};
use super::engine::{DEATH, Engine};
use super::model::ModelChoice;
use super::notices::Progress;
use crate::messages::{Reply, Request};

#[component]
pub fn ExportMenu() -> impl IntoView {
    let app = App::get();
    let save_report = move |_| {
        let (shown, views) = (app.shown.read(), app.views.read());
        let Some(outcome) = shown.as_ref().map(|shown| &shown.outcome) else {
            return;
        };
        let view_of = |id: &str| views.get(id).cloned().unwrap_or_default();
        let report = html::write_viewed(outcome.answer.as_deref(), &outcome.sections, view_of);
        app.check_saved(download_text("burstlab-report.html", "text/html", &report));
    };
    let choice = ModelChoice::new();
    view! {
        <Menu title="Export">
            // An unfinished report would mix figures of different settings.
            <button disabled=move || !app.is_complete.get() on:click=save_report>
                "Report as HTML"
            </button>
            <Show when=move || choice.model.read().is_some()>
                <hr />
                {choice.select("Model to export")}
                <ModelFiles model=choice.model />
                <hr />
                <SyntheticTrace model=choice.model />
            </Show>
        </Menu>
    }
}

#[component]
fn ModelFiles(model: Memo<Option<Model>>) -> impl IntoView {
    let app = App::get();
    let save_json = move |_| {
        if let Some(json) = model.read().as_ref().map(model_file::write) {
            app.check_saved(download_text(
                "burstlab-model.json",
                "application/json",
                &json,
            ));
        }
    };
    let has_matrices = move || (model.read().as_ref()).is_some_and(|it| matrices::of(it).is_ok());
    let script = move |language: Language| {
        let save = move |_| {
            let name = format!("burstlab_map.{}", language.extension());
            if let Some(Ok(script)) = model.get().map(|it| matrices::write(&it, language)) {
                app.check_saved(download_text(&name, "text/plain", &script));
            }
        };
        view! { <button disabled=move || !has_matrices() on:click=save>{language.title()}</button> }
    };
    view! {
        <button on:click=save_json>"Model as JSON"</button>
        <div class="row" role="group" aria-label="D0 and D1">
            <span>"D0, D1 for"</span>
            {Language::ALL.map(script)}
        </div>
        <Show when=move || !has_matrices()>
            <p class="hint">"Only models with exponential gaps, such as an MMPP, have D0 and D1."</p>
        </Show>
    }
}

/// A worker of its own writes the trace, so the study goes on meanwhile.
#[component]
fn SyntheticTrace(model: Memo<Option<Model>>) -> impl IntoView {
    const MAX_ARRIVALS: u64 = 1_000_000_000_000;
    let app = App::get();
    let count = RwSignal::new(100_000);
    let stage = RwSignal::new(None);
    let engine = StoredValue::new_local(None);
    let stop = move || {
        engine.set_value(None);
        stage.set(None);
    };
    let hear = move |reply: Option<(Reply, JsValue)>| {
        match reply {
            Some((Reply::Ready(_), _)) => return,
            Some((Reply::Progress { stage: name, share }, _)) => {
                return stage.set(Some(Stage { name, share }));
            }
            Some((Reply::Generated(Ok(())), blob)) => {
                app.check_saved(download("burstlab-trace.csv", &blob.into()));
            }
            Some((Reply::Generated(Err(reason)), _)) => app.refuse(reason),
            _ => app.refuse(DEATH),
        }
        stop();
    };
    let start = move |_| {
        let (Some(model), Some(started)) = (model.get(), Engine::start(hear)) else {
            return hear(None);
        };
        let (count, seed) = (count.get(), app.job.read().study.seed);
        started.send(&Request::Generate { model, count, seed }, &JsValue::NULL);
        engine.set_value(Some(started));
        let name = "Starting".to_owned();
        stage.set(Some(Stage { name, share: 0.0 }));
    };
    view! {
        <Field
            label="Arrivals to generate"
            text=move || count.get().to_string()
            apply=move |text| parse_whole(text, 1..=MAX_ARRIVALS).map(|whole| count.set(whole))
        />
        <Show
            when=move || stage.read().is_some()
            fallback=move || view! { <button on:click=start>"Synthetic trace as CSV"</button> }
        >
            <Progress stage on_cancel=stop />
        </Show>
    }
}
