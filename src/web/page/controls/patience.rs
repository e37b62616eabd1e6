//! How long a job waits before it gives up.

use burstlab_queue::Patience;
use burstlab_study::Study;
use leptos::prelude::*;

use crate::page::app::state::App;
use crate::page::widgets::field::Field;
use crate::page::widgets::quantity::Quantity;
use crate::page::widgets::select::{Select, titled};

/// Seconds, until the user types another time.
const FIRST_TIME: f64 = 60.0;

#[derive(Clone, Copy, PartialEq)]
enum PatienceKind {
    Never,
    TimeOut,
    Exponential,
    Recorded,
}

/// A menu of the kinds of patience, and a field for the time of those that have one.
pub fn patience_controls(
    place: fn(&mut Study) -> &mut Option<Patience>,
    read: fn(&Study) -> &Option<Patience>,
) -> AnyView {
    use PatienceKind::{Exponential, Never, Recorded, TimeOut};
    let app = App::get();
    let state = app.setting(move |study| match read(study) {
        None => (Never, None),
        Some(Patience::Constant(time)) => (TimeOut, Some(*time)),
        Some(Patience::Exponential(mean)) => (Exponential, Some(*mean)),
        Some(Patience::Recorded | Patience::Table(_)) => (Recorded, None),
    });
    let has_waits = app.report_part(|report| report.job_means.recorded_wait);
    let set = move |kind, time| {
        app.edit(|study| {
            *place(study) = match kind {
                Never => None,
                TimeOut => Some(Patience::Constant(time)),
                Exponential => Some(Patience::Exponential(time)),
                Recorded => Some(Patience::Recorded),
            }
        });
    };
    let options = move || {
        let recorded =
            (has_waits.read().is_some() || state.get().0 == Recorded).then_some(Recorded);
        titled(
            [Never, TimeOut, Exponential].into_iter().chain(recorded),
            |kind| match kind {
                Never => "Never",
                TimeOut => "At a time-out",
                Exponential => "At random",
                Recorded => "As in the log",
            },
        )
    };
    view! {
        <Select
            label="Jobs give up"
            options
            value=move || state.get().0
            choose=move |kind| set(kind, state.get().1.unwrap_or(FIRST_TIME))
        />
        <Show when=move || state.get().1.is_some()>
            <Field
                label="Patience"
                help="The time-out, or the mean of an exponential patience."
                text=move || Quantity::Time.text(state.get().1.unwrap_or(FIRST_TIME))
                apply=move |text| Quantity::Time.parse_positive(text).map(|time| set(state.get().0, time))
            />
        </Show>
    }
    .into_any()
}
