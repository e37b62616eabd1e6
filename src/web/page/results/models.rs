//! The laboratory: models in a queue of the user's choice, or one of the papers' experiments.

use burstlab_export::stored_trace::is_stored;
use leptos::prelude::*;

use super::section::{Filter, Look, headings, sections};
use crate::page::app::scenario::experiment_of;
use crate::page::app::state::App;
use crate::page::controls::panel::Panel;
use crate::page::model::editor::Editor;
use crate::page::tasks::deferred_view;

/// Its own answer, the panel of settings and the sections.
#[component]
pub fn ModelsView(
    /// How tables and charts are drawn.
    look: Look,
    /// Whether it is one view of a trace, whose other views have the answer and the traffic.
    has_views: Memo<bool>,
) -> impl IntoView {
    let app = App::get();
    let answer = app.report_part(|report| report.answer.clone());
    let preset = Memo::new(move |_| experiment_of(&app.accepted.read().study)?.preset().ok());
    let headline = move || {
        let pending = app.is_busy().then(|| "Working it out…".to_owned());
        answer
            .get()
            .or(preset.get().map(|it| it.description.to_owned()))
            .or(pending)
    };
    let is_shown: Filter = |section, app| !(app.wanted.read().has_views() && is_stored(section));
    let listed = headings(is_shown);
    let contents = move || {
        let links = listed
            .get()?
            .into_iter()
            .filter(|heading| !heading.folded)
            .map(|heading| {
                let id = heading.element_id();
                // Not a link, because the address's fragment holds the study.
                let go = move |_| {
                    let section = document().get_element_by_id(&id);
                    section.inspect(|section| section.scroll_into_view());
                };
                view! { <button on:click=go>{heading.title}</button> }
            });
        let links: Vec<_> = links.collect();
        (links.len() > 2).then(|| view! { <nav class="row" aria-label="Sections">{links}</nav> })
    };
    let has_traffic = Memo::new(move |_| app.wanted.read().has_traffic());
    view! {
        <Show
            when=move || has_traffic.get()
            fallback=|| view! { <p class="headline">"The link holds no model. Open the file to fit some."</p> }
        >
            <div class="results">
                <div class="opening">
                    <p
                        id=move || (!has_views.get()).then_some("answer")
                        class="answer headline"
                        class:stale=move || look.stale.read().answer
                        aria-live="polite"
                    >
                        {headline}
                    </p>
                    {contents}
                </div>
                {deferred_view(|| view! { <Panel /> }.into_any())}
                <div class="sections">
                    <Editor />
                    {sections(is_shown, look)}
                </div>
            </div>
        </Show>
    }
}
