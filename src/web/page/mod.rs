//! The Leptos page. It shows what the worker reports and holds no maths.

mod address;
mod app;
mod blocks;
mod browser;
mod chart;
mod controls;
mod exports;
mod header;
mod intake;
mod model;
mod notices;
mod results;
mod table;
mod tasks;
mod theme;
mod welcome;
mod widgets;
mod worker;

use leptos::prelude::*;

use app::state::App;

/// Replaces the placeholder of index.html with the page.
pub fn mount() {
    if let Some(placeholder) = document().get_element_by_id("loading") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(Page);
}

/// The root: the first screen, or the results once there are any.
#[component]
fn Page() -> impl IntoView {
    let app = App::new();
    provide_context(app);
    provide_context(theme::follow());
    address::follow(app);
    let has_results = Memo::new(move |_| app.displayed.read().is_some());
    view! {
        <intake::Intake />
        <header::Header has_results />
        <main aria-busy=move || app.is_busy().to_string()>
            <notices::Notices />
            <Show when=move || has_results.get() fallback=welcome::Welcome>
                <results::layout::Results />
            </Show>
        </main>
        <notices::Activity />
    }
}
