//! The signals of one chart.

use burstlab_export::chart::{ChartSettings, Palette, Plot};
use burstlab_report::view::Chart;
use leptos::prelude::*;

use crate::page::app::state::App;

/// What the parts of one chart share.
#[derive(Clone, Copy)]
pub struct ChartState {
    pub app: App,
    pub chart: Memo<Chart>,
    pub settings: Memo<ChartSettings>,
    pub palette: Memo<Palette>,
    /// The keys of series that belong to earlier settings.
    pub stale: Signal<Vec<String>>,
    /// The canvas's width and height in CSS pixels.
    pub size: RwSignal<[f64; 2]>,
    /// Whether a drag selects a range of time, rather than zooming.
    pub selects_range: Memo<bool>,
    /// Whether a drag tries a capacity, rather than zooming.
    pub tries_capacity: Memo<bool>,
}

impl ChartState {
    pub fn with_plot<T>(self, read: impl FnOnce(Plot) -> T) -> T {
        read(Plot {
            chart: &self.chart.read(),
            settings: &self.settings.read(),
            palette: &self.palette.read(),
            size: self.size.get(),
            is_standalone: false,
            stale: &self.stale.read(),
        })
    }

    /// Changes the chart's settings, which the link keeps.
    pub fn adjust(self, change: impl FnOnce(&mut ChartSettings)) {
        let id = self.chart.read_untracked().id.clone();
        (self.app.charts).update(|charts| change(charts.entry(id).or_default()));
    }

    /// Multiplies the span of x by `factor`, about a point from 0 (the left edge) to 1 (the right).
    pub fn zoom(self, factor: f64, about: f64) {
        let scale = self.with_plot(|plot| plot.layout().scales[0]);
        let ends = [0.0, 1.0].map(|end| scale.value_at(about + (end - about) * factor));
        let whole = self.with_plot(|plot| {
            let settings = &ChartSettings {
                zoom: [None; 2],
                ..plot.settings.clone()
            };
            Plot { settings, ..plot }.layout().scales[0]
        });
        let ends = [ends[0].max(whole.low), ends[1].min(whole.high)];
        self.adjust(|settings| {
            settings.zoom = [(ends != [whole.low, whole.high]).then_some(ends), None]
        });
    }

    pub fn reset_zoom(self) {
        self.adjust(|settings| settings.zoom = [None; 2]);
    }
}
