//! The fields of a goal, for the plan's target and for sizing by models.

use burstlab_capacity::{Goal, GoalKind};
use leptos::prelude::*;

use crate::page::widgets::field::Field;
use crate::page::widgets::quantity::{Quantity, optional};
use crate::page::widgets::select::{Select, titled};

const KINDS: [GoalKind; 6] = [
    GoalKind::Percentile,
    GoalKind::MeanWait,
    GoalKind::ResponsePercentile,
    GoalKind::MeanResponse,
    GoalKind::Loss,
    GoalKind::Abandoned,
];

fn title_of(kind: GoalKind) -> &'static str {
    match kind {
        GoalKind::Percentile => "A percentile of the wait",
        GoalKind::MeanWait => "The mean wait",
        GoalKind::ResponsePercentile => "A percentile of the response time",
        GoalKind::MeanResponse => "The mean response time",
        GoalKind::Loss => "The loss",
        GoalKind::Abandoned => "The share that gives up",
    }
}

/// A menu of what to limit, a percentile where that has one, and the limit.
#[component]
pub fn GoalFields(
    /// The goal that the fields show.
    goal: Memo<Goal>,
    /// False while the limit is to be shown empty.
    #[prop(into)]
    has_limit: Signal<bool>,
    /// Called with each valid goal, and whether its limit is one that the user has given.
    #[prop(into)]
    set: Callback<(Goal, bool)>,
) -> impl IntoView {
    let quantity = move || {
        if goal.get().is_share() {
            Quantity::Share
        } else {
            Quantity::Time
        }
    };
    let checked = move |goal: Goal, has_limit: bool| {
        goal.check().map_err(|error| error.to_string())?;
        set.run((goal, has_limit));
        Ok(())
    };
    let choose = move |kind: GoalKind| {
        // A limit on a time means nothing as a share, nor the reverse.
        let (old, new) = (goal.get(), kind.default_goal());
        let keeps_limit = old.is_share() == new.is_share();
        let new = if keeps_limit {
            new.with_limit(old.limit())
        } else {
            new
        };
        set.run((new, keeps_limit && has_limit.get()));
    };
    let type_percent = move |text: &str| {
        let (typed, mut goal) = (
            Quantity::Number.parse(text.trim().trim_end_matches('%'))?,
            goal.get(),
        );
        if let Goal::Percentile { percent, .. } | Goal::ResponsePercentile { percent, .. } =
            &mut goal
        {
            *percent = typed;
        }
        checked(goal, has_limit.get())
    };
    let type_limit = move |text: &str| {
        let limit = optional(text, |text| quantity().parse(text))?;
        checked(
            limit.map_or(goal.get(), |limit| goal.get().with_limit(limit)),
            limit.is_some(),
        )
    };
    let example = move || {
        if goal.get().is_share() {
            "such as 0.1%"
        } else {
            "such as 100 ms"
        }
        .to_owned()
    };
    view! {
        <Select label="Keep" options=|| titled(KINDS, title_of) value=move || goal.get().kind() choose class:double=true />
        <Show when=move || goal.get().percent().is_some()>
            <Field label="Percentile" text=move || goal.get().percent().unwrap_or_default().to_string() apply=type_percent />
        </Show>
        <Field
            label="Within"
            placeholder=Signal::derive(example)
            text=move || if has_limit.get() { quantity().text(goal.get().limit()) } else { String::new() }
            apply=type_limit
        />
    }
    .into_any()
}
