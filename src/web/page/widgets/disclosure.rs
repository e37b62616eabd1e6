//! Content that is hidden until the user opens it.

use leptos::ev;
use leptos::html::{Details, Summary};
use leptos::prelude::*;
use wasm_bindgen::JsCast;

/// A `<details>` element whose contents are not built until it is first opened.
#[component]
pub fn Fold(
    /// The text that opens and closes it.
    #[prop(into)]
    title: String,
    /// Whether the title is a section's heading.
    #[prop(optional)]
    is_heading: bool,
    /// Opens or closes it whenever this changes. The user can do so too.
    #[prop(optional, into)]
    open: Signal<bool>,
    /// Called with whether it is open, after that has changed.
    #[prop(optional, into)]
    on_toggle: Option<Callback<bool>>,
    /// The contents.
    children: ChildrenFn,
) -> impl IntoView {
    let was_opened = RwSignal::new(open.get_untracked());
    let title = match is_heading {
        true => view! { <h2>{title}</h2> }.into_any(),
        false => title.into_any(),
    };
    let toggle = move |event: ev::Event| {
        was_opened.set(true);
        if let Some(on_toggle) = on_toggle {
            on_toggle.run(event_target::<web_sys::Element>(&event).has_attribute("open"));
        }
    };
    view! {
        <details class="fold" open=open on:toggle=toggle>
            <summary>{title}</summary>
            <Show when=move || was_opened.get()>{children()}</Show>
        </details>
    }
}

/// A drop-down that closes on Escape, and on a click elsewhere.
#[component]
pub fn Menu(
    /// The text that opens it.
    title: &'static str,
    /// The contents, which are built when it is first opened.
    children: ChildrenFn,
) -> impl IntoView {
    let (menu, opener) = (NodeRef::<Details>::new(), NodeRef::<Summary>::new());
    let was_opened = RwSignal::new(false);
    let close = move || menu.get().map(|menu| menu.remove_attribute("open"));
    let on_press = window_event_listener(ev::pointerdown, move |event| {
        let target = event.target().and_then(|target| target.dyn_into().ok());
        if menu
            .get()
            .is_some_and(|menu| !menu.contains(target.as_ref()))
        {
            close();
        }
    });
    on_cleanup(move || on_press.remove());
    let on_key = move |event: ev::KeyboardEvent| {
        if event.key() == "Escape" {
            close();
            opener.get().map(|opener| opener.focus());
        }
    };
    view! {
        <details class="menu" node_ref=menu on:keydown=on_key on:toggle=move |_| was_opened.set(true)>
            <summary node_ref=opener>{title}</summary>
            <div class="card"><Show when=move || was_opened.get()>{children()}</Show></div>
        </details>
    }
}
