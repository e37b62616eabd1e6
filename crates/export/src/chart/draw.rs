//! Draws a chart: grid, labels, bands, lines and markers.

use plotters::prelude::{Color, DrawingBackend, FontTransform};
use plotters::style::text_anchor::HPos;

use super::frame::LABEL_SIZE;
use super::geometry::{Point, clip_line, clip_polygon, contains, pieces};
use super::pen::text_width;
use super::{Frame, Look, Palette, Pen, View, legend};
use burstlab_report::view::{Chart, Series, Style, TRACE};

pub(super) const SWATCH_WIDTH: f64 = 22.0;
const LINE_WIDTH: f64 = 1.75;
const MARKER_SIZE: f64 = 3.2;
const PADDING: f64 = 12.0;
const LINE_HEIGHT: f64 = 20.0;

#[derive(Clone, Copy)]
pub struct Plot<'a> {
    pub chart: &'a Chart,
    pub view: &'a View,
    pub palette: &'a Palette,
    /// Width and height in pixels.
    pub size: [f64; 2],
    /// Whether the picture carries its own title and legend.
    pub stands_alone: bool,
    /// The keys of series that are out of date, which are drawn faintly.
    pub stale: &'a [String],
}

impl<'a> Plot<'a> {
    /// A picture for a file or a report.
    pub fn alone(chart: &'a Chart, view: &'a View, palette: &'a Palette) -> Self {
        Self {
            chart,
            view,
            palette,
            size: [860.0, 460.0],
            stands_alone: true,
            stale: &[],
        }
    }

    pub fn frame(&self) -> Frame {
        let corners = match self.legend_places().last() {
            Some((_, [_, y])) => [
                [PADDING, y + LINE_HEIGHT / 2.0],
                self.size.map(|side| side - PADDING),
            ],
            None => [[0.0, 0.0], self.size],
        };
        Frame::new(self.chart, self.view, corners)
    }

    pub fn draw(&self, pen: &mut Pen<impl DrawingBackend>) {
        let (frame, theme) = (self.frame(), self.palette.theme);
        pen.fill_box([[0.0, 0.0], self.size], theme.paper());
        if self.stands_alone {
            let font = (15.0, theme.ink());
            pen.text(&self.chart.title, [PADDING, LINE_HEIGHT], HPos::Left, font);
        }
        for (series, [x, y]) in self.legend_places() {
            swatch(pen, self.look(series), series.style, [x, y]);
            let at = [x + SWATCH_WIDTH + 6.0, y];
            pen.text(&series.label, at, HPos::Left, (LABEL_SIZE, theme.ink()));
        }
        self.draw_axes(pen, &frame);
        let mut shown: Vec<&Series> = self.chart.series.iter().collect();
        shown.retain(|series| self.view.shows(series));
        // What was measured lies on top, as all else is judged against it.
        shown.sort_by_key(|series| series.key == TRACE);
        for series in &shown {
            self.draw_band(pen, &frame, series);
        }
        for (order, series) in shown.iter().enumerate() {
            self.draw_series(pen, &frame, series, order);
        }
    }

    fn look(&self, series: &Series) -> Look {
        let look = self.palette.look(&series.key);
        let is_stale = self.stale.contains(&series.key);
        let colour = look.colour.mix(if is_stale { 0.25 } else { 1.0 });
        Look { colour, ..look }
    }

