//! A progress bar with a button to cancel.

use leptos::prelude::*;

use crate::page::app::state::Stage;

/// The name and progress of a step.
#[component]
pub fn Progress(
    /// The step that is under way.
    stage: RwSignal<Option<Stage>>,
    /// Called when the user presses Cancel.
    on_cancel: impl Fn() + 'static,
) -> impl IntoView {
    let name = move || stage.get().map(|stage| stage.name);
    // A bar without a value shows that work goes on, where a step cannot tell how far it is.
    let share = move || stage.get().map(|stage| stage.share).filter(|&it| it > 0.0);
    view! {
        <span class="stage">{name}</span>
        <progress aria-label="Progress of this step" value=share></progress>
        <button on:click=move |_| on_cancel()>"Cancel"</button>
    }
}
