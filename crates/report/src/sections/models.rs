//! Which model to trust, and the models drawn over the measured curves.

use burstlab_fit::{COMPARED_LOADS, ErrorFactor};
use burstlab_numeric::units::format_number;
use burstlab_queue::CoarseResult;
use burstlab_study::{Candidate, TrafficFigures};

use super::names::{measured_label, name_cell};
use crate::measurements::{curve_chart, model_series};
use crate::view::{
    Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table, ids, sentence,
};
use crate::warnings;

const TYPICAL: (&str, &str) = (
    "Typical error factor",
    "The geometric mean of the factors between two sets of waits, over the mean and 99th percentile at loads 0.3 to 0.8 with constant service. 1 is perfect.",
);
const WORST: (&str, &str) = ("Worst error factor", "The largest of those factors.");
const FOCUSED: &str = "This section is about one server with constant service. The multiscale model was fitted for the queue that was asked instead, and the recommendation rests on that queue. In the holdout validation it is fitted for one server.";

pub fn section(figures: &TrafficFigures) -> Section {
    let mut blocks: Vec<Block> = warnings::poor_models(figures)
        .map(Block::Warning)
        .into_iter()
        .collect();
    if figures.has_trace() {
        blocks.push(Block::Table(ranking(figures)));
        blocks.push(Block::Text(
            "This is agreement with the very trace that the models were fitted to, and the multiscale model is tuned for it. It does not say how well they predict other traffic.".to_owned(),
        ));
        blocks.extend(figures.is_focused.then(|| Block::Text(FOCUSED.to_owned())));
        blocks.extend(holdout(figures));
        blocks.extend(wait_against_load(figures).map(Block::Chart));
    }
    let measured = figures.curves.iter().flat_map(|curves| curves.iter());
    blocks.extend(measured.enumerate().map(|(index, curve)| {
        let mut chart = curve_chart(curve, measured_label(figures));
        let series = |it: &Candidate| {
            Some(model_series(
                it.key(),
                it.title(),
                &it.curves.as_ref()?[index],
            ))
        };
        (chart.series).extend(figures.candidates.iter().filter_map(series));
        Block::Chart(chart)
    }));
    Section::new(ids::MODELS, "The models", blocks)
}

fn error_cells(error: ErrorFactor) -> [Cell; 2] {
    [error.typical, error.worst]
        .map(|factor| Cell::formatted(factor, |factor| format!("×{}", format_number(factor))))
}

fn ranking(figures: &TrafficFigures) -> Table {
    let row = |candidate: &Candidate| {
        let mut cells = vec![name_cell(candidate, figures)];
        match (&candidate.fitted, &candidate.score) {
            (Some(Ok(model)), Some(Ok(score))) => {
                cells.extend(error_cells(score.error_factor));
                cells.extend([
                    Cell::number(model.state_count() as f64),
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
        (
            "States",
            "The states of the model's Markov chain, each with gaps of its own.",
        ),
        ("What it is", ""),
    ];
    let caption =
        "How far each model's solved waits are from the replayed ones, to within a few percent";
    Table::new(
        "ranking",
        caption,
        &columns,
        figures.ranked().into_iter().filter_map(row).collect(),
    )
}

fn holdout(figures: &TrafficFigures) -> Option<Block> {
    let holdout = match figures.holdout.as_ref()? {
        Ok(holdout) => holdout,
        Err(reason) => {
            return Some(Block::Text(sentence(format!(
                "the trace could not be tested in halves: {reason}"
            ))));
        }
    };
    let row =
        |what: String, error| Row::new([Cell::text(what)].into_iter().chain(error_cells(error)));
    let rows = vec![
        row(
            format!(
                "“{}” fitted to the first half",
                figures.recommended()?.title()
            ),
            holdout.fitted,
        ),
        row("The first half's own replay".to_owned(), holdout.replays),
    ];
    let caption = "Holdout validation: predicting the second half of the trace from the first. A model cannot be expected to beat the replay";
    Some(Block::Table(Table::new(
        "holdout",
        caption,
        &[("Prediction", ""), TYPICAL, WORST],
        rows,
    )))
}

fn wait_against_load(figures: &TrafficFigures) -> Option<Chart> {
    let mean_gap = figures.demand.mean_gap;
    let line = |key: &str, title: &str, results: &[CoarseResult]| {
        Series::line(
            key,
            title,
            COMPARED_LOADS
                .iter()
                .zip(results)
                .map(|(&load, result)| [load, result.mean * load * mean_gap]),
        )
    };
    let mut series = vec![
        line(
            TRACE,
            measured_label(figures),
            figures.selection.as_ref()?.replays(),
        )
        .styled(Style::Dots),
    ];
    series.extend(
        figures
            .candidates
            .iter()
            .filter_map(|it| Some(line(it.key(), it.title(), &it.scored()?.results))),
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
