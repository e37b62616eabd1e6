//! Formats whose values have types: Parquet, NumPy, MATLAB and workbooks.

use std::io::{Cursor, Read};

use serde_json::json;

use crate::archives::zip;
use crate::samples::{
    JOBS, START_MS, assert_has_durations, assert_has_jobs, assert_has_times, assert_refused,
    decision, sample,
};
use crate::writers::workbook;
use crate::{MS, assert_warns, offsets, read_plain, read_with};

#[test]
fn parquet_reads_alike_in_every_codec_and_encoding_and_from_every_writer() {
    for name in [
        "snappy", "gzip", "lz4", "deltas", "int96", "polars", "duckdb",
    ] {
        let file = sample(&format!("{name}.parquet"));
        let reading = read_plain(&file);
        assert_has_jobs(&reading, JOBS);
        assert_has_durations(&reading);
        assert_eq!(reading.trace.times()[0], START_MS * MS, "{name}");
        let filter =
            json!({"filters": [{"column": "path", "comparison": "=", "value": "/item/2"}]});
        assert_eq!(read_with(&file, filter).trace.arrivals(), 50, "{name}");
    }
}

#[test]
fn parquet_values_keep_their_types_units_and_nulls() {
    let options = json!({"time_column": "time", "duration": "none"});
    let reading = read_with(sample("types.parquet"), options);
    let rows: Vec<_> = reading
        .notes
        .preview
        .iter()
        .map(|row| row.join("|"))
        .collect();
    assert_eq!(
        rows,
        [
            "2001-09-09T01:46:40.000000001Z|-1.2500|1970-01-01|00:00:01.5|true|\
             4000000000|1.5|7 us|",
            "2001-09-09T01:46:40.000000002Z||2026-03-01|||0|-0.25||",
            "2001-09-09T01:46:40.000000009Z|0.0010||23:59:59|false||||",
        ]
    );
    assert_eq!(reading.notes.columns[7], "inner.span");
    assert_eq!(
        decision(&reading, "Lists and maps left out"),
        "tags.list.element"
    );
}

/// A file of one required INT64 column, with these numbers in Thrift's encoding.
fn parquet_claiming(rows: &[u8], page_size: &[u8]) -> Vec<u8> {
    let page = [b"\x15\0\x15", page_size, b"\x15\0\x2c\x15\x02\x15\0\0\0"].concat();
    let schema = b"\x29\x2c\x48\x01r\x15\x02\0\x15\x04\x38\x01t\0";
    let group = b"\x29\x1c\x19\x1c\x3c\x45\x0c\x56\x08\0\0\x26";
    let footer = [schema, &group[..], rows, b"\0\0"].concat();
    let length = (footer.len() as u32).to_le_bytes();
    [b"PAR1", &page[..], &footer, &length, b"PAR1"].concat()
}

#[test]
fn parquet_that_cannot_be_read_says_why() {
    let file = sample("int96.parquet");
    let mut changed = file.clone();
    changed[100] ^= 1;
    let billion = b"\x80\xa8\xd6\xb9\x07";
    for (file, cause) in [
        (file[..file.len() - 9].to_vec(), "cut off"),
        (changed, "checksum"),
        (sample("brotli.parquet"), "Snappy or zstd"),
        (parquet_claiming(billion, b"\x10"), "limit of 50 million"),
        (
            parquet_claiming(b"\x02", billion),
            "page over the limit of 128 MB",
        ),
    ] {
        assert_refused(file, json!({}), &[cause]);
    }
}

#[test]
fn arrays_become_columns_whatever_their_layout() {
    for name in [
        "rows.npy",
        "transposed.npy",
        "named.npz",
        "matrix.mat",
        "structure.mat",
    ] {
        assert_has_jobs(&read_plain(sample(name)), JOBS);
    }
    let records = read_plain(sample("records.npz"));
    assert_has_jobs(&records, JOBS);
    assert_has_durations(&records);
    assert_eq!(records.notes.columns, ["time", "bytes", "duration", "path"]);
    assert_eq!(records.notes.preview[1][3], "/item/1");
    let cut = read_plain(&sample("rows.npy")[..128 + 16 * 20 + 11]);
    assert_has_jobs(&cut, 20);
    assert_warns(&cut, &["cut off after 20 rows of 150"]);
}

