//! Draws a chart: grid, labels, bands, lines and markers.

use burstlab_report::view::{Chart, Series, Style, TRACE};
use plotters::prelude::{Color, DrawingBackend, FontTransform};
use plotters::style::text_anchor::HPos;

use super::geometry::{Pixel, clip_line, clip_polygon, contains, split_by_length};
use super::layout::{LABEL_SIZE, Layout};
use super::painter::{Painter, text_width};
use super::palette::{Appearance, Palette};
use super::settings::ChartSettings;

pub(super) const SWATCH_WIDTH: f64 = 22.0;
const LINE_WIDTH: f64 = 1.75;
const MARKER_SIZE: f64 = 3.2;
const PADDING: f64 = 12.0;
const LINE_HEIGHT: f64 = 20.0;

/// A chart with all that decides how it is drawn.
#[derive(Clone, Copy)]
pub struct Plot<'a> {
    pub chart: &'a Chart,
    pub settings: &'a ChartSettings,
    pub palette: &'a Palette,
    /// Width and height in pixels.
    pub size: [f64; 2],
    /// Whether the picture carries its own title and legend.
    pub is_standalone: bool,
    /// The keys of series that are out of date, which are drawn faintly.
    pub stale: &'a [String],
}

impl<'a> Plot<'a> {
    /// A picture for a file or a report.
    pub fn standalone(chart: &'a Chart, settings: &'a ChartSettings, palette: &'a Palette) -> Self {
        Self {
            chart,
            settings,
            palette,
            size: [860.0, 460.0],
            is_standalone: true,
            stale: &[],
        }
    }

    /// Where the axes lie, below the title and legend if the picture has them.
    pub fn layout(&self) -> Layout {
        let corners = match self.legend_places().last() {
            Some((_, [_, y])) => [
                [PADDING, y + LINE_HEIGHT / 2.0],
                self.size.map(|side| side - PADDING),
            ],
            None => [[0.0, 0.0], self.size],
        };
        Layout::new(self.chart, self.settings, corners)
    }

    pub fn draw(&self, painter: &mut Painter<impl DrawingBackend>) {
        let (layout, theme) = (self.layout(), self.palette.theme);
        painter.fill_box([[0.0, 0.0], self.size], theme.background());
        if self.is_standalone {
            let font = (15.0, theme.foreground());
            painter.text(&self.chart.title, [PADDING, LINE_HEIGHT], HPos::Left, font);
        }
        for (series, [x, y]) in self.legend_places() {
            draw_swatch(painter, self.appearance(series), series.style, [x, y]);
            let at = [x + SWATCH_WIDTH + 6.0, y];
            painter.text(
                &series.label,
                at,
                HPos::Left,
                (LABEL_SIZE, theme.foreground()),
            );
        }
        self.draw_axes(painter, &layout);
        let mut visible: Vec<&Series> = self.chart.series.iter().collect();
        visible.retain(|series| self.settings.is_visible(series));
        // The trace is drawn on top of the models that are compared with it, and a lone point on both.
        visible.sort_by_key(|series| (series.points.len() == 1, series.key == TRACE));
        for series in &visible {
            self.draw_band(painter, &layout, series);
        }
        for (order, series) in visible.iter().enumerate() {
            self.draw_series(painter, &layout, series, order);
        }
    }

    fn appearance(&self, series: &Series) -> Appearance {
        let appearance = self.palette.appearance(&series.key);
        let is_stale = self.stale.contains(&series.key);
        let colour = appearance.colour.mix(if is_stale { 0.25 } else { 1.0 });
        Appearance {
            colour,
            ..appearance
        }
    }

