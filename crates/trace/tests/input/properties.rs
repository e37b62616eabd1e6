//! What must hold for any input.

use std::io::{self, Read};

use burstlab_trace::{ReadOptions, Reading, read};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::writers::{Order, gzip, utf16};
use crate::{captures, logs, options, read_plain, tables};

fn samples() -> Vec<Vec<u8>> {
    let texts = [
        tables::LAYOUTS,
        logs::JSON,
        &[logs::ACCESS_LOG, logs::TCPDUMP, logs::JMETER],
    ]
    .concat();
    let mut samples: Vec<Vec<u8>> = texts.iter().map(|&text| text.into()).collect();
    samples.extend([
        "01/02/2024 10:00:00,123 INFO a\n02/02/2024 10:00:01,456 WARN b c\n".into(),
        utf16(logs::ACCESS_LOG, u16::to_be_bytes),
        gzip(logs::TCPDUMP),
        tables::sample_workbook(false),
        captures::conversation(Order::Little, 0xa1b2_c3d4),
        captures::two_sections(),
        gzip(captures::two_sections()),
    ]);
    samples
}

/// A sample with some bytes changed, and perhaps its end cut off.
fn damaged() -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![any::<u8>(), select(&b"\"\n\r,.:-[]{}<>09e \0"[..])];
    let edits = prop::collection::vec((any::<Index>(), byte), 0..5);
    (select(samples()), edits, any::<Option<Index>>()).prop_map(|(mut bytes, edits, cut)| {
        for (place, byte) in edits {
            *place.get_mut(&mut bytes) = byte;
        }
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        bytes
    })
}

/// Gives its bytes in slices of these lengths, over and over.
struct Sliced<'a>(&'a [u8], std::iter::Cycle<std::slice::Iter<'a, usize>>);

impl Read for Sliced<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let length = into.len().min(*self.1.next().unwrap());
        self.0.read(&mut into[..length])
    }
}

fn outcome(input: impl Read, options: &ReadOptions) -> Result<Reading, String> {
    read([input], options).map_err(|error| error.to_string())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn slices_never_change_the_result(
        bytes in damaged(),
        lengths in prop::collection::vec(1..40_usize, 1..5),
    ) {
        let options = ReadOptions::default();
        let sliced = outcome(Sliced(&bytes, lengths.iter().cycle()), &options);
        prop_assert_eq!(sliced, outcome(&bytes[..], &options));
    }

    #[test]
    fn damage_gives_a_sound_trace_or_a_refusal(
        bytes in damaged(),
        fields in select(vec![
            json!({}),
            json!({"values": "gaps", "spread_ties": true}),
            json!({"size_column": "2", "move_back_by": "2"}),
            json!({"endpoint": ":53"}),
        ]),
    ) {
        if let Ok(Reading { trace, notes }) = outcome(&bytes[..], &options(fields)) {
            prop_assert!(trace.times().is_sorted() && trace.duration() > 0.0);
            prop_assert!(notes.preview.iter().all(|row| row.len() == notes.columns.len()));
            if let Some((_, sizes)) = trace.sizes() {
                prop_assert_eq!(sizes.len(), trace.arrivals());
                prop_assert!(sizes.iter().all(|size| size.is_finite() && *size >= 0.0));
            }
        }
    }
}

/// The reader's own buffer ends at other places in a record as the padding grows.
#[test]
fn records_that_straddle_the_buffer_read_whole() {
    let formats: [(&str, &str, &str); 3] = [
        ("note,time_ms\r\n", "\"a\r\n\"\"é\",@\r\n", "x,y\r\n"),
        (
            "[\r\n",
            "{\"a\":\"\\\"é\",\r\n\"time_ms\":@},\r\n",
            "{\"time_ms\":\"y\"}]",
        ),
        ("\r\n\r\n", "{\"a\":[1],\"time_ms\":@}\r\n\r\n", "y"),
    ];
    for (start, record, end) in formats {
        let times = 100_000..150_000_i64;
        let records: String = times
            .clone()
            .map(|time| record.replace('@', &time.to_string()))
            .collect();
        for padding in 0..record.len() + 6 {
            let text = [&" ".repeat(padding), start, &records, end].concat();
            let reading = read([text.as_bytes()], &ReadOptions::default()).unwrap();
            assert!(
                reading
                    .trace
                    .times()
                    .iter()
                    .copied()
                    .eq(times.clone().map(|time| time * crate::MS))
            );
            crate::assert_warns(
                &reading,
                &["1 row ", &format!("line {}", text.lines().count())],
            );
        }
    }
    let packets = (1..50_000).map(|time| (time, 0, 60, vec![0; time as usize % 61]));
    let file = Order::Big.pcap(0xa1b2_c3d4, &packets.collect::<Vec<_>>());
    assert_eq!(read_plain(file).trace.arrivals(), 49_999);
}
