//! The time column is taken on evidence, and otherwise asked about or refused.

use serde_json::json;

use crate::{MS, answers, assert_decided, assert_reads, offsets, refusal, sizes};

#[test]
fn a_rows_own_time_beats_its_sessions_and_a_fine_stamp_a_coarse_one() {
    for text in [
        "session_start,timestamp\n1700000000,1700000100.5\n1700000000,1700000100.75\n1700000050,1700000102.5\n1700000050,1700000103.5\n",
        "time,ts\n1700000100,1700000100.5\n1700000100,1700000100.75\n1700000102,1700000102.5\n1700000103,1700000103.5\n",
    ] {
        assert_reads(text, &[0, 250, 2000, 3000]);
    }
}

#[test]
fn a_start_that_is_not_the_rows_own_is_passed_over() {
    let starts: [fn(i64) -> i64; 2] = [|row| 500 * (row % 2), |row| 86_400 * (row * 7 % 20)];
    for start in starts {
        let rows = (0..20).map(|row| {
            format!(
                "{},{}\n",
                1_700_000_000 - start(row),
                1_700_000_100 + row * row
            )
        });
        let reading = crate::read_plain(format!(
            "pod_started,timestamp\n{}",
            rows.collect::<String>()
        ));
        assert_eq!(reading.trace.duration(), 361.0);
    }
}

#[test]
fn columns_that_are_as_likely_are_asked_about() {
    let dated = "a,b\n2024-01-31 10:00:09,2024-01-31 10:00:00\n2024-01-31 10:00:10,2024-01-31 10:00:05\n\
                 2024-01-31 10:00:30,2024-01-31 10:00:07\n";
    let serial = "2 0.5\n5 2.5\n9 7.5\n";
    for (text, durations) in [(dated, [21.0, 7.0]), (serial, [7.0, 7.0])] {
        let readings = answers(text);
        assert_eq!([0, 1].map(|at| readings[at].trace.duration()), durations);
        assert_ne!(readings[0].trace, readings[1].trace);
    }
}

#[test]
fn numbers_among_words_are_not_gaps() {
    let summary = "Benchmark of 4 workers\n  mean 3.5 slowest 9.25\n  done in 31 rounds\nrate: 1200.5\nerrors: 2\n";
    let processes: String = (0..40)
        .map(|row| format!("worker {} woke up\n", 700 + row % 3))
        .collect();
    for text in [summary, &processes] {
        assert!(refusal(text, json!({})).contains("times"), "{text}");
    }
    assert_reads(
        "app 71 [001] 90.500000: wake\napp 70 [000] 90.750000: wake\napp 71 [001] 92.500000: wake\n",
        &[0, 250, 2000],
    );
}

#[test]
fn an_unquoted_comma_stays_in_its_cell() {
    for text in [
        "time,bytes\n0,500,100\n0,750,60\n2,050,80\n",
        "Time(s),0,1\n0,500,1,0\n0,750,0,0\n2,050,1,1\n",
        "time,bytes\nJan 31, 2024 10:00:00.5 UTC,100\nJan 31, 2024 10:00:00.75 UTC,60\nJan 31, 2024 10:00:02.05 UTC,80\n",
        "n,time,bytes\n1,2024-01-31 10:00:00,500,100\n2,2024-01-31 10:00:00,750,60\n3,2024-01-31 10:00:02,050,80\n",
    ] {
        let reading = assert_reads(text, &[0, 250, 1550]);
        assert_decided(&reading, "Unquoted commas", "kept");
        assert!(
            !text.contains("bytes") || sizes(&reading) == [100.0, 60.0, 80.0],
            "{text}"
        );
    }
}

#[test]
fn gaps_from_hidden_frames_are_refused() {
    let rows = "1,0,0\n4,0.1,0.25\n5,1.75,1.75\n";
    let hidden = format!("frame.number,frame.time_delta,other\n{rows}");
    assert!(refusal(hidden, json!({})).contains("time_delta_displayed"));
    let shown = crate::read_plain(format!(
        "frame.number,frame.time_delta,frame.time_delta_displayed\n{rows}"
    ));
    assert_eq!(offsets(&shown), [0, 250 * MS, 2000 * MS]);
}
