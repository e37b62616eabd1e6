//! Compressed streams, and zip and tar archives.

use std::io::{Cursor, Write};

use serde_json::json;
use zip::CompressionMethod;
use zip::write::SimpleFileOptions;

use crate::samples::{JOBS, START_MS, assert_has_jobs, assert_refused, csv, decision, sample};
use crate::tables::sample_workbook;
use crate::writers::gzip;
use crate::{assert_warns, read_plain, read_with};

type Files<'a> = [(&'a str, Vec<u8>)];

pub fn bzip2(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn zstd(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(bytes.as_ref(), ruzstd::encoding::CompressionLevel::Fastest)
}

pub fn lz4(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = lz4_flex::frame::FrameEncoder::new(Vec::new());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn tar(files: &Files) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (path, bytes) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, path, &bytes[..]).unwrap();
    }
    builder.into_inner().unwrap()
}

fn deflated() -> SimpleFileOptions {
    SimpleFileOptions::default().compression_method(CompressionMethod::Deflated)
}

pub fn zip(files: &Files) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        writer.start_file(*path, deflated()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn jobs(range: std::ops::Range<i64>) -> Vec<u8> {
    csv(range, START_MS).into()
}

#[test]
fn every_container_gives_the_same_jobs_however_it_is_nested() {
    let text = jobs(0..JOBS);
    let one = |bytes| [("data/requests", bytes)];
    let long_path = format!("{}/requests.csv", "folder".repeat(30));
    for file in [
        sample("jobs.csv.xz"),
        sample("jobs.csv.zst"),
        bzip2(&text),
        lz4(&text),
        gzip(gzip(&text)),
        zip(&one(gzip(&text))),
        zip(&one(sample("snappy.parquet"))),
        gzip(zip(&one(text.clone()))),
        zstd(tar(&one(sample("jobs.csv.xz")))),
        zip(&one(bzip2(tar(&[(&long_path, text.clone())])))),
    ] {
        let reading = read_plain(file);
        assert_has_jobs(&reading, JOBS);
        assert_eq!(reading.notes.warnings, [""; 0]);
    }
    let packed = read_plain(zip(&[("run.xlsx", sample_workbook(false))]));
    assert_eq!(packed.trace, read_plain(sample_workbook(false)).trace);
    assert_eq!(decision(&packed, "Member"), "run.xlsx");
}

#[test]
fn members_are_joined_across_padding_and_trailing_data_are_named() {
    let text = jobs(0..JOBS);
    let (first, second) = text.split_at(1001);
    let skippable = b"\x50\x2a\x4d\x18\x02\0\0\0ab".to_vec();
    for pack in [gzip, bzip2, zstd, lz4] as [fn(Vec<u8>) -> Vec<u8>; 4] {
        let [first, empty, second] = [first, &[], second].map(|part| pack(part.to_vec()));
        let padded = [first, vec![0; 70_000], empty, second, vec![0; 3]].concat();
        let reading = read_plain(&padded);
        assert_has_jobs(&reading, JOBS);
        assert_eq!(reading.notes.warnings, [""; 0]);
        assert_warns(
            &read_plain([padded, b"more".into()].concat()),
            &["trailing data"],
        );
    }
    assert_has_jobs(&read_plain([skippable, zstd(&text)].concat()), JOBS);
    let twice = [sample("jobs.csv.xz"), vec![0; 4], sample("jobs.csv.xz")].concat();
    assert_eq!(read_plain(twice).trace.arrivals(), 300);
}

#[test]
fn what_comes_before_a_cut_is_read_with_a_warning() {
    // bzip2, zstd and lz4 give nothing of a block that is cut, so these have several.
    let text = jobs(0..30_000);
    let one = [("requests.csv", text.clone())];
    let mut piped = zip::ZipWriter::new_stream(Vec::new());
    piped.start_file("-", deflated()).unwrap();
    piped.write_all(&text).unwrap();
    for (index, file) in [
        gzip(&text),
        bzip2(&text),
        zstd(&text),
        lz4(&text[..60_000])
            .into_iter()
            .chain(lz4(&text[60_000..99_000]))
            .collect(),
        sample("jobs.csv.xz"),
        tar(&one),
        gzip(tar(&one)),
        zip(&one),
        piped.finish().unwrap().into_inner(),
    ]
    .iter()
    .enumerate()
    {
        let reading = read_plain(&file[..file.len() * 3 / 4]);
        let arrivals = reading.trace.arrivals();
        assert!(arrivals > 50, "{index}: {arrivals}");
        assert_has_jobs(&reading, arrivals as i64);
        assert_warns(&reading, &["cut off"]);
    }
    assert_refused(&bzip2(&text)[..99], json!({}), &["cut off"]);
}

#[test]
fn a_wrong_checksum_is_refused() {
    let text = jobs(0..JOBS);
    for (mut file, from_end, format) in [
        (sample("jobs.csv.zst"), 1, "zstd"),
        (sample("jobs.csv.xz"), 26, "xz"),
        (bzip2(&text), 3, "bzip2"),
        (gzip(tar(&[("a.csv", text.clone())])), 6, "gzip"),
    ] {
        let at = file.len() - from_end;
        file[at] ^= 1;
        assert_refused(file, json!({}), &["not valid", format]);
    }
}

#[test]
fn litter_is_ignored_and_rotated_logs_are_merged() {
    let files = [
        ("logs/README.txt", b"1\n2\n3\n".to_vec()),
        ("logs/web.log", jobs(100..JOBS)),
        ("__MACOSX/logs/._web.log", b"\0\x05\x16\x07".to_vec()),
        ("logs/web.log.1", jobs(99..100)),
        ("logs/web.log.2.gz", gzip(jobs(0..99))),
        ("logs/web.log.3", Vec::new()),
        ("logs/plot.png", b"\x89PNG\r\n".to_vec()),
        (
            "logs/about.txt",
            b"Taken from the shop.\nAsk before sharing.\n".to_vec(),
        ),
    ];
    for archive in [zip(&files), tar(&files)] {
        let reading = read_plain(archive);
        assert_has_jobs(&reading, JOBS);
        assert_eq!(
            decision(&reading, "Members"),
            "3 files merged (logs/web.log.2.gz, logs/web.log.1, logs/web.log)"
        );
        assert_eq!(
            decision(&reading, "Members left out"),
            "logs/README.txt, logs/web.log.3, logs/plot.png"
        );
        assert_warns(&reading, &["Left out", "about.txt"]);
    }
}

#[test]
fn members_that_are_not_one_log_are_listed_to_choose_from() {
    let inner = tar(&[("b.csv", jobs(50..JOBS))]);
    let mixed = zip(&[("a.csv", jobs(0..50)), ("more.tar", inner)]);
    assert_refused(
        &mixed,
        json!({}),
        &["different kinds", "a.csv, more.tar/b.csv"],
    );
    let chosen = read_with(&mixed, json!({"member": "a.csv"}));
    assert_has_jobs(&chosen, 50);
    assert_eq!(chosen.notes.members, ["a.csv", "more.tar/b.csv"]);
    for both in ["*.csv", "b.csv, a.csv", "a.csv,more.tar"] {
        assert_has_jobs(&read_with(&mixed, json!({"member": both})), JOBS);
    }
    assert_refused(
        &mixed,
        json!({"member": "c"}),
        &["no member \"c\"", "a.csv"],
    );

    let runs = [
        ("run1.csv", csv(0..50, 0).into()),
        ("run2.csv", csv(0..60, 0).into()),
    ];
    assert_refused(tar(&runs), json!({}), &["separate runs", "run2.csv"]);
    let copies = [("a.csv", jobs(0..50)), ("a.csv.gz", gzip(jobs(0..50)))];
    assert_refused(tar(&copies), json!({}), &["copies"]);
    let unclear = b"age,price\n30,2.5\n20,1.5\n40,9.5\n10,3.5\n".to_vec();
    let beside = [("main.csv", unclear.clone()), ("other.csv", jobs(0..9))];
    assert_refused(tar(&beside), json!({}), &["main.csv, other.csv"]);
    assert_refused(tar(&[("main.csv", unclear)]), json!({}), &["age, price"]);
    assert_refused(
        zip(&[("README", jobs(0..9))]),
        json!({}),
        &["holds only README"],
    );
}

#[test]
fn each_limit_on_a_container_is_named() {
    let layers = (0..6).fold(jobs(0..9), |bytes, _| gzip(bytes));
    let many = tar(&[(".hidden", Vec::new())])[..512].repeat(20_001);
    let mut long_name = tar::Header::new_gnu();
    long_name.set_entry_type(tar::EntryType::GNULongName);
    long_name.set_size(1 << 32);
    long_name.set_cksum();
    let endless_name = [gzip(long_name.as_bytes()), gzip([b'a'; 1 << 20]).repeat(20)].concat();
    for (file, limit) in [
        (layers, "layers than the limit of 5"),
        (many, "members than the limit of 20000"),
        (endless_name, "header over the limit of 16 MB"),
        (sample("wide-window.csv.zst"), "limit of 128 MiB"),
        (sample("wide-window.csv.xz"), "limit of 128 MiB"),
    ] {
        assert_refused(file, json!({}), &[limit]);
    }
}
