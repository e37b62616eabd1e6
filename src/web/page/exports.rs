//! Saving the report, a model, its matrices and traces generated from it.

use burstlab_export::link::View;
use burstlab_export::matrices::{self, Language};
use burstlab_export::stored_trace::is_stored;
use burstlab_export::{html, model_file};
use burstlab_model::Model;
use burstlab_report::Findings;
use burstlab_report::view::{Block, Section};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::app::state::{App, Stage};
use super::browser::{download, download_text};
use super::model::choice::ModelChoice;
use super::widgets::disclosure::Menu;
use super::widgets::field::Field;
use super::widgets::progress::Progress;
use super::widgets::quantity::parse_whole;
use super::worker::{WORKER_DIED, WorkerHandle};
use crate::messages::{Reply, Request};

/// The menu of all that can be saved, but for single charts.
#[component]
pub fn ExportMenu() -> impl IntoView {
    let app = App::get();
    let save_report = move || {
        let (displayed, charts) = (app.displayed.read(), app.charts.read());
        let Some(report) = displayed.as_ref().map(|displayed| &displayed.report) else {
            return;
        };
        let settings_of = |id: &str| charts.get(id).cloned().unwrap_or_default();
        let Findings {
            answer,
            advice,
            trial,
            limit,
            check,
            warnings,
            ..
        } = &report.findings;
        let shows_models = app.view() == View::Models;
        let of_models = report.answer.as_ref().filter(|_| shows_models);
        let answers = [answer, advice, trial, limit, check]
            .into_iter()
            .flatten()
            .chain(of_models);
        let (mut sections, mut models): (Vec<_>, Vec<_>) =
            report.sections.iter().cloned().partition(is_stored);
        let warnings = warnings.iter().cloned().map(Block::Warning).collect();
        sections.insert(
            sections.len().min(1),
            Section::new("warnings", "What to bear in mind", warnings),
        );
        sections.extend(models.drain(..).filter(|_| shows_models));
        let html = html::write_adjusted(
            &answers.cloned().collect::<Vec<_>>(),
            &sections,
            settings_of,
        );
        app.check_saved(download_text("burstlab-report.html", "text/html", &html));
    };
    Effect::new(move || {
        if app.is_exporting.get() && app.is_complete.get() {
            app.is_exporting.set(false);
            untrack(save_report);
        }
    });
    let choice = ModelChoice::new();
    view! {
        <Menu title="Export">
            // An unfinished report would mix figures of different settings.
            <button disabled=move || !app.is_complete.get() on:click=move |_| app.start_export()>
                "Report as HTML"
            </button>
            <p class="hint" role="status" hidden=move || !app.is_exporting.get()>
                "Working out the folded sections for the report…"
            </p>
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

/// Buttons that save a model as JSON, or as a script with its D0 and D1.
#[component]
fn ModelFiles(
    /// The model to save.
    model: Memo<Option<Model>>,
) -> impl IntoView {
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

/// Generates and saves a trace. A worker of its own writes it, so the study goes on meanwhile.
#[component]
fn SyntheticTrace(
    /// The model to generate from.
    model: Memo<Option<Model>>,
) -> impl IntoView {
    const MAX_ARRIVALS: u64 = 1_000_000_000_000;
    let app = App::get();
    let count = RwSignal::new(100_000);
    let stage = RwSignal::new(None);
    let worker = StoredValue::new_local(None);
    let stop = move || {
        worker.set_value(None);
        stage.set(None);
    };
    let receive = move |reply: Option<(Reply, JsValue)>| {
        match reply {
            Some((Reply::Ready, _)) => return,
            Some((Reply::Progress { stage: name, share }, _)) => {
                return stage.set(Some(Stage { name, share }));
            }
            Some((Reply::Generated(Ok(())), blob)) => {
                app.check_saved(download("burstlab-trace.csv", &blob.into()));
            }
            Some((Reply::Generated(Err(reason)), _)) => app.refuse(reason),
            _ => app.refuse(WORKER_DIED),
        }
        stop();
    };
    let start = move |_| {
        let (Some(model), Some(started)) = (model.get(), WorkerHandle::start(receive)) else {
            return receive(None);
        };
        let (count, seed) = (count.get(), app.wanted.read().study.seed);
        started.send(&Request::Generate { model, count, seed }, &JsValue::NULL);
        worker.set_value(Some(started));
        stage.set(Some(Stage::starting()));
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
