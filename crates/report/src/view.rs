//! What a report shows, as plain data that the page, the terminal and exports each draw their way.

use serde::{Deserialize, Serialize};

use burstlab_numeric::units::{format_count, format_number, format_time};
use burstlab_queue::{Estimate, format_load};
use burstlab_trace::LocalClock;

/// The series key of whatever was measured on, or replayed from, the trace.
pub const TRACE: &str = "trace";

/// The ids of the sections and charts that a front end treats specially.
pub mod ids {
    pub const TRAFFIC: &str = "traffic";
    pub const MODELS: &str = "models";
    pub const QUEUE: &str = "queue";
    pub const SIZING: &str = "sizing";
    /// It has no blocks unless its view is open.
    pub const MEASUREMENTS: &str = "measurements";
    /// The section of a plan's curve of wait against capacity, and that chart.
    pub const CAPACITY: &str = "capacity";
    pub const HEADROOM: &str = "headroom";
    pub const SCHEDULE: &str = "schedule";
    pub const BACKTEST: &str = "backtest";
    pub const LIMIT: &str = "limit";
    /// The table that names clients.
    pub const CLIENTS: &str = "limit-clients";
    pub const CHECK: &str = "check";
    /// The chart of the arrival rate over time.
    pub const TIMELINE: &str = "rate";
}

/// A titled part of a report.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Section {
    /// Unique in its report, as are the ids of tables and charts.
    pub id: String,
    pub title: String,
    /// For specialists: shown one click down.
    pub folded: bool,
    pub blocks: Vec<Block>,
}

/// One item of a section. Its text is plain, never markup.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Block {
    Text(String),
    Warning(String),
    Table(Table),
    Chart(Chart),
}

/// Rows of formatted cells under titled columns.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Table {
    pub id: String,
    pub caption: String,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

/// The heading of a table's column.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    pub title: String,
    /// The term in one line; empty if it needs none.
    pub help: String,
}

/// The first cell heads the row. In a row with too few cells, the last spans the rest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// The series whose colour marks the row.
    pub key: Option<String>,
    pub cells: Vec<Cell>,
}

/// A value as people read it, and as programs do.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Cell {
    pub text: String,
    /// Shown less prominently: an error margin or a remark.
    pub detail: String,
    /// The number behind the text, in seconds where it is a time.
    pub value: Option<f64>,
    /// In a heat map, how strongly it is coloured, from 0 to 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shade: Option<f64>,
}

/// Series on one pair of axes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Chart {
    pub id: String,
    pub title: String,
    /// How to read it, in a line.
    pub caption: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

/// What one of a chart's axes measures. Its range follows from the points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    pub label: String,
    /// Empty for a pure number. Values in `s` may be drawn in whichever unit of time suits them.
    pub unit: String,
    /// The scale to start with. Points at or below 0 are left off a log axis.
    pub log: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub marks: Option<Marks>,
}

/// Where an axis has its ticks, if not at any round number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Marks {
    Whole,
    /// Values are seconds after a first arrival, and are told on this clock.
    Clock(LocalClock),
    /// Values are seconds after Monday 00:00.
    Week,
}

/// One line or set of dots in a chart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Series {
    /// Series of one key share a colour in every chart: [`TRACE`], a method's key, or any other.
    pub key: String,
    pub label: String,
    pub style: Style,
    /// Whether it starts switched off, to keep the chart readable.
    pub hidden: bool,
    /// Finite, in rising order of x.
    pub points: Vec<[f64; 2]>,
    /// Low and high for each point; empty if there is no error to show.
    pub band: Vec<[f64; 2]>,
}

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Style {
    Line,
    /// Extrapolation, a bound or a reference.
    Dashed,
    Dots,
}

impl Section {
    pub fn new(id: &str, title: &str, blocks: Vec<Block>) -> Self {
        Self {
            id: id.to_owned(),
            title: title.to_owned(),
            folded: false,
            blocks,
        }
    }
}

impl Table {
    /// `columns` are titles with their help.
    pub fn new(
        id: &str,
        caption: impl Into<String>,
        columns: &[(&str, &str)],
        rows: Vec<Row>,
    ) -> Self {
        let column = |&(title, help): &(&str, &str)| Column {
            title: title.to_owned(),
            help: help.to_owned(),
        };
        Self {
            id: id.to_owned(),
            caption: caption.into(),
            columns: columns.iter().map(column).collect(),
            rows,
        }
    }

    pub fn is_heat_map(&self) -> bool {
        (self.rows.iter().flat_map(|row| &row.cells)).any(|cell| cell.shade.is_some())
    }

    /// The columns taken by the row's cell at `index`.
    pub fn span(&self, row: &Row, index: usize) -> usize {
        match index + 1 == row.cells.len() {
            true => self.columns.len().saturating_sub(index).max(1),
            false => 1,
        }
    }
}

impl Row {
    pub fn new(cells: impl IntoIterator<Item = Cell>) -> Self {
        Self {
            key: None,
            cells: cells.into_iter().collect(),
        }
    }