    fn legend_places(&self) -> Vec<(&'a Series, Pixel)> {
        let mut entries = legend(self.chart);
        entries.retain(|series| self.is_standalone && self.settings.is_visible(series));
        let [mut x, mut y] = [PADDING, 2.3 * LINE_HEIGHT];
        let place = |series: &'a Series| {
            let width = SWATCH_WIDTH + 18.0 + text_width(&series.label, LABEL_SIZE);
            if x + width > self.size[0] {
                [x, y] = [PADDING, y + LINE_HEIGHT];
            }
            x += width;
            (series, [x - width, y])
        };
        entries.into_iter().map(place).collect()
    }

    fn draw_axes(&self, painter: &mut Painter<impl DrawingBackend>, layout: &Layout) {
        let [[left, top], [right, bottom]] = layout.area;
        let muted = self.palette.theme.muted();
        let font = (LABEL_SIZE, muted);
        let crisp = |pixel: f64| pixel.floor() + 0.5;
        for (value, label) in &layout.ticks[0].marks {
            let x = crisp(layout.pixel(0, *value));
            painter.stroke(&[[x, top], [x, bottom]], muted.mix(0.16), 1.0);
            // A long label at the right edge moves in, so that it is not cut off.
            let x = x.min(self.size[0] - text_width(label, LABEL_SIZE) / 2.0);
            painter.text(label, [x, bottom + 13.0], HPos::Center, font);
        }
        for (value, label) in &layout.ticks[1].marks {
            let y = crisp(layout.pixel(1, *value));
            let strength = if *value == 0.0 { 0.5 } else { 0.16 };
            painter.stroke(&[[left, y], [right, y]], muted.mix(strength), 1.0);
            painter.text(label, [left - 6.0, y], HPos::Right, font);
        }
        let edges = [[left, top], [left, bottom], [right, bottom]];
        painter.stroke(&edges.map(|it| it.map(crisp)), muted.mix(0.6), 1.0);
        let [x_title, y_title] = layout.ticks.each_ref().map(|ticks| &ticks.title);
        let below = [(left + right) / 2.0, bottom + 33.0];
        painter.text(x_title, below, HPos::Center, font);
        let margin = if self.is_standalone { PADDING } else { 0.0 };
        let beside = [margin + 8.0, (top + bottom) / 2.0];
        painter.rotated_text(
            y_title,
            beside,
            HPos::Center,
            font,
            FontTransform::Rotate270,
        );
    }

    fn draw_band(
        &self,
        painter: &mut Painter<impl DrawingBackend>,
        layout: &Layout,
        series: &Series,
    ) {
        let edge = |side: usize| {
            let banded = series.points.iter().zip(&series.band);
            banded
                .filter(|(point, _)| layout.scales[0].admits(point[0]))
                .map(move |(point, band)| layout.place([point[0], band[side].min(f64::MAX.sqrt())]))
        };
        let outline = clip_polygon(edge(0).chain(edge(1).rev()).collect(), layout.area);
        if !outline.is_empty() {
            painter.fill(&outline, self.appearance(series).colour.mix(0.16));
        }
    }

    fn draw_series(
        &self,
        painter: &mut Painter<impl DrawingBackend>,
        layout: &Layout,
        series: &Series,
        order: usize,
    ) {
        let appearance = self.appearance(series);
        let is_off_scale = |point: &[f64; 2]| (0..2).any(|it| !layout.scales[it].admits(point[it]));
        // A short series is marked at its points: a marker between them would look like data.
        let is_marked = series.style == Style::Dots || series.points.len() <= 16;
        for run in series.points.split(is_off_scale) {
            let run: Vec<Pixel> = run.iter().map(|&point| layout.place(point)).collect();
            if is_marked || run.len() == 1 {
                let size = match (series.points.len(), run.len()) {
                    (1, _) => 1.7 * MARKER_SIZE,
                    (_, 31..) => 2.0,
                    _ => MARKER_SIZE,
                };
                for &point in run.iter().filter(|&&point| contains(layout.area, point)) {
                    marker(painter, appearance, point, size);
                }
            }
            for segment in clip_line(&run, layout.area) {
                let is_dense = segment.len() as f64 > self.size[0] / 4.0;
                let width = if is_dense { 1.125 } else { LINE_WIDTH };
                line(painter, appearance, series.style, &segment, width);
                if series.key != TRACE && !is_marked {
                    // Staggered, so that lines which coincide each show their markers.
                    let steps = split_by_length(&segment, 13.0);
                    for step in steps.iter().skip(1 + order % 9).step_by(9) {
                        marker(painter, appearance, step[0], MARKER_SIZE);
                    }
                }
            }
        }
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

fn line(
    painter: &mut Painter<impl DrawingBackend>,
    appearance: Appearance,
    style: Style,
    line: &[Pixel],
    width: f64,
) {
    match style {
        Style::Line => painter.stroke(line, appearance.colour, width),
        Style::Dashed => {
            for dash in split_by_length(line, 4.4).iter().step_by(2) {
                painter.stroke(dash, appearance.colour, width);
            }
        }
        Style::Dots => {}
    }
}

fn marker(
    painter: &mut Painter<impl DrawingBackend>,
    appearance: Appearance,
    at: Pixel,
    size: f64,
) {
    let outline = appearance.marker.outline(at, size);
    painter.fill(&outline, appearance.hollow.unwrap_or(appearance.colour));
    if appearance.hollow.is_some() {
        painter.stroke(&outline, appearance.colour, 1.25);
    }
}

pub(super) fn draw_swatch(
    painter: &mut Painter<impl DrawingBackend>,
    appearance: Appearance,
    style: Style,
    [x, y]: Pixel,
) {
    line(
        painter,
        appearance,
        style,
        &[[x, y], [x + SWATCH_WIDTH, y]],
        LINE_WIDTH,
    );
    marker(
        painter,
        appearance,
        [x + SWATCH_WIDTH / 2.0, y],
        MARKER_SIZE,
    );
}
