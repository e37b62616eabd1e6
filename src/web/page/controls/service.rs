//! The service time, which the user can set directly or through the load.

use burstlab_numeric::units::round_to_digits;
use burstlab_queue::{Buffer, Demand, QueueSpec, Service};
use burstlab_trace::SizeKind;
use leptos::prelude::*;

use super::{Field, Quantity, Select, Slider};
use crate::page::app::App;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Constant,
    Exponential,
    Table,
    Rate,
    Speed,
}

const KINDS: [(Kind, &str, Option<SizeKind>); 5] = [
    (Kind::Constant, "Constant", None),
    (Kind::Exponential, "Exponential", None),
    (Kind::Table, "From a table", None),
    (Kind::Rate, "Size over link rate", Some(SizeKind::Bytes)),
    (Kind::Speed, "As recorded", Some(SizeKind::Seconds)),
];

impl Kind {
    fn of(service: &Service) -> Self {
        match service {
            Service::Load(_) | Service::Constant(_) => Self::Constant,
            Service::Exponential(_) => Self::Exponential,
            Service::Pmf(_) | Service::Table(_) => Self::Table,
            Service::Rate(_) => Self::Rate,
            Service::Speed(_) => Self::Speed,
        }
    }

    /// A service of this kind that takes so many mean gaps. A table keeps the shape of `like`.
    fn taking(self, gaps: f64, demand: Demand, like: &Service) -> Service {
        let mean = gaps * demand.mean_gap;
        let size = demand.mean_size.map_or(1.0, |(_, size)| size);
        // What the field shows is then exactly what is used.
        let shown = |value: f64| round_to_digits(value, 5);
        match self {
            Self::Constant => Service::Load(round_to_digits(gaps, 12)),
            Self::Exponential => Service::Exponential(shown(mean)),
            Self::Rate => Service::Rate(shown(8.0 * size / mean)),
            Self::Speed => Service::Speed(shown(size / mean)),
            Self::Table => {
                let rows = like.rows(demand).unwrap_or(vec![(0.5, 0.8), (3.0, 0.2)]);
                let stretch = mean / mean_of(&rows);
                let stretched = rows
                    .iter()
                    .map(|&(time, share)| (shown(time * stretch), share));
                Service::Table(stretched.collect())
            }
        }
    }
}

fn mean_of(rows: &[(f64, f64)]) -> f64 {
    rows.iter().map(|(time, share)| time * share).sum()
}

/// The mean service time in mean gaps; None where the traffic lacks what the service needs.
fn gaps_taken(service: &Service, demand: Demand) -> Option<f64> {
    let size = |wanted| Some(demand.mean_size.filter(|(kind, _)| *kind == wanted)?.1);
    let mean = match service {
        Service::Load(gaps) => return Some(*gaps),
        Service::Constant(mean) | Service::Exponential(mean) => *mean,
        Service::Pmf(_) | Service::Table(_) => mean_of(&service.rows(demand)?),
        Service::Rate(rate) => 8.0 * size(SizeKind::Bytes)? / rate,
        Service::Speed(speed) => size(SizeKind::Seconds)? / speed,
    };
    Some(mean / demand.mean_gap)
}

pub fn load_of(queue: &QueueSpec, demand: Option<Demand>) -> Option<f64> {
    Some(gaps_taken(&queue.service, demand?)? / f64::from(queue.servers))
}

