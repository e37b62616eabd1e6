//! How a trace was read, and the figures that describe it.

use burstlab_numeric::units::{format_bytes, format_number};
use burstlab_stats::Summary;
use burstlab_study::JobMeans;
use burstlab_trace::ReadNotes;
use serde::{Deserialize, Serialize};

use crate::view::{Cell, Row, Table};

/// What `burstlab stats` prints.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TraceReport {
    #[serde(flatten)]
    pub summary: Summary,
    #[serde(flatten)]
    pub job_means: JobMeans,
    pub warnings: Vec<String>,
    /// Absent for a generated trace.
    pub read: Option<ReadNotes>,
}

impl TraceReport {
    pub fn new(summary: Summary, job_means: JobMeans, read: Option<ReadNotes>) -> Self {
        let warnings = read.as_ref().map(|notes| notes.warnings.clone());
        Self {
            summary,
            job_means,
            warnings: warnings.unwrap_or_default(),
            read,
        }
    }

    /// What was decided in reading, and the figures that describe the trace.
    pub fn table(&self) -> Table {
        let row = |name: &str, cell: Cell| Row::new([Cell::text(name), cell]);
        let mut rows = Vec::new();
        if let Some(notes) = &self.read {
            rows.push(row("Format", Cell::text(&notes.format)));
            rows.extend(
                notes
                    .decisions
                    .iter()
                    .filter(|decision| decision.topic != "Format")
                    .map(|decision| {
                        let remark = if decision.assumed {
                            "assumed: please check"
                        } else {
                            ""
                        };
                        row(
                            &decision.topic,
                            Cell::text(&decision.value).with_detail(remark),
                        )
                    }),
            );
        }
        let summary = self.summary;
        let rate = format!(
            "{} arrivals a second",
            format_number(summary.mean_gap.recip())
        );
        rows.extend([
            row("Arrivals", Cell::count(summary.arrivals as u64)),
            row("Time span", Cell::time(summary.duration)),
            row("Mean gap", Cell::time(summary.mean_gap).with_detail(rate)),
            row(
                "Variability (SCV)",
                Cell::number(summary.scv)
                    .with_detail("variance of gaps over their squared mean; Poisson has 1"),
            ),
            row(
                "Lag-1 correlation",
                Cell::number(summary.lag1).with_detail("of each gap with the next; Poisson has 0"),
            ),
        ]);
        let JobMeans {
            bytes,
            duration,
            recorded_wait,
        } = self.job_means;
        rows.extend(bytes.map(|bytes| row("Mean size", Cell::formatted(bytes, format_bytes))));
        rows.extend(duration.map(|time| row("Mean duration", Cell::time(time))));
        rows.extend(recorded_wait.map(|time| row("Mean recorded wait", Cell::time(time))));
        Table::new(
            "trace",
            "What was read",
            &[("Property", ""), ("Value", "")],
            rows,
        )
    }
}
