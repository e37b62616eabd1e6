//! Where a chart's values fall on its picture.

use burstlab_report::view::{Chart, Series, TRACE};

use super::geometry::Pixel;
use super::painter::text_width;
use super::scale::{AxisScale, Ticks};
use super::settings::ChartSettings;

pub(super) const LABEL_SIZE: f64 = 12.0;

/// The largest ratio of the ends of a log y axis that is fitted to the data. An exponential tail
/// may fall by hundreds of powers of ten, which would squeeze the other series into a line.
const MAX_LOG_SPAN: f64 = 1e12;

/// The mapping between a chart's values and pixels. An `axis` is 0 for x and 1 for y.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// For x and y.
    pub scales: [AxisScale; 2],
    /// The top left and bottom right corners of the plotted area, in pixels.
    pub area: [Pixel; 2],
    pub(super) ticks: [Ticks; 2],
}

impl Layout {
    /// The axes and their labels fill the space between these corners.
    pub(super) fn new(
        chart: &Chart,
        settings: &ChartSettings,
        [[left, top], [right, bottom]]: [Pixel; 2],
    ) -> Self {
        let visible: Vec<&Series> = chart
            .series
            .iter()
            .filter(|it| settings.is_visible(it))
            .collect();
        let log = [0, 1].map(|axis| settings.is_log(chart, axis));
        let zoomed = |axis: usize| AxisScale::new(settings.zoom[axis]?, log[axis]);
        let x = zoomed(0).unwrap_or_else(|| {
            let points = visible.iter().flat_map(|series| &series.points);
            let drawn = points.filter(|point| !log[1] || point[1] > 0.0);
            with_margin(
                AxisScale::covering(drawn.map(|point| point[0]), log[0]),
                0.01,
            )
        });
        let y = zoomed(1).unwrap_or_else(|| fitted_y(&visible, x, log[1]));
        let (top, bottom) = (top + 8.0, bottom - 42.0);
        let max_ticks = |pixels: f64, each: f64| ((pixels / each) as usize).max(3);
        let y_ticks = y.ticks(&chart.y, max_ticks(bottom - top, 30.0));
        let widths = y_ticks.marks.iter().map(|it| text_width(&it.1, LABEL_SIZE));
        let (left, right) = (left + 28.0 + widths.fold(20.0, f64::max), right - 16.0);
        Self {
            scales: [x, y],
            area: [[left.round(), top], [right, bottom]],
            ticks: [x.ticks(&chart.x, max_ticks(right - left, 56.0)), y_ticks],
        }
    }

    /// Where a value falls; outside the plotted area if the axis does not span it.
    pub fn pixel(&self, axis: usize, value: f64) -> f64 {
        let [start, end] = self.ends(axis);
        start + (end - start) * self.scales[axis].fraction_of(value)
    }

    /// The value at a pixel, or at the nearer end of the axis.
    pub fn value(&self, axis: usize, pixel: f64) -> f64 {
        let [start, end] = self.ends(axis);
        self.scales[axis].value_at(((pixel - start) / (end - start)).clamp(0.0, 1.0))
    }

    pub(super) fn place(&self, point: [f64; 2]) -> Pixel {
        [0, 1].map(|axis| self.pixel(axis, point[axis]))
    }

    /// The index of the series' point nearest to a column of pixels, if the series reaches it.
    pub fn nearest(&self, series: &Series, column: f64) -> Option<usize> {
        const REACH: f64 = 12.0;
        let offsets = (series.points.iter().enumerate())
            .filter(|(_, point)| self.scales[0].admits(point[0]))
            .map(|(index, point)| (index, self.pixel(0, point[0]) - column));
        let reaches = |sign: f64| offsets.clone().any(|(_, offset)| sign * offset > -REACH);
        let nearest = (offsets.clone()).min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        (reaches(1.0) && reaches(-1.0)).then_some(nearest.0)
    }

    fn ends(&self, axis: usize) -> [f64; 2] {
        let [[left, top], [right, bottom]] = self.area;
        [[left, right], [bottom, top]][axis]
    }
}

/// The y axis that spans the points within the range of `x`.
fn fitted_y(visible: &[&Series], x: AxisScale, log: bool) -> AxisScale {
    let covering = |wanted: fn(&Series) -> bool| {
        let series = visible.iter().filter(|series| wanted(series));
        let points = series.flat_map(|series| &series.points);
        let within = points.filter(|point| (0.0..=1.0).contains(&x.fraction_of(point[0])));
        AxisScale::covering(within.map(|point| point[1]), log)
    };
    let mut scale = covering(|_| true);
    if log && scale.high / scale.low > MAX_LOG_SPAN {
        let is_measured = |series: &Series| series.key == TRACE;
        scale.low = match visible.iter().any(|series| is_measured(series)) {
            true => covering(is_measured).low.min(scale.high) / 30.0,
            false => scale.high / MAX_LOG_SPAN,
        };
    }
    if !log && scale.low > 0.0 && scale.low < scale.high / 2.0 {
        scale.low = 0.0;
    }
    with_margin(scale, 0.04)
}

/// Widened at each end by this fraction of its span. An axis with no negative values stops at 0.
fn with_margin(scale: AxisScale, margin: f64) -> AxisScale {
    let low = scale.value_at(-margin);
    let low = if scale.low >= 0.0 { low.max(0.0) } else { low };
    AxisScale::new([low, scale.value_at(1.0 + margin)], scale.log).unwrap_or(scale)
}
