//! The bar at the top: home, open, share, export and theme.

use std::time::Duration;

use burstlab_export::chart::Theme;
use burstlab_study::Study;
use leptos::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::app::state::App;
use super::exports::ExportMenu;
use super::theme::Themes;
use super::{address, intake};

/// The bar that is on every screen.
#[component]
pub fn Header(
    /// False on the first screen, which has nothing to share or export.
    has_results: Memo<bool>,
) -> impl IntoView {
    let (app, themes) = (App::get(), Themes::get());
    let go_home = move |_| {
        if has_results.get() {
            app.open(Study::default(), None);
        }
    };
    let other_theme = move || match themes.current() {
        Theme::Light => "Switch to the dark theme",
        Theme::Dark => "Switch to the light theme",
    };
    view! {
        <header>
            <button class="brand" aria-label="Burstlab: first screen" on:click=go_home>
                <span class="logo"></span>
                <span class="name">"Burstlab"</span>
            </button>
            <Show when=move || has_results.get()>
                <button on:click=|_| intake::browse()>"Open…"</button>
                <CopyLink />
                <ExportMenu />
            </Show>
            <button
                class="theme"
                aria-label=other_theme
                title=other_theme
                on:click=move |_| themes.switch()
            ></button>
        </header>
    }
}

/// A button that copies the link to what is on screen.
#[component]
fn CopyLink() -> impl IntoView {
    let app = App::get();
    let is_copied = RwSignal::new(false);
    let copy = move |_| {
        let link = match address::link(app) {
            Ok(link) => link,
            Err(error) => return app.refuse(error),
        };
        leptos::task::spawn_local(async move {
            let clipboard = window().navigator().clipboard();
            // A page served over plain HTTP has no clipboard.
            if clipboard.is_undefined()
                || JsFuture::from(clipboard.write_text(&link)).await.is_err()
            {
                return app.refuse(
                    "this page may not use the clipboard: copy the link from the address bar",
                );
            }
            is_copied.try_set(true);
            set_timeout(move || _ = is_copied.try_set(false), Duration::from_secs(2));
        });
    };
    view! {
        <button
            class="copy"
            title="The link holds the figures, your settings and any fitted model, never the arrivals or the file's name."
            aria-live="polite"
            // A trace's link holds its figures.
            disabled=move || app.wanted.read().input.is_some() && !app.is_complete.get()
            on:click=copy
        >
            {move || if is_copied.get() { "Copied" } else { "Copy link" }}
        </button>
    }
}
