//! The target to size the queue for, and the growth of traffic to try.

use burstlab_capacity::{Goal, GoalKind, Target, Unknown};
use leptos::prelude::*;

use super::goal::GoalFields;
use super::target::growth_field;
use crate::page::app::state::App;
use crate::page::widgets::select::{Select, titled};

const UNKNOWNS: [Unknown; 4] = [
    Unknown::Service,
    Unknown::Buffer,
    Unknown::Servers,
    Unknown::Sources,
];

fn unknown_title(unknown: Unknown) -> &'static str {
    match unknown {
        Unknown::Service => "The service rate",
        Unknown::Buffer => "The buffer",
        Unknown::Servers => "The number of servers",
        Unknown::Sources => "How many such sources fit",
    }
}

/// The target's controls. The study has a target only while a limit is typed in.
#[component]
pub fn Sizing() -> impl IntoView {
    let app = App::get();
    let active = app.setting(|study| study.target);
    let is_pool = app.wanted.read_untracked().study.queue.servers > 1;
    // What the menus say while the study has no target.
    let draft = RwSignal::new(Target {
        goal: GoalKind::Percentile.default_goal(),
        find: if is_pool {
            Unknown::Servers
        } else {
            Unknown::Service
        },
    });
    let target = Memo::new(move |_| active.get().unwrap_or_else(|| draft.get()));
    let has_limit = Signal::derive(move || active.read().is_some());
    let change = move |target: Target, is_active: bool| {
        draft.set(target);
        app.edit(|study| study.target = is_active.then_some(target));
    };
    let set = move |(goal, is_active): (Goal, bool)| {
        let Target {
            goal: old,
            mut find,
        } = target.get();
        // An unlimited queue loses nothing, so the useful question is what buffer it needs.
        let is_new_loss = goal.kind() == GoalKind::Loss && old.kind() != GoalKind::Loss;
        if is_new_loss && !app.wanted.read().study.queue.is_limited() {
            find = Unknown::Buffer;
        }
        change(Target { goal, find }, is_active);
    };
    view! {
        <div class="card fields sizing">
            <GoalFields goal=Memo::new(move |_| target.get().goal) has_limit set=Callback::new(set) />
            <Select
                label="Find"
                options=|| titled(UNKNOWNS, unknown_title)
                value=move || target.get().find
                choose=move |find| change(Target { find, ..target.get() }, has_limit.get())
                class:double=true
            />
            {growth_field(|study| &mut study.growth, |study| study.growth)}
        </div>
    }
}
