//! A checkbox and a slider.

use leptos::prelude::*;

/// A labelled checkbox.
#[component]
pub fn Checkbox(
    /// The text beside the box.
    #[prop(into)]
    label: String,
    /// Whether it is ticked.
    #[prop(into)]
    is_on: Signal<bool>,
    /// Called with the new state when the user changes it.
    #[prop(into)]
    set: Callback<bool>,
) -> impl IntoView {
    view! {
        <label class="check">
            <input type="checkbox" prop:checked=is_on on:change=move |event| set.run(event_target_checked(&event)) />
            {label}
        </label>
    }
}

/// A slider that moves in whole steps.
#[component]
pub fn Slider(
    /// Its name for a screen reader.
    #[prop(into)]
    label: String,
    /// The first step.
    min: u32,
    /// The last step.
    #[prop(into)]
    max: Signal<u32>,
    /// The position, which is shown at the nearest step.
    #[prop(into)]
    step: Signal<f64>,
    /// What the position means, for a screen reader.
    #[prop(into)]
    text: Signal<String>,
    /// Called with each step that the user moves to.
    #[prop(into)]
    slide: Callback<f64>,
) -> impl IntoView {
    view! {
        <input
            type="range"
            aria-label=label
            aria-valuetext=text
            min=min
            max=max
            prop:value=move || (max.track(), step.get().round()).1
            on:input=move |event| event_target_value(&event).parse().into_iter().for_each(|it| slide.run(it))
        />
    }
}
