//! A list of paragraphs, tables and charts.

use burstlab_export::chart::Palette;
use burstlab_report::view::Block;
use leptos::prelude::*;

use super::app::displayed::{Stale, id_of};
use super::chart::figure::ChartFigure;
use super::table::table;
use super::tasks::deferred_view;

/// Shows blocks in order. A table or chart keeps its place, focus and state while its contents change.
#[component]
pub fn Blocks(
    /// What to show.
    blocks: Signal<Vec<Block>>,
    /// The colours and markers of rows and series.
    palette: Memo<Palette>,
    /// The parts to draw faintly, as they belong to earlier settings.
    #[prop(into)]
    stale: Signal<Stale>,
) -> impl IntoView {
    let blocks = Memo::new(move |_| {
        let mut named: Vec<(String, Block)> = Vec::new();
        for block in blocks.get() {
            let mut name = match &block {
                Block::Text(text) => format!("text {text}"),
                Block::Warning(text) => format!("warning {text}"),
                Block::Table(table) => format!("table {}", table.id),
                Block::Chart(chart) => format!("chart {}", chart.id),
            };
            while named.iter().any(|(taken, _)| *taken == name) {
                name.push('+');
            }
            named.push((name, block));
        }
        named
    });
    let names = move || {
        blocks
            .read()
            .iter()
            .map(|it| it.0.clone())
            .collect::<Vec<_>>()
    };
    let show = move |name: String| {
        let current = move || Some(blocks.read().iter().find(|it| it.0 == name)?.1.clone());
        let first = untrack(&current)?;
        let id = id_of(&first).unwrap_or_default().to_owned();
        let staleness = Memo::new(move |_| {
            let stale = stale.read();
            let keys = stale.keys.get(&id).cloned().unwrap_or_default();
            (stale.blocks.contains(&id), keys)
        });
        let is_stale = move || staleness.read().0;
        let stale = Signal::derive(move || staleness.read().1.clone());
        Some(match first {
            Block::Text(text) => view! { <p>{text}</p> }.into_any(),
            Block::Warning(text) => view! { <p class="warning">{text}</p> }.into_any(),
            Block::Table(first) => {
                let latest = Memo::new(move |_| match current() {
                    Some(Block::Table(table)) => table,
                    _ => first.clone(),
                });
                let content = move || table(&latest.read(), &palette.read(), &stale.read());
                deferred_view(move || {
                    view! { <div class="card" class:stale=is_stale>{content}</div> }.into_any()
                })
            }
            Block::Chart(first) => {
                let chart = Memo::new(move |_| match current() {
                    Some(Block::Chart(chart)) => chart,
                    _ => first.clone(),
                });
                deferred_view(move || {
                    view! { <ChartFigure chart palette stale class:stale=is_stale /> }.into_any()
                })
            }
        })
    };
    view! {
        <div class="blocks">
            <For each=names key=Clone::clone children=show />
        </div>
    }
}
