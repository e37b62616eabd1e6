//! What is going on, and what went wrong.

use leptos::prelude::*;

use super::app::state::{App, Notice};
use super::controls::reading::ReadingForm;
use super::widgets::progress::Progress;

/// The present notice, with the means to act on it.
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
            let can_be_mended = !notes.preview.is_empty() || !notes.readings.is_empty();
            view! {
            <p role="alert">{message}</p>
            <details open=can_be_mended>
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

/// The study's progress, while the worker is busy.
#[component]
pub fn Activity() -> impl IntoView {
    let app = App::get();
    view! {
        <aside class="activity" aria-label="Progress" hidden=move || app.stage.read().is_none()>
            <Progress stage=app.stage on_cancel=move || app.cancel() />
        </aside>
    }
}
