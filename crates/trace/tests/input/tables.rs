//! One table, saved in every way.

use serde_json::json;

use crate::writers::{gzip, utf16, workbook};
use crate::{MS, assert_reads, assert_warns, offsets, read_plain, read_with, sizes};

const TIMES: [i64; 4] = [0, 250, 1500, 1625];

/// Each has arrivals at `TIMES` with sizes of 100, 1500, 60 and 900 bytes.
pub const LAYOUTS: &[&str] = &[
    "time,bytes\n1.5,100\n1.75,1500\n3,60\n3.125,900\n",
    "1.5,100\r\n1.75,1500\r\n3,60\r\n3.125,900",
    "time;bytes\r1,5;100\r1,75;1.500\r3;60\r3,125;900\r",
    "time\tbytes\t\n1.5\t100\t\n\n1.75\t1500\t\n\t\t\n3\t60\t\n3.125\t900\t\n",
    "| time | bytes |\n| 1.5 | 100 |\n| 1.75 | 1500 |\n| 3 | 60 |\n| 3.125 | 900 |\n",
    "  1.5   100\n 1.75  1500\n    3    60\n3.125   900\n",
    "1,5 100\n1,75 1500\n3,0 60\n3,125 900\n",
    "# made today\n# time bytes\n1.5 100\n1.75 1500\n# a pause\n3 60\n3.125 900\n",
    "time (ms) bytes\n1500 100\n1750 1500\n3000 60\n3125 900\n",
    "Load test, second run\nRows,4\nDate,2024-01-31\n\ntime,bytes\n1.5,100\n1.75,1500\n3,60\n3.125,900\n",
    "sep=;\ntime;bytes\nms;B\n1500;100\n1750;1500\n3000;60\n3125;900\n",
    "time_ms,bytes\n\"1,500.0\",100\n\"1,750.0\",\"1,500\"\n\"3,000.0\",60\n\"3,125.0\",900\n",
    "time,bytes\n1.5e0,1E2\n175e-2,1.5E+03\n3,6e1\n3.125,900\n",
    "#,size,note,time,time\n1,100,,1.5,9\n2,1500,\"a,\n\"\"b\"\"\",1.75,9\n3,60,\"5 in,3,9\n4,900,\"x\",3.125,9\n",
    "\"No.\",\"Time\",\"Source\",\"Length\",\"Info\"\n\"1\",\"0.000000\",\"192.168.100.200\",\"100\",\"80 > 81, Len=0\"\n\
     \"2\",\"0.250000\",\"192.168.100.200\",\"1500\",\"a\"\n\"3\",\"1.500000\",\"192.168.100.200\",\"60\",\"b\"\n\
     \"4\",\"1.625000\",\"192.168.100.200\",\"900\",\"c\"\n",
    "frame.time,frame.len\n\"Dec  5, 2004 19:16:24.000000000 CET\",100\n\"Dec  5, 2004 19:16:24.250000000 CET\",1500\n\
     \"Dec  5, 2004 19:16:25.500000000 CET\",60\n\"Dec  5, 2004 19:16:25.625000000 CET\",900\n",
    "frame.time_delta\tframe.len\n0.000\t100\n0.250\t1500\n1.250\t60\n0.125\t900\n",
    "\"time\" \"bytes\"\n\"1\" 1.5 100\n\"2\" 1.75 1500\n\"3\" 3 60\n\"4\" 3.125 900\n",
    "Date;Time;Bytes\n31.01.2024;23:59:59,000;100\n31.01.2024;23:59:59,250;1500\n\
     01.02.2024;00:00:00,500;60\n01.02.2024;00:00:00,625;900\n",
    "#Software: IIS\n#Fields: date time s-port sc-bytes\n2024-01-31 23:59:59.000 80 100\n\
     2024-01-31 23:59:59.250 80 1500\n2024-02-01 00:00:00.500 80 60\n2024-02-01 00:00:00.625 80 900\n",
    "2024-01-31 10:00:00 100\n2024-01-31 10:00:00.25 1500\n2024-01-31 10:00:01.5 60\n2024-01-31 10:00:01.625 900\n",
    "2024-01-31 10:00:00,100\n2024-01-31 10:00:00.25,1500\n2024-01-31 10:00:01.5,60\n2024-01-31 10:00:01.625,900\n",
    "```csv\ntime, bytes\n1.5, 100\n1.75, 1500\n3, 60\n3.125, 900\n```\n",
];

