//! The settings that stay in view: beside the story, or as a sheet at the foot of a phone.

use burstlab_numeric::units::format_number;
use leptos::prelude::*;

use super::experiment::{ExperimentControls, experiment_of};
use super::queue::QueueControls;
use super::service::load_of;
use super::{Field, parse_whole};
use crate::page::app::{App, fresh_number};

#[component]
pub fn Panel() -> impl IntoView {
    let app = App::get();
    let experiment =
        Memo::new(move |_| Some(experiment_of(&app.accepted.read().study)?.key.clone()));
    let queue = app.setting(|study| study.queue.clone());
    let demand = app.finding(|outcome| Some(outcome.demand));
    let is_raised = RwSignal::new(false);
    let title = move || {
        if experiment.read().is_some() {
            "Parameters"
        } else {
            "Your queue"
        }
    };
    let load = move || {
        let load = load_of(&queue.read(), demand.get()).filter(|_| experiment.read().is_none());
        load.map(|load| format!("load {}", format_number(load)))
    };
    let controls = move || match experiment.get() {
        Some(key) => view! { <ExperimentControls key /> }.into_any(),
        None => view! { <QueueControls queue demand /> }.into_any(),
    };
    view! {
        <div class="panel card" class:raised=is_raised role="group" aria-label=title>
            <h2>{title}</h2>
            <button
                class="handle"
                aria-expanded=move || is_raised.get().to_string()
                on:click=move |_| is_raised.set(!is_raised.get())
            >
                {title}
                <small>{load}</small>
            </button>
            <div class="controls">{controls}</div>
        </div>
    }
}

#[component]
pub fn Seed() -> impl IntoView {
    let app = App::get();
    let seed = app.setting(|study| study.seed);
    let set_seed = move |seed| app.edit(|study| study.seed = seed);
    view! {
        <Field
            label="Seed"
            help="The same seed gives the same random numbers."
            text=move || seed.get().to_string()
            apply=move |text| parse_whole(text, 0..=u64::MAX).map(set_seed)
        />
        <button on:click=move |_| set_seed(fresh_number().into())>"New seed"</button>
    }
}
