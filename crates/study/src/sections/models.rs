//! Which model to trust, and the models drawn over the measured curves.

use super::{name_cell, sentence};
use crate::findings::{Candidate, Findings};
use crate::trust;
use crate::view::{Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table};
use burstlab_fit::{COMPARED_LOADS, ErrorFactor};
use burstlab_numeric::units::format_number;
use burstlab_queue::CoarseResult;

const TYPICAL: (&str, &str) = (
    "Typical miss",
    "The usual factor between two sets of waits, over the mean and 99th percentile at loads 0.3 to 0.8 with constant service. 1 is perfect.",
);
const WORST: (&str, &str) = ("Worst miss", "The largest of those factors.");

pub(super) fn section(findings: &Findings) -> Section {
    let mut blocks: Vec<Block> = trust::poor_models(findings)
        .map(Block::Warning)
        .into_iter()
        .collect();
    if findings.has_trace() {
        blocks.push(Block::Table(ranking(findings)));
        blocks.push(Block::Text(
            "This is agreement with the very trace that the models were fitted to, and the multiscale model is tuned for it. It does not say how well they foretell other traffic.".to_owned(),
        ));
        blocks.extend(holdout(findings));
        blocks.extend(wait_against_load(findings).map(Block::Chart));
    }
    blocks.extend(findings.curves.iter().enumerate().map(|(index, curve)| {
        let mut chart = curve.chart.clone();
        chart
            .series
            .extend(findings.candidates.iter().filter_map(|candidate| {
                Some(Series::line(
                    candidate.key(),
                    &candidate.curve_title(),
                    candidate.fit()?.overlays[index].iter().copied(),
                ))
            }));
        Block::Chart(chart)
    }));
    Section::new("models", "The models", blocks)
}

fn miss_cells(miss: ErrorFactor) -> [Cell; 2] {
    [miss.typical, miss.worst]
        .map(|factor| Cell::formatted(factor, |factor| format!("×{}", format_number(factor))))
}

fn ranking(findings: &Findings) -> Table {
    let row = |candidate: &Candidate| {
        let mut cells = vec![name_cell(candidate, findings)];
        match (&candidate.fitted, &candidate.standing) {
            (Some(Ok(fitted)), Some(Ok(standing))) => {
                cells.extend(miss_cells(standing.miss));
                cells.extend([
                    Cell::number(fitted.model.state_count() as f64),
                    Cell::text(candidate.method?.explanation()),
                ]);
            }
            (Some(Err(reason)), _) => cells.push(Cell::text(format!("Does not apply: {reason}."))),
            (_, Some(Err(error))) => cells.push(Cell::text(format!("Not compared: {error}."))),
            _ => return None,
        }
        Some(Row::keyed(candidate.key(), cells))
    };
    let columns = [
        ("Model", ""),
        TYPICAL,
        WORST,
        ("States", "The moods that the model's traffic can be in."),
        ("What it is", ""),
    ];
    let caption =
        "How far each model's solved waits are from the replayed ones, to within a few percent";
    Table::new(
        "ranking",
        caption,
        &columns,
        findings.ranked().into_iter().filter_map(row).collect(),
    )
}

fn holdout(findings: &Findings) -> Option<Block> {
    let holdout = match findings.holdout.as_ref()? {
        Ok(holdout) => holdout,
        Err(reason) => {
            return Some(Block::Text(sentence(format!(
                "the trace could not be tested in halves: {reason}"
            ))));
        }
    };
    let row = |what: String, miss| Row::new([Cell::text(what)].into_iter().chain(miss_cells(miss)));
    let rows = vec![
        row(
            format!("“{}” fitted to the first half", findings.trusted()?.title()),
            holdout.fitted,
        ),
        row("The first half's own replay".to_owned(), holdout.replays),
    ];
    let caption = "Foretelling the second half of the trace from the first. A model cannot be expected to beat the replay";
    Some(Block::Table(Table::new(
        "holdout",
        caption,
        &[("Prediction", ""), TYPICAL, WORST],
        rows,
    )))
}

fn wait_against_load(findings: &Findings) -> Option<Chart> {
    let mean_gap = findings.measurements.summary().mean_gap;
    let line = |key: &str, title: &str, sketches: &[CoarseResult]| {
        Series::line(
            key,
            title,
            COMPARED_LOADS
                .iter()
                .zip(sketches)
                .map(|(&load, sketch)| [load, sketch.mean * load * mean_gap]),
        )
    };
    let mut series =
        vec![line(TRACE, findings.label(), findings.judge()?.replays()).styled(Style::Dots)];
    series.extend(
        findings
            .candidates
            .iter()
            .filter_map(|it| Some(line(it.key(), it.title(), &it.assessed()?.sketches))),
    );
    let caption = "One server with constant service: the trace replayed, and each model solved to within a few percent.";
    Some(Chart::new(
        "load",
        "Mean wait against load",
        caption,
        [Axis::linear("Load", ""), Axis::log("Mean wait", "s")],
        series,
    ))
}
