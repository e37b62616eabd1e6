//! Light or dark: the system's choice, unless the user has made another.

use burstlab_export::chart::Theme;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

/// static/boot.js reads this too, to set the theme before the page has loaded.
const STORAGE_KEY: &str = "burstlab-theme";

/// The system's theme, and the user's if it differs. Components get it with [`Themes::get`].
#[derive(Clone, Copy)]
pub struct Themes {
    system: RwSignal<Theme>,
    chosen: RwSignal<Option<Theme>>,
}

/// Reads both choices, and keeps the document's `data-theme` in step with them.
pub fn follow() -> Themes {
    let saved = storage().and_then(|storage| storage.get_item(STORAGE_KEY).ok()?);
    let themes = Themes {
        system: RwSignal::default(),
        chosen: RwSignal::new(saved.map(|name| dark_if(name == "dark"))),
    };
    if let Ok(Some(query)) = window().match_media("(prefers-color-scheme: dark)") {
        let watched = query.clone();
        let update = move || themes.system.set(dark_if(watched.matches()));
        update();
        let listener = Closure::<dyn Fn()>::new(update).into_js_value();
        query.set_onchange(Some(listener.unchecked_ref()));
    }
    Effect::new(move || {
        let root = document().document_element();
        root.map(|root| root.set_attribute("data-theme", name(themes.current())));
    });
    themes
}

impl Themes {
    pub fn get() -> Self {
        expect_context()
    }

    pub fn current(self) -> Theme {
        self.chosen.get().unwrap_or_else(|| self.system.get())
    }

    /// Switching back to the system's theme follows the system again.
    pub fn switch(self) {
        let other = dark_if(self.current() == Theme::Light);
        let chosen = (other != self.system.get()).then_some(other);
        self.chosen.set(chosen);
        // Where storage is refused, the choice lasts until the page is closed.
        let _ = storage().map(|storage| match chosen {
            Some(theme) => storage.set_item(STORAGE_KEY, name(theme)),
            None => storage.remove_item(STORAGE_KEY),
        });
    }
}

fn dark_if(is_dark: bool) -> Theme {
    if is_dark { Theme::Dark } else { Theme::Light }
}

fn name(theme: Theme) -> &'static str {
    match theme {
        Theme::Light => "light",
        Theme::Dark => "dark",
    }
}

fn storage() -> Option<web_sys::Storage> {
    window().local_storage().ok()?
}
