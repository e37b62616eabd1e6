//! `burstlab plan`, as a script would use it.

use std::fs;

use burstlab_export::model_file;
use burstlab_model::DAY;
use serde_json::Value;

use crate::common::assert_close;
use crate::running::*;

/// Monday 2 March 2026, 00:00 UTC.
const START: f64 = 1_772_409_600.0;

/// A folder with about four weeks of calls in `calls.csv`, and their seconds after `START`.
fn with_calls() -> (tempfile::TempDir, Vec<f64>) {
    let model = model_file::read(include_bytes!("../fixtures/model-v1-cyclic.json")).unwrap();
    let trace = model.generate(20_500, 1).unwrap();
    let times: Vec<f64> = (trace.times().iter())
        .map(|&time| (time / 1_000_000) as f64 / 1e3)
        .collect();
    let rows = (times.iter().zip(trace.sizes().unwrap().1))
        .map(|(time, duration)| format!("{:.3},{duration}\n", START + time));
    let folder = tempfile::tempdir().unwrap();
    let table = format!("time,duration_s\n{}", rows.collect::<String>());
    fs::write(folder.path().join("calls.csv"), table).unwrap();
    (folder, times)
}

fn late(replay: &Value) -> f64 {
    number(&replay["p_wait_over"][0]["value"])
}

#[test]
fn the_need_is_the_least_count_that_a_replay_confirms() {
    let (folder, _) = with_calls();
    let plan = json(folder.path(), "plan calls.csv --percentile-wait 90=20s");
    let needed = number(&plan["needed"]["servers"]);
    let [enough, fewer] = [needed, needed - 1.0].map(|servers| {
        let line = format!("replay calls.csv --speed 1 --servers {servers} --wait-over 20s");
        late(&json(folder.path(), &line))
    });
    assert!(enough <= 0.1 && fewer > 0.1, "{enough}, {fewer}");
    assert_close(number(&plan["needed"]["late"]), enough, 1e-3);
    assert!(number(&plan["recommended"]["servers"]) >= needed);
    assert_eq!(plan["backtest"]["held"], true);
}

#[test]
fn a_saved_schedule_replays_as_the_plan_says_and_its_model_simulates() {
    let (folder, _) = with_calls();
    let plan = json(
        folder.path(),
        "plan calls.csv --percentile-wait 80=20s --every 1h --save-schedule agents.csv --save-model model.json",
    );
    let schedule: Vec<f64> = (plan["schedule"].as_array().unwrap().iter())
        .map(number)
        .collect();
    let [monday_night, monday_morning, sunday_morning] = [2, 10, 154].map(|hour| schedule[hour]);
    assert_eq!(schedule.len(), 168);
    assert!(monday_night < sunday_morning && sunday_morning < monday_morning);
    let queue = "--speed 1 --schedule agents.csv --wait-over 20s";
    let replayed = late(&json(folder.path(), &format!("replay calls.csv {queue}")));
    assert_close(number(&plan["schedule_replay"]["late"]), replayed, 1e-3);
    let line = format!("simulate model.json {queue} --arrivals 300000");
    assert_close(late(&json(folder.path(), &line)), replayed, 0.2);
}

#[test]
fn dates_hours_and_weekdays_keep_just_their_jobs() {
    let (folder, times) = with_calls();
    let assert_keeps = |options: &str, keeps: fn(f64) -> bool| {
        let plan = json(folder.path(), &format!("plan calls.csv {options}"));
        let expected = times.iter().filter(|&&time| keeps(time / DAY)).count();
        assert_eq!(plan["needed"]["arrivals"], expected, "{options}");
    };
    assert_keeps("--from 2026-03-09 --to 2026-03-10", |day| {
        (7.0..9.0).contains(&day)
    });
    assert_keeps("--from 09:00 --to 18:00", |day| {
        (0.375..0.75).contains(&day)
    });
    assert_keeps("--during sat,sun", |day| day % 7.0 >= 5.0);
    assert_keeps("--during 18-06", |day| !(0.25..0.75).contains(&day.fract()));
    assert_keeps("--exclude 2026-03-04", |day| day.floor() != 2.0);
}

#[test]
fn refusals_name_the_cause() {
    let (folder, _) = with_calls();
    for (options, cause) in [
        ("--from 2027-01-01", "the trace lasts only"),
        ("--every 7min", "7 min"),
        ("--exclude 2020-01-01", "no 2020-01-01"),
        ("--p99-response 1s", "own service takes longer"),
        ("--abandoned 1%", "patience"),
    ] {
        let message = refusal(folder.path(), &format!("plan calls.csv {options}"));
        assert!(message.contains(cause), "{options}: {message}");
    }
}
