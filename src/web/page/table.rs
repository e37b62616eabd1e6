//! A report's table, with each term explained under its heading.

use burstlab_export::chart::{Palette, swatch};
use burstlab_report::view::{Row, Style, Table};
use leptos::prelude::*;

/// In a stacked row, a cell of more letters than this takes the whole width.
const MAX_SHORT_CELL: usize = 24;

/// Rows whose key is in `stale` belong to earlier settings.
pub fn table(table: &Table, palette: &Palette, stale: &[String]) -> AnyView {
    let headings = table.columns.iter().map(|column| {
        view! { <th scope="col">{column.title.clone()}{remark(&column.help)}</th> }
    });
    let row = |row: &Row| {
        let is_stale = row.key.as_ref().is_some_and(|key| stale.contains(key));
        let cells = row.cells.iter().enumerate().map(|(index, cell)| {
            let (text, detail) = (cell.text.clone(), remark(&cell.detail));
            let span = table.span(row, index);
            let value = cell.value.filter(|_| !is_stale).map(|it| format!("{it:?}"));
            if index > 0 {
                // On a narrow screen the style sheet shows this in place of the column's heading.
                let column = table.columns.get(index).filter(|_| span == 1);
                let label = column.map(|column| column.title.clone());
                let is_prose = span > 1 || cell.text.chars().count() + cell.detail.chars().count() > MAX_SHORT_CELL;
                let heat = cell.shade.map(|shade| shade.to_string());
                let cell = view! { <td colspan=span class:prose=is_prose data-label=label data-value=value style=("--heat", heat)>{text}{detail}</td> };
                return cell.into_any();
            }
            let mark = row.key.as_ref().map(|key| mark(palette, key, Style::Line));
            view! { <th scope="row" colspan=span data-value=value>{mark}{text}{detail}</th> }
                .into_any()
        });
        view! { <tr data-key=row.key.clone() class:stale=is_stale>{cells.collect_view()}</tr> }
    };
    let content = view! {
        <table id=table.id.clone() class:pairs=table.columns.len() == 2 class:week=table.is_heat_map()
            class:stackable={table.columns.len() > 2 && !table.is_heat_map()}>
            <caption>{table.caption.clone()}</caption>
            <thead><tr>{headings.collect_view()}</tr></thead>
            <tbody>{table.rows.iter().map(row).collect_view()}</tbody>
        </table>
    };
    scrolling(&table.caption, content.into_any())
}

/// A table may be wider than a phone, and then the keyboard must be able to scroll it.
pub fn scrolling(name: &str, table: AnyView) -> AnyView {
    view! { <div class="scroller" tabindex="0" role="group" aria-label=name.to_owned()>{table}</div> }
        .into_any()
}

/// A table of plain text.
pub fn grid(caption: &str, columns: Vec<String>, rows: Vec<Vec<String>>) -> AnyView {
    let heading = |title| view! { <th scope="col">{title}</th> };
    let cell = |text| view! { <td>{text}</td> };
    let row = |cells: Vec<String>| view! { <tr>{cells.into_iter().map(cell).collect_view()}</tr> };
    let content = view! {
        <table class="grid">
            <caption>{caption.to_owned()}</caption>
            <thead><tr>{columns.into_iter().map(heading).collect_view()}</tr></thead>
            <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
        </table>
    };
    scrolling(caption, content.into_any())
}

/// The colour and marker of a series. The markup is our own drawing and holds no text.
pub fn mark(palette: &Palette, key: &str, style: Style) -> AnyView {
    let svg = swatch(palette.appearance(key), style);
    view! { <span class="swatch" aria-hidden="true" inner_html=svg></span> }.into_any()
}

fn remark(text: &str) -> Option<impl IntoView + use<>> {
    (!text.is_empty()).then(|| view! { " " <small>{text.to_owned()}</small> })
}