#[component]
pub fn ServiceControls(queue: Memo<QueueSpec>, demand: Memo<Option<Demand>>) -> impl IntoView {
    const USUAL_LOAD: f64 = 0.7;
    let app = App::get();
    let kind = Memo::new(move |_| Kind::of(&queue.read().service));
    let load = move || load_of(&queue.read(), demand.get());
    let load_text = move || {
        load()
            .map(|it| Quantity::Number.text(round_to_digits(it, 4)))
            .unwrap_or_default()
    };
    let set = move |kind: Kind, load: f64| {
        let Some(demand) = demand.get() else { return };
        app.edit(|study| {
            let queue = &mut study.queue;
            queue.service = kind.taking(load * f64::from(queue.servers), demand, &queue.service);
            // Bytes mean nothing without a link rate.
            (queue.buffer).take_if(|it| kind != Kind::Rate && matches!(it, Buffer::Bytes(_)));
        });
    };
    let kinds = move || {
        let sizes = demand.get().and_then(|demand| Some(demand.mean_size?.0));
        let possible =
            (KINDS.iter()).filter(|it| it.2.is_none() || it.2 == sizes || it.0 == kind.get());
        possible
            .map(|it| (it.1.to_owned(), it.1.to_owned()))
            .collect::<Vec<_>>()
    };
    let kind_title = move || {
        KINDS
            .iter()
            .find(|it| it.0 == kind.get())
            .map(|it| it.1.to_owned())
    };
    let choose = move |title: String| {
        if let Some(&(kind, ..)) = KINDS.iter().find(|it| it.1 == title) {
            set(kind, load().unwrap_or(USUAL_LOAD));
        }
    };
    // Only a queue that can lose jobs survives a load of 1.
    let most_percent = move || if queue.read().is_limited() { 150 } else { 99 };
    view! {
        <div class="slid">
            <Field
                label="Load"
                help="The share of time that a server is busy."
                text=load_text
                apply=move |text| Quantity::Number.parse_positive(text).map(|load| set(kind.get(), load))
            />
            <Slider
                label="Load slider"
                least=1
                most=Signal::derive(most_percent)
                step=Signal::derive(move || 100.0 * load().unwrap_or(USUAL_LOAD))
                text=Signal::derive(load_text)
                slide=move |percent: f64| set(kind.get(), percent / 100.0)
            />
        </div>
        <Select
            label="Service"
            options=Signal::derive(kinds)
            value=Signal::derive(move || kind_title().unwrap_or_default())
            choose
        />
        {move || own_field(kind.get(), queue, demand)}
    }
}

/// The field that sets a service of this kind in its own terms.
fn own_field(kind: Kind, queue: Memo<QueueSpec>, demand: Memo<Option<Demand>>) -> AnyView {
    let app = App::get();
    let set = move |service| app.edit(|study| study.queue.service = service);
    let (label, help, quantity, service): (_, _, _, fn(f64) -> Service) = match kind {
        Kind::Constant => (
            "Service time",
            "Such as 5 ms.",
            Quantity::Time,
            Service::Constant,
        ),
        Kind::Exponential => (
            "Mean service time",
            "Such as 5 ms.",
            Quantity::Time,
            Service::Exponential,
        ),
        Kind::Rate => (
            "Link rate",
            "Such as 10 Mbit/s.",
            Quantity::BitRate,
            Service::Rate,
        ),
        Kind::Speed => (
            "Speed",
            "At 2, each job takes half its recorded time.",
            Quantity::Number,
            Service::Speed,
        ),
        Kind::Table => {
            let text = move || {
                let rows = demand.get().and_then(|it| queue.read().service.rows(it));
                let line = |&(time, share): &(f64, f64)| {
                    format!("{} = {share}\n", Quantity::Time.text(time))
                };
                rows.iter().flatten().map(line).collect()
            };
            let apply = move |text: &str| {
                let service = Service::parse_table(text).map_err(|error| error.to_string())?;
                if let Service::Table(rows) = &service {
                    let (values, probabilities) = rows.iter().copied().unzip();
                    let law = burstlab_model::DistributionSpec::Table {
                        values,
                        probabilities,
                    };
                    burstlab_model::Distribution::new(&law, None)
                        .map_err(|error| error.to_string())?;
                }
                set(service);
                Ok(())
            };
            let help = "One “time = probability” to a line.";
            return view! { <Field label="Service times" help rows=3 text apply /> }.into_any();
        }
    };
    let value = move || match queue.read().service {
        Service::Load(gaps) => Some(gaps * demand.get()?.mean_gap),
        Service::Constant(it)
        | Service::Exponential(it)
        | Service::Rate(it)
        | Service::Speed(it) => Some(it),
        Service::Pmf(_) | Service::Table(_) => None,
    };
    view! {
        <Field
            label
            help
            text=move || value().map(|value| quantity.text(value)).unwrap_or_default()
            apply=move |text| quantity.parse_positive(text).map(service).map(set)
        />
    }
    .into_any()
}