    pub fn keyed(key: &str, cells: impl IntoIterator<Item = Cell>) -> Self {
        Self {
            key: Some(key.to_owned()),
            ..Self::new(cells)
        }
    }
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }

    pub fn formatted(value: f64, format: impl Fn(f64) -> String) -> Self {
        Self {
            value: Some(value),
            ..Self::text(format(value))
        }
    }

    pub fn number(value: f64) -> Self {
        Self::formatted(value, format_number)
    }

    pub fn time(seconds: f64) -> Self {
        Self::formatted(seconds, format_time)
    }

    pub fn load(load: f64) -> Self {
        Self::formatted(load, |load| format_load(load, 3))
    }

    pub fn count(count: u64) -> Self {
        Self::formatted(count as f64, |_| format_count(count))
    }

    /// For a value that is absent.
    pub fn dash() -> Self {
        Self::text("–")
    }

    pub fn optional(value: Option<f64>) -> Self {
        value.map_or(Self::dash(), Self::number)
    }

    /// For a moment or a sojourn time that may have no end.
    pub fn unless_infinite(value: f64, cell: fn(f64) -> Self) -> Self {
        match value.is_finite() {
            true => cell(value),
            false => Self::text("infinite"),
        }
    }

    pub fn estimated_number(estimate: Estimate) -> Self {
        Self::estimate(estimate, format_number)
    }

    /// With its margin as a percentage, rounded up.
    pub fn estimate(estimate: Estimate, format: impl Fn(f64) -> String) -> Self {
        let percent = 100.0 * estimate.margin() / estimate.value;
        let detail = match percent {
            _ if estimate.margin() == 0.0 => String::new(),
            ..0.01 => "± <0.01%".to_owned(),
            ..0.1 => format!("± {:.2}%", (percent * 100.0).ceil() / 100.0),
            ..10.0 => format!("± {:.1}%", (percent * 10.0).ceil() / 10.0),
            ..100.0 => format!("± {:.0}%", percent.ceil()),
            _ => format!("up to {}", format(estimate.high)),
        };
        Self::formatted(estimate.value, format).with_detail(detail)
    }

    pub fn with_detail(self, detail: impl Into<String>) -> Self {
        Self {
            detail: detail.into(),
            ..self
        }
    }
}

impl Chart {
    pub fn new(
        id: &str,
        title: &str,
        caption: impl Into<String>,
        [x, y]: [Axis; 2],
        series: Vec<Series>,
    ) -> Self {
        Self {
            id: id.to_owned(),
            title: title.to_owned(),
            caption: caption.into(),
            x,
            y,
            series,
        }
    }
}

impl Axis {
    /// Whether its values are seconds.
    pub fn is_time(&self) -> bool {
        self.unit == "s"
    }

    pub fn linear(label: &str, unit: &str) -> Self {
        Self {
            label: label.to_owned(),
            unit: unit.to_owned(),
            log: false,
            marks: None,
        }
    }

    /// A count.
    pub fn whole(label: &str) -> Self {
        Self {
            marks: Some(Marks::Whole),
            ..Self::linear(label, "")
        }
    }

    /// Seconds after a first arrival. `label` is for a trace that has no times of day.
    pub fn on_clock(label: &str, clock: &LocalClock) -> Self {
        match clock.has_time_of_day() {
            true => Self {
                marks: Some(Marks::Clock(clock.clone())),
                ..Self::linear("Time", "s")
            },
            false => Self::linear(label, "s"),
        }
    }

    /// Seconds into a week, which starts on a Monday only if the trace has dates.
    pub fn week(is_dated: bool) -> Self {
        Self {
            marks: is_dated.then_some(Marks::Week),
            ..Self::linear("Time of the week", "s")
        }
    }

    pub fn log(label: &str, unit: &str) -> Self {
        Self {
            log: true,
            ..Self::linear(label, unit)
        }
    }
}

impl Series {
    /// Points that are not finite are left out.
    pub fn line(key: &str, label: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let points = points
            .into_iter()
            .filter(|point| point.iter().all(|value| value.is_finite()))
            .collect();
        Self {
            key: key.to_owned(),
            label: label.to_owned(),
            style: Style::Line,
            hidden: false,
            points,
            band: Vec::new(),
        }
    }

    pub fn banded(
        key: &str,
        label: &str,
        estimates: impl IntoIterator<Item = (f64, Estimate)>,
    ) -> Self {
        let (points, band): (Vec<_>, Vec<_>) = estimates
            .into_iter()
            .map(|(x, y)| ([x, y.value], [y.low, y.high]))
            .unzip();
        let has_error = band.iter().any(|[low, high]| low < high);
        Self {
            points,
            band: if has_error { band } else { Vec::new() },
            ..Self::line(key, label, [])
        }
    }

    pub fn styled(self, style: Style) -> Self {
        Self { style, ..self }
    }
}

/// An error message as a sentence.
pub fn sentence(message: impl ToString) -> String {
    let mut text = message.to_string();
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text.trim_end_matches('.').to_owned() + "."
}
