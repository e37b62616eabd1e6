//! A text box for a number, with a slider under it.

use std::rc::Rc;
use std::time::Duration;

use burstlab_numeric::parameter::{Parameter, ParameterKind};
use burstlab_numeric::units::round_to_digits;
use burstlab_report::view::sentence;
use leptos::prelude::*;

use super::field::Field;
use super::inputs::Slider;
use super::quantity::Quantity;
use crate::page::app::state::App;

/// Other traffic replaces a busy worker, so a moving slider waits for it, or for this long a rest.
const SLIDING_PAUSE: Duration = Duration::from_millis(150);
/// A logarithmic slider spans this many powers of ten on either side of the value it starts from.
const DECADES: i32 = 2;
const STOPS_PER_DECADE: i32 = 20;

/// Sets a number from its text, or says what is wrong with that.
pub type SetFromText = Rc<dyn Fn(&str) -> Result<(), String>>;

/// A value in the units of its parameter, with enough digits to come back as it was typed.
pub fn text_of(parameter: &Parameter, value: f64) -> String {
    match parameter.kind {
        ParameterKind::Time => Quantity::Time.text(value),
        ParameterKind::BitRate => Quantity::BitRate.text(value),
        ParameterKind::Number => Quantity::Number.text(value),
        ParameterKind::Count | ParameterKind::Rate => parameter.format(value),
    }
}

/// `parameter` gives the units, the help and the slider's limits. Its default is where the slider
/// is centred while the value is 0. The slider hands `apply` the text that a user would type.
pub fn slider_field(
    label: String,
    parameter: Parameter,
    value: Signal<f64>,
    apply: SetFromText,
) -> AnyView {
    let (app, apply) = (App::get(), StoredValue::new_local(apply));
    let value = Memo::new(move |_| value.get());
    // They stay as they are while they cover the value, so that the scale does not move in a drag.
    let stops = Memo::new(move |old: Option<&Vec<f64>>| {
        let value = value.get();
        let covers = |stops: &&Vec<f64>| (stops[0]..=stops[stops.len() - 1]).contains(&value);
        (old.filter(covers).cloned()).unwrap_or_else(|| stops_around(value, &parameter))
    });
    let (unapplied, error) = (RwSignal::new(None), RwSignal::new(None));
    let timer = StoredValue::new(None::<TimeoutHandle>);
    let stop_timer = move || {
        if let Some(timer) = timer.try_update_value(Option::take).flatten() {
            timer.clear();
            *app.pending.write() -= 1;
        }
    };
    on_cleanup(stop_timer);
    let shown = move || unapplied.get().unwrap_or_else(|| value.get());
    let text = move || text_of(&parameter, shown());
    let commit = move || {
        stop_timer();
        let outcome = untrack(|| apply.get_value()(&text()));
        error.try_set(outcome.err().map(sentence));
        unapplied.try_set(None);
    };
    let slide = move |step: f64| {
        unapplied.set(stops.read_untracked().get(step as usize).copied());
        if app.stage.read_untracked().is_none() {
            return commit();
        }
        stop_timer();
        let started = set_timeout_with_handle(commit, SLIDING_PAUSE).ok();
        *app.pending.write() += usize::from(started.is_some());
        timer.set_value(started);
    };
    let type_in = move |text: &str| {
        error.set(None);
        apply.get_value()(text)
    };
    let step = move || {
        let shown = shown();
        let below = |pair: &&[f64]| pair[0] + pair[1] < 2.0 * shown;
        stops.read().windows(2).filter(below).count() as f64
    };
    view! {
        <div class="slider-field">
            <Field label=label.clone() help=parameter.help text apply=type_in />
            <Slider
                label=format!("{label} slider")
                min=0
                max=Signal::derive(move || stops.read().len() as u32 - 1)
                step=Signal::derive(step)
                text=Signal::derive(text)
                slide
            />
            {move || error.get().map(|error| view! { <small class="error" role="alert">{error}</small> })}
        </div>
    }
    .into_any()
}

/// The round values that a slider stops at, rising: hundredths for a fraction that is usually a
/// tenth or more, and otherwise equal ratios. There is at least one.
fn stops_around(value: f64, parameter: &Parameter) -> Vec<f64> {
    let [min, max] = parameter.range;
    let mut stops: Vec<f64> = if max <= 1.0 && parameter.default >= 0.1 {
        (-100..=100).map(|step| f64::from(step) / 100.0).collect()
    } else {
        let centre = if value > 0.0 {
            value
        } else {
            parameter.default
        };
        let middle = (centre.log10() * f64::from(STOPS_PER_DECADE)).round() as i32;
        let reach = DECADES * STOPS_PER_DECADE;
        let at =
            |step| round_to_digits(10f64.powf(f64::from(step) / f64::from(STOPS_PER_DECADE)), 2);
        (middle - reach..=middle + reach).map(at).collect()
    };
    if value == 0.0 && stops[0] > 0.0 {
        stops.insert(0, 0.0);
    }
    for stop in &mut stops {
        let is_whole = parameter.kind == ParameterKind::Count;
        *stop = if is_whole { stop.round() } else { *stop }.clamp(min, max);
    }
    stops.dedup();
    stops
}