#[test]
fn every_layout_reads_the_same_without_a_warning() {
    for layout in LAYOUTS {
        let reading = assert_reads(layout, &TIMES);
        assert_eq!(sizes(&reading), [100.0, 1500.0, 60.0, 900.0], "{layout}");
        assert_eq!(reading.notes.warnings, [""; 0], "{layout}");
    }
}

#[test]
fn every_encoding_reads_the_same() {
    let text = "Zeit [µs];Größe\n0;a\n250000;é\n1500000;c\n1625000;d\n";
    let marked = format!("\u{feff}{text}");
    for bytes in [
        text.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        gzip(utf16(&marked, u16::to_le_bytes)),
        [gzip(&text[..30]), gzip(&text[30..]), vec![0; 50]].concat(),
    ] {
        assert_eq!(
            assert_reads(bytes, &TIMES).notes.columns,
            ["Zeit [µs]", "Größe"]
        );
    }
    let cyrillic = encoding_rs::WINDOWS_1251.encode("время\n0.5\n1.5\n").0;
    let reading = read_with(cyrillic, json!({"encoding": "windows-1251"}));
    assert_eq!(reading.notes.columns, ["время"]);
}

#[test]
fn one_column_may_hold_commas() {
    for text in [
        "0,25\n1,25\n0,125\n",
        "gap\n0,25\n1,25\n0,125\n",
        "inter-arrival time (ms)\n250\n1,250.0\n125\n",
        "250 ms\n1.25 s\n125 ms\n",
        ",0\n0,0.25\n1,1.25\n2,0.125\n",
        "2024-01-31 10:00:00,000\n2024-01-31 10:00:00,250\n2024-01-31 10:00:01,500\n2024-01-31 10:00:01,625\n",
    ] {
        assert_reads(text, &TIMES);
    }
    assert_reads("0.2, 0.1, 0.3, 0.1, 0.2", &[0, 200, 300, 600, 700, 900]);
    assert_warns(
        &assert_reads("1,100\n3,1500\n4,60\n", &[0, 2000, 3000]),
        &["two columns"],
    );
}

#[test]
fn a_mark_that_could_be_either_kind_is_reported_and_can_be_set() {
    let text = "time_ms;kind\n1,250;a\n2,500;b\n";
    let reading = read_plain(text);
    assert_eq!(offsets(&reading), [0, 1_250_000]);
    assert_warns(&reading, &["decimals or thousands", "comma"]);
    assert_eq!(
        offsets(&read_with(text, json!({"decimal_mark": "point"}))),
        [0, 1250 * MS]
    );
}

#[test]
fn skipped_rows_are_counted_with_their_first_line_and_reason() {
    let text = "label,gap\n\"two\nlines\",0.25\na,n/a\nb,1.25\nc,\nd,-1\ne,0.125\nTotal,1.625\n";
    let reading = assert_reads(text, &TIMES);
    assert_eq!(reading.notes.skipped_rows, 4);
    assert_warns(
        &reading,
        &["2 rows without a readable time", "line 4", "\"n/a\""],
    );
    assert_warns(&reading, &["1 row with a negative gap", "line 7"]);
    assert_warns(&reading, &["1 row of totals", "line 9"]);
    assert_warns(&read_plain("time\n1.5\n#N/A\n2.5\n"), &["line 3", "#N/A"]);
}

