//! The plan's target, and what it assumes.

use burstlab_capacity::{Goal, GoalKind, check_growth};
use burstlab_plan::CapacityUnit;
use burstlab_queue::{MAX_SERVERS, Service};
use burstlab_study::Study;
use leptos::prelude::*;

use super::goal::GoalFields;
use super::patience::patience_controls;
use super::queue::buffer_text;
use crate::page::app::state::App;
use crate::page::widgets::disclosure::Fold;
use crate::page::widgets::field::Field;
use crate::page::widgets::quantity::{Quantity, count_text, optional, optional_count, parsed};
use crate::page::widgets::select::{Select, titled};

/// The goal, the growth and a capacity to try, with the queue's details folded away.
#[component]
pub fn Target() -> impl IntoView {
    let app = App::get();
    let asked = app.setting(|study| study.plan.goal);
    let used = app.report_part(|report| report.findings.goal);
    let goal = Memo::new(move |_| {
        asked
            .get()
            .or(used.get())
            .unwrap_or(GoalKind::Percentile.default_goal())
    });
    // An emptied limit gives the default back.
    let set = move |(new, has_limit): (Goal, bool)| {
        let is_emptied = !has_limit && new.kind() == goal.get().kind();
        app.edit(|study| study.plan.goal = (!is_emptied).then_some(new));
    };
    let (chosen, planned) = (
        app.setting(|study| study.plan.unit),
        app.report_part(|report| report.findings.unit),
    );
    let unit = Memo::new(move |_| {
        chosen
            .get()
            .or(planned.get())
            .unwrap_or(CapacityUnit::Servers)
    });
    let tried = app.setting(|study| study.plan.tried);
    let quantity = move || {
        if unit.get() == CapacityUnit::BitRate {
            Quantity::BitRate
        } else {
            Quantity::Number
        }
    };
    let type_tried = move |text: &str| {
        let capacity = match unit.get() {
            CapacityUnit::Servers => optional_count(text, 1..=MAX_SERVERS)?.map(f64::from),
            _ => optional(text, |text| quantity().parse_positive(text))?,
        };
        app.edit(|study| study.plan.tried = capacity);
        Ok(())
    };
    let example = move || match unit.get() {
        CapacityUnit::Servers => "servers",
        CapacityUnit::BitRate => "as 10 Mbit/s",
        CapacityUnit::ServiceRate => "jobs a second",
    };
    // Without durations, a count of servers needs a service time first.
    let needs_service = app.report_part(|report| Some(report.job_means.duration.is_none()));
    let starts_open = Signal::derive(move || {
        (unit.get() == CapacityUnit::Servers
            && needs_service.get() == Some(true)
            && !app.is_stored())
            || goal.get().is_share()
    });
    view! {
        <fieldset id="target" class="card" aria-label="Target" disabled=move || app.is_stored()>
            <div class="fields sizing">
                <GoalFields goal has_limit=true set=Callback::new(set) />
                {unit_menu(unit)}
                {growth_field(|study| &mut study.plan.growth, |study| study.plan.growth)}
                <Field
                    label="Try"
                    placeholder=Signal::derive(move || example().to_owned())
                    text=move || tried.get().map(|it| quantity().text(it)).unwrap_or_default()
                    apply=type_tried
                />
            </div>
            <Fold title="Service times, time-outs and limits" open=starts_open>{assumptions(unit)}</Fold>
        </fieldset>
    }
}

fn unit_menu(unit: Memo<CapacityUnit>) -> AnyView {
    use CapacityUnit::{BitRate, Servers, ServiceRate};
    let app = App::get();
    let bytes = app.report_part(|report| report.job_means.bytes);
    let options = move || {
        let link = (bytes.read().is_some() || unit.get() == BitRate).then_some(BitRate);
        titled(
            [Servers, ServiceRate].into_iter().chain(link),
            |unit| match unit {
                Servers => "Servers",
                BitRate => "Link rate",
                ServiceRate => "Jobs a second",
            },
        )
    };
    let choose = move |unit| {
        app.edit(|study| {
            let plan = &mut study.plan;
            (plan.unit, plan.tried, plan.buffer, plan.servers) = (Some(unit), None, None, None);
            plan.schedule
                .iter_mut()
                .for_each(|it| (it.min_servers, it.max_servers) = (None, None));
        });
    };
    view! { <Select label="Plan for" options value=move || unit.get() choose /> }.into_any()
}

