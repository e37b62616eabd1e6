//! What the rows stand for: units, dates, gaps, counts, order and ties.

use burstlab_trace::{ReadOptions, Values, read};
use serde_json::json;

use crate::{MS, assert_reads, assert_warns, offsets, read_plain, read_with, sizes};

const SECOND: i64 = 1000 * MS;
const DAY_MS: i64 = 86_400_000;

fn column(header: &str, cells: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    cells.into_iter().fold(format!("{header}\n"), |text, cell| {
        text + &format!("{cell}\n")
    })
}

#[test]
fn every_spelling_of_a_moment_gives_the_same_instant() {
    for spelling in [
        "1706717045",
        "1706717045000",
        "1706717045000000",
        "1706717045000000000",
        "2024-01-31T16:04:05Z",
        "2024-01-31T21:34:05.000+05:30",
        "2024-01-31 11:04:05-05",
        "2024-01-31 17:04:05 +0100 CET",
        "2024-01-31T17:04:05+01:00[Europe/Paris]",
        "2024/1/31 16:04:05",
        "20240131T160405Z",
        "20240131160405",
        "31.01.2024 16:04:05",
        "31/01/2024, 16:04:05",
        "1/31/24 4:04:05 PM",
        "31-Jan-2024 16.04.05",
        "31/Jan/2024:08:04:05 -0800",
        "Wed, 31 Jan 2024 16:04:05 GMT",
        "Wed Jan 31 11:04:05 EST 2024",
        "January 31st, 2024 at 4:04:05 pm",
        "Jan 31, 2024 @ 16:04:05.000",
    ] {
        let later = spelling.replacen("045", "046", usize::from(spelling.starts_with("17")));
        let later = later
            .replace(":05", ":06")
            .replace("0405", "0406")
            .replace(".05", ".06");
        let reading = read_plain(format!("id\twhen\n1\t{spelling}\n2\t{later}\n"));
        assert_eq!(
            reading.trace.times(),
            [1_706_717_045 * SECOND, 1_706_717_046 * SECOND],
            "{spelling}"
        );
        assert_eq!(reading.notes.warnings, [""; 0], "{spelling}");
    }
}

#[test]
fn nanoseconds_are_not_lost() {
    for text in [
        "1700000000.000000001\n1700000000.000000004\n",
        "1700000000000000001\n1700000000000000004\n",
        "2023-11-14T22:13:20.000000001Z\n2023-11-14T22:13:20.000000004Z\n",
        "{\"t\":1700000000.000000001}\n{\"t\":1700000000.000000004}\n",
    ] {
        assert_eq!(
            read_plain(text).trace.times(),
            [1, 4].map(|time| 1_700_000_000 * SECOND + time)
        );
    }
}

#[test]
fn a_guessed_unit_is_reported_and_can_be_set() {
    let text = "timestamp\n0\n250\n2000\n";
    assert_warns(
        &assert_reads(text, &[0, 250_000, 2_000_000]),
        &["no unit", "seconds were assumed"],
    );
    let reading = read_with(text, json!({"unit": "ms"}));
    assert_eq!(
        (offsets(&reading), reading.notes.warnings.len()),
        (vec![0, 250 * MS, 2000 * MS], 0)
    );
    assert_warns(
        &assert_reads("date\n45322.5\n45322.5000115741\n", &[0, 1000]),
        &["days were assumed"],
    );
}

#[test]
fn day_or_month_first_is_settled_by_any_row_or_else_reported() {
    let early = (0..1500).map(|row| format!("12/02/2024 10:{:02}:{:02}", row / 60, row % 60));
    let reading = read_plain(column(
        "time",
        early.chain(["13/02/2024 10:00:00".to_owned()]),
    ));
    assert_eq!(reading.trace.duration(), 86_400.0);
    assert!(!reading.notes.warnings.concat().contains("first"));

    let unsettled = "01/02/2024 10:00\n02/02/2024 10:00\n";
    assert_warns(
        &assert_reads(unsettled, &[0, DAY_MS]),
        &["day first was assumed"],
    );
    assert_eq!(
        offsets(&read_with(unsettled, json!({"date_order": "mdy"}))),
        [0, 31 * DAY_MS * MS]
    );
}

