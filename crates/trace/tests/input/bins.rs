//! Rows that are bins of counts, rates or running totals, and rows that only look so.

use burstlab_trace::Values;
use serde_json::json;

use crate::{answers, assert_warns, read_plain, read_with, refusal};

const COUNTS: [u32; 12] = [7, 3, 12, 0, 9, 4, 15, 6, 1, 11, 5, 8];
const TOTAL: usize = 81;

/// One row for each of these minutes.
fn table(
    name: &str,
    minutes: impl Iterator<Item = usize>,
    cell: impl Fn(usize) -> String,
) -> String {
    let rows = minutes.map(|minute| format!("2024-01-31 10:{minute:02}:00,{}\n", cell(minute)));
    format!("time,{name}\n{}", rows.collect::<String>())
}

fn count(minute: usize) -> String {
    COUNTS[minute].to_string()
}

fn per_second(minute: usize) -> String {
    format!("{:.5}", f64::from(COUNTS[minute]) / 60.0)
}

#[test]
fn counts_and_rates_are_told_by_name_or_unit() {
    let with_unit = |minute| format!("{} req/s", per_second(minute));
    let cases: [(_, &dyn Fn(usize) -> String, _); _] = [
        ("order_count", &count, Values::Counts),
        ("total_requests", &count, Values::Counts),
        ("value", &count, Values::Counts),
        ("calls per minute", &count, Values::Rates),
        ("req/s", &per_second, Values::Rates),
        ("qps", &per_second, Values::Rates),
        ("sum(rate(jobs_total[5m]))", &per_second, Values::Rates),
        ("frontend", &with_unit, Values::Rates),
    ];
    for (name, cell, values) in cases {
        let shuffled = (0..12).map(|row| row * 5 % 12);
        let reading = read_plain(table(name, shuffled, cell));
        let found = (reading.notes.resolved.values, reading.trace.arrivals());
        assert_eq!(found, (Some(values), TOTAL), "{name}");
        assert!(reading.trace.local_clock().is_dated());
    }
}

#[test]
fn missing_bins_are_empty_and_counted() {
    let reading = read_plain(table("count", [0, 2, 5, 6, 9, 11].into_iter(), count));
    assert_eq!(
        (reading.trace.arrivals(), reading.notes.resolved.bin_width),
        (57, Some(60.0))
    );
    assert_warns(&reading, &["6 bins with no row"]);
    let bins = reading.trace.bins().unwrap();
    let minute = |time: f64| ((time - bins.span.start) / bins.width).round();
    let missing = bins
        .missing
        .iter()
        .map(|it| minute(it.start)..minute(it.end));
    assert_eq!(
        Vec::from_iter(missing),
        [1.0..2.0, 3.0..5.0, 7.0..9.0, 10.0..11.0]
    );
    assert_eq!(minute(bins.span.end), 12.0);
    let squares = (0..30).map(|bin| format!("{},2\n", 1_700_000_000 + 5 * (bin * bin / 4 + bin)));
    let sparse = read_plain(format!("time,count\n{}", squares.collect::<String>()));
    assert_eq!(
        (sparse.trace.arrivals(), sparse.notes.resolved.bin_width),
        (60, Some(5.0))
    );
}

#[test]
fn a_counter_gives_its_rises_through_gaps_and_restarts() {
    let counter = |minute: usize| match minute {
        ..8 => 5000 + COUNTS[..=minute].iter().sum::<u32>(),
        _ => COUNTS[8..=minute].iter().sum(),
    };
    let minutes = (0..12).filter(|&minute| minute != 5);
    let text = table("jobs_total", minutes.clone(), |minute| {
        counter(minute).to_string()
    });
    let reading = read_plain(text);
    assert_eq!(reading.trace.arrivals(), TOTAL - COUNTS[0] as usize);
    assert_warns(&reading, &["falls 1 time"]);
    let unnamed = table("value", minutes, |minute| counter(minute).to_string());
    assert_eq!(answers(&unnamed)[0].trace, reading.trace);
}

#[test]
fn series_that_share_their_bins_add_up() {
    let rows = |host: &str, minutes: usize| {
        table("", 0..minutes, |minute| format!("{host},{}", count(minute)))
    };
    let text = format!(
        "time,host,requests\n{}{}",
        &rows("a", 12)[6..],
        &rows("b", 11)[6..]
    );
    assert_eq!(read_plain(text).trace.arrivals(), 2 * TOTAL - 8);
}

#[test]
fn a_name_alone_does_not_turn_events_into_bins() {
    let events = |name: &str| {
        let rows = (0..60).map(|row| {
            format!(
                "{},/p{},{}\n",
                1_700_000_000 + row * 2 / 7,
                row % 2,
                1 + row % 3
            )
        });
        format!("time,path,{name}\n{}", rows.collect::<String>())
    };
    for name in ["retry_count", "click_count", "value"] {
        assert_eq!(read_plain(events(name)).trace.arrivals(), 60, "{name}");
    }
    let readings = answers(events("packets"));
    assert_eq!(
        readings
            .iter()
            .map(|it| it.trace.arrivals())
            .collect::<Vec<_>>(),
        [120, 60]
    );
    let paced = table("status", 0..12, |minute| (200 + minute % 3).to_string());
    assert_eq!(read_plain(paced).trace.arrivals(), 12);
}

#[test]
fn numbers_that_could_be_rates_or_counts_are_asked_about() {
    let text = table("web", 0..12, |minute| format!("{}.5", count(minute)));
    let arrivals: Vec<_> = answers(&text)
        .iter()
        .map(|it| it.trace.arrivals())
        .collect();
    assert_eq!(arrivals, [87 * 60, 87, 12]);
    let tallied: String = (0..12)
        .map(|minute| format!("{:7} 10:{minute:02}\n", COUNTS[minute]))
        .collect();
    assert_eq!(answers(tallied)[0].trace.arrivals(), TOTAL);
    let by_minute = read_with(&text, json!({"values": "rates", "rate_unit": "min"}));
    assert_eq!(by_minute.trace.arrivals(), 87);
    let dates = "time\n2024-01-31 10:00\n2024-01-31 10:01\n";
    assert!(refusal(dates, json!({"values": "rates"})).contains("holds rates"));
}
