//! Dates in other languages and systems, time zones, and dates that cannot be read.

use serde_json::json;

use crate::{MS, answers, assert_reads, assert_warns, offsets, read_plain, read_with, refusal};

const SECOND: i64 = 1000 * MS;
const DAY_MS: i64 = 86_400_000;

#[test]
fn dates_of_many_countries_give_the_same_instant() {
    for spelling in [
        "31-Okt-2024 16:04:@",
        "Donnerstag, 31. Oktober 2024 um 16:04:@ Uhr",
        "jeudi 31 octobre 2024 à 16:04:@",
        "31 oct. 2024 16:04:@",
        "31 de octubre de 2024 4:04:@ p. m.",
        "31/10/2024 04:04:@ p.m.",
        "31 ott 2024 16:04:@",
        "31 paź 2024 16:04:@",
        "31 октября 2024 г. 16:04:@",
        "31. 10. 2024 16:04:@",
        "31.10.2024 klo 16.04.@",
        "2024.10.31. 16:04:@",
        "2024年10月31日 16時04分@秒",
        "2024年10月31日(木) 16:04:@",
        "2024/10/31 下午4:04:@",
        "2024년 10월 31일 오후 4:04:@",
        "2024. 10. 31. 오후 4:04:@",
        "31OCT2024:16:04:@",
        "31 окт. 2024 г., 16:04:@",
        "I20241031 16:04:@.000000",
        "2024-11-01 03:04:@ AEDT",
        "Oct 31, 2024 17:04:@.000000000 Mitteleuropäische Zeit",
        "1337486424@0000000",
        "6386598744@0000000",
        "1337486424@000000",
    ] {
        let seconds = if spelling.contains(':') || !spelling.starts_with(['1', '6']) {
            ["05", "06"]
        } else {
            ["5", "6"]
        };
        let [first, second] = seconds.map(|second| spelling.replace('@', second));
        let reading = read_plain(format!("id\twhen\n1\t{first}\n2\t{second}\n"));
        assert_eq!(
            reading.trace.times(),
            [1_730_390_645 * SECOND, 1_730_390_646 * SECOND],
            "{spelling}"
        );
        assert_eq!(reading.notes.warnings, [""; 0], "{spelling}");
    }
}

#[test]
fn short_dates_are_not_dropped() {
    for text in [
        "date,time\n240131,10:00:00\n240202,10:00:00\n",
        "01-31 10:00:00.000 7 I a: b c\n02-02 10:00:00.000 7 W d: e\n",
        "time\n202401311000\n202402021000\n",
        "time\n20240131100000123\n20240202100000123\n",
        "time\n/Date(1706695200000)/\n/Date(1706868000000)/\n",
        "time\n240131 10:00:00\n240202 10:00:00\n",
        "a,240131,10:00:00\nb,240131,10:00:00\nc,240202,10:00:00\nd,240202,10:00:00\n",
        "24/01/31 10:00:00 INFO a b\n24/02/02 10:00:00 WARN c\n",
        "I0131 10:00:00.000000 7 main.go:1] a b\nE0202 10:00:00.000000 7 main.go:2] c\n",
        "30-Mär-2024 10:00:00 INFO a b\n01-Apr-2024 10:00:00 WARN c\n",
    ] {
        assert_eq!(read_plain(text).trace.duration(), 2.0 * 86_400.0, "{text}");
    }
}

#[test]
fn times_without_colons_are_joined_to_their_dates() {
    for layout in [
        "date,time\n|2024-02-0D,1H30\n",
        "|24020D 1H3000 INFO up\n",
        "pvm;aika\n|0D.02.2024;1H.30.00\n",
    ] {
        let (header, row) = layout.split_once('|').unwrap();
        let row = |index: i64| {
            row.replace('D', &(1 + index / 6).to_string())
                .replace('H', &(index % 6).to_string())
        };
        let text = header.to_owned() + &(0..12).map(row).collect::<String>();
        assert_eq!(read_plain(&text).trace.duration(), 29.0 * 3600.0, "{text}");
    }
}

#[test]
fn dates_that_cannot_be_read_are_refused_and_not_replaced() {
    for text in [
        "kun,bytes\n31 Qazan 2024 10:00:00,700\n31 Qazan 2024 10:00:07,100\n",
        "date,time\nR6.1.31,10:00:00\nR6.2.2,10:00:05\n",
        "31-Qaz-2024 10:00:00 INFO a b\n01-Qar-2024 10:00:07 WARN c\n",
        "date,time\n2024-01-31,10h\u{2009}00\n2024-02-01,11h\u{2009}30\n",
    ] {
        let message = refusal(text, json!({}));
        assert!(message.contains("looks like dates"), "{message}");
    }
    let apart = "date,time\n2024-01-31,235958\n2024-02-01,3\n2024-02-01,9\n";
    assert!(refusal(apart, json!({})).contains("cannot be joined"));
    let rounded = "timestamp\n1.70671E+12\n1.70671E+12\n1.70672E+12\n1.70672E+12\n";
    assert!(refusal(rounded, json!({})).contains("lost their last digits"));
}

