//! The choices that the fits leave open.

use burstlab_fit::FitOptions;
use leptos::prelude::*;

use crate::page::app::scenario::has_trace;
use crate::page::app::state::App;
use crate::page::widgets::disclosure::Fold;
use crate::page::widgets::field::Field;
use crate::page::widgets::quantity::{Quantity, optional, parse_whole};

/// Reaches one option.
type Lens<T> = fn(&mut FitOptions) -> &mut T;

/// Each with its label and help.
const TIMES: [(&str, &str, Lens<Option<f64>>); 5] = [
    (
        "Gusella's t0",
        "The window at which the dispersion is matched.",
        |it| &mut it.t0,
    ),
    (
        "Heffes-Lucantoni t1",
        "The window at which the dispersion is matched.",
        |it| &mut it.t1,
    ),
    (
        "Heffes-Lucantoni t2",
        "The window for the third moment of counts.",
        |it| &mut it.t2,
    ),
    (
        "Window of the limit",
        "Gusella and Heffes-Lucantoni take the dispersion here as its limit.",
        |it| &mut it.t_limit,
    ),
    (
        "CMPP rate interval",
        "The time over which the rate is counted.",
        |it| &mut it.rate_interval,
    ),
];

const COUNTS: [(&str, &str, Lens<usize>); 2] = [
    ("CMPP states", "", |it| &mut it.cmpp_states),
    (
        "CMPP exponentials",
        "The maximum in the fit to the rate's autocorrelation.",
        |it| &mut it.exponentials,
    ),
];

/// The options of the fitting methods, where there is a trace to fit.
#[component]
pub fn Fits() -> impl IntoView {
    let app = App::get();
    let options = app.setting(|study| study.fit);
    let change = move |change: &dyn Fn(&mut FitOptions)| {
        let mut options = options.get();
        change(&mut options);
        options.check().map_err(|error| error.to_string())?;
        app.edit(|study| study.fit = options);
        Ok(())
    };
    let time = move |(label, help, lens): (&'static str, &'static str, Lens<Option<f64>>)| {
        let text = move || {
            lens(&mut options.get())
                .map(|it| Quantity::Time.text(it))
                .unwrap_or_default()
        };
        let apply = move |text: &str| {
            let time = optional(text, |text| Quantity::Time.parse_positive(text))?;
            change(&|options| *lens(options) = time)
        };
        view! { <Field label help placeholder="automatic" text apply /> }
    };
    let count = move |(label, help, lens): (&'static str, &'static str, Lens<usize>)| {
        let apply = move |text: &str| {
            let count = parse_whole(text, 1..=u32::MAX.into())?;
            change(&|options| *lens(options) = count as usize)
        };
        view! { <Field label help text=move || lens(&mut options.get()).to_string() apply /> }
    };
    let em_text = move || {
        options
            .get()
            .em_states
            .map(|it| it.to_string())
            .unwrap_or_default()
    };
    let type_em = move |text: &str| {
        let states = optional(text, |text| parse_whole(text, 1..=u32::MAX.into()))?;
        change(&|options| options.em_states = states.map(|states| states as usize))
    };
    let is_fitted = app.setting(has_trace);
    view! {
        <Show when=move || is_fitted.get()>
            <Fold title="Tune the fits">
                <div class="fields">
                    {TIMES.map(time)}
                    {COUNTS.map(count)}
                    <Field
                        label="Hidden states"
                        help="Of the SSMP by maximum likelihood."
                        placeholder="automatic"
                        text=em_text
                        apply=type_em
                    />
                </div>
            </Fold>
        </Show>
    }
}
