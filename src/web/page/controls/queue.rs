//! The panel that sets the queue. It stays in view: beside the story, or as a sheet on a phone.

use burstlab::numeric::units::{format_number, round_to_digits};
use burstlab::queue::{Buffer, Queue, Service, Solver};
use leptos::prelude::*;

use super::quantity::optional;
use super::service::{ServiceControls, load_of};
use super::{Check, Field, Fold, Quantity, Slider, parse_whole};
use crate::page::app::{App, fresh_number};

const MOST_SERVERS: u64 = 100_000;

#[component]
pub fn Panel() -> impl IntoView {
    let app = App::get();
    let queue = app.setting(|study| study.queue.clone());
    let demand = app.finding(|outcome| Some(outcome.demand));
    let is_raised = RwSignal::new(false);
    let load = move || load_of(&queue.read(), demand.get()).map(format_number);
    let set_servers = move |servers: u64| {
        app.edit(|study| {
            study.queue.servers = servers as u32;
            study.queue.capacity = study.queue.capacity.map(|jobs| jobs.max(servers as u32));
        });
    };
    view! {
        <div class="panel card" class:raised=is_raised role="group" aria-label="Your queue">
            <h2>"Your queue"</h2>
            <button
                class="handle"
                aria-expanded=move || is_raised.get().to_string()
                on:click=move |_| is_raised.set(!is_raised.get())
            >
                "Your queue"
                <small>{move || load().map(|load| format!("load {load}"))}</small>
            </button>
            <div class="controls">
                <ServiceControls queue demand />
                <Room queue />
                <Field
                    label="Servers"
                    help="They share one waiting line."
                    text=move || queue.read().servers.to_string()
                    apply=move |text| parse_whole(text, 1..=MOST_SERVERS).map(set_servers)
                />
                <Fold title="Solver and seed"><Method /></Fold>
            </div>
        </div>
    }
}

#[component]
fn Room(queue: Memo<Queue>) -> impl IntoView {
    /// The slider is logarithmic, and its last step is no limit.
    const STEPS_A_DECADE: f64 = 12.0;
    const LAST_STEP: u32 = 49;
    let app = App::get();
    let servers = move || queue.read().servers;
    let capacity = move || queue.read().capacity;
    let set_capacity = move |jobs| app.edit(|study| study.queue.capacity = jobs);
    let type_capacity = move |text: &str| {
        let jobs = optional(text, |text| {
            parse_whole(text, servers().into()..=u32::MAX.into())
        })?;
        set_capacity(jobs.map(|jobs| jobs as u32));
        Ok(())
    };
    // The first steps are single jobs, or the keyboard could not leave them.
    let waiting_at = |step: f64| {
        round_to_digits(10_f64.powf(step / STEPS_A_DECADE) - 1.0, 2)
            .round()
            .max(step)
    };
    let step = move || {
        let waiting = capacity().map(|jobs| jobs.saturating_sub(servers()));
        waiting.map_or(LAST_STEP, |waiting| {
            let reached = (0..LAST_STEP).find(|&step| waiting_at(step.into()) >= waiting.into());
            reached.unwrap_or(LAST_STEP - 1)
        })
    };
    let slide = move |step: f64| {
        set_capacity((step < LAST_STEP.into()).then(|| servers() + waiting_at(step) as u32));
    };
    let buffer_text = move || match queue.read().buffer {
        Some(Buffer::Bytes(bytes)) => Quantity::Bytes.text(bytes),
        Some(Buffer::Seconds(time)) => Quantity::Time.text(time),
        None => String::new(),
    };
    let type_buffer = move |text: &str| {
        let buffer = optional(text, |text| {
            let has_rate = matches!(queue.read().service, Service::Rate(_));
            match text
                .parse()
                .map_err(|error: burstlab::queue::QueueError| error.to_string())?
            {
                Buffer::Bytes(_) if !has_rate => {
                    Err(burstlab::queue::QueueError::BytesWithoutRate.to_string())
                }
                Buffer::Bytes(_) => Quantity::Bytes.parse_positive(text).map(Buffer::Bytes),
                Buffer::Seconds(_) => Quantity::Time.parse_positive(text).map(Buffer::Seconds),
            }
        })?;
        app.edit(|study| study.queue.buffer = buffer);
        Ok(())
    };
    view! {
        <div class="slid">
            <Field
                label="Capacity"
                help="Room in jobs, counting those in service."
                placeholder="unlimited"
                text=move || capacity().map(|jobs| jobs.to_string()).unwrap_or_default()
                apply=type_capacity
            />
            <Slider
                label="Capacity slider"
                least=0
                most=LAST_STEP
                step=Signal::derive(move || f64::from(step()))
                text=Signal::derive(move || capacity().map_or("unlimited".to_owned(), |it| format!("{it} jobs")))
                slide
            />
        </div>
        <Field
            label="Buffer"
            help="Room for work: 20 ms, or 64 kB on a link."
            placeholder="unlimited"
            text=buffer_text
            apply=type_buffer
        />
    }
}

#[component]
fn Method() -> impl IntoView {
    let app = App::get();
    let seed = app.setting(|study| study.seed);
    let set_seed = move |seed| app.edit(|study| study.seed = seed);
    let iterate = move |is_on| {
        app.edit(|study| {
            study.solver = if is_on {
                Solver::Iteration
            } else {
                Solver::Auto
            }
        });
    };
    view! {
        <Check
            label="Iterate from below and above, as Ding and Decker do"
            is_on=app.setting(|study| study.solver == Solver::Iteration)
            set=iterate
        />
        <Field
            label="Seed"
            help="The same seed gives the same random numbers."
            text=move || seed.get().to_string()
            apply=move |text| parse_whole(text, 0..=u64::MAX).map(set_seed)
        />
        <button on:click=move |_| set_seed(fresh_number().into())>"New seed"</button>
    }
}