#[test]
fn a_spoilt_first_row_is_not_taken_for_a_header() {
    for text in [
        "NaN\n0.5\n1.5\n",
        "?,GET\n0.5,GET\n1.5,GET\n",
        "0.1.2\n0.5\n1.5\n",
    ] {
        assert_warns(
            &assert_reads(text, &[0, 1000]),
            &["Skipped 1 row", "line 1"],
        );
    }
    let log = "\x1b[1m10:00:00 INFO a\n10:00:01 INFO b\n10:00:03 INFO c\n";
    assert_reads(log, &[0, 1000, 3000]);
}

#[test]
fn a_missing_size_keeps_its_arrival() {
    let reading = assert_reads("time,bytes\n0.5,100\n1.5,\n2.5,60\n", &[0, 1000, 2000]);
    assert_eq!(sizes(&reading), [100.0, 0.0, 60.0]);
    assert_warns(&reading, &["size of 0", "line 3"]);
}

#[test]
fn a_last_row_that_is_cut_off_is_not_believed() {
    let reading = assert_reads(
        "time,bytes\n100.5,1\n101.5,2\n102.5,3\n10",
        &[0, 1000, 2000],
    );
    assert_warns(&reading, &["cut off", "line 5"]);

    let packed = gzip(
        (0..5000)
            .map(|row| format!("{}.5\n", 10_000 + row))
            .collect::<String>(),
    );
    let reading = read_plain(&packed[..packed.len() / 2]);
    assert!((1000..4000).contains(&reading.trace.arrivals()));
    assert!(reading.trace.gaps().all(|gap| gap == 1.0));
    assert_warns(&reading, &["cut off"]);
}

#[test]
fn duplicate_names_can_be_told_apart() {
    let text = "time,time,\n1.5,10.5,a\n2.5,12.5,b\n";
    assert_eq!(read_plain(text).notes.columns, ["time", "time (2)", "3"]);
    for column in ["2", "time (2)"] {
        assert_eq!(
            offsets(&read_with(text, json!({"time_column": column}))),
            [0, 2000 * MS]
        );
    }
}

#[test]
fn the_preview_is_plain_short_text() {
    let reading = read_plain(format!(
        "time,note\n1.5,\x1b[31m<b>\x07!\n2.5,{}\n",
        "é".repeat(500)
    ));
    assert_eq!(reading.notes.preview[0], ["1.5", "<b> !"]);
    assert_eq!(reading.notes.preview[1][1], "é".repeat(80) + "…");
}

pub fn sample_workbook(from_1904: bool) -> Vec<u8> {
    let day = if from_1904 { 43_860 } else { 45_322 };
    let [a, b, c, d] =
        TIMES.map(|time| format!("@{:.10}", f64::from(day) + 0.5 + time as f64 / 86_400_000.0));
    let data: &[&[&str]] = &[
        &["Run 2"],
        &["when", "bytes"],
        &[&a, "100"],
        &[&b, "1500"],
        &[&c, "60"],
        &[&d, "900"],
    ];
    workbook(
        &[("Notes", &[&["Exported", "@45322"]]), ("Data", data)],
        from_1904,
    )
}

#[test]
fn a_workbook_gives_the_sheet_with_data_in_either_date_system() {
    for from_1904 in [false, true] {
        let reading = assert_reads(sample_workbook(from_1904), &TIMES);
        assert_eq!(reading.trace.times()[0], 1_706_702_400_000 * MS);
        assert_eq!(sizes(&reading), [100.0, 1500.0, 60.0, 900.0]);
        assert_eq!(reading.notes.sheets, ["Notes", "Data"]);
    }
    let two = workbook(
        &[
            ("A", &[&["0.5"], &["1.5"]]),
            ("B", &[&["1.125"], &["3.125"]]),
        ],
        false,
    );
    assert_eq!(
        offsets(&read_with(gzip(two), json!({"sheet": "B"}))),
        [0, 2000 * MS]
    );
}
