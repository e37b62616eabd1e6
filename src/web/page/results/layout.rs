//! The results from top to bottom: the answer, then whatever sections the report has.

use burstlab_export::chart::Palette;
use burstlab_study::{Source, examples};
use leptos::prelude::*;

use super::section::{Heading, section};
use crate::page::app::scenario::{Scenario, experiment_of};
use crate::page::app::state::App;
use crate::page::controls::panel::Panel;
use crate::page::model::editor::Editor;
use crate::page::tasks::deferred_view;
use crate::page::theme::Themes;

/// The answer, the panel of settings and the sections.
#[component]
pub fn Results() -> impl IntoView {
    let (app, themes) = (App::get(), Themes::get());
    let palette = Memo::new(move |_| {
        let displayed = app.displayed.read();
        let sections = displayed.as_ref().map_or(&[][..], |it| &it.report.sections);
        Palette::new(themes.current(), sections)
    });
    let stale = Memo::new(move |_| {
        let displayed = app.displayed.read();
        displayed
            .as_ref()
            .map(|it| it.stale.clone())
            .unwrap_or_default()
    });
    let headings = app.report_part(|report| {
        Some(
            report
                .sections
                .iter()
                .map(Heading::from)
                .collect::<Vec<_>>(),
        )
    });
    let answer = app.report_part(|report| report.answer.clone());
    let preset = Memo::new(move |_| experiment_of(&app.accepted.read().study)?.preset().ok());
    let title = Memo::new(move |_| {
        preset
            .get()
            .map_or_else(|| title_of(&app.accepted.read()), |it| it.title.to_owned())
    });
    let headline = move || {
        let pending = app.is_busy().then(|| "Working it out…".to_owned());
        answer
            .get()
            .or(preset.get().map(|it| it.description.to_owned()))
            .or(pending)
    };
    let is_halted =
        move || !app.is_complete.get() && app.stage.read().is_none() && app.notice.read().is_none();
    let contents = move || {
        let mut headings = headings.get()?;
        headings.retain(|heading| !heading.folded);
        let links = headings.into_iter().map(|heading| {
            let id = heading.element_id();
            // Not a link, because the address's fragment holds the study.
            let go = move |_| {
                let section = document().get_element_by_id(&id);
                section.inspect(|section| section.scroll_into_view());
            };
            view! { <button on:click=go>{heading.title}</button> }
        });
        (links.len() > 2)
            .then(|| view! { <nav class="row" aria-label="Sections">{links.collect_view()}</nav> })
    };
    // The button that opened the results is gone, so the focus moves to their heading.
    let heading = NodeRef::<leptos::html::H1>::new();
    let history_id = Memo::new(move |_| app.accepted.read().history_id);
    Effect::new(move || {
        history_id.track();
        heading.get().map(|heading| heading.focus());
    });
    view! {
        <div class="results">
            <div class="opening">
                <h1 node_ref=heading tabindex="-1">{title}</h1>
                <p class="answer" class:stale=move || stale.read().answer aria-live="polite">
                    {headline}
                </p>
                {contents}
                <Show when=move || app.accepted.read().fitted>
                    <p class="hint">
                        "A link never holds a trace, so this is the model that was fitted to it. "
                        "Open the file to see the trace's own figures, with these settings."
                    </p>
                </Show>
                <Show when=is_halted>
                    <p class="warning">
                        "The work was stopped, so these results are incomplete or out of date. "
                        <button on:click=move |_| app.resume()>"Run again"</button>
                    </p>
                </Show>
            </div>
            {deferred_view(|| view! { <Panel /> }.into_any())}
            <div class="sections">
                <Editor />
                <For
                    each=move || headings.get().unwrap_or_default()
                    key=Clone::clone
                    children=move |heading| section(heading, palette, stale)
                />
            </div>
        </div>
    }
}

fn title_of(scenario: &Scenario) -> String {
    let source = &scenario.study.source;
    if let Some(input) = &scenario.input {
        let names: Vec<String> = input.files.iter().map(web_sys::File::name).collect();
        return names.join(", ");
    }
    let example = examples().into_iter().find(|it| it.source == *source);
    match (example, source) {
        (Some(example), _) => format!("{} (generated)", example.title),
        (None, Source::Sample { .. }) => "A generated trace".to_owned(),
        _ if !scenario.mix.is_empty() => "Your mix of sources".to_owned(),
        _ if scenario.fitted => "A fitted model".to_owned(),
        _ => "Your model".to_owned(),
    }
}
