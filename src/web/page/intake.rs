//! The ways in for a trace or a model: the file chooser, and a drop or a paste anywhere on the page.

use js_sys::Array;
use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{DataTransfer, DragEvent, Element, File, FileList, HtmlElement, HtmlInputElement};

use super::app::state::App;

const CHOOSER_ID: &str = "chooser";

/// Opens the browser's file chooser.
pub fn browse() {
    if let Some(chooser) = document().get_element_by_id(CHOOSER_ID) {
        chooser.unchecked_into::<HtmlElement>().click();
    }
}

/// Studies text as if it were a file.
pub fn open_text(app: App, text: &str) {
    let file = File::new_with_str_sequence(&Array::of1(&text.into()), "pasted text");
    app.open_files(file.into_iter().collect());
}

/// The hidden file input, and the listeners for drops and pastes.
#[component]
pub fn Intake() -> impl IntoView {
    let app = App::get();
    let is_over = RwSignal::new(false);
    let has_files = |event: &DragEvent| {
        (event.data_transfer()).is_some_and(|data| data.types().includes(&"Files".into(), 0))
    };
    window_event_listener(ev::dragover, move |event| {
        if has_files(&event) {
            event.prevent_default();
            is_over.set(true);
        }
    });
    window_event_listener(ev::dragleave, move |event| {
        if event.related_target().is_none() {
            is_over.set(false);
        }
    });
    window_event_listener(ev::drop, move |event| {
        is_over.set(false);
        if has_files(&event) {
            event.prevent_default();
            app.open_files(listed(event.data_transfer().and_then(|data| data.files())));
        }
    });
    window_event_listener(ev::paste, move |event| {
        let target = event.target().and_then(|it| it.dyn_into::<Element>().ok());
        let is_in_field = target.is_some_and(|it| it.matches("input, textarea") == Ok(true));
        if let Some(data) = event.clipboard_data().filter(|_| !is_in_field) {
            paste(app, &data);
        }
    });
    let on_choice = move |event: ev::Event| {
        let chooser: HtmlInputElement = event_target(&event);
        app.open_files(listed(chooser.files()));
        // Or choosing the same file again would go unnoticed.
        chooser.set_value("");
    };
    view! {
        <input id=CHOOSER_ID type="file" multiple hidden on:change=on_choice />
        <div class="drop-overlay" hidden=move || !is_over.get()>"Drop to open"</div>
    }
}

/// Text comes first, because a spreadsheet also offers its cells as a picture.
fn paste(app: App, data: &DataTransfer) {
    let (text, files) = (
        data.get_data("text/plain").unwrap_or_default(),
        listed(data.files()),
    );
    let is_file_names = files.iter().any(|file| text.contains(&file.name()));
    match text.trim().is_empty() || is_file_names {
        true => app.open_files(files),
        false => open_text(app, &text),
    }
}

fn listed(files: Option<FileList>) -> Vec<File> {
    let all = |files: FileList| (0..files.length()).filter_map(|it| files.get(it)).collect();
    files.map(all).unwrap_or_default()
}
