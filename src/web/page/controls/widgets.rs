//! Controls other than text boxes.

use leptos::ev;
use leptos::html::{Details, Summary};
use leptos::prelude::*;
use wasm_bindgen::JsCast;

use crate::page::browser::unique_id;

#[component]
pub fn Select(
    #[prop(into)] label: String,
    /// Each option's value and title.
    #[prop(into)]
    options: Signal<Vec<(String, String)>>,
    #[prop(into)] value: Signal<String>,
    #[prop(into)] choose: Callback<String>,
) -> impl IntoView {
    let id = unique_id();
    let on_change = move |event: ev::Event| {
        let menu: web_sys::HtmlSelectElement = event_target(&event);
        choose.run(menu.value());
        // The choice may have been refused.
        menu.set_value(&value.try_get_untracked().unwrap_or_default());
    };
    let option = move |(own, title): (String, String)| {
        let name = own.clone();
        view! { <option value=name prop:selected=move || value.get() == own>{title}</option> }
    };
    view! {
        <div class="field">
            <label for=id.clone()>{label}</label>
            <select id=id on:change=on_change>
                <For each=move || options.get() key=Clone::clone children=option />
            </select>
        </div>
    }
}

#[component]
pub fn Check(
    #[prop(into)] label: String,
    #[prop(into)] is_on: Signal<bool>,
    #[prop(into)] set: Callback<bool>,
) -> impl IntoView {
    view! {
        <label class="check">
            <input type="checkbox" prop:checked=is_on on:change=move |event| set.run(event_target_checked(&event)) />
            {label}
        </label>
    }
}

/// Moves in whole steps from `least` to `most`.
#[component]
pub fn Slider(
    label: &'static str,
    least: u32,
    #[prop(into)] most: Signal<u32>,
    #[prop(into)] step: Signal<f64>,
    /// What the position means, for a screen reader.
    #[prop(into)]
    text: Signal<String>,
    #[prop(into)] slide: Callback<f64>,
) -> impl IntoView {
    view! {
        <input
            type="range"
            aria-label=label
            aria-valuetext=text
            min=least
            max=most
            prop:value=move || (most.track(), step.get().round()).1
            on:input=move |event| event_target_value(&event).parse().into_iter().for_each(|it| slide.run(it))
        />
    }
}

/// Detail one click down. Its contents are not built until it is first opened.
#[component]
pub fn Fold(
    #[prop(into)] title: String,
    #[prop(optional)] is_heading: bool,
    #[prop(optional)] starts_open: bool,
    children: ChildrenFn,
) -> impl IntoView {
    let was_opened = RwSignal::new(starts_open);
    let title = match is_heading {
        true => view! { <h2>{title}</h2> }.into_any(),
        false => title.into_any(),
    };
    view! {
        <details class="fold" open=starts_open on:toggle=move |_| was_opened.set(true)>
            <summary>{title}</summary>
            <Show when=move || was_opened.get()>{children()}</Show>
        </details>
    }
}

/// A drop-down that closes on Escape, and on a click elsewhere.
#[component]
pub fn Menu(title: &'static str, children: ChildrenFn) -> impl IntoView {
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
