//! A [`Chart`] as a picture. One routine draws the page's canvas, SVG files and the HTML report.

mod draw;
mod frame;
mod geometry;
mod palette;
mod pen;
mod scale;

use std::collections::BTreeMap;

use plotters::prelude::SVGBackend;
use serde::{Deserialize, Serialize};

pub use draw::Plot;
pub use frame::Frame;
pub use palette::{Look, Palette, Theme};
pub use pen::{Pen, SUBPIXELS};
pub use scale::{Scale, format_value};

use burstlab_report::view::{Chart, Series, Style};

/// How a reader has adjusted a chart. Links store this.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct View {
    /// For x and y; None leaves the chart's own scale.
    pub log: [Option<bool>; 2],
    /// For x and y; None fits the data.
    pub zoom: [Option<[f64; 2]>; 2],
    /// Series switched on or off, by label.
    pub shown: BTreeMap<String, bool>,
}

impl View {
    pub fn is_log(&self, chart: &Chart, axis: usize) -> bool {
        self.log[axis].unwrap_or([&chart.x, &chart.y][axis].log)
    }

    pub fn shows(&self, series: &Series) -> bool {
        *self.shown.get(&series.label).unwrap_or(&!series.hidden)
    }
}

/// The first series of each label. Those that share a label are one entry of a legend.
pub fn legend(chart: &Chart) -> Vec<&Series> {
    let mut entries: Vec<&Series> = Vec::new();
    for series in chart.series.iter().filter(|it| !it.points.is_empty()) {
        if entries.iter().all(|entry| entry.label != series.label) {
            entries.push(series);
        }
    }
    entries
}

impl Plot<'_> {
    pub fn svg(&self) -> String {
        svg_of(self.size, |pen| self.draw(pen))
    }
}

/// The sample of a series that stands beside its name, as SVG.
pub fn swatch(look: Look, style: Style) -> String {
    let [width, height] = [draw::SWATCH_WIDTH + 2.0, 12.0];
    svg_of([width, height], |pen| {
        draw::swatch(pen, look, style, [1.0, height / 2.0]);
    })
}

fn svg_of([width, height]: [f64; 2], draw: impl FnOnce(&mut Pen<SVGBackend>)) -> String {
    /// plotters divides the size of SVG text by this.
    const TEXT_SHRINKAGE: f64 = 1.24;
    let mut svg = String::new();
    let fine = ((width * SUBPIXELS) as u32, (height * SUBPIXELS) as u32);
    let backend = SVGBackend::with_string(&mut svg, fine);
    draw(&mut Pen::new(backend, TEXT_SHRINKAGE));
    svg.replacen(
        &format!(r#"width="{}" height="{}""#, fine.0, fine.1),
        &format!(r#"width="{width}" height="{height}" stroke-linejoin="round""#),
        1,
    )
}
