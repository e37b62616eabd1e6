//! A chart's data as CSV: one row a point, with every digit.

use burstlab_report::view::{Axis, Chart};

/// The columns are the series, x, y, and the low and high ends of y where there is an error band.
pub fn write(chart: &Chart) -> String {
    let heading = |axis: &Axis| match &*axis.unit {
        "" => text_cell(&axis.label),
        unit => text_cell(&format!("{} ({unit})", axis.label)),
    };
    let mut csv = format!(
        "Series,{},{},Low,High\n",
        heading(&chart.x),
        heading(&chart.y)
    );
    for series in &chart.series {
        let label = text_cell(&series.label);
        for (index, [x, y]) in series.points.iter().enumerate() {
            csv += &match series.band.get(index) {
                Some([low, high]) => format!("{label},{x:?},{y:?},{low:?},{high:?}\n"),
                None => format!("{label},{x:?},{y:?},,\n"),
            };
        }
    }
    csv
}

/// A spreadsheet runs a cell that starts like a formula, even a quoted one, but not after a `'`.
fn text_cell(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    let guard = if is_formula { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}
