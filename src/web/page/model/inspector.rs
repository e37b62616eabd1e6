//! A fitted model's transitions and states.

use burstlab_export::chart::Palette;
use burstlab_export::states;
use burstlab_study::Source;
use leptos::prelude::*;

use super::choice::ModelChoice;
use super::heat_map::heat_map;
use crate::page::app::displayed::Stale;
use crate::page::app::scenario::has_trace;
use crate::page::app::state::App;
use crate::page::blocks::Blocks;
use crate::page::theme::Themes;
use crate::page::widgets::disclosure::Fold;

/// The details of a model, folded away.
#[component]
pub fn Inspector() -> impl IntoView {
    view! { <Fold title="Look inside a model"><ModelDetails /></Fold> }
}

/// A menu of the report's models, with the chosen one's transitions and states.
#[component]
fn ModelDetails() -> impl IntoView {
    let (app, themes, choice) = (App::get(), Themes::get(), ModelChoice::new());
    let details = Memo::new(move |_| choice.model.read().as_ref().and_then(states::of));
    let blocks = Signal::derive(move || details.get().map(|it| it.blocks).unwrap_or_default());
    let palette = Memo::new(move |_| Palette::of_blocks(themes.current(), &*blocks.read()));
    let matrices = move || {
        let matrices = details.get().into_iter().flat_map(|it| it.matrices);
        matrices
            .map(|(caption, rows)| heat_map(caption, rows))
            .collect_view()
    };
    let edit = move |_| {
        if let Some(model) = choice.model.get() {
            app.open(app.study_of(Source::Model(model)), None);
        }
    };
    let is_fitted = app.setting(has_trace);
    view! {
        <Show when=move || is_fitted.get()>
            <div class="fields">
                {choice.select("Model to inspect")}
                <button on:click=edit>"Edit a copy"</button>
            </div>
        </Show>
        <Show when=move || details.read().is_none() && choice.model.read().is_some()>
            <p class="hint">"This model is not one chain of states, so it has no transitions to show."</p>
        </Show>
        <div class="blocks">{matrices}</div>
        <Blocks blocks palette stale=Stale::default() />
    }
}
