//! A job's duration, wait and outcome, and the arrival that follows from a stamp of its end.

use burstlab_trace::{Filter, ReadOptions, Reading, SizeKind, read};
use serde_json::json;

use crate::{MS, assert_decided, assert_warns, offsets, read_plain, read_with, refusal};

fn milliseconds(seconds: Option<&[f32]>) -> Vec<i64> {
    let rounded = |&seconds: &f32| (f64::from(seconds) * 1e3).round() as i64;
    seconds.into_iter().flatten().map(rounded).collect()
}

fn durations(reading: &Reading) -> Vec<i64> {
    milliseconds(reading.trace.durations())
}

fn waits(reading: &Reading) -> Vec<i64> {
    milliseconds(reading.trace.recorded_waits())
}

#[test]
fn a_duration_is_found_with_its_unit() {
    for (name, cells) in [
        ("duration_ms", ["250", "61500"]),
        ("Service time (s)", ["0.25", "61.5"]),
        ("latencyMicros", ["250000", "61500000"]),
        ("exec_time_min", ["0.00416667", "1.025"]),
        ("took", ["250ms", "1m1.5s"]),
        ("elapsed", ["PT0.25S", "PT1M1.5S"]),
        ("Talk time", ["0:00:00.25", "0:01:01.5"]),
        (
            "runtime",
            ["0 days 00:00:00.250000", "0 days 00:01:01.500000"],
        ),
        ("tripduration (ms)", ["250", "61500"]),
        ("render", ["250 ms", "61.5 s"]),
    ] {
        let [first, second] = cells;
        let reading = read_plain(format!(
            "timeout_ms,time,{name},avg_latency_ms\n9,2024-01-31 10:00:00,{first},5\n8,2024-01-31 10:00:01,{second},6\n"
        ));
        assert_eq!(durations(&reading), [250, 61_500], "{name}");
        assert_eq!(reading.notes.warnings, [""; 0], "{name}");
    }
}

#[test]
fn other_numbers_are_no_duration() {
    for name in [
        "response",
        "response_code",
        "service",
        "timeout_ms",
        "queue",
        "cpu_time",
        "total",
    ] {
        let reading = read_plain(format!("time,{name}\n0.5,200\n1.25,404\n"));
        let trace = reading.trace;
        assert_eq!(
            (trace.durations(), trace.recorded_waits()),
            (None, None),
            "{name}"
        );
    }
}

#[test]
fn a_guessed_unit_is_reported_and_can_be_set() {
    let text = "time,latency\n2024-01-31 10:00:00,250\n2024-01-31 10:00:01,40\n";
    let reading = read_plain(text);
    assert_eq!(durations(&reading), [250, 40]);
    assert_warns(&reading, &["\"latency\" has no unit", "milliseconds"]);
    assert_decided(&reading, "Durations are", "taken as service");
    assert_eq!(
        durations(&read_with(text, json!({"duration_unit": "s"}))),
        [250_000, 40_000]
    );
    assert_eq!(
        read_with(text, json!({"duration": "none"}))
            .trace
            .durations(),
        None
    );
}

#[test]
fn the_guess_of_a_unit_follows_the_stamps_and_the_size() {
    for (fraction, cells, expected) in [
        ("", ["0.25", "1.5"], [250, 1500]),
        ("", ["2", "30"], [2000, 30_000]),
        (".5", ["250", "1500"], [250, 1500]),
        (".5", ["250.2", "1500.1"], [250, 1500]),
        (".5", ["250000000", "1500000000"], [250, 1500]),
    ] {
        let [first, second] = cells;
        let text = format!(
            "time,duration\n2024-01-31 10:00:00{fraction},{first}\n2024-01-31 10:00:01,{second}\n"
        );
        assert_eq!(durations(&read_plain(&text)), expected, "{text}");
    }
}

#[test]
fn bytes_and_durations_are_kept_together_and_either_can_be_the_size() {
    let text = "time,request_bytes,duration_s,response_bytes\n2.5,0,3,100\n0.5,0,1,700\n";
    let trace = read_plain(text).trace;
    assert_eq!(trace.sizes(), Some((SizeKind::Bytes, &[700.0, 100.0][..])));
    let timed = trace.sized_by(SizeKind::Seconds).unwrap();
    assert_eq!(timed.sizes(), Some((SizeKind::Seconds, &[1.0, 3.0][..])));
    assert_eq!(
        (timed.mean_size(), timed.mean_bytes()),
        (Some((SizeKind::Seconds, 2.0)), Some(400.0))
    );
    let bare = read_plain("time,duration_s\n0.5,1\n2.5,3\n").trace;
    assert_eq!((bare.sizes(), bare.sized_by(SizeKind::Bytes)), (None, None));
}

