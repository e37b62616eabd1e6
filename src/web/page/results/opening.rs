//! What stands above every view: which traffic this is, and the answer.

use burstlab_study::{Source, examples};
use leptos::prelude::*;

use crate::page::app::displayed::sentences;
use crate::page::app::scenario::{Scenario, experiment_of};
use crate::page::app::state::App;
use crate::page::intake;

/// The traffic's name, and what a reader must know of where its figures come from.
#[component]
pub fn Opening() -> impl IntoView {
    let app = App::get();
    let title = Memo::new(move |_| title_of(&app.accepted.read()));
    let is_halted =
        move || !app.is_complete.get() && app.stage.read().is_none() && app.notice.read().is_none();
    // The button that opened the results is gone, so the focus moves to their heading.
    let heading = NodeRef::<leptos::html::H1>::new();
    let history_id = Memo::new(move |_| app.accepted.read().history_id);
    Effect::new(move || {
        history_id.track();
        heading.get().map(|heading| heading.focus());
    });
    let provenance = Memo::new(move |_| match &*app.accepted.read() {
        Scenario {
            stored: Some(_), ..
        } => Some(
            "These figures came in the link, as its sender saw them; a link never holds a trace. Open the same file to change the question: it is read as before. ",
        ),
        Scenario { fitted: true, .. } => Some(
            "A link never holds a trace, so this is the model that was fitted to it. Open the file to see the trace's own figures, with these settings. ",
        ),
        _ => None,
    });
    view! {
        <h1 node_ref=heading tabindex="-1">{title}</h1>
        <Show when=move || provenance.get().is_some()>
            <p class="hint">{provenance} <button on:click=|_| intake::browse()>"Open the file…"</button></p>
        </Show>
        <Show when=is_halted>
            <p class="warning">
                "The work was stopped, so these results are incomplete or out of date. "
                <button on:click=move |_| app.resume()>"Run again"</button>
            </p>
        </Show>
    }
}

/// One of the report's findings, by the id that [`sentences`] gives it. One that is `awaited` says
/// so while it is missing.
pub fn finding(id: &'static str, class: &'static str, is_awaited: bool) -> AnyView {
    let app = App::get();
    let text = app.report_part(move |report| {
        let mut findings = report.findings.clone();
        sentences(&mut findings)
            .into_iter()
            .find(|it| it.0 == id)?
            .1
            .take()
    });
    let missing = move || match (app.is_stored(), app.is_busy()) {
        (true, _) => Some("The link does not hold this. Open the file to see it."),
        (false, is_busy) => is_busy.then_some("Working it out…"),
    };
    let is_stale = move || {
        app.displayed
            .read()
            .as_ref()
            .is_some_and(|it| it.stale.blocks.contains(id))
    };
    let shown = move || {
        text.get()
            .or_else(|| missing().filter(|_| is_awaited).map(str::to_owned))
    };
    view! { <p id=id class=class class:stale=is_stale aria-live="polite">{shown}</p> }.into_any()
}

fn title_of(scenario: &Scenario) -> String {
    let source = &scenario.study.source;
    if let Some(input) = &scenario.input {
        let names: Vec<String> = input.files.iter().map(web_sys::File::name).collect();
        return names.join(", ");
    }
    if let Some(preset) = experiment_of(&scenario.study).and_then(|it| it.preset().ok()) {
        return preset.title.to_owned();
    }
    let example = examples().into_iter().find(|it| it.source == *source);
    match (example, source) {
        (Some(example), _) => format!("{} (generated)", example.title),
        (None, Source::Sample { .. }) => "A generated trace".to_owned(),
        _ if scenario.stored.is_some() => "A shared study".to_owned(),
        _ if !scenario.mix.is_empty() => "Your mix of sources".to_owned(),
        _ if scenario.fitted => "A fitted model".to_owned(),
        _ => "Your model".to_owned(),
    }
}
