//! The part of the trace to study, as text: the keyboard's way to do what a drag does.

use burstlab_study::{END, range_between};
use burstlab_trace::Bound;
use leptos::prelude::*;

use crate::page::app::state::App;
use crate::page::widgets::field::Field;
use crate::page::widgets::quantity::{Quantity, optional, parsed};

/// Fields for the two ends of the range, and for the hours of the week.
#[component]
pub fn Range() -> impl IntoView {
    let app = App::get();
    let range = app.setting(|study| study.range);
    let hours = app.setting(|study| study.hours.clone());
    let extent = app.report_part(|report| Some((report.clock.clone(), report.duration)));
    // An end stays here while the other rules it out, so that a later range can be typed in order.
    let ends = RwSignal::new([None::<Bound>; 2]);
    Effect::new(move || {
        let given = |time: f64| (0.0 < time && time < END).then_some(Bound::Elapsed(time));
        ends.set(range.get().map_or([None; 2], |range| range.map(given)));
    });
    let end = move |(end, label, placeholder): (usize, &'static str, &'static str)| {
        let text = move || match (range.get().map(|it| it[end]), extent.get()) {
            (None | Some(0.0 | END), _) => String::new(),
            (Some(time), Some((clock, 600.0..))) if clock.is_dated() => {
                clock.format_date_time(clock.local(time))
            }
            (Some(time), _) => Quantity::Time.text(time),
        };
        let apply = move |text: &str| {
            let bound = optional(text, parsed)?;
            ends.write()[end] = bound;
            let ([from, to], (clock, duration)) = (ends.get(), extent.get().unwrap_or_default());
            let typed =
                range_between(from, to, &clock, duration).map_err(|error| error.to_string())?;
            if typed.is_some_and(|[from, to]| from >= to) {
                return Err("the range must end after it starts".to_owned());
            }
            app.edit(|study| study.range = typed);
            Ok(())
        };
        view! { <Field label placeholder text apply /> }.into_any()
    };
    let set_hours =
        move |text: &str| optional(text, parsed).map(|it| app.edit(|study| study.hours = it));
    let has_clock = move || {
        extent
            .read()
            .as_ref()
            .is_some_and(|it| it.0.has_time_of_day())
    };
    view! {
        <div class="fields range">
            {[(0, "Study from", "the start"), (1, "Study until", "the end")].map(end)}
            <Show when=has_clock>
                <Field
                    label="Only during"
                    placeholder="as mon-fri 9-17"
                    text=move || hours.get().map(|it| it.to_string()).unwrap_or_default()
                    apply=set_hours
                />
            </Show>
            <button
                disabled=move || range.read().is_none() && hours.read().is_none()
                on:click=move |_| app.edit(|study| (study.range, study.hours) = (None, None))
            >
                "Whole trace"
            </button>
        </div>
    }
    .into_any()
}
