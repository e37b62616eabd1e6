//! The settings that stay in view: beside the results, or as a sheet at the foot of a phone.

use burstlab_queue::format_load;
use leptos::prelude::*;

use super::experiment::ExperimentControls;
use super::queue::QueueControls;
use crate::page::app::scenario::experiment_of;
use crate::page::app::state::App;

/// The queue's controls, or an experiment's parameters.
#[component]
pub fn Panel() -> impl IntoView {
    let app = App::get();
    let experiment = Memo::new(move |_| experiment_of(&app.accepted.read().study)?.preset().ok());
    let queue = app.setting(|study| study.queue.clone());
    let demand = app.report_part(|report| report.demand);
    let is_raised = RwSignal::new(false);
    let title = move || {
        if experiment.read().is_some() {
            "Parameters"
        } else {
            "Your queue"
        }
    };
    let load = move || {
        let demand = demand.get().filter(|_| experiment.read().is_none())?;
        let load = queue.read().utilization(demand).ok()?;
        Some(format!("load {}", format_load(load, 3)))
    };
    let controls = move || match experiment.get() {
        Some(preset) => view! { <ExperimentControls preset /> }.into_any(),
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
