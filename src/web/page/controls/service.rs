//! The service time, which the user can set directly or through the load.

use burstlab_queue::{
    DEFAULT_LOAD, MAX_SERVERS, QueueError, QueueSpec, Service, ServiceKind, TrafficSummary,
    format_load,
};
use burstlab_trace::SizeKind;
use leptos::prelude::*;

use crate::page::app::state::App;
use crate::page::widgets::field::Field;
use crate::page::widgets::inputs::Slider;
use crate::page::widgets::quantity::Quantity;
use crate::page::widgets::select::{Select, titled};

const KINDS: [ServiceKind; 7] = [
    ServiceKind::Constant,
    ServiceKind::Exponential,
    ServiceKind::Lognormal,
    ServiceKind::Gamma,
    ServiceKind::Table,
    ServiceKind::Rate,
    ServiceKind::Speed,
];

fn title_of(kind: ServiceKind) -> &'static str {
    match kind {
        ServiceKind::Constant => "Constant",
        ServiceKind::Exponential => "Exponential",
        ServiceKind::Lognormal => "Lognormal",
        ServiceKind::Gamma => "Gamma",
        ServiceKind::Table => "From a table",
        ServiceKind::Rate => "Size over link rate",
        ServiceKind::Speed => "As recorded",
    }
}

/// The load, the kind of service, and that kind's own setting. Changing one of them updates the others.
#[component]
pub fn ServiceControls(
    /// The study's queue.
    queue: Memo<QueueSpec>,
    /// The traffic's mean gap and size; None until the worker has measured them.
    demand: Memo<Option<TrafficSummary>>,
) -> impl IntoView {
    let app = App::get();
    let kind = Memo::new(move |_| queue.read().service.kind());
    let job_means = app.report_part(|report| Some(report.job_means));
    // Jobs may have both bytes and durations, and `demand` has only those that the service uses.
    // None where the traffic lacks what a service of this kind needs.
    let demand_for = move |kind: ServiceKind| {
        let (mut demand, means) = (demand.get()?, job_means.get()?);
        let in_use = demand.mean_size.map(|(sizes, _)| sizes);
        if let Some(sizes) = kind.needs_sizes().filter(|&sizes| Some(sizes) != in_use) {
            let mean = match sizes {
                SizeKind::Bytes => means.bytes,
                SizeKind::Seconds => means.duration,
            };
            demand.mean_size = Some((sizes, mean?));
        }
        Some(demand)
    };
    let load = Memo::new(move |_| queue.read().utilization(demand_for(kind.get())?).ok());
    let load_text = move || {
        load.get()
            .map(|load| format_load(load, 4))
            .unwrap_or_default()
    };
    let load_or_default = move || load.get().unwrap_or(DEFAULT_LOAD);
    let set = move |kind: ServiceKind, load: f64| {
        if let Some(demand) = demand_for(kind) {
            app.edit(|study| study.queue = study.queue.with_utilization(kind, load, demand));
        }
    };
    // Recorded durations are facts, so they are never stretched to keep the load. The servers give way.
    let choose = move |kind: ServiceKind| match (kind, demand_for(kind)) {
        (ServiceKind::Speed, Some(demand)) => {
            let mut recorded = queue.read().with_utilization(kind, DEFAULT_LOAD, demand);
            recorded.service = Service::Speed(1.0);
            if let Ok(load @ 1.0..) = recorded.utilization(demand)
                && !recorded.is_always_stable()
            {
                let servers = f64::from(recorded.servers) * load / DEFAULT_LOAD;
                recorded.servers = (servers.ceil() as u32).min(MAX_SERVERS);
            }
            app.edit(|study| study.queue = recorded);
        }
        _ => set(kind, load_or_default()),
    };
    let kinds = move || {
        let is_offered = |it: &ServiceKind| demand_for(*it).is_some() || *it == kind.get();
        titled(KINDS.into_iter().filter(is_offered), title_of)
    };
    // Only a queue that can lose jobs is stable at a load of 1 or more.
    let max_percent = move || {
        if queue.read().is_always_stable() {
            150
        } else {
            99
        }
    };
    view! {
        <div class="with-slider">
            <Field
                label="Load"
                help="Utilization: the share of time that a server is busy."
                text=load_text
                apply=move |text| Quantity::Number.parse_positive(text).map(|load| set(kind.get(), load))
            />
            <Slider
                label="Load slider"
                min=1
                max=Signal::derive(max_percent)
                step=Signal::derive(move || 100.0 * load_or_default())
                text=Signal::derive(load_text)
                slide=move |percent: f64| set(kind.get(), percent / 100.0)
            />
        </div>
        <Select
            label="Service"
            options=kinds
            value=move || kind.get()
            choose
        />
        {move || service_field(kind.get(), queue, demand)}
    }
}

