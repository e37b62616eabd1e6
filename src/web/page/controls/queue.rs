//! The queue: its service, its limits and its servers.

use burstlab_numeric::units::round_to_digits;
use burstlab_queue::{Buffer, MAX_SERVERS, QueueError, QueueSpec, Solver, TrafficSummary};
use leptos::prelude::*;

use super::patience::patience_controls;
use super::seed::Seed;
use super::service::ServiceControls;
use crate::page::app::state::App;
use crate::page::widgets::disclosure::Fold;
use crate::page::widgets::field::Field;
use crate::page::widgets::inputs::{Checkbox, Slider};
use crate::page::widgets::quantity::{Quantity, optional, parse_whole};

/// All the controls of the queue.
#[component]
pub fn QueueControls(
    /// The study's queue.
    queue: Memo<QueueSpec>,
    /// The traffic's mean gap and size; None until the worker has measured them.
    demand: Memo<Option<TrafficSummary>>,
) -> impl IntoView {
    let app = App::get();
    let set_servers = move |servers: u64| {
        app.edit(|study| {
            (study.queue.servers, study.queue.schedule) = (servers as u32, None);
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
        <QueueLimits queue />
        <Field
            label="Servers"
            help="They share one queue."
            text=move || queue.read().servers.to_string()
            apply=move |text| parse_whole(text, 1..=MAX_SERVERS.into()).map(set_servers)
        />
        {patience_controls(|study| &mut study.queue.patience, |study| &study.queue.patience)}
        <Fold title="Solver and seed">
            <Checkbox label="Iterate from below and above, as Ding and Decker do" is_on=iterates set=iterate />
            <Seed />
        </Fold>
    }
}

/// As its field reads it.
pub fn buffer_text(buffer: Option<Buffer>) -> String {
    match buffer {
        Some(Buffer::Bytes(bytes)) => Quantity::Bytes.text(bytes),
        Some(Buffer::Seconds(time)) => Quantity::Time.text(time),
        None => String::new(),
    }
}

/// The limits on the number of jobs and on the work in the queue.
#[component]
fn QueueLimits(
    /// The study's queue.
    queue: Memo<QueueSpec>,
) -> impl IntoView {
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
    // The number of waiting places at a step. Each step adds at least one: if two steps gave the
    // same number, the slider would spring back and the arrow keys could not move it.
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
    let type_buffer = move |text: &str| {
        let mut changed = queue.get();
        let message = |error: QueueError| error.to_string();
        changed.buffer = optional(text, |text| text.parse().map_err(message))?;
        changed.check_buffer().map_err(message)?;
        app.edit(|study| study.queue = changed);
        Ok(())
    };
    view! {
        <div class="with-slider">
            <Field
                label="Capacity"
                help="The queue limit in jobs, counting those in service."
                placeholder="unlimited"
                text=move || capacity().map(|jobs| jobs.to_string()).unwrap_or_default()
                apply=type_capacity
            />
            <Slider
                label="Capacity slider"
                min=0
                max=LAST_STEP
                step=Signal::derive(move || f64::from(step()))
                text=Signal::derive(move || capacity().map_or("unlimited".to_owned(), |it| format!("{it} jobs")))
                slide
            />
        </div>
        <Field
            label="Buffer"
            help="The limit on unfinished work: 20 ms, or 64 kB on a link."
            placeholder="unlimited"
            text=move || buffer_text(queue.read().buffer)
            apply=type_buffer
        />
    }
}