#[test]
fn a_start_and_an_end_give_the_duration() {
    for text in [
        "end,start\n12.25,10\n14,11\n",
        "start_ms,end_ms\n1700000000000,1700000002250\n1700000001000,1700000004000\n",
        "pickup,dropoff\n2024-01-31 23:59:58,2024-02-01 00:00:00.25\n2024-01-31 23:59:59,2024-02-01 00:00:02\n",
        "began;ended\n01/02/2024 23:59:58;02/02/2024 00:00:00.25\n01/02/2024 23:59:59;02/02/2024 00:00:02\n",
        "entry,exit\n23:59:58,00:00:00.25\n23:59:59,00:00:02\n",
    ] {
        let reading = read_plain(text);
        assert_eq!(
            (offsets(&reading), durations(&reading)),
            (vec![0, 1000 * MS], vec![2250, 3000]),
            "{text}"
        );
    }
    let across_a_change = "start,end\n2024-03-31 01:50:00,2024-03-31 03:10:00\n2024-03-31 03:00:00,2024-03-31 03:01:00\n";
    assert_eq!(
        durations(&read_with(across_a_change, json!({"zone": "Europe/Paris"}))),
        [1_200_000, 60_000]
    );
}

#[test]
fn the_enqueue_time_is_the_arrival_and_gives_the_wait() {
    let text = "started_at,finished_at,enqueued_at,state\n11.5,13,10,done\n,15,11,abandoned\n13,17,12.5,done\n";
    let reading = read_plain(text);
    assert_eq!(offsets(&reading), [0, 1000 * MS, 2500 * MS]);
    assert_eq!(
        (waits(&reading), durations(&reading)),
        (vec![1500, 4000, 500], vec![1500, 0, 4000])
    );
    let trace = reading.trace;
    assert_eq!(trace.gave_up(), Some(&[false, true, false][..]));
    assert_eq!(
        (trace.mean_recorded_wait(), trace.mean_duration()),
        (Some(1.0), Some(2.75))
    );
    assert_eq!(reading.notes.warnings, [""; 0]);
}

#[test]
fn a_wait_comes_off_a_response_time_only() {
    let table =
        |name: &str, second: u32| format!("time,{name},wait_ms\n0.5,50,20\n1.5,{second},30\n");
    for (name, second, expected) in [
        ("response_time_ms", 70, [30, 40]),
        ("service_ms", 70, [50, 70]),
        ("duration_ms", 70, [30, 40]),
        ("duration_ms", 10, [50, 10]),
    ] {
        assert_eq!(
            durations(&read_plain(table(name, second))),
            expected,
            "{name}"
        );
    }
    let open = table("duration_ms", 70);
    assert_warns(&read_plain(&open), &["waits were taken off"]);
    assert_eq!(
        durations(&read_with(&open, json!({"duration_kind": "service"}))),
        [50, 70]
    );
    assert_eq!(
        durations(&read_with(&open, json!({"wait_column": "none"}))),
        [50, 70]
    );
}

#[test]
fn a_duration_can_be_a_formula() {
    let text = "t,in-tokens,out,a,b\n0.5,1000,10,7,9.5\n1.25,30,2,8,8.25\n";
    for (formula, expected) in [
        ("0.1ms*in-tokens + 30ms*out", [400, 63]),
        ("b-a", [2500, 250]),
        ("out*2ms+1s", [1020, 1004]),
    ] {
        assert_eq!(
            durations(&read_with(text, json!({"duration": formula}))),
            expected,
            "{formula}"
        );
    }
    assert!(refusal(text, json!({"duration": "b-c"})).contains("at \"c\""));
    let dates = "t\n2024-01-31 10:00:00\n2024-01-31 10:00:01\n";
    assert!(refusal(dates, json!({"duration": "t"})).contains("END-START"));
}

#[test]
fn a_missing_duration_keeps_its_job() {
    let reading = read_plain("time,duration_s\n0.5,1\n1.5,-\n2.25,-1\n3,2\n");
    assert_eq!(durations(&reading), [1000, 0, 0, 2000]);
    assert_warns(&reading, &["duration of 0", "2 rows", "line 3"]);
    let words = read_with("time,note\n0.5,a\n1.5,b\n", json!({"duration": "note"}));
    assert_eq!(words.trace.durations(), None);
    assert_warns(&words, &["No duration was found", "line 2"]);
}

