//! A chart on the page: its picture, tools, legend and data.

pub mod canvas;
mod gestures;
mod overlay;
mod tools;

use burstlab_export::chart::{Frame, Palette, Plot, View, format_value, legend};
use burstlab_report::view::{Chart, Series};
use leptos::html::Canvas;
use leptos::prelude::*;

use super::app::App;
use super::table::{grid, mark};
use gestures::Gestures;

/// Dragging on the chart with this id chooses the part of the trace to study.
const TIMELINE: &str = "rate";

/// What the parts of one chart share.
#[derive(Clone, Copy)]
struct Estimate {
    app: App,
    chart: Memo<Chart>,
    view: Memo<View>,
    palette: Memo<Palette>,
    stale: Signal<Vec<String>>,
    size: RwSignal<[f64; 2]>,
    /// Whether a drag selects a range of time, rather than zooming.
    selects_range: Memo<bool>,
}

impl Estimate {
    fn with_plot<T>(self, read: impl FnOnce(Plot) -> T) -> T {
        read(Plot {
            chart: &self.chart.read(),
            view: &self.view.read(),
            palette: &self.palette.read(),
            size: self.size.get(),
            stands_alone: false,
            stale: &self.stale.read(),
        })
    }

    fn adjust(self, change: impl FnOnce(&mut View)) {
        let id = self.chart.read_untracked().id.clone();
        (self.app.views).update(|views| change(views.entry(id).or_default()));
    }

    /// Narrows x to this share of its span, about a point given as a share of the span.
    fn zoom(self, factor: f64, about: f64) {
        let scale = self.with_plot(|plot| plot.frame().scales[0]);
        let ends = [0.0, 1.0].map(|end| scale.value_at(about + (end - about) * factor));
        let whole = self.with_plot(|plot| {
            let view = &View {
                zoom: [None; 2],
                ..plot.view.clone()
            };
            Plot { view, ..plot }.frame().scales[0]
        });
        let ends = [ends[0].max(whole.low), ends[1].min(whole.high)];
        self.adjust(|view| view.zoom = [(ends != [whole.low, whole.high]).then_some(ends), None]);
    }

    fn reset_zoom(self) {
        self.adjust(|view| view.zoom = [None; 2]);
    }
}

#[component]
pub fn ChartView(
    chart: Memo<Chart>,
    palette: Memo<Palette>,
    /// The keys of series that belong to earlier settings.
    stale: Signal<Vec<String>>,
) -> impl IntoView {
    let app = App::get();
    let id = chart.read_untracked().id.clone();
    let is_timeline = id == TIMELINE;
    let figure = Estimate {
        app,
        chart,
        view: Memo::new(move |_| {
            let views = app.views.read();
            views.get(&chart.read().id).cloned().unwrap_or_default()
        }),
        palette,
        stale,
        size: RwSignal::new([0.0; 2]),
        selects_range: app.setting(move |study| is_timeline && super::controls::has_trace(study)),
    };
    let frame: Memo<Frame> = Memo::new(move |_| figure.with_plot(|plot| plot.frame()));
    let surface = NodeRef::<Canvas>::new();
    canvas::keep_drawn(surface, figure);
    let gestures = Gestures::new(figure, frame, surface);
    let shows_data = RwSignal::new(false);
    let title = move || chart.read().title.clone();
    let instructions = move || {
        let keys = "Arrow keys read values, plus and minus zoom, and 0 resets.";
        format!("{}. {keys}", title())
    };
    view! {
        <figure class="card" data-chart=id>
            <figcaption>
                <h3>{title}</h3>
                <p class="hint">
                    {move || chart.read().caption.clone()}
                    {move || figure.selects_range.get().then_some(" Drag across it to study only that part.")}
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
                on:pointercancel=move |_| gestures.forget()
                on:pointerleave=move |event| gestures.leave(&event)
                on:blur=move |_| gestures.forget()
                on:dblclick=move |_| figure.reset_zoom()
                on:wheel=move |event| gestures.wheel(&event)
                on:keydown=move |event| gestures.key(&event)
            >
                <canvas node_ref=surface aria-hidden="true"></canvas>
                {overlay::overlay(figure, frame, gestures)}
            </div>
            {legend_of(figure, is_timeline)}
            {is_timeline.then(super::controls::Range)}
            {tools::tools(figure, shows_data)}
            {move || shows_data.get().then(|| data_table(&chart.read(), &figure.view.read()))}
        </figure>
    }
}

fn legend_of(figure: Estimate, is_timeline: bool) -> impl IntoView {
    let entries = Memo::new(move |_| {
        let bare = |series: &Series| Series {
            points: Vec::new(),
            band: Vec::new(),
            ..series.clone()
        };
        let chart = figure.chart.read();
        legend(&chart).into_iter().map(bare).collect::<Vec<_>>()
    });
    let entry = move |series: Series| {
        let (label, key, style) = (series.label.clone(), series.key.clone(), series.style);
        let series = StoredValue::new(series);
        let is_shown = move || figure.view.read().shows(&series.read_value());
        let toggle = move |_| {
            let (label, is_shown) = (series.read_value().label.clone(), is_shown());
            figure.adjust(|view| _ = view.shown.insert(label, !is_shown));
        };
        view! {
            <button aria-pressed=move || is_shown().to_string() on:click=toggle>
                {move || mark(&figure.palette.read(), &key, style)}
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

fn data_table(chart: &Chart, view: &View) -> AnyView {
    let shown = chart.series.iter().filter(|series| view.shows(series));
    let rows = shown.flat_map(|series| {
        let y_text = |y: f64| format_value(&chart.y, y);
        series
            .points
            .iter()
            .enumerate()
            .map(move |(index, &[x, y])| {
                let range = series
                    .band
                    .get(index)
                    .map(|band| band.map(y_text).join(" to "));
                let x = format_value(&chart.x, x);
                vec![
                    series.label.clone(),
                    x,
                    y_text(y),
                    range.unwrap_or_default(),
                ]
            })
    });
    let columns = ["Series", &chart.x.label, &chart.y.label, "Error band"].map(str::to_owned);
    let caption = format!("Data of “{}”", chart.title);
    grid(&caption, columns.into(), rows.collect())
}