    fn legend_places(&self) -> Vec<(&'a Series, Point)> {
        let mut entries = legend(self.chart);
        entries.retain(|series| self.stands_alone && self.view.shows(series));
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

    fn draw_axes(&self, pen: &mut Pen<impl DrawingBackend>, frame: &Frame) {
        let [[left, top], [right, bottom]] = frame.area;
        let muted = self.palette.theme.muted();
        let font = (LABEL_SIZE, muted);
        let crisp = |pixel: f64| pixel.floor() + 0.5;
        for (value, label) in &frame.ticks[0].marks {
            let x = crisp(frame.pixel(0, *value));
            pen.stroke(&[[x, top], [x, bottom]], muted.mix(0.16), 1.0);
            pen.text(label, [x, bottom + 13.0], HPos::Center, font);
        }
        for (value, label) in &frame.ticks[1].marks {
            let y = crisp(frame.pixel(1, *value));
            let strength = if *value == 0.0 { 0.5 } else { 0.16 };
            pen.stroke(&[[left, y], [right, y]], muted.mix(strength), 1.0);
            pen.text(label, [left - 6.0, y], HPos::Right, font);
        }
        let edges = [[left, top], [left, bottom], [right, bottom]];
        pen.stroke(&edges.map(|it| it.map(crisp)), muted.mix(0.6), 1.0);
        let [x_title, y_title] = frame.ticks.each_ref().map(|ticks| &ticks.title);
        let below = [(left + right) / 2.0, bottom + 33.0];
        pen.text(x_title, below, HPos::Center, font);
        let margin = if self.stands_alone { PADDING } else { 0.0 };
        let beside = [margin + 8.0, (top + bottom) / 2.0];
        pen.turned_text(
            y_title,
            beside,
            HPos::Center,
            font,
            FontTransform::Rotate270,
        );
    }

    fn draw_band(&self, pen: &mut Pen<impl DrawingBackend>, frame: &Frame, series: &Series) {
        let edge = |side: usize| {
            let banded = series.points.iter().zip(&series.band);
            banded
                .filter(|(point, _)| frame.scales[0].admits(point[0]))
                .map(move |(point, band)| frame.place([point[0], band[side].min(f64::MAX.sqrt())]))
        };
        let outline = clip_polygon(edge(0).chain(edge(1).rev()).collect(), frame.area);
        if !outline.is_empty() {
            pen.fill(&outline, self.look(series).colour.mix(0.16));
        }
    }

    fn draw_series(
        &self,
        pen: &mut Pen<impl DrawingBackend>,
        frame: &Frame,
        series: &Series,
        order: usize,
    ) {
        let look = self.look(series);
        let is_off_scale = |point: &Point| (0..2).any(|it| !frame.scales[it].admits(point[it]));
        // Where there are few points, a marker between them would pass for one.
        let is_marked = series.style == Style::Dots || series.points.len() <= 16;
        for run in series.points.split(is_off_scale) {
            let run: Vec<Point> = run.iter().map(|&point| frame.place(point)).collect();
            if is_marked || run.len() == 1 {
                let size = if run.len() > 30 { 2.0 } else { MARKER_SIZE };
                for &point in run.iter().filter(|&&point| contains(frame.area, point)) {
                    marker(pen, look, point, size);
                }
            }
            for stretch in clip_line(&run, frame.area) {
                let is_dense = stretch.len() as f64 > self.size[0] / 4.0;
                let width = if is_dense { 1.125 } else { LINE_WIDTH };
                line(pen, look, series.style, &stretch, width);
                if series.key != TRACE && !is_marked {
                    // Staggered, so that lines which coincide each show their markers.
                    let steps = pieces(&stretch, 13.0);
                    for step in steps.iter().skip(1 + order % 9).step_by(9) {
                        marker(pen, look, step[0], MARKER_SIZE);
                    }
                }
            }
        }
    }
}

fn line(pen: &mut Pen<impl DrawingBackend>, look: Look, style: Style, line: &[Point], width: f64) {
    match style {
        Style::Line => pen.stroke(line, look.colour, width),
        Style::Dashed => {
            for dash in pieces(line, 4.4).iter().step_by(2) {
                pen.stroke(dash, look.colour, width);
            }
        }
        Style::Dots => {}
    }
}

fn marker(pen: &mut Pen<impl DrawingBackend>, look: Look, at: Point, size: f64) {
    let outline = look.marker.outline(at, size);
    pen.fill(&outline, look.hollow.unwrap_or(look.colour));
    if look.hollow.is_some() {
        pen.stroke(&outline, look.colour, 1.25);
    }
}

pub(super) fn swatch(pen: &mut Pen<impl DrawingBackend>, look: Look, style: Style, [x, y]: Point) {
    line(
        pen,
        look,
        style,
        &[[x, y], [x + SWATCH_WIDTH, y]],
        LINE_WIDTH,
    );
    marker(pen, look, [x + SWATCH_WIDTH / 2.0, y], MARKER_SIZE);
}
