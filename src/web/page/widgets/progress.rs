//! A progress bar with a button to cancel.

use leptos::prelude::*;

use crate::page::app::state::Stage;

/// The name of the present step, and the progress of all the work.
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
        <progress aria-label="Progress" value=share></progress>
        <button on:click=move |_| on_cancel()>"Cancel"</button>
    }
}
