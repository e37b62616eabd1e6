//! The files in tests/samples, which make.py there writes with each format's real writer.

use std::path::PathBuf;

use burstlab_trace::Reading;

use crate::{MS, offsets, sizes};

pub const JOBS: i64 = 150;
/// 1 March 2026, 12:00 UTC.
pub const START_MS: i64 = 1_772_366_400_000;

fn folder() -> PathBuf {
    PathBuf::from("tests/samples")
}

pub fn sample(name: &str) -> Vec<u8> {
    std::fs::read(folder().join(name)).unwrap()
}

pub fn all_samples() -> Vec<Vec<u8>> {
    let entries = std::fs::read_dir(folder()).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.filter(|name| name != "make.py").collect();
    names.sort();
    names.iter().map(|name| sample(name)).collect()
}

pub fn offset_ms(job: i64) -> i64 {
    100 * job + job * job % 97
}

fn bytes(job: i64) -> i64 {
    100 + 37 * job % 23
}

/// These jobs as CSV, with times from `start_ms`.
pub fn csv(jobs: std::ops::Range<i64>, start_ms: i64) -> String {
    let rows = jobs.map(|job| format!("{},{}\n", start_ms + offset_ms(job), bytes(job)));
    format!("time_ms,bytes\n{}", rows.collect::<String>())
}

#[track_caller]
pub fn assert_has_times(reading: &Reading, jobs: i64) {
    let expected: Vec<_> = (0..jobs).map(|job| offset_ms(job) * MS).collect();
    assert_eq!(offsets(reading), expected, "{:?}", reading.notes);
}

/// Checks the times and sizes of the first `jobs` jobs, and that there are no more.
#[track_caller]
pub fn assert_has_jobs(reading: &Reading, jobs: i64) {
    assert_has_times(reading, jobs);
    let expected: Vec<_> = (0..jobs).map(|job| bytes(job) as f32).collect();
    assert_eq!(sizes(reading), expected, "{:?}", reading.notes);
}

#[track_caller]
pub fn assert_has_durations(reading: &Reading) {
    let seconds = (0..JOBS).map(|job| ((5 + 10 * (job % 7)) as f64 / 1e3) as f32);
    let expected: Vec<_> = seconds.collect();
    assert_eq!(
        reading.trace.durations(),
        Some(&expected[..]),
        "{:?}",
        reading.notes
    );
}

/// The value of the decision with this topic.
#[track_caller]
pub fn decision<'a>(reading: &'a Reading, topic: &str) -> &'a str {
    let mut decisions = reading.notes.decisions.iter();
    match decisions.find(|decision| decision.topic == topic) {
        Some(decision) => &decision.value,
        None => panic!("no {topic} in {:?}", reading.notes.decisions),
    }
}

/// Checks that `input` is refused with a message that has all these parts.
#[track_caller]
pub fn assert_refused(input: impl AsRef<[u8]>, fields: serde_json::Value, parts: &[&str]) {
    let message = crate::refusal(input, fields);
    assert!(
        parts.iter().all(|part| message.contains(part)),
        "{message} lacks {parts:?}"
    );
}
