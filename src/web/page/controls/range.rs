//! The part of the trace to study, as text: the keyboard's way to do what a drag does.

use leptos::prelude::*;

use crate::page::app::scenario::has_trace;
use crate::page::app::state::App;
use crate::page::widgets::field::Field;
use crate::page::widgets::quantity::{Quantity, optional};

/// Stands for the end of the trace, as JSON has no infinity.
const END: f64 = 1e10;
const WHOLE: [f64; 2] = [0.0, END];

/// Fields for the two ends of the range, where there is a trace.
#[component]
pub fn Range() -> impl IntoView {
    let app = App::get();
    let range = app.setting(|study| study.range.unwrap_or(WHOLE));
    let set = move |range| app.edit(|study| study.range = (range != WHOLE).then_some(range));
    let end = move |(end, label, placeholder): (usize, &'static str, &'static str)| {
        let text = move || match range.get()[end] {
            time if time == WHOLE[end] => String::new(),
            time => Quantity::Time.text(time),
        };
        let apply = move |text: &str| {
            let mut ends = range.get();
            ends[end] = optional(text, |text| Quantity::Time.parse(text))?.unwrap_or(WHOLE[end]);
            if ends[0] >= ends[1] {
                return Err("the range must end after it starts".to_owned());
            }
            set(ends);
            Ok(())
        };
        view! { <Field label placeholder text apply /> }
    };
    let has_trace = app.setting(has_trace);
    view! {
        <Show when=move || has_trace.get()>
            <div class="fields range">
                {[(0, "Study from", "the start"), (1, "Study until", "the end")].map(end)}
                <button disabled=move || range.get() == WHOLE on:click=move |_| set(WHOLE)>
                    "Whole trace"
                </button>
            </div>
        </Show>
    }
}
