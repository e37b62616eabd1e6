//! A labelled text box that applies what is typed, or says beside itself what is wrong with it.

use std::rc::Rc;
use std::time::Duration;

use burstlab_report::view::sentence;
use leptos::prelude::*;

use crate::page::app::state::App;
use crate::page::browser::unique_id;

/// Long enough not to apply the `5` of `5 ms`.
const TYPING_PAUSE: Duration = Duration::from_millis(450);

type Apply = Rc<dyn Fn(&str) -> Result<(), String>>;

/// A text box for one setting. What is typed is applied after a pause, on Enter, or on leaving.
#[component]
pub fn Field(
    /// The text above or beside the box.
    #[prop(into)]
    label: String,
    /// The setting as text. It replaces what the box holds, unless the user is typing there.
    text: impl Fn() -> String + Send + Sync + 'static,
    /// Sets the setting from what was typed, or gives the message to show under the box.
    apply: impl Fn(&str) -> Result<(), String> + 'static,
    /// A line of explanation under the box.
    #[prop(optional, into)]
    help: String,
    /// What the empty box shows.
    #[prop(optional, into)]
    placeholder: Signal<String>,
    /// Above 1, the box takes several lines.
    #[prop(default = 1)]
    rows: u32,
) -> impl IntoView {
    let state = FieldState::new(Box::new(text), Rc::new(apply));
    field(state, label, help, placeholder, rows)
}

#[derive(Clone, Copy)]
struct FieldState {
    app: App,
    text: Memo<String>,
    apply: StoredValue<Apply, LocalStorage>,
    /// What the user typed, for as long as it is shown in place of the setting.
    draft: RwSignal<Option<String>>,
    error: RwSignal<Option<String>>,
    timer: StoredValue<Option<TimeoutHandle>>,
    is_focused: StoredValue<bool>,
}

impl FieldState {
    /// It takes trait objects so that it is compiled once, and not for each field.
    fn new(text: Box<dyn Fn() -> String + Send + Sync>, apply: Apply) -> Self {
        Self {
            app: App::get(),
            text: Memo::new(move |_| text()),
            apply: StoredValue::new_local(apply),
            draft: RwSignal::new(None),
            error: RwSignal::new(None),
            timer: StoredValue::new(None),
            is_focused: StoredValue::new(false),
        }
    }

    fn type_in(self, text: String) {
        self.stop_timer();
        self.draft.set(Some(text));
        let timer = set_timeout_with_handle(move || self.commit(), TYPING_PAUSE).ok();
        *self.app.pending.write() += usize::from(timer.is_some());
        self.timer.set_value(timer);
    }

    /// True if it was running.
    fn stop_timer(self) -> bool {
        let timer = self.timer.try_update_value(Option::take).flatten();
        timer
            .inspect(|timer| {
                timer.clear();
                *self.app.pending.write() -= 1;
            })
            .is_some()
    }

    fn commit(self) {
        if self.stop_timer() {
            let draft = self.draft.get_untracked().unwrap_or_default();
            let outcome = untrack(|| self.apply.get_value()(&draft));
            self.error.try_set(outcome.err().map(sentence));
        }
    }

    fn leave(self) {
        self.commit();
        self.is_focused.try_set_value(false);
        if self.error.try_get_untracked() == Some(None) {
            self.draft.set(None);
        }
    }
}

fn field(
    state: FieldState,
    label: String,
    help: String,
    placeholder: Signal<String>,
    rows: u32,
) -> AnyView {
    let FieldState {
        text, draft, error, ..
    } = state;
    on_cleanup(move || _ = state.stop_timer());
    Effect::new(move || {
        text.track();
        if !state.is_focused.get_value() {
            draft.set(None);
            error.set(None);
        }
    });
    let (id, note_id) = (unique_id(), unique_id());
    let is_invalid = move || error.read().is_some().to_string();
    let value = move || draft.get().unwrap_or_else(|| text.get());
    let (named, described) = (id.clone(), note_id.clone());
    let control = match rows {
        1 => view! {
            <input
                type="text" id=named autocomplete="off" autocapitalize="off" placeholder=placeholder
                aria-describedby=described aria-invalid=is_invalid prop:value=value
                on:change=move |_| state.commit()
            />
        }
        .into_any(),
        _ => view! {
            <textarea
                rows=rows id=named spellcheck="false" placeholder=placeholder
                aria-describedby=described aria-invalid=is_invalid prop:value=value
            ></textarea>
        }
        .into_any(),
    };
    view! {
        <div
            class="field"
            class:wide={rows > 1}
            on:focusin=move |_| state.is_focused.set_value(true)
            on:input=move |event| state.type_in(event_target_value(&event))
            on:focusout=move |_| state.leave()
        >
            <label for=id>{label}</label>
            {control}
            <div id=note_id>
                {move || error.get().map(|error| view! { <small class="error" role="alert">{error}</small> })}
                <small>{help}</small>
            </div>
        </div>
    }
    .into_any()
}
