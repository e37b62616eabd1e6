//! The component that puts a chart's parts together.

use burstlab_export::chart::{Layout, Palette};
use burstlab_report::view::{Chart, ids};
use leptos::html::Canvas;
use leptos::prelude::*;

use super::canvas::keep_drawn;
use super::data::data_table;
use super::gestures::Gestures;
use super::legend::legend_of;
use super::overlay::overlay;
use super::state::ChartState;
use super::tools::tools;
use crate::page::app::scenario::has_trace;
use crate::page::app::state::App;
use crate::page::controls::range::Range;

/// An interactive chart. Dragging on the timeline chooses the part of the trace to study, and
/// on the curve of wait against capacity it tries a capacity.
#[component]
pub fn ChartFigure(
    /// The data. Its id must not change.
    chart: Memo<Chart>,
    /// The colours and markers of its series.
    palette: Memo<Palette>,
    /// The keys of series that belong to earlier settings.
    stale: Signal<Vec<String>>,
) -> impl IntoView {
    let app = App::get();
    let id = chart.read_untracked().id.clone();
    let is_timeline = id == ids::TIMELINE;
    let is_capacity = id == ids::CAPACITY;
    let state = ChartState {
        app,
        chart,
        settings: Memo::new(move |_| {
            let charts = app.charts.read();
            charts.get(&chart.read().id).cloned().unwrap_or_default()
        }),
        palette,
        stale,
        size: RwSignal::new([0.0; 2]),
        selects_range: app
            .setting(move |study| is_timeline && has_trace(study) && !app.is_stored()),
        tries_capacity: Memo::new(move |_| is_capacity && !app.is_stored()),
    };
    let layout: Memo<Layout> = Memo::new(move |_| state.with_plot(|plot| plot.layout()));
    let surface = NodeRef::<Canvas>::new();
    keep_drawn(surface, state);
    let gestures = Gestures::new(state, layout, surface);
    let shows_data = RwSignal::new(false);
    let title = move || chart.read().title.clone();
    let instructions = move || {
        let keys = "Arrow keys read values, plus and minus zoom, and 0 resets.";
        let tries = if state.tries_capacity.get() {
            " Enter tries that capacity."
        } else {
            ""
        };
        format!("{}. {keys}{tries}", title())
    };
    view! {
        <figure class="card" data-chart=id>
            <figcaption>
                <h3>{title}</h3>
                <p class="hint">
                    {move || chart.read().caption.clone()}
                    {move || state.selects_range.get().then_some(" Drag across it to study only that part.")}
                    {move || state.tries_capacity.get().then_some(" Drag along it to try another capacity.")}
                </p>
            </figcaption>
            <div
                class="plot"
                tabindex="0"
                role="application"
                aria-label=instructions
                on:pointerdown=move |event| gestures.press(&event)
                on:pointermove=move |event| gestures.follow(&event)
                on:pointerup=move |event| gestures.release(&event)
                on:pointercancel=move |_| gestures.clear()
                on:pointerleave=move |event| gestures.leave(&event)
                on:blur=move |_| gestures.clear()
                on:dblclick=move |_| state.reset_zoom()
                on:wheel=move |event| gestures.wheel(&event)
                on:keydown=move |event| gestures.key(&event)
            >
                <canvas id=is_capacity.then_some(ids::CAPACITY) node_ref=surface aria-hidden="true"></canvas>
                {overlay(state, layout, gestures)}
            </div>
            {legend_of(state, is_timeline)}
            {move || state.selects_range.get().then(Range)}
            {tools(state, shows_data)}
            {move || shows_data.get().then(|| data_table(&chart.read(), &state.settings.read()))}
        </figure>
    }
}
