//! The short views of a trace.

use burstlab_report::view::{Block, ids};
use leptos::prelude::*;

use super::opening::finding;
use super::section::{Look, blocks_of, sections};
use crate::page::app::state::App;
use crate::page::blocks::Blocks;
use crate::page::controls::check::CheckControls;
use crate::page::controls::limit::LimitControls;
use crate::page::controls::target::Target;

/// The advice, and the controls that it follows.
pub fn target() -> AnyView {
    let app = App::get();
    let is_tried = app.setting(|study| study.plan.tried.is_some());
    let warnings = app.report_part(|report| Some(report.findings.warnings.len()));
    let show_warnings = |_| {
        _ = document()
            .get_element_by_id("warnings")
            .inspect(|it| it.scroll_into_view())
    };
    view! {
        <div class="row advised">
            {finding("advice", "advice", false)}
            <button hidden=move || warnings.get().unwrap_or(0) == 0 on:click=show_warnings>
                {move || warnings.get().map(|count| format!("{count} warning{}", if count == 1 { "" } else { "s" }))}
            </button>
        </div>
        <Target />
        {move || is_tried.get().then(|| finding("trial", "advice", true))}
    }
    .into_any()
}

/// The curve of wait against capacity, the timeline, and the warnings.
pub fn answer(Look { palette, stale }: Look) -> AnyView {
    let (curve, traffic) = (
        blocks_of(ids::CAPACITY.to_owned()),
        blocks_of(ids::TRAFFIC.to_owned()),
    );
    let blocks = Signal::derive(move || {
        let mut blocks = curve.get();
        blocks.extend(
            traffic
                .read()
                .iter()
                .filter(|block| matches!(block, Block::Chart(_)))
                .cloned(),
        );
        blocks
    });
    view! { <div class="overview"><Blocks blocks palette stale /></div> {warnings()} }.into_any()
}

pub fn plan(look: Look) -> AnyView {
    view! { {sections(|it, _| [ids::HEADROOM, ids::SCHEDULE, ids::BACKTEST].contains(&&*it.id), look)} {warnings()} }.into_any()
}

pub fn limits(look: Look) -> AnyView {
    view! {
        {finding("limit-answer", "headline", true)}
        <LimitControls />
        {sections(|it, _| it.id == ids::LIMIT, look)}
    }
    .into_any()
}

pub fn check(look: Look) -> AnyView {
    view! {
        {finding("check-answer", "headline", true)}
        <CheckControls />
        {sections(|it, _| it.id == ids::CHECK, look)}
    }
    .into_any()
}

pub fn traffic(look: Look) -> AnyView {
    sections(|it, _| it.id == ids::TRAFFIC, look)
}

fn warnings() -> AnyView {
    let warnings = App::get().report_part(|report| Some(report.findings.warnings.clone()));
    let list = move || {
        warnings
            .get()
            .into_iter()
            .flatten()
            .map(|it| view! { <p class="warning">{it}</p> })
            .collect_view()
    };
    view! { <div id="warnings" class="blocks">{list}</div> }.into_any()
}
