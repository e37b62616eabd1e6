//! What was read, and how its rate moves.

use crate::TraceReport;
use crate::findings::Findings;
use crate::view::{Block, Cell, Row, Section, Table};
use burstlab_numeric::units::{format_count, format_number};

pub(super) fn section(findings: &Findings, trace: Option<&TraceReport>) -> Section {
    let mut blocks: Vec<Block> = trace
        .iter()
        .flat_map(|trace| &trace.warnings)
        .cloned()
        .map(Block::Warning)
        .collect();
    blocks.extend(findings.drift.clone().map(Block::Warning));
    blocks.extend(trace.map(trace_table).map(Block::Table));
    blocks.push(Block::Chart(findings.timeline.clone()));
    Section::new("traffic", "The traffic", blocks)
}

/// What was decided in reading, and the figures that describe the trace.
pub fn trace_table(trace: &TraceReport) -> Table {
    let row = |name: &str, cell: Cell| Row::new([Cell::text(name), cell]);
    let mut rows = Vec::new();
    if let Some(notes) = &trace.read {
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
    let summary = trace.summary;
    let rate = format!(
        "{} arrivals a second",
        format_number(summary.mean_gap.recip())
    );
    rows.extend([
        row(
            "Arrivals",
            Cell::formatted(summary.arrivals as f64, |count| format_count(count as u64)),
        ),
        row("Duration", Cell::time(summary.duration)),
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
    Table::new(
        "trace",
        "What was read",
        &[("Property", ""), ("Value", "")],
        rows,
    )
}
