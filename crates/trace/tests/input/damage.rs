//! Damaged files give a sound trace or a refusal, and never a panic.

use burstlab_test_macros::needs_data;
use burstlab_trace::{Bound, ReadOptions, Trace, WeekFilter, read};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::json;

use crate::archives::{bzip2, lz4, tar, zip};
use crate::capture_notes::{forwarded, forwarded_text, with_drops};
use crate::samples::{START_MS, all_samples, csv};
use crate::{options, shared_file};

/// What is put into text, separated by `|`.
const PIECES: &str = "|\"|\n|\t| |,|;|:|-|[|]|{|}|=|#|\\|.|/|0|-1|1e300|9223372036854775807|\
                      99999999999999999999|2262-04-11T23:47:16|1677-09-22 00:00:00|+14:00|24:00|\
                      é|\0|\x1b[|\u{a0}|１";

/// For each sample, unless `BURSTLAB_DAMAGE_CASES` asks for a longer run.
fn cases(usual: usize) -> usize {
    std::env::var("BURSTLAB_DAMAGE_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

fn assert_sound(trace: &Trace) {
    assert!(trace.times().is_sorted() && trace.duration() > 0.0);
    let fields = [trace.bytes(), trace.durations(), trace.recorded_waits()];
    assert!((fields.into_iter().flatten().flatten()).all(|it| it.is_finite() && *it >= 0.0));
    if let Some((clients, names)) = trace.clients() {
        assert!(
            clients
                .iter()
                .all(|&client| (client as usize) < names.len())
        );
    }
    assert!(trace.bins().is_none_or(|bins| bins.width > 0.0));
    let clock = trace.local_clock();
    assert!(clock.elapsed(clock.local(trace.duration())).is_finite());
}

/// Reads each sample many times after `damage`, mostly with no options.
fn check(
    samples: &[Vec<u8>],
    choices: &[ReadOptions],
    cases: usize,
    damage: impl Fn(&mut Vec<u8>, usize, &mut Pcg64),
) {
    let (mut random, mut traces) = (Pcg64::seed_from_u64(1), 0);
    for sample in samples.iter().cycle().take(samples.len() * cases) {
        let mut bytes = sample.clone();
        for _ in 0..random.random_range(1..4) {
            let at = random.random_range(0..bytes.len());
            damage(&mut bytes, at, &mut random);
        }
        let chosen = choices.get(random.random_range(0..3 * choices.len()));
        if let Ok(reading) = read([&bytes[..]], &chosen.cloned().unwrap_or_default()) {
            assert_sound(&reading.trace);
            traces += 1;
        }
    }
    // Otherwise the damage would only be testing the signatures.
    assert!(traces > samples.len() * cases / 10, "{traces}");
}

#[test]
fn damaged_containers_and_captures() {
    let files = [
        ("a.log", csv(0..9, START_MS).into()),
        ("a.log.1", lz4(csv(9..20, START_MS))),
    ];
    let text = forwarded_text(|time| format!("09:30:00.{time:06}"));
    let mut samples = all_samples();
    samples.extend([zip(&files), tar(&files), bzip2(&files[0].1), text.into()]);
    samples.extend([forwarded(113, 9), forwarded(276, 9), with_drops()]);
    let choices = [
        json!({"member": "*t*"}),
        json!({"endpoint": ":53"}),
        json!({"client": "source"}),
    ];
    check(
        &samples,
        &choices.map(options),
        cases(60),
        |bytes, at, random| match random.random_range(0..8) {
            0 => bytes.truncate(at + 1),
            1 => bytes[at..].iter_mut().take(4).for_each(|byte| *byte = 0xff),
            2 => bytes[at] = 0,
            _ => bytes[at] = random.random(),
        },
    );
}

#[needs_data]
#[test]
fn damaged_text() {
    let table = String::from_utf8(shared_file("field", "expected.tsv")).unwrap();
    let names = table
        .lines()
        .skip(1)
        .filter_map(|row| row.split('\t').next());
    let files = names.map(|name| shared_file("field", name));
    let samples: Vec<_> = files
        .filter(|it| it.len() < 30_000 && str::from_utf8(it).is_ok())
        .collect();
    let choices = [
        json!({"zone": "Europe/Berlin"}),
        json!({"client": "2", "keep_wild": true}),
        json!({"duration": "2ms*3 + 1ms", "time_marks": "end", "keep_wild": true}),
        json!({"values": "gaps"}),
        json!({"values": "times", "spread_ties": true}),
    ];
    let pieces: Vec<_> = PIECES.split('|').collect();
    check(
        &samples,
        &choices.map(options),
        cases(4),
        |bytes, at, random| {
            // The first lines decide the most.
            let at = if random.random() { at } else { at % 400 };
            let end = bytes.len().min(at + random.random_range(0..12));
            bytes.splice(at..end, pieces.choose(random).unwrap().bytes());
        },
    );
}

#[test]
fn mistyped_bounds_and_filters() {
    let trace = Trace::from_gaps([3e5, 4e5]).unwrap().dated(1.9e9);
    let (clock, mut random) = (trace.local_clock(), Pcg64::seed_from_u64(1));
    let pieces: Vec<_> = PIECES
        .split('|')
        .chain(["mon", "sun", "09", "22", "30", "2031-05-06", "Z", "h"])
        .collect();
    for _ in 0..100 * cases(100) {
        let length = random.random_range(1..5);
        let text: String = (0..length)
            .map(|_| *pieces.choose(&mut random).unwrap())
            .collect();
        if let Ok(bound) = text.parse::<Bound>() {
            let range = Bound::resolve(Some(bound), Some(bound), &clock, 7e5).unwrap();
            assert!(range.start <= range.end, "{text}");
            assert_eq!(bound.to_string().parse(), Ok(bound), "{text}");
        }
        if let Ok(filter) = text.parse::<WeekFilter>() {
            let middles = filter
                .spans(&clock, 7e5)
                .into_iter()
                .map(|it| it.start.midpoint(it.end));
            assert!(
                middles.map(|it| clock.local(it)).all(|it| filter.keeps(it)),
                "{text}"
            );
        }
    }
}