#[test]
fn other_text_beside_times_of_day_is_no_date() {
    for cells in [
        ["2001:db8::1", "2001:db9::7"],
        ["2043 12 up", "2044 3 up"],
        ["08:00-09:00", "09:00-10:00"],
    ] {
        let [first, second] = cells;
        assert_reads(
            format!("time,time_slot\n08:59:59,{first}\n09:00:01,{second}\n"),
            &[0, 2000],
        );
    }
}

#[test]
fn elapsed_times_run_past_a_day() {
    for text in [
        "time\n23:00:00\n47:00:00\n71:00:00\n",
        "time\n0 days 23:00:00\n1 days 23:00:00\n2 days 23:00:00\n",
        "time\n23:00:00\n\"1 day, 23:00:00\"\n\"2 days, 23:00:00\"\n",
    ] {
        assert_reads(text, &[0, DAY_MS, 2 * DAY_MS]);
    }
    let hour = DAY_MS / 24;
    assert_reads("gap\n20:00:00\n01:00:00\n", &[0, 20 * hour, 21 * hour]);
}

#[test]
fn a_spreadsheets_days_are_known_by_their_digits_or_asked_about() {
    let reading = assert_reads(
        "time\n45322.50000142361\n45322.50001299768\n45322.50002457176\n45322.50003614583\n",
        &[0, 1000, 2000, 3000],
    );
    assert_eq!(reading.trace.times()[0], 1_706_702_400_123 * MS);
    assert_reads(
        "t\n35000.0000925926\n35000.0001041667\n35000.0001157407\n35000.0001273148\n",
        &[0, 1000, 2000, 3000],
    );
    let readings = answers("time\n45322.25\n45322.375\n45322.5\n");
    assert_eq!(
        [0, 1].map(|at| readings[at].trace.duration()),
        [21_600.0, 0.25]
    );
}

/// A row every five minutes for four hours from this instant, in local time.
fn local_times(start: &str, zone: &str) -> Vec<String> {
    let start = start.parse::<jiff::Timestamp>().unwrap();
    let times = (0..48).map(|row| start + jiff::SignedDuration::from_secs(300 * row + row % 7));
    let local = times.map(|time| time.in_tz(zone).unwrap().datetime().to_string() + "\n");
    local.collect()
}

#[test]
fn summer_time_is_named_and_a_zone_mends_it() {
    for (start, zone, verb) in [
        ("2024-10-26T23:00Z", "Europe/Berlin", "repeat"),
        ("2024-03-30T23:00Z", "Europe/Berlin", "skip"),
        ("2024-11-03T04:00Z", "America/New_York", "repeat"),
        ("2024-10-05T14:00Z", "Australia/Sydney", "skip"),
    ] {
        let mut rows = local_times(start, zone);
        for _ in 0..2 {
            let text = rows.concat();
            let message = refusal(&text, json!({}));
            assert!(
                message.contains(verb) && message.contains(zone),
                "{message}"
            );
            let reading = &answers(&text)[0];
            let expected: Vec<_> = (0..48).map(|row| (300 * row + row % 7) * SECOND).collect();
            assert_eq!(offsets(reading), expected, "{zone}");
            rows.reverse();
        }
    }
    let long = "2024-09-01T00:00:00\n".to_owned()
        + &local_times("2024-10-26T23:00Z", "Europe/Berlin").concat();
    assert_warns(
        &read_plain(long),
        &["repeat the hour from 2024-10-27 02:00"],
    );
    assert!(refusal("0.5\n1.5\n", json!({"zone": "Mars/Olympus"})).contains("Mars/Olympus"));
}

#[test]
fn the_trace_keeps_its_local_clock() {
    let offset = |text: &str, zone: Option<&str>| {
        let trace = read_with(text, json!({"zone": zone})).trace;
        let clock = trace.local_clock();
        clock.is_dated().then(|| clock.utc_offset(0.0))
    };
    assert_eq!(
        offset(
            "2024-01-31T10:00:00+05:30\n2024-01-31T10:00:01+05:30\n",
            None
        ),
        Some(19_800)
    );
    assert_eq!(
        offset("1706717045\n1706717046\n", Some("America/Chicago")),
        Some(-21_600)
    );
    assert_eq!(offset("0.5\n1.5\n", None), None);
}
