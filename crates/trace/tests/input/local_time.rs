//! The local clock of a trace, and the times that users name on it.

use burstlab_trace::{Bound, Jobs, LocalClock, Trace, WeekFilter};
use jiff::civil::DateTime;
use jiff::tz::TimeZoneDatabase;
use jiff::{SignedDuration, Timestamp};
use serde_json::json;

use crate::{read_plain, read_with};

const HOUR: f64 = 3600.0;

/// Every 97 minutes for 300 days, through both changes of the clocks.
fn moments(zone: &str) -> Vec<(Timestamp, DateTime, i32)> {
    let zone = TimeZoneDatabase::bundled().get(zone).unwrap();
    let start: Timestamp = "2024-02-01T00:07:00Z".parse().unwrap();
    let instants = (0..4453).map(|step| start + SignedDuration::from_mins(97 * step));
    instants
        .map(|it| (it, zone.to_datetime(it), zone.to_offset(it).seconds() / 60))
        .collect()
}

#[test]
fn local_times_agree_with_the_zone_however_they_were_written() {
    for zone in ["Europe/Berlin", "America/St_Johns", "Australia/Lord_Howe"] {
        let moments = moments(zone);
        let with_offset = |(_, local, minutes): &(_, DateTime, i32)| {
            format!("{local}{:+03}:{:02}\n", minutes / 60, minutes.abs() % 60)
        };
        let stamped: Vec<_> = moments.iter().map(with_offset).collect();
        let numbers = moments.iter().map(|it| format!("{}\n", it.0.as_second()));
        let shuffled = (0..stamped.len()).map(|row| &*stamped[row * 1009 % stamped.len()]);
        for reading in [
            read_plain(stamped.concat()),
            read_plain(shuffled.collect::<String>()),
            read_with(numbers.collect::<String>(), json!({"zone": zone})),
        ] {
            assert_eq!(reading.trace.local_clock().changes().len(), 2);
            for skipped in [0, 2000] {
                let trace = reading.trace.slice(skipped..moments.len()).unwrap();
                let clock = trace.local_clock();
                for (index, moment) in moments[skipped..].iter().enumerate() {
                    let local = clock.local(index as f64 * 97.0 * 60.0);
                    let shown = format!(
                        "{} {}",
                        clock.format_weekday(local),
                        clock.format_date_time(local)
                    );
                    assert_eq!(shown, moment.1.strftime("%A %F %R").to_string());
                    assert_eq!(clock.local(clock.elapsed(local)), local);
                }
            }
        }
    }
}

#[test]
fn stamps_of_several_zones_at_once_keep_the_first() {
    let text = "2024-01-31T10:00:00+05:30\n2024-01-31T04:31:00Z\n2024-01-31T10:02:00+05:30\n";
    let clock = read_plain(text).trace.local_clock();
    assert_eq!((clock.utc_offset(90.0), clock.changes()), (19_800, &[][..]));
}

#[test]
fn undated_traces_start_on_day_0() {
    let clock = |text| read_plain(text).trace.local_clock();
    let (plain, timed) = (
        clock("0.5\n1.5\n"),
        clock("Jan 31 16:00:00 a\nJan 31 16:00:07 b\n"),
    );
    assert_eq!((plain.has_time_of_day(), plain.local(0.0)), (false, 0.0));
    assert_eq!((timed.is_dated(), timed.local(0.0)), (false, 16.0 * HOUR));
    assert_eq!(
        timed.format_date_time(timed.local(9.0 * HOUR)),
        "day 2 01:00"
    );
}

fn clock_from(start: &str) -> LocalClock {
    let jobs = Jobs {
        times: vec![0, 1],
        ..Jobs::default()
    };
    let Ok(Bound::DateTime(local)) = start.parse() else {
        panic!("{start}");
    };
    Trace::from_jobs(jobs).unwrap().dated(local).local_clock()
}

#[test]
fn bounds_are_placed_on_the_clock() {
    let clock = clock_from("2024-01-31 10:00");
    let bound = |text: &str| (!text.is_empty()).then(|| text.parse::<Bound>().unwrap());
    for (from, to, lasts, expected) in [
        ("30min", "7200", 99.0, [0.5, 2.0]),
        ("2024-02-01", "2024-02-01", 99.0, [14.0, 38.0]),
        (
            "2024-01-31 12:30",
            "2024-01-31T15:00+01:00",
            99.0,
            [2.5, 4.0],
        ),
        ("09:00", "17:00", 99.0, [-1.0, 7.0]),
        ("07:00", "09:00", 99.0, [21.0, 23.0]),
        ("22:00", "06:00", 99.0, [12.0, 20.0]),
        ("22:00", "11:00", 5.0, [-12.0, 1.0]),
        ("02:00", "", 20.0, [16.0, f64::INFINITY]),
        ("10:00", "", 99.0, [0.0, f64::INFINITY]),
        ("2024-02-02", "24:00", 99.0, [38.0, 62.0]),
    ] {
        let range = Bound::resolve(bound(from), bound(to), &clock, lasts * HOUR).unwrap();
        assert_eq!(
            [range.start / HOUR, range.end / HOUR],
            expected,
            "{from} {to}"
        );
        let saved = serde_json::to_value(bound(from)).unwrap();
        assert_eq!(serde_json::from_value(saved).ok(), bound(from));
    }
    assert_eq!(serde_json::to_value(bound("2min")).unwrap(), json!(120.0));
    assert!(
        ["01/02/2024", "16:04.5"]
            .iter()
            .all(|it| it.parse::<Bound>().is_err())
    );
    assert!(Bound::resolve(bound("09:00"), None, &LocalClock::default(), 1.0).is_err());
}

#[test]
fn filters_keep_hours_and_weekdays() {
    let kept = |text: &str| {
        let filter: WeekFilter = text.parse().unwrap();
        assert_eq!(filter.to_string().parse(), Ok(filter.clone()));
        let hours = (0..168).filter(|&hour| filter.keeps(f64::from(hour) * HOUR));
        hours.collect::<Vec<_>>()
    };
    assert_eq!(kept("Tuesday 09:00 - 11:00,13-14"), [33, 34, 37]);
    assert_eq!(kept("sun 22-02"), [0, 1, 166, 167]);
    assert_eq!(kept("fri,sat"), Vec::from_iter(96..144));
    assert_eq!((kept("sat-mon").len(), kept("22-06").len()), (72, 56));
    assert_eq!(kept("0-24").len(), 168);
    for text in ["", "9", "9-25", "mon-9", "t", "9:60-10"] {
        assert!(text.parse::<WeekFilter>().is_err(), "{text}");
    }
}

#[test]
fn splicing_closes_the_hours_that_are_left_out() {
    let Ok(Bound::DateTime(start)) = "2024-01-31 10:30".parse() else {
        panic!();
    };
    let trace = Trace::from_gaps([900.0; 999]).unwrap().dated(start);
    let (clock, filter) = (
        trace.local_clock(),
        "mon-fri 22-06,9-12".parse::<WeekFilter>().unwrap(),
    );
    let kept = trace.filtered(|job| filter.keeps(clock.local(900.0 * job as f64)));
    let spliced = trace
        .spliced(&filter.spans(&clock, trace.duration()))
        .unwrap();
    assert_eq!(spliced.arrivals(), kept.unwrap().arrivals());
    assert!(spliced.gaps().all(|gap| gap == 900.0));
}
