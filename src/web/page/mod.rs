//! The Leptos page. It shows what the worker reports and holds no maths.

mod address;
mod app;
mod browser;
mod chart;
mod controls;
mod engine;
mod exports;
mod header;
mod intake;
mod model;
mod notices;
mod shown;
mod story;
mod table;
mod theme;
mod turns;
mod welcome;

use leptos::prelude::*;

use app::App;

pub fn mount() {
    if let Some(placeholder) = document().get_element_by_id("loading") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(Page);
}

#[component]
fn Page() -> impl IntoView {
    let app = App::new();
    provide_context(app);
    provide_context(theme::follow());
    address::follow(app);
    let has_results = Memo::new(move |_| app.shown.read().is_some());
    view! {
        <intake::Intake />
        <header::Header has_results />
        <main aria-busy=move || app.is_busy().to_string()>
            <notices::Notices />
            <Show when=move || has_results.get() fallback=welcome::Welcome>
                <story::Story />
            </Show>
        </main>
        <notices::Activity />
    }
}
