//! The bar of views, which stays in sight.

use burstlab_export::link::View;
use leptos::prelude::*;

use crate::page::app::state::App;

/// Each with its id, its title and what it holds.
const VIEWS: [(View, &str, &str, &str); 6] = [
    (
        View::Answer,
        "show-answer",
        "Answer",
        "The capacity that this trace needed",
    ),
    (
        View::Plan,
        "show-plan",
        "Plan",
        "Headroom, growth, a schedule by the hour, and the backtest",
    ),
    (
        View::Limits,
        "show-limits",
        "Limits",
        "A rate limit, or a link's buffer",
    ),
    (
        View::Check,
        "show-check",
        "Check",
        "Recorded waits against replayed ones",
    ),
    (
        View::Traffic,
        "show-traffic",
        "Traffic",
        "How the file was read, and which part of it is studied",
    ),
    (
        View::Models,
        "show-models",
        "Models",
        "Fitted arrival models, compared with the trace",
    ),
];

/// A button for each view. They are not links, because the address's fragment holds the study.
#[component]
pub fn ViewBar(
    /// The view that is open.
    current: Memo<View>,
) -> impl IntoView {
    let app = App::get();
    let button = move |(view, id, title, about): (
        View,
        &'static str,
        &'static str,
        &'static str,
    )| {
        let show = move |_| {
            app.show_view(view);
            window().scroll_to_with_x_and_y(0.0, 0.0);
        };
        view! {
            <button id=id title=about aria-current=move || (current.get() == view).then_some("page") on:click=show>{title}</button>
        }
    };
    view! { <nav class="views" aria-label="Views">{VIEWS.map(button)}</nav> }
}
