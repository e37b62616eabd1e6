//! Rows of times or gaps, split at commas or blanks.

use super::{Decision, ReadError, ReadNotes, ReadOptions, Unit, Values};

/// Nanoseconds and bytes of each arrival. The bytes are 0 without a size column.
pub fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut ReadNotes,
) -> Result<Vec<(i64, f32)>, ReadError> {
    let mut lines = text
        .lines()
        .map(cells)
        .zip(1..)
        .filter(|(row, _)| !row.is_empty())
        .peekable();
    let header = lines.next_if(|(row, _)| row.iter().all(|cell| time(cell, Unit::S).is_none()));
    let width = lines.peek().map_or(0, |(row, _)| row.len());
    notes.format = "Table".to_owned();
    notes.columns = match &header {
        Some((names, _)) => names.iter().map(|name| name.to_string()).collect(),
        None => (1..=width).map(|number| number.to_string()).collect(),
    };
    let find = |name: &String| {
        let named = notes.columns.iter().position(|column| column == name);
        named
            .or_else(|| name.parse::<usize>().ok()?.checked_sub(1))
            .ok_or_else(|| ReadError::NoColumn(name.clone()))
    };
    let time_column = options.time_column.as_ref().map_or(Ok(0), find)?;
    let size_column = match &options.size_column {
        Some(name) => Some(find(name)?),
        None if header.is_none() && width == 2 => Some(1),
        None => find(&"bytes".to_owned()).ok(),
    };
    let unit = options.unit.unwrap_or(Unit::S);
    let mut rows = Vec::new();
    for (row, line) in lines {
        let cell = |index: usize| row.get(index).copied().unwrap_or_default();
        let size = size_column.map_or(Some(0.0), |index| cell(index).parse().ok());
        let text = || row.join(" ");
        let arrival = time(cell(time_column), unit).zip(size);
        rows.push(arrival.ok_or_else(|| ReadError::BadCell { line, text: text() })?);
        if notes.preview.len() < 8 {
            notes
                .preview
                .push(row.iter().map(|cell| cell.to_string()).collect());
        }
    }
    let falls = rows.windows(2).filter(|pair| pair[1].0 < pair[0].0).count();
    let guess = if falls * 4 > rows.len() {
        Values::Gaps
    } else {
        Values::Times
    };
    let values = options.values.unwrap_or(guess);
    if values == Values::Gaps {
        rows.insert(0, (0, rows.first().map_or(0.0, |row| row.1)));
        for index in 1..rows.len() {
            rows[index].0 = rows[index].0.saturating_add(rows[index - 1].0);
        }
    }
    notes.resolved = ReadOptions {
        values: Some(values),
        unit: Some(unit),
        time_column: notes.columns.get(time_column).cloned(),
        size_column: size_column.and_then(|index| notes.columns.get(index).cloned()),
    };
    notes.decisions = vec![Decision {
        topic: "Time column".to_owned(),
        value: notes.resolved.time_column.clone().unwrap_or_default(),
        assumed: false,
    }];
    Ok(rows)
}

fn cells(line: &str) -> Vec<&str> {
    match line.contains(',') {
        true => line.split(',').map(str::trim).collect(),
        false => line.split_whitespace().collect(),
    }
}

fn time(cell: &str, unit: Unit) -> Option<i64> {
    if let Ok(number) = cell.parse::<f64>() {
        let nanoseconds = number * [1e9, 1e6, 1e3, 1.0][unit as usize];
        return number.is_finite().then(|| nanoseconds.round() as i64);
    }
    let date: jiff::civil::DateTime = cell.parse().ok()?;
    let epoch = jiff::civil::date(1970, 1, 1).at(0, 0, 0, 0);
    date.duration_since(epoch).as_nanos().try_into().ok()
}