/// A field for so many times the traffic.
pub fn growth_field(
    place: fn(&mut Study) -> &mut Option<f64>,
    read: fn(&Study) -> Option<f64>,
) -> AnyView {
    let app = App::get();
    let growth = app.setting(read);
    let apply = move |text: &str| {
        let typed = optional(text, |text| {
            Quantity::Number.parse(text.trim().trim_matches(['x', '×']))
        })?;
        (typed.map_or(Ok(()), check_growth)).map_err(|error| error.to_string())?;
        app.edit(|study| *place(study) = typed);
        Ok(())
    };
    let text = move || {
        growth
            .get()
            .map(|it| Quantity::Number.text(it))
            .unwrap_or_default()
    };
    view! { <Field label="What if traffic ×" placeholder="such as 2" text apply /> }.into_any()
}

fn assumptions(unit: Memo<CapacityUnit>) -> AnyView {
    let app = App::get();
    let plan = app.setting(|study| study.plan.clone());
    let type_service = move |text: &str| {
        let service = optional(text, |text| match text.contains(':') {
            true => parsed(text),
            false => Quantity::Time
                .parse_positive(text)
                .map(Service::Exponential),
        })?;
        app.edit(|study| (study.plan.service, study.plan.unit) = (service, Some(unit.get())));
        Ok(())
    };
    let type_capacity = move |text: &str| {
        optional_count(text, 1..=u32::MAX).map(|it| app.edit(|study| study.plan.capacity = it))
    };
    let type_buffer =
        move |text: &str| optional(text, parsed).map(|it| app.edit(|study| study.plan.buffer = it));
    let usual = move || {
        if unit.get() == CapacityUnit::Servers {
            "as recorded"
        } else {
            "all alike"
        }
        .to_owned()
    };
    view! {
        <div class="fields">
            <Show when=move || unit.get() != CapacityUnit::BitRate>
                <Field
                    label="Service time"
                    help="An exponential mean such as 3 min, or det:5ms, lognormal:2s,1.5 or gamma:2s,0.5."
                    placeholder=Signal::derive(usual)
                    text=move || plan.read().service.as_ref().map(service_text).unwrap_or_default()
                    apply=type_service
                    class:double=true
                />
            </Show>
            {patience_controls(|study| &mut study.plan.patience, |study| &study.plan.patience)}
            <Field
                label="Limit on jobs"
                help="Counting those in service."
                placeholder="unlimited"
                text=move || count_text(plan.read().capacity)
                apply=type_capacity
            />
            <Show when=move || unit.get() != CapacityUnit::Servers>
                <Field
                    label="Limit on work"
                    help="20 ms, or 64 kB on a link."
                    placeholder="unlimited"
                    text=move || buffer_text(plan.read().buffer)
                    apply=type_buffer
                />
            </Show>
        </div>
    }
    .into_any()
}

/// As the field reads it. Other kinds can come only from a link that a program wrote.
fn service_text(service: &Service) -> String {
    let time = |seconds: &f64| Quantity::Time.text(*seconds);
    match service {
        Service::Exponential(mean) => time(mean),
        Service::Constant(constant) => format!("det:{}", time(constant)),
        Service::Lognormal { mean, cv } => format!("lognormal:{},{cv}", time(mean)),
        Service::Gamma { mean, cv } => format!("gamma:{},{cv}", time(mean)),
        Service::Table(rows) => {
            let rows: Vec<String> = rows
                .iter()
                .map(|(it, probability)| format!("{}={probability}", time(it)))
                .collect();
            format!("table:{}", rows.join(";"))
        }
        Service::Load(_) | Service::Pmf(_) | Service::Rate(_) | Service::Speed(_) => {
            "as in the link".to_owned()
        }
    }
}