/// The field that sets a service of this kind directly.
fn service_field(
    kind: ServiceKind,
    queue: Memo<QueueSpec>,
    demand: Memo<Option<TrafficSummary>>,
) -> AnyView {
    let app = App::get();
    let value = move || match &queue.read().service {
        load @ Service::Load(_) => load.mean_time(demand.get()?).ok(),
        Service::Constant(it)
        | Service::Exponential(it)
        | Service::Rate(it)
        | Service::Speed(it) => Some(*it),
        Service::Lognormal { .. } | Service::Gamma { .. } | Service::Pmf(_) | Service::Table(_) => {
            None
        }
    };
    let field = |label: &str, help: &str, quantity: Quantity, service: fn(f64) -> Service| {
        let text = move || value().map(|it| quantity.text(it)).unwrap_or_default();
        let apply = move |text: &str| {
            let service = service(quantity.parse_positive(text)?);
            app.edit(|study| study.queue.service = service);
            Ok(())
        };
        view! { <Field label help text apply /> }.into_any()
    };
    const TIME_HELP: &str = "Such as 5 ms.";
    match kind {
        ServiceKind::Constant => {
            field("Service time", TIME_HELP, Quantity::Time, Service::Constant)
        }
        ServiceKind::Exponential => field(
            "Mean service time",
            TIME_HELP,
            Quantity::Time,
            Service::Exponential,
        ),
        ServiceKind::Rate => field(
            "Link rate",
            "Such as 10 Mbit/s.",
            Quantity::BitRate,
            Service::Rate,
        ),
        ServiceKind::Speed => {
            let help = "At 2, each job takes half its recorded time.";
            field("Speed", help, Quantity::Number, Service::Speed)
        }
        ServiceKind::Lognormal | ServiceKind::Gamma => mean_and_cv_fields(queue),
        ServiceKind::Table => table_field(queue, demand),
    }
}

fn mean_and_cv_fields(queue: Memo<QueueSpec>) -> AnyView {
    fn parameters(service: &mut Service) -> Option<[&mut f64; 2]> {
        match service {
            Service::Lognormal { mean, cv } | Service::Gamma { mean, cv } => Some([mean, cv]),
            _ => None,
        }
    }
    let app = App::get();
    let field = move |index: usize, label: &'static str, help: &'static str, quantity: Quantity| {
        let text = move || {
            parameters(&mut queue.get().service)
                .map(|it| quantity.text(*it[index]))
                .unwrap_or_default()
        };
        let apply = move |text: &str| {
            let value = quantity.parse_positive(text)?;
            app.edit(|study| {
                parameters(&mut study.queue.service)
                    .into_iter()
                    .for_each(|it| *it[index] = value)
            });
            Ok(())
        };
        view! { <Field label help text apply /> }.into_any()
    };
    let cv_help = "The coefficient of variation: standard deviation over mean.";
    (
        field(0, "Mean service time", "Such as 5 ms.", Quantity::Time),
        field(1, "Variation", cv_help, Quantity::Number),
    )
        .into_any()
}

fn table_field(queue: Memo<QueueSpec>, demand: Memo<Option<TrafficSummary>>) -> AnyView {
    let app = App::get();
    let text = move || {
        let rows = demand.get().and_then(|it| queue.read().service.rows(it));
        let line = |&(time, probability): &(f64, f64)| {
            format!("{} = {probability}\n", Quantity::Time.text(time))
        };
        rows.iter().flatten().map(line).collect()
    };
    let set = move |text: &str| -> Result<(), QueueError> {
        let service = Service::parse_table(text)?;
        if let Some(demand) = demand.get() {
            // Fails unless the rows are a distribution.
            service.mean_time(demand)?;
        }
        app.edit(|study| study.queue.service = service);
        Ok(())
    };
    let apply = move |text: &str| set(text).map_err(|error| error.to_string());
    let help = "One “time = probability” to a line.";
    view! { <Field label="Service times" help rows=3 text apply /> }.into_any()
}