#[test]
fn outcomes_are_found_or_given() {
    for (name, cells) in [
        ("outcome", ["AGENT", "HANG"]),
        ("Abandoned", ["0", "1"]),
        ("Answered (Y/N)", ["Y", "N"]),
    ] {
        let text = format!("time,{name}\n0.5,{}\n1.5,{}\n", cells[0], cells[1]);
        assert_eq!(
            read_plain(&text).trace.gave_up(),
            Some(&[false, true][..]),
            "{name}"
        );
        assert_eq!(
            read_with(&text, json!({"gave_up": []})).trace.gave_up(),
            None
        );
    }
    let calm: String = (0..1200).map(|row| format!("{row}.5,1,AGENT\n")).collect();
    let late = read_plain(format!("time,wait_s,outcome\n{calm}1300,9,HANG\n")).trace;
    assert_eq!(late.mean_recorded_wait(), Some(1.0));
    let closed: Filter = "code=499".parse().unwrap();
    let reading = read_with(
        "time,code\n0.5,499\n1.25,200\n",
        json!({"gave_up": [closed]}),
    );
    assert_eq!(reading.trace.gave_up(), Some(&[true, false][..]));
}

#[test]
fn stamps_of_the_end_are_moved_back_by_wait_and_service() {
    let rows = "10.5,400,100\n11,2000,0\n";
    for reading in [
        read_plain(format!("finished,service_ms,wait_ms\n{rows}")),
        read_with(
            format!("time,service_ms,wait_ms\n{rows}"),
            json!({"time_marks": "end"}),
        ),
    ] {
        assert_eq!(reading.trace.times(), [9000 * MS, 10_000 * MS]);
        assert_eq!(durations(&reading), [2000, 400]);
    }
}

/// Jobs start every 100 ms and their ends are logged to the second.
#[test]
fn coarse_stamps_are_spread_before_they_are_moved_back() {
    let mut ends: Vec<_> = (0..3000)
        .map(|job| (100 * job + 5 + job * 37 % 61, 5 + job * 37 % 61))
        .collect();
    ends.sort_unstable();
    let rows: String = (ends.iter())
        .map(|(end, took)| format!("{},{took}\n", 1_700_000_000 + end / 1000))
        .collect();
    for reading in [
        read_plain(format!("end_time,took_ms\n{rows}")),
        read_with(
            format!("time,took_ms\n{rows}"),
            json!({"move_back_by": "2", "spread_ties": true}),
        ),
    ] {
        assert_eq!(reading.notes.resolved.tick, Some(1.0));
        // Bunched at the start of each second, one gap in ten would be over 0.9 s.
        assert!(reading.trace.gaps().all(|gap| gap < 0.9));
    }
}

#[test]
fn every_field_follows_its_job_through_merging_and_outliers() {
    let rows = |start: i64| -> String {
        let time = |row: i64| {
            if row == 3 {
                0
            } else {
                1_700_000_000 + start + 2 * row
            }
        };
        (0..20)
            .map(|row| format!("{},{},{}\n", time(row), start + 2 * row, start + 2 * row))
            .collect()
    };
    let files = [1, 0].map(|start| format!("time,bytes,service_s\n{}", rows(start)));
    let trace = read(files.iter().map(String::as_bytes), &ReadOptions::default())
        .unwrap()
        .trace;
    let seconds = trace
        .times()
        .iter()
        .map(|time| (time / (1000 * MS) - 1_700_000_000) as f32);
    let seconds: Vec<_> = seconds.collect();
    assert_eq!(seconds.len(), 38);
    assert_eq!(
        (trace.bytes(), trace.durations()),
        (Some(&seconds[..]), Some(&seconds[..]))
    );
}

#[test]
fn text_in_a_filter_keeps_its_blanks() {
    let text = "time,note\n0.5,code 500\n1.25,took 1500\n2.5,code 500\n";
    for (filter, arrivals) in [("note~ 500", 2), ("note ~ 500", 3), ("note = code 500", 2)] {
        let filter: Filter = filter.parse().unwrap();
        assert_eq!(
            read_with(text, json!({"filters": [filter]}))
                .trace
                .arrivals(),
            arrivals
        );
    }
}
