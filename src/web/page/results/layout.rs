//! The results from top to bottom.

use burstlab_export::chart::Palette;
use burstlab_export::link::View;
use leptos::prelude::*;

use super::bar::ViewBar;
use super::models::ModelsView;
use super::opening::{Opening, finding};
use super::section::Look;
use super::views;
use crate::page::app::state::App;
use crate::page::theme::Themes;

/// For a trace, the bar of views, the answer and the open view. For a model, only that of models.
#[component]
pub fn Results() -> impl IntoView {
    let (app, themes) = (App::get(), Themes::get());
    let look = Look {
        palette: Memo::new(move |_| {
            let displayed = app.displayed.read();
            let sections = displayed.as_ref().map_or(&[][..], |it| &it.report.sections);
            Palette::new(themes.current(), sections)
        }),
        stale: Memo::new(move |_| {
            (app.displayed.read().as_ref())
                .map(|it| it.stale.clone())
                .unwrap_or_default()
        }),
    };
    let current = Memo::new(move |_| app.view());
    let has_views = Memo::new(move |_| app.wanted.read().has_views());
    // The target stays in place between the two views that it governs.
    let shows_target = Memo::new(move |_| matches!(current.get(), View::Answer | View::Plan));
    let body = move || match current.get() {
        View::Answer => views::answer(look),
        View::Plan => views::plan(look),
        View::Limits => views::limits(look),
        View::Check => views::check(look),
        View::Traffic => views::traffic(look),
        View::Models => view! { <ModelsView look has_views /> }.into_any(),
    };
    view! {
        <Show when=move || has_views.get()><ViewBar current /></Show>
        <div class="study">
            <div class="opening" class:aside=move || !shows_target.get() && current.get() != View::Traffic>
                <Opening />
                {move || has_views.get().then(|| finding("answer", "headline", true))}
            </div>
            {move || shows_target.get().then(views::target)}
            {body}
        </div>
    }
}
