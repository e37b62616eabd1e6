//! Reading traces, from bytes to arrivals and notes.

mod archives;
mod bins;
mod capture_notes;
mod captures;
mod clients;
mod damage;
mod dates;
mod field;
mod guesses;
mod jobs;
mod local_time;
mod logs;
mod look_alikes;
mod meaning;
mod properties;
mod public_files;
mod refusals;
mod samples;
mod tables;
mod typed_files;
mod writers;

use burstlab_trace::{ReadOptions, Reading, read};
use serde_json::{Value, json};

const MS: i64 = 1_000_000;

/// Options as the page sends them.
fn options(fields: Value) -> ReadOptions {
    serde_json::from_value(fields).unwrap()
}

/// Also checks that the resolved options give the same trace.
#[track_caller]
fn read_with(input: impl AsRef<[u8]>, fields: Value) -> Reading {
    let input = input.as_ref();
    let text = String::from_utf8_lossy(&input[..input.len().min(400)]);
    let reading = match read([input], &options(fields)) {
        Ok(reading) => reading,
        Err(error) => panic!("{error}\n{text}"),
    };
    let again = read([input], &reading.notes.resolved).map(|again| again.trace);
    assert!(
        again.is_ok_and(|trace| trace == reading.trace),
        "{:?}\n{text}",
        reading.notes
    );
    reading
}

#[track_caller]
fn read_plain(input: impl AsRef<[u8]>) -> Reading {
    read_with(input, json!({}))
}

#[track_caller]
fn refusal(input: impl AsRef<[u8]>, fields: Value) -> String {
    match read([input.as_ref()], &options(fields)) {
        Ok(reading) => panic!("not refused: {:?}", reading.notes),
        Err(error) => error.to_string(),
    }
}

/// The result of each reading that the refusal of `input` offers.
#[track_caller]
fn answers(input: impl AsRef<[u8]>) -> Vec<Reading> {
    let offered = match read([input.as_ref()], &ReadOptions::default()) {
        Ok(reading) => panic!("no question: {:?}", reading.notes),
        Err(error) if error.notes.readings.len() < 2 => panic!("no choice: {error}"),
        Err(error) => error.notes.readings,
    };
    assert!(offered.iter().all(|reading| !reading.examples.is_empty()));
    let fields = offered
        .iter()
        .map(|reading| reading.options.changes().into());
    fields.map(|fields| read_with(&input, fields)).collect()
}

/// A file from a folder under `BURSTLAB_DATA`.
fn shared_file(folder: &str, name: &str) -> Vec<u8> {
    let data = std::env::var_os("BURSTLAB_DATA").expect("BURSTLAB_DATA is set");
    std::fs::read(std::path::Path::new(&data).join(folder).join(name)).unwrap()
}

/// Nanoseconds after the first arrival.
fn offsets(reading: &Reading) -> Vec<i64> {
    let times = reading.trace.times();
    times.iter().map(|time| time - times[0]).collect()
}

fn sizes(reading: &Reading) -> Vec<f32> {
    reading
        .trace
        .sizes()
        .map_or(Vec::new(), |(_, sizes)| sizes.to_vec())
}

/// Checks that `input` gives arrivals at these milliseconds after the first.
#[track_caller]
fn assert_reads(input: impl AsRef<[u8]>, milliseconds: &[i64]) -> Reading {
    let reading = read_plain(&input);
    let expected: Vec<_> = milliseconds.iter().map(|time| time * MS).collect();
    let text = String::from_utf8_lossy(input.as_ref());
    assert_eq!(offsets(&reading), expected, "{text}\n{:?}", reading.notes);
    reading
}

#[track_caller]
fn assert_decided(reading: &Reading, topic: &str, part: &str) {
    let decisions = &reading.notes.decisions;
    let found = decisions
        .iter()
        .any(|it| it.topic == topic && it.value.contains(part));
    assert!(found, "{topic}: {part} not in {decisions:?}");
}

#[track_caller]
fn assert_warns(reading: &Reading, parts: &[&str]) {
    let warnings = &reading.notes.warnings;
    let has_all = |warning: &String| parts.iter().all(|part| warning.contains(part));
    assert!(
        warnings.iter().any(has_all),
        "{parts:?} not in {warnings:?}"
    );
}
