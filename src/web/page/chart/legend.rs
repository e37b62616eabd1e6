//! The legend, whose entries switch series on and off.

use burstlab_export::chart::legend;
use burstlab_report::view::Series;
use leptos::prelude::*;

use super::state::ChartState;
use crate::page::table::mark;

/// The timeline has no legend while it has only one series.
pub fn legend_of(state: ChartState, is_timeline: bool) -> impl IntoView {
    let entries = Memo::new(move |_| {
        let without_points = |series: &Series| Series {
            points: Vec::new(),
            band: Vec::new(),
            ..series.clone()
        };
        let chart = state.chart.read();
        legend(&chart)
            .into_iter()
            .map(without_points)
            .collect::<Vec<_>>()
    });
    let entry = move |series: Series| {
        let (label, key, style) = (series.label.clone(), series.key.clone(), series.style);
        let series = StoredValue::new(series);
        let is_visible = move || state.settings.read().is_visible(&series.read_value());
        let toggle = move |_| {
            let (label, is_visible) = (series.read_value().label.clone(), is_visible());
            state.adjust(|settings| _ = settings.visible.insert(label, !is_visible));
        };
        view! {
            <button aria-pressed=move || is_visible().to_string() on:click=toggle>
                {move || mark(&state.palette.read(), &key, style)}
                {label}
            </button>
        }
    };
    view! {
        <div class="legend" role="group" aria-label="Series" hidden=move || entries.read().len() < 2 && is_timeline>
            <For
                each=move || entries.get()
                key=|series| (series.key.clone(), series.label.clone(), series.hidden)
                children=entry
            />
        </div>
    }
}
