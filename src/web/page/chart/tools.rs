//! The buttons under a plot: scales, zoom, data and files.

use burstlab_export::chart::Plot;
use burstlab_export::chart_csv;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::canvas;
use super::state::ChartState;
use crate::page::browser::download_text;

type Saver = fn(&Plot, String) -> Result<(), JsValue>;

/// Each format, with the function that saves a plot in it under a file name.
const FILES: [(&str, Saver); 3] = [
    ("PNG", canvas::save_png),
    ("SVG", |plot, name| {
        download_text(&name, "image/svg+xml", &plot.svg())
    }),
    ("CSV", |plot, name| {
        download_text(&name, "text/csv", &chart_csv::write(plot.chart))
    }),
];

/// `shows_data` is whether the table of the chart's points is open.
pub fn tools(state: ChartState, shows_data: RwSignal<bool>) -> impl IntoView {
    let scale = move |(axis, name): (usize, &'static str)| {
        let is_log = move || state.settings.read().is_log(&state.chart.read(), axis);
        let switch = move |_| {
            let is_log = is_log();
            state.adjust(|settings| {
                (settings.log[axis], settings.zoom[axis]) = (Some(!is_log), None)
            });
        };
        view! { <button aria-pressed=move || is_log().to_string() on:click=switch>{name}</button> }
    };
    let is_unfinished = move || !state.app.is_complete.get();
    let file = move |(kind, save): (&'static str, Saver)| {
        let save = move |_| {
            let saved = state.with_plot(|plot| {
                let name = format!("burstlab-{}.{}", plot.chart.id, kind.to_lowercase());
                save(
                    &Plot::standalone(plot.chart, plot.settings, plot.palette),
                    name,
                )
            });
            state.app.check_saved(saved);
        };
        view! {
            <button aria-label=format!("Save as {kind}") disabled=is_unfinished on:click=save>{kind}</button>
        }
    };
    let is_whole = move || state.settings.read().zoom == [None; 2];
    view! {
        <div class="tools">
            {[(0, "Log x"), (1, "Log y")].map(scale)}
            <button aria-label="Zoom in" title="Zoom in; or drag a box" on:click=move |_| state.zoom(0.5, 0.5)>
                "Zoom"
            </button>
            <button aria-label="Reset zoom" disabled=is_whole on:click=move |_| state.reset_zoom()>"Reset"</button>
            <span class="gap"></span>
            <button
                aria-pressed=move || shows_data.get().to_string()
                on:click=move |_| shows_data.set(!shows_data.get())
            >
                "Data"
            </button>
            {FILES.map(file)}
        </div>
    }
}
