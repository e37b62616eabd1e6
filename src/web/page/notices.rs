//! What is going on, and what went wrong.

use leptos::prelude::*;

use super::app::{App, Notice, Stage};
use super::controls::ReadingForm;

#[component]
pub fn Notices() -> impl IntoView {
    let app = App::get();
    let body = move |notice| match notice {
        Notice::Refusal(message) => view! { <p role="alert">{message}</p> }.into_any(),
        Notice::Halted(message) => view! {
            <p role="alert">{message}</p>
            <button on:click=move |_| app.resume()>"Run again"</button>
        }
        .into_any(),
        Notice::Unread {
            message,
            input,
            notes,
        } => {
            let has_preview = !notes.preview.is_empty();
            view! {
            <p role="alert">{message}</p>
            <details open=has_preview>
                <summary>"Change how it is read"</summary>
                <ReadingForm input=Signal::stored_local(Some(*input)) notes=Signal::stored(*notes) />
            </details>
        }
        .into_any()
        }
    };
    move || {
        app.notice.get().map(|notice| {
            view! {
                <div class="notice" class:halted=matches!(notice, Notice::Halted(_))>
                    {body(notice.clone())}
                    <button class="dismiss" aria-label="Dismiss" on:click=move |_| app.notice.set(None)>
                        "×"
                    </button>
                </div>
            }
        })
    }
}

#[component]
pub fn Activity() -> impl IntoView {
    let app = App::get();
    view! {
        <aside class="activity" aria-label="Progress" hidden=move || app.stage.read().is_none()>
            <Progress stage=app.stage on_cancel=move || app.cancel() />
        </aside>
    }
}

#[component]
pub fn Progress(stage: RwSignal<Option<Stage>>, on_cancel: impl Fn() + 'static) -> impl IntoView {
    let name = move || stage.get().map(|stage| stage.name);
    // A bar without a value shows that work goes on, where a step cannot tell how far it is.
    let share = move || stage.get().map(|stage| stage.share).filter(|&it| it > 0.0);
    view! {
        <span class="stage">{name}</span>
        <progress aria-label="Progress of this step" value=share></progress>
        <button on:click=move |_| on_cancel()>"Cancel"</button>
    }
}
