//! The waits of the model that is being edited, beside those of Poisson arrivals.

use burstlab_report::view::{Block, Cell, TRACE, Table, ids};
use leptos::prelude::*;

use crate::page::app::state::App;
use crate::page::table::grid;

/// The rows of the table of results that are shown, by key. A trace is one generated from the model.
const SUBJECTS: [(&str, &str); 3] = [
    ("model", "This model"),
    (TRACE, "Its trace"),
    ("poisson", "Poisson"),
];

/// A few cells of the table of results, which stay in sight while the form scrolls.
pub fn waits(app: App) -> AnyView {
    let results = app.report_part(|report| {
        let section = report.sections.iter().find(|it| it.id == ids::QUEUE)?;
        let table = section
            .blocks
            .iter()
            .find(|it| matches!(it, Block::Table(_)));
        // A queue that is refused has the reason and no table.
        table.or(section.blocks.first()).cloned()
    });
    let content = move || match results.get()? {
        Block::Table(table) => Some(comparison(&table)),
        Block::Warning(reason) => Some(view! { <p class="warning">{reason}</p> }.into_any()),
        _ => None,
    };
    view! { <div id="builder-waits" class="card" class:stale=move || app.is_busy()>{content}</div> }
        .into_any()
}

/// With a column for each subject and a row for each figure.
fn comparison(results: &Table) -> AnyView {
    let (mut headings, mut subjects) = (vec!["Figure".to_owned()], Vec::new());
    for (key, title) in SUBJECTS {
        if let Some(row) = results
            .rows
            .iter()
            .find(|it| it.key.as_deref() == Some(key))
        {
            headings.push(title.to_owned());
            subjects.push(row);
        }
    }
    let mut rows = Vec::new();
    for (index, column) in results.columns.iter().enumerate() {
        let figures =
            (subjects.iter()).map(|row| row.cells.get(index).filter(|it| it.value.is_some()));
        if figures.clone().any(|cell| cell.is_some()) {
            let mut row = vec![column.title.clone()];
            row.extend(figures.map(|cell| cell.cloned().unwrap_or_else(Cell::dash).text));
            rows.push(row);
        }
    }
    let caption = format!(
        "Beside Poisson arrivals at the same rate. {}",
        results.caption
    );
    grid(&caption, headings, rows)
}
