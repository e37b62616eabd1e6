//! The target to size the queue for, and the growth of traffic to try.

use burstlab_capacity::{Goal, GoalKind, Target, Unknown, check_growth};
use leptos::prelude::*;

use crate::page::app::state::App;
use crate::page::widgets::field::Field;
use crate::page::widgets::quantity::{Quantity, optional};
use crate::page::widgets::select::{Select, titled};

const GOALS: [GoalKind; 3] = [GoalKind::Percentile, GoalKind::MeanWait, GoalKind::Loss];

const UNKNOWNS: [Unknown; 4] = [
    Unknown::Service,
    Unknown::Buffer,
    Unknown::Servers,
    Unknown::Sources,
];

fn goal_title(kind: GoalKind) -> &'static str {
    match kind {
        GoalKind::Percentile => "A percentile of the wait",
        GoalKind::MeanWait => "The mean wait",
        GoalKind::Loss => "The loss",
    }
}

fn unknown_title(unknown: Unknown) -> &'static str {
    match unknown {
        Unknown::Service => "The service rate",
        Unknown::Buffer => "The buffer",
        Unknown::Servers => "The number of servers",
        Unknown::Sources => "How many such sources fit",
    }
}

/// What the limit of such a goal measures, and an example for the empty field.
fn limit_form(kind: GoalKind) -> (Quantity, &'static str) {
    match kind {
        GoalKind::Percentile | GoalKind::MeanWait => (Quantity::Time, "such as 100 ms"),
        GoalKind::Loss => (Quantity::Number, "such as 0.1%"),
    }
}

/// The target's controls. The study has a target only while a limit is typed in.
#[component]
pub fn Sizing() -> impl IntoView {
    let app = App::get();
    let active = app.setting(|study| study.target);
    let growth = app.setting(|study| study.growth);
    // What the menus say while the study has no target.
    let draft = RwSignal::new(Target {
        goal: GoalKind::Percentile.default_goal(),
        find: Unknown::Service,
    });
    let target = Memo::new(move |_| active.get().unwrap_or_else(|| draft.get()));
    let kind = move || target.get().goal.kind();
    let is_active = move || active.read().is_some();
    let change = move |target: Target, is_active: bool| {
        draft.set(target);
        app.edit(|study| study.target = is_active.then_some(target));
    };
    let set_goal = move |goal: Goal, is_active: bool| {
        goal.check().map_err(|error| error.to_string())?;
        change(
            Target {
                goal,
                ..target.get()
            },
            is_active,
        );
        Ok(())
    };
    let choose_goal = move |new: GoalKind| {
        let Target {
            goal: old,
            mut find,
        } = target.get();
        // A limit on the wait means nothing as a loss, nor the reverse.
        let keeps_limit = limit_form(new).0 == limit_form(old.kind()).0;
        let goal = match keeps_limit {
            true => new.default_goal().with_limit(old.limit()),
            false => new.default_goal(),
        };
        // An unlimited queue loses nothing, so the useful question is what buffer it needs.
        if new == GoalKind::Loss && !app.wanted.read().study.queue.is_limited() {
            find = Unknown::Buffer;
        }
        change(Target { goal, find }, keeps_limit && is_active());
    };
    let choose_find = move |find| {
        change(
            Target {
                find,
                ..target.get()
            },
            is_active(),
        )
    };
    let percent = move || match target.get().goal {
        Goal::Percentile { percent, .. } => Some(percent),
        _ => None,
    };
    let type_percent = move |text: &str| {
        let percent = Quantity::Number.parse(text.trim().trim_end_matches('%'))?;
        let wait = target.get().goal.limit();
        set_goal(Goal::Percentile { percent, wait }, is_active())
    };
    let type_limit = move |text: &str| {
        let limit = optional(text, |text| limit_form(kind()).0.parse(text))?;
        let old = target.get().goal;
        set_goal(
            limit.map_or(old, |limit| old.with_limit(limit)),
            limit.is_some(),
        )
    };
    let type_growth = move |text: &str| {
        let growth = optional(text, |text| Quantity::Number.parse(text))?;
        (growth.map_or(Ok(()), check_growth)).map_err(|error| error.to_string())?;
        app.edit(|study| study.growth = growth);
        Ok(())
    };
    view! {
        <div class="card fields sizing">
            <Select label="Keep" options=|| titled(GOALS, goal_title) value=kind choose=choose_goal class:double=true />
            <Show when=move || percent().is_some()>
                <Field label="Percentile" text=move || percent().unwrap_or_default().to_string() apply=type_percent />
            </Show>
            <Field
                label="Within"
                placeholder=Signal::derive(move || limit_form(kind()).1.to_owned())
                text=move || active.get().map(|it| limit_form(kind()).0.text(it.goal.limit())).unwrap_or_default()
                apply=type_limit
            />
            <Select
                label="Find"
                options=|| titled(UNKNOWNS, unknown_title)
                value=move || target.get().find
                choose=choose_find
                class:double=true
            />
            <Field
                label="What if traffic ×"
                placeholder="such as 2"
                text=move || growth.get().map(|it| Quantity::Number.text(it)).unwrap_or_default()
                apply=type_growth
            />
        </div>
    }
}