#[test]
fn the_time_column_is_found_wherever_it_is() {
    for text in [
        "1 0.5\n2 0.75\n3 2.5\n",
        "row,price,offset\n1,9.5,0.5\n2,3.5,0.75\n3,7.5,2.5\n",
        "end_time,start_time\n3.5,0.5\n3.6,0.75\n3.7,2.5\n",
        "response_time,t\n0.1,0.5\n0.2,0.75\n0.3,2.5\n",
        "run_date,user,ts\n2024-01-31,1700000001,1700000000.5\n2024-01-31,1700000009,1700000000.75\n2024-01-31,1700000011,1700000002.5\n",
    ] {
        assert_reads(text, &[0, 250, 2000]);
    }
}

#[test]
fn gaps_give_one_more_arrival_than_rows() {
    assert_reads("0.3\n0.1\n0\n0.4\n0.2\n", &[0, 300, 400, 400, 800, 1000]);
    assert_reads("0.5\n0.5\n0.5\n", &[0, 500, 1000, 1500]);
    assert_reads("iat_ms\n1\n2\n3\n", &[0, 1, 3, 6]);
    let reading = read_with("1.5,100\n2.5,200\n", json!({"values": "gaps"}));
    assert_eq!(offsets(&reading), [0, 1500 * MS, 4000 * MS]);
    assert_eq!(sizes(&reading), [100.0, 100.0, 200.0]);
}

#[test]
fn counts_are_placed_in_their_bins() {
    let text = "time,requests\n2024-01-31 10:00,2\n2024-01-31 10:01,0\n2024-01-31 10:02,3\n2024-01-31 10:04,1\n";
    let reading = read_plain(text);
    let minutes = reading
        .trace
        .times()
        .iter()
        .map(|time| time / (60 * SECOND) % 60);
    assert_eq!(minutes.collect::<Vec<_>>(), [0, 0, 2, 2, 2, 4]);
    assert_warns(&reading, &["at random within each bin", "60 s"]);
    assert_ne!(read_with(text, json!({"seed": 1})).trace, reading.trace);
    let even = read_with(text, json!({"placement": "even"}));
    assert_eq!(
        offsets(&even),
        [0, 30, 120, 140, 160, 240].map(|time| time * SECOND)
    );

    for text in ["2\n0\n1\n", "7 2\n8 0\n9 1\n"] {
        let fields = json!({"values": "counts", "unit": "ms", "placement": "start"});
        assert_eq!(offsets(&read_with(text, fields)), [0, 0, 2 * MS], "{text}");
    }
    assert_eq!(
        read_plain("t;count\n0;1.200\n1;300\n2;2.000\n")
            .trace
            .arrivals(),
        3500
    );
    assert_eq!(read_plain("arrivals\n10\n25\n27\n40\n").trace.arrivals(), 4);
    let bare = read_with(
        "count\n2\n0\n1\n",
        json!({"bin_width": 0.01, "placement": "even"}),
    );
    assert_eq!(offsets(&bare), [0, 5 * MS, 20 * MS]);
}

#[test]
fn a_column_of_counts_that_is_not_used_is_pointed_out() {
    let flows = read_plain("time,packets\n0.1,7\n0.5,3\n2.2,9\n2.3,2\n");
    assert_eq!(flows.notes.resolved.values, Some(Values::Times));
    assert_warns(&flows, &["\"packets\"", "counts"]);
    let bins = column(
        "time,value",
        (0..8).map(|bin| format!("{bin}.5,{}", bin * 7 % 5)),
    );
    assert_warns(&read_plain(bins), &["evenly spaced", "counts"]);
}

#[test]
fn rows_out_of_order_are_sorted_with_their_sizes_and_counted() {
    let reading = assert_reads(
        "time,bytes\n2.5,1\n1.5,2\n2.5,3\n0.5,4\n",
        &[0, 1000, 2000, 2000],
    );
    assert_eq!(
        (sizes(&reading), reading.notes.out_of_order),
        (vec![4.0, 2.0, 1.0, 3.0], 2)
    );
    assert_warns(&reading, &["2 arrivals", "out of order"]);
    assert_reads("3.5\n2.5\n2.25\n0.5\n", &[0, 1750, 2000, 3000]);
    assert_reads(
        "23:59:58\n00:00:01\n23:59:59\n00:00:02\n",
        &[0, 1000, 3000, 4000],
    );
}