#[test]
fn arrays_of_different_lengths_are_listed_to_choose_from() {
    let file = sample("variables.mat");
    assert_refused(&file, json!({}), &["t: 150, gaps: 149"]);
    let dated = read_with(&file, json!({"member": "t"}));
    assert_has_times(&dated, JOBS);
    assert_eq!(dated.trace.times()[0], START_MS * MS);
    assert_eq!(
        read_with(&file, json!({"member": "gaps"})).trace.arrivals(),
        150
    );
    assert_refused(&file, json!({"member": "names"}), &["cell array"]);
    assert_has_times(
        &read_with(sample("named.npz"), json!({"member": "time"})),
        JOBS,
    );
}

#[test]
fn arrays_that_cannot_be_read_say_how_to_save_them() {
    assert_refused(
        sample("objects.npy"),
        json!({}),
        &["Python objects", "datetime64"],
    );
    let hdf5 = format!("{:124}\0\x02IM", "MATLAB 7.3 MAT-file, Platform: GLNXA64");
    assert_refused(hdf5, json!({}), &["7.3", "-v7"]);
}

#[test]
fn elapsed_times_in_a_workbook_run_past_a_day() {
    let rows: &[&[&str]] = &[
        &["time", "duration"],
        &["@0.25", "@0.5"],
        &["@0.75", "@1.25"],
        &["@1.5", "@0.125"],
        &["@70.5", "@3"],
    ];
    let reading = read_plain(workbook(&[("Jobs", rows)], false));
    let hours = [0, 12, 30, 1686].map(|hours| hours * 3_600_000 * MS);
    assert_eq!(offsets(&reading), hours);
    let durations = [12.0, 30.0, 3.0, 72.0].map(|hours| hours * 3600.0);
    assert_eq!(reading.trace.durations(), Some(&durations[..]));
}

/// A workbook whose sheet has these rows, in XML, and these shared strings.
fn workbook_of(rows: &str, strings: &str) -> Vec<u8> {
    let mut empty = zip::ZipArchive::new(Cursor::new(workbook(&[("A", &[])], false))).unwrap();
    let names = [
        "_rels/.rels",
        "xl/_rels/workbook.xml.rels",
        "xl/workbook.xml",
    ];
    let mut files = Vec::from(names.map(|name| {
        let mut bytes = Vec::new();
        empty
            .by_name(name)
            .unwrap()
            .read_to_end(&mut bytes)
            .unwrap();
        (name, bytes)
    }));
    let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
    files.push(("xl/worksheets/sheet0.xml", sheet.into()));
    files.push((
        "xl/sharedStrings.xml",
        format!("<sst>{strings}</sst>").into(),
    ));
    zip(&files)
}

#[test]
fn shared_strings_cannot_multiply_a_small_workbook() {
    let long = format!("<si><t>{}</t></si>", "x".repeat(1_000_000));
    let row = |cells| {
        format!(
            "<row><c><v>1.5</v></c>{}</row>",
            r#"<c t="s"><v>0</v></c>"#.repeat(cells)
        )
    };
    let long_cell = format!("<row><c><v>{}</v></c></row>", "c>".repeat(8_500_000));
    for (file, limit) in [
        (
            workbook_of(&row(1000), &long),
            "row 1 is longer than the limit of 16 MB",
        ),
        (workbook_of(&row(10).repeat(1000), &long), "500 times"),
        (
            workbook_of(&long_cell, ""),
            "cell is longer than the limit of 16 MB",
        ),
        (workbook_of("", &"<".repeat(20_000_000)), "shared strings"),
    ] {
        assert_refused(file, json!({}), &[limit]);
    }
}
