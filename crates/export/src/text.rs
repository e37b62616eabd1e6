//! Tables and sections as aligned text, for a terminal. Charts are left out.

use burstlab_report::view::{Block, Cell, Section, Table};

/// Each section under its title. One that has only charts is left out.
pub fn sections(sections: &[Section]) -> String {
    let section = |section: &Section| {
        let blocks = section.blocks.iter().filter_map(|block| match block {
            Block::Text(text) => Some(format!("{}\n", printable(text))),
            Block::Warning(text) => Some(format!("Warning: {}\n", printable(text))),
            Block::Table(it) => Some(table(it)),
            Block::Chart(_) => None,
        });
        let blocks: Vec<String> = blocks.collect();
        (!blocks.is_empty()).then(|| format!("== {} ==\n\n{}", section.title, blocks.join("\n")))
    };
    sections
        .iter()
        .filter_map(section)
        .collect::<Vec<_>>()
        .join("\n")
}

/// The caption, then the rows in columns padded with spaces.
pub fn table(table: &Table) -> String {
    let text_of = |cell: &Cell| match cell.detail.chars().next() {
        None => printable(&cell.text),
        Some('±') => format!("{} {}", cell.text, cell.detail),
        Some(_) => printable(&format!("{} ({})", cell.text, cell.detail)),
    };
    let mut lines: Vec<Vec<String>> = vec![
        table
            .columns
            .iter()
            .map(|column| printable(&column.title))
            .collect(),
    ];
    lines.extend(
        table
            .rows
            .iter()
            .map(|row| row.cells.iter().map(text_of).collect()),
    );
    // A row's last cell needs no padding and may span columns, so it does not count.
    let width_of = |column: usize| {
        let cells = lines
            .iter()
            .filter(|line| column + 1 < line.len())
            .map(|line| line[column].chars().count());
        cells.max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..table.columns.len()).map(width_of).collect();
    let mut text = format!("{}\n", printable(&table.caption));
    for line in &lines {
        let padded: String = line
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("  {cell:width$}"))
            .collect();
        text += padded.trim_end();
        text.push('\n');
    }
    text
}

/// Text from a file must not be able to steer the terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|letter| {
            if letter.is_control() {
                char::REPLACEMENT_CHARACTER
            } else {
                letter
            }
        })
        .collect()
}
