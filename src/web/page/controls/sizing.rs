//! The target to size the queue for, and the growth of traffic to try.

use burstlab_capacity::{Goal, Target, Unknown};
use burstlab_study::Study;
use leptos::prelude::*;

use super::quantity::optional;
use super::{Field, Quantity, Select};
use crate::page::app::App;

/// Each with the limit that it starts from.
const GOALS: [(Goal, &str); 3] = [
    (
        Goal::Percentile {
            percent: 99.0,
            wait: 0.1,
        },
        "A percentile of the wait",
    ),
    (Goal::MeanWait(0.1), "The mean wait"),
    (Goal::Loss(0.001), "The loss"),
];

const UNKNOWNS: [(Unknown, &str); 4] = [
    (Unknown::Service, "The service rate"),
    (Unknown::Buffer, "The buffer"),
    (Unknown::Servers, "The number of servers"),
    (Unknown::Sources, "How many such sources fit"),
];

fn is_loss(goal: Goal) -> bool {
    matches!(goal, Goal::Loss(_))
}

fn with_limit(goal: Goal, limit: f64) -> Goal {
    match goal {
        Goal::Percentile { percent, .. } => Goal::Percentile {
            percent,
            wait: limit,
        },
        Goal::MeanWait(_) => Goal::MeanWait(limit),
        Goal::Loss(_) => Goal::Loss(limit),
    }
}

fn options<T>(entries: &[(T, &str)]) -> Vec<(String, String)> {
    entries
        .iter()
        .map(|it| (it.1.to_owned(), it.1.to_owned()))
        .collect()
}

#[component]
pub fn Sizing() -> impl IntoView {
    let app = App::get();
    let (set, growth) = (
        app.setting(|study| study.target),
        app.setting(|study| study.growth),
    );
    // What the menus say while there is no limit, and so no target.
    let draft = RwSignal::new(Target {
        goal: GOALS[0].0,
        find: Unknown::Service,
    });
    let target = Memo::new(move |_| set.get().unwrap_or_else(|| draft.get()));
    let change = move |target: Target, is_set: bool| {
        draft.set(target);
        app.edit(|study| study.target = is_set.then_some(target));
    };
    let goal_title = move || {
        let kind = std::mem::discriminant::<Goal>;
        let entry = GOALS
            .iter()
            .find(|it| kind(&it.0) == kind(&target.get().goal));
        entry.map_or("", |it| it.1).to_owned()
    };
    let choose_goal = move |title: String| {
        let Some(&(goal, _)) = GOALS.iter().find(|it| it.1 == title) else {
            return;
        };
        let old = target.get();
        // A wait's limit means nothing as a loss, and without a limit to the room nothing is lost.
        let keeps_limit = is_loss(goal) == is_loss(old.goal);
        let needs_room = is_loss(goal) && !app.job.read().study.queue.is_limited();
        let goal = if keeps_limit {
            with_limit(goal, old.goal.limit())
        } else {
            goal
        };
        let find = if needs_room {
            Unknown::Buffer
        } else {
            old.find
        };
        change(Target { goal, find }, keeps_limit && set.read().is_some());
    };
    let find_title = move || {
        let entry = UNKNOWNS.iter().find(|it| it.0 == target.get().find);
        entry.map_or("", |it| it.1).to_owned()
    };
    let choose_find = move |title: String| {
        if let Some(&(find, _)) = UNKNOWNS.iter().find(|it| it.1 == title) {
            change(
                Target {
                    find,
                    ..target.get()
                },
                set.read().is_some(),
            );
        }
    };
    let percent = move || match target.get().goal {
        Goal::Percentile { percent, .. } => Some(percent),
        _ => None,
    };
    let type_percent = move |text: &str| {
        let percent = Quantity::Number.parse(text.trim().trim_end_matches('%'))?;
        let goal = Goal::Percentile {
            percent,
            wait: target.get().goal.limit(),
        };
        goal.check().map_err(|error| error.to_string())?;
        change(
            Target {
                goal,
                ..target.get()
            },
            set.read().is_some(),
        );
        Ok(())
    };
    let limit_form = move || match is_loss(target.get().goal) {
        true => (Quantity::Number, "such as 0.1%"),
        false => (Quantity::Time, "such as 100 ms"),
    };
    let type_limit = move |text: &str| {
        let limit = optional(text, |text| limit_form().0.parse(text))?;
        let old = target.get();
        let goal = limit.map_or(old.goal, |limit| with_limit(old.goal, limit));
        goal.check().map_err(|error| error.to_string())?;
        change(Target { goal, ..old }, limit.is_some());
        Ok(())
    };
    let type_growth = move |text: &str| {
        let growth = optional(text, |text| Quantity::Number.parse(text))?;
        (growth.map_or(Ok(()), burstlab_capacity::check_growth)).map_err(|error| error.to_string())?;
        app.edit(|study| study.growth = growth);
        Ok(())
    };
    view! {
        <div class="card fields sizing">
            <Select label="Keep" options=options(&GOALS) value=Signal::derive(goal_title) choose=choose_goal class:roomy=true />
            <Show when=move || percent().is_some()>
                <Field label="Percentile" text=move || percent().unwrap_or_default().to_string() apply=type_percent />
            </Show>
            <Field
                label="Within"
                placeholder=Signal::derive(move || limit_form().1.to_owned())
                text=move || set.get().map(|it| limit_form().0.text(it.goal.limit())).unwrap_or_default()
                apply=type_limit
            />
            <Select label="Find" options=options(&UNKNOWNS) value=Signal::derive(find_title) choose=choose_find class:roomy=true />
            <Field
                label="What if traffic ×"
                placeholder="such as 2"
                text=move || growth.get().map(|it| Quantity::Number.text(it)).unwrap_or_default()
                apply=type_growth
            />
        </div>
    }
}
