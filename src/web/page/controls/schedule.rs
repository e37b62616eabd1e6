//! The schedule's periods and bounds, and the days that the plan leaves out.

use burstlab_model::DAY;
use burstlab_numeric::units::format_time;
use burstlab_plan::{CapacityUnit, ScheduleSpec};
use burstlab_queue::MAX_SERVERS;
use burstlab_trace::Bound;
use leptos::prelude::*;

use crate::page::app::state::App;
use crate::page::browser::download_text;
use crate::page::widgets::field::Field;
use crate::page::widgets::quantity::{count_text, optional_count, parsed};
use crate::page::widgets::select::Select;

const PERIODS: [(f64, &str); 8] = [
    (300.0, "5 minutes"),
    (900.0, "15 minutes"),
    (1800.0, "Half an hour"),
    (3600.0, "An hour"),
    (7200.0, "2 hours"),
    (14_400.0, "4 hours"),
    (28_800.0, "8 hours"),
    (DAY, "A day"),
];

/// Shows nothing until there is a schedule, which a trace with no cycle does not get.
#[component]
pub fn ScheduleControls() -> impl IntoView {
    let app = App::get();
    let schedule = app.setting(|study| study.plan.schedule);
    let change = move |change: &dyn Fn(&mut ScheduleSpec)| {
        let Some(mut changed) = schedule.get() else {
            return Ok(());
        };
        change(&mut changed);
        changed.check().map_err(|error| error.to_string())?;
        app.edit(|study| study.plan.schedule = Some(changed));
        Ok(())
    };
    let every = move || schedule.get().map_or(0.0, |it| it.every);
    let options = move || {
        let mut options: Vec<_> = PERIODS.map(|(time, title)| (time, title.to_owned())).into();
        options.extend(
            PERIODS
                .iter()
                .all(|it| it.0 != every())
                .then(|| (every(), format_time(every()))),
        );
        options
    };
    let bound = move |label: &'static str,
                      placeholder: &'static str,
                      place: fn(&mut ScheduleSpec) -> &mut Option<u32>| {
        let text = move || count_text(schedule.get().and_then(|mut it| *place(&mut it)));
        let apply = move |text: &str| {
            optional_count(text, 0..=MAX_SERVERS).and_then(|count| change(&|it| *place(it) = count))
        };
        view! { <Field label placeholder text apply /> }.into_any()
    };
    let unit = app.report_part(|report| report.findings.unit);
    let csv = app.report_part(|report| report.plan.as_ref()?.schedule_csv.clone());
    let save = move |_| {
        if let Some(csv) = csv.get() {
            app.check_saved(download_text("burstlab-schedule.csv", "text/csv", &csv));
        }
    };
    view! {
        <Show when=move || schedule.read().is_some() && !app.is_stored()>
            <div class="card fields">
                <Select label="Each period lasts" options value=every choose=move |every| _ = change(&|it| it.every = every) />
                <Show when=move || unit.get() == Some(CapacityUnit::Servers)>
                    {bound("Fewest servers", "1", |it| &mut it.min_servers)}
                    {bound("Most servers", "any", |it| &mut it.max_servers)}
                </Show>
                {excluded_days()}
                <button disabled=move || !app.is_complete.get() || csv.read().is_none() on:click=save>"Schedule as CSV"</button>
            </div>
        </Show>
    }
}

fn excluded_days() -> AnyView {
    let app = App::get();
    let excluded = app.setting(|study| study.plan.excluded_days.clone());
    let clock = app.report_part(|report| Some(report.clock.clone()));
    let unusual = app.report_part(|report| {
        Some(report.plan.as_ref()?.unusual_days.clone()).filter(|it| !it.is_empty())
    });
    let text = move || {
        let clock = clock.get().unwrap_or_default();
        let dates: Vec<String> = excluded
            .get()
            .into_iter()
            .map(|day| clock.format_date(day as f64 * DAY))
            .collect();
        dates.join(", ")
    };
    let day_of = |text: &str| match text.trim().strip_prefix("day ") {
        Some(number) => parsed::<i64>(number).map(|number| number.saturating_sub(1)),
        None => match parsed(text) {
            Ok(Bound::Date(midnight)) => Ok((midnight / DAY).round() as i64),
            _ => Err(format!(
                "\"{}\" is not a date such as 2024-01-31, nor a day such as day 3",
                text.trim()
            )),
        },
    };
    let apply = move |text: &str| {
        let days = text
            .split(',')
            .filter(|it| !it.trim().is_empty())
            .map(day_of)
            .collect::<Result<_, _>>()?;
        app.edit(|study| study.plan.excluded_days = days);
        Ok(())
    };
    let exclude_unusual = move |_| {
        app.edit(|study| {
            study
                .plan
                .excluded_days
                .extend(unusual.get().unwrap_or_default())
        })
    };
    view! {
        <Field label="Leave out these days" placeholder="dates, with commas" text apply class:double=true />
        <button hidden=move || unusual.read().is_none() on:click=exclude_unusual>"Leave out the unusual days"</button>
    }
    .into_any()
}
