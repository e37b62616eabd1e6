//! The queue: its service, its room and its servers.

use burstlab_numeric::units::round_to_digits;
use burstlab_queue::{Buffer, Demand, QueueError, QueueSpec, Service, Solver};
use leptos::prelude::*;

use super::panel::Seed;
use super::quantity::optional;
use super::service::ServiceControls;
use super::{Check, Field, Fold, Quantity, Slider, parse_whole};
use crate::page::app::App;

const MAX_SERVERS: u64 = 100_000;

#[component]
pub fn QueueControls(queue: Memo<QueueSpec>, demand: Memo<Option<Demand>>) -> impl IntoView {
    let app = App::get();
    let set_servers = move |servers: u64| {
        app.edit(|study| {
            study.queue.servers = servers as u32;
            study.queue.capacity = study.queue.capacity.map(|jobs| jobs.max(servers as u32));
        });
    };
    let iterate = move |is_on| {
        app.edit(|study| {
            study.solver = if is_on {
                Solver::Iteration
            } else {
                Solver::Auto
            }
        });
    };
    let iterates = app.setting(|study| study.solver == Solver::Iteration);
    view! {
        <ServiceControls queue demand />
        <Room queue />
        <Field
            label="Servers"
            help="They share one waiting line."
            text=move || queue.read().servers.to_string()
            apply=move |text| parse_whole(text, 1..=MAX_SERVERS).map(set_servers)
        />
        <Fold title="Solver and seed">
            <Check label="Iterate from below and above, as Ding and Decker do" is_on=iterates set=iterate />
            <Seed />
        </Fold>
    }
}

#[component]
fn Room(queue: Memo<QueueSpec>) -> impl IntoView {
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
                .map_err(|error: QueueError| error.to_string())?
            {
                Buffer::Bytes(_) if !has_rate => Err(QueueError::BytesWithoutRate.to_string()),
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