#[test]
fn files_merge_into_one_stream() {
    let inputs = [
        "time,bytes\n1700000000,1\n1700000002,2\n",
        "{\"ts\":1700000001000,\"bytes\":3}\nx\n",
    ];
    let reading = read(inputs.map(str::as_bytes), &ReadOptions::default()).unwrap();
    assert_eq!(offsets(&reading), [0, SECOND, 2 * SECOND]);
    assert_eq!(
        (sizes(&reading), reading.notes.out_of_order),
        (vec![1.0, 3.0, 2.0], 0)
    );
    assert_warns(&reading, &["File 2", "line 2"]);
    assert_eq!(
        read(inputs.map(str::as_bytes), &reading.notes.resolved)
            .unwrap()
            .trace,
        reading.trace
    );

    let unlike = read(
        [inputs[0], "0.5\n1.5\n"].map(str::as_bytes),
        &ReadOptions::default(),
    )
    .unwrap();
    assert_eq!(unlike.trace.sizes(), None);
    assert_warns(&unlike, &["same clock"]);
    let error = read([inputs[0], ""].map(str::as_bytes), &ReadOptions::default()).unwrap_err();
    assert_eq!(error.input, Some(1));
}

#[test]
fn outlying_timestamps_are_named_and_left_out_unless_kept() {
    let text = column(
        "time",
        (0..30).map(|row| if row == 7 { 0 } else { 1_700_000_000 + row }),
    );
    let reading = read_plain(&text);
    assert_eq!(
        (reading.trace.arrivals(), reading.trace.duration()),
        (29, 29.0)
    );
    assert_warns(
        &reading,
        &["Left out 1 outlying timestamp", "1970-01-01", "line 9"],
    );
    let kept = read_with(&text, json!({"keep_wild": true}));
    assert_eq!(kept.trace.arrivals(), 30);
    assert_warns(&kept, &["Kept 1 outlying timestamp"]);

    let late = read_plain(column("time_s", (0..30).chain([5000])));
    assert_eq!(late.trace.arrivals(), 31);
    assert_warns(&late, &["One gap", "5000 s (line 32)"]);
}

#[test]
fn the_real_tick_is_found() {
    let ticks = (0..600_i64).map(|row| row / 3 + row / 50);
    for (length, expected) in [(250.0, 0.25), (15.625, 0.015625), (2999.7, 2.9997)] {
        let times = ticks.clone().map(|tick| (tick as f64 * length) as i64);
        let tick = read_plain(column("time_ms", times))
            .notes
            .resolved
            .tick
            .unwrap();
        assert!(
            (tick / expected - 1.0).abs() < 0.005,
            "{tick} for {expected}"
        );
    }
    let fine = read_plain(column(
        "time_ms",
        (0..600).map(|row| (row / 2) * (row / 2 + 40)),
    ));
    assert_eq!(fine.notes.resolved.tick, Some(0.001));
}

#[test]
fn ties_are_spread_evenly_within_their_tick() {
    let text = column("time_s", (0..4000).map(|row| row / 4 * 2));
    let tied = read_plain(&text);
    assert_eq!(tied.notes.tie_share, 3000.0 / 3999.0);
    assert_warns(&tied, &["75% of gaps are 0", "2 s"]);
    let spread = read_with(&text, json!({"spread_ties": true}));
    let pairs = spread.trace.times().iter().zip(tied.trace.times());
    let moves: Vec<_> = pairs
        .map(|(after, before)| (after - before) as f64 / 2e9)
        .collect();
    assert!(moves.iter().all(|share| (0.0..1.0).contains(share)));
    assert!((moves.iter().sum::<f64>() / 4000.0 - 0.5).abs() < 0.02);
    assert!(spread.trace.gaps().all(|gap| gap > 0.0));
    assert_ne!(
        read_with(&text, json!({"spread_ties": true, "seed": 1})).trace,
        spread.trace
    );
}
