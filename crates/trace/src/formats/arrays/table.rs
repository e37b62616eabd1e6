//! The arrays of one file, side by side as the columns of a table.

use super::array::{Array, ArrayColumn, ElementKind, Matrix};
use crate::error::Cause;
use crate::formats::selection::selects;
use crate::limits::{self, Limit};
use crate::notes::{ReadNotes, counted, listed, quoted};
use crate::options::ReadOptions;
use crate::part::Part;
use crate::table;
use crate::table::row::{Row, Rows};

/// An array this many times shorter than the longest holds parameters, and not a trace.
const MUCH_SHORTER: usize = 10;

pub fn read(
    arrays: Vec<Array>,
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    let mut chosen = choose(arrays, options.member.as_deref(), &mut part.notes)?;
    let columns = chosen
        .iter_mut()
        .flat_map(|(_, matrix)| &mut matrix.columns);
    // Only its values suggest that a column holds dates, and a unit says otherwise.
    for column in columns.filter(|column| column.element.kind == ElementKind::SerialDate) {
        match options.unit {
            Some(_) => column.element.kind = ElementKind::Float,
            None => (part.notes).decide("Numbers near 740,000", "MATLAB's serial dates", true),
        }
    }
    let whole_rows = chosen.iter().map(|(_, matrix)| matrix.whole_rows());
    let (rows, declared) = (whole_rows.min().unwrap_or(0), chosen[0].1.rows);
    if rows < declared {
        let cut = format!(
            "cut off after {} of {declared}",
            counted(rows as u64, "row")
        );
        if rows == 0 {
            return Err(Cause::NoArrivals(format!("the array is {cut}")));
        }
        (part.notes).warn(format!("The array is {cut}, which were read."));
    }
    let (mut names, mut columns) = (Vec::new(), Vec::new());
    for (name, matrix) in &chosen {
        for (index, column) in matrix.columns.iter().enumerate() {
            names.push(match (&column.field, matrix.columns.len()) {
                (Some(field), _) if chosen.len() == 1 => field.clone(),
                (Some(field), _) => format!("{name}.{field}"),
                (None, 2..) if !name.is_empty() => format!("{name}.{}", index + 1),
                (None, _) => name.clone(),
            });
            columns.push((matrix, column));
        }
        if columns.len() > limits::COLUMNS {
            return Err(Limit::Columns(1).into());
        }
    }
    // The name of a lone matrix says nothing of any one column, nor does NumPy's "arr_0".
    let is_lone_matrix = chosen.len() == 1 && columns.len() > 1 && columns[0].1.field.is_none();
    if is_lone_matrix
        || names
            .iter()
            .all(|name| name.is_empty() || name.starts_with("arr_"))
    {
        names.clear();
    }
    let mut source = ArrayRows {
        names,
        columns,
        rows: 0..rows,
        text: Vec::new(),
    };
    table::read(&mut source, input, options, part)
}

/// At least one array, and all of one length.
fn choose<'a>(
    mut arrays: Vec<Array<'a>>,
    wanted: Option<&str>,
    notes: &mut ReadNotes,
) -> Result<Vec<(String, Matrix<'a>)>, Cause> {
    arrays.sort_by_key(|array| array.values.is_err());
    let has_names = arrays.iter().any(|array| !array.name.is_empty());
    if has_names {
        let readable = arrays.iter().filter(|array| array.values.is_ok());
        notes.members = readable.map(|array| array.name.clone()).collect();
    }
    if let Some(wanted) = wanted.filter(|_| has_names) {
        // A structure's fields are selected as a folder's files are.
        let paths = |name: &str| {
            [
                name.to_owned(),
                name.replace('.', "/"),
                format!("{name}.npy"),
            ]
        };
        arrays.retain(|array| paths(&array.name).iter().any(|path| selects(wanted, path)));
        if arrays.is_empty() {
            return Err(Cause::NotFound {
                kind: "array",
                name: quoted(wanted),
                known: listed(&notes.members),
            });
        }
    }
    let (mut chosen, mut unread) = (Vec::new(), Vec::new());
    for Array { name, values } in arrays {
        match values {
            Ok(matrix) => chosen.push((name, matrix)),
            Err(kind) if name.is_empty() => unread.push(format!("it is {kind}")),
            Err(kind) => unread.push(format!("{} is {kind}", quoted(name))),
        }
    }
    let longest = chosen.iter().map(|(_, matrix)| matrix.rows).max();
    let longest = longest.unwrap_or(0);
    if longest < 2 {
        return Err(Cause::NoArrivals(match unread.is_empty() {
            true => "it holds no array of two or more numbers".to_owned(),
            false => listed(&unread),
        }));
    }
    if !unread.is_empty() {
        notes.warn(format!("Left out: {}.", listed(&unread)));
    }
    let is_long = |matrix: &Matrix| matrix.rows > 1 && matrix.rows > longest / MUCH_SHORTER;
    chosen.retain(|(_, matrix)| is_long(matrix));
    if chosen.iter().any(|(_, matrix)| matrix.rows != longest) {
        let lengths = chosen
            .iter()
            .map(|(name, matrix)| format!("{name}: {}", matrix.rows));
        return Err(Cause::WhichMember(format!(
            "it holds arrays of different lengths ({})",
            listed(&lengths.collect::<Vec<_>>())
        )));
    }
    if has_names {
        let names: Vec<_> = chosen.iter().map(|(name, _)| name.clone()).collect();
        notes.decide(
            "Arrays",
            listed(&names),
            wanted.is_none() && !unread.is_empty(),
        );
    }
    Ok(chosen)
}

struct ArrayRows<'a> {
    names: Vec<String>,
    columns: Vec<(&'a Matrix<'a>, &'a ArrayColumn)>,
    rows: std::ops::Range<usize>,
    text: Vec<u8>,
}

impl Rows for ArrayRows<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        let Some(index) = self.rows.next() else {
            return Ok(false);
        };
        row.start(index as u64 + 1);
        for (matrix, column) in &self.columns {
            self.text.clear();
            (column.element).write(matrix.value(column, index), &mut self.text);
            row.push(&self.text);
        }
        Ok(true)
    }

    fn names(&self) -> Option<Vec<String>> {
        Some(self.names.clone())
    }
}
