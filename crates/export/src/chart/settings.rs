//! What a reader can change about a chart.

use std::collections::BTreeMap;

use burstlab_report::view::{Chart, Series};
use serde::{Deserialize, Serialize};

/// How a reader has adjusted a chart. Links store this.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ChartSettings {
    /// For x and y; None leaves the chart's own scale.
    pub log: [Option<bool>; 2],
    /// For x and y; None fits the data.
    pub zoom: [Option<[f64; 2]>; 2],
    /// Series switched on or off, by label.
    #[serde(rename = "shown")]
    pub visible: BTreeMap<String, bool>,
}

impl ChartSettings {
    /// Whether the x axis (0) or the y axis (1) is logarithmic.
    pub fn is_log(&self, chart: &Chart, axis: usize) -> bool {
        self.log[axis].unwrap_or([&chart.x, &chart.y][axis].log)
    }

    pub fn is_visible(&self, series: &Series) -> bool {
        *self.visible.get(&series.label).unwrap_or(&!series.hidden)
    }
}
