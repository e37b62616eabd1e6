//! pcap and pcapng.

use serde_json::json;

use crate::writers::Order::{self, Big, Little};
use crate::writers::{gzip, udp_frame};
use crate::{assert_warns, read_plain, read_with, refusal, sizes};

const START: u64 = 1_700_000_000;

/// Packet n has a length of 100 + n.
pub fn conversation(order: Order, magic: u64) -> Vec<u8> {
    let (client, server) = ((&[192, 0, 2, 1][..], 5000), (&[198, 51, 100, 7][..], 53));
    let (near, far) = ((&[0x20; 16][..], 53), (&[0x21; 16][..], 443));
    let ends = [
        (client, server),
        (server, client),
        (client, server),
        (server, client),
        (near, far),
        (near, far),
    ];
    let packet = |(n, (from, to))| (START + n, 999_999 - n, 100 + n, udp_frame(from, to));
    order.pcap(magic, &(0..).zip(ends).map(packet).collect::<Vec<_>>())
}

pub fn two_sections() -> Vec<u8> {
    [
        Big.section(),
        Big.interface(b"eth0", 9, 0),
        Big.interface(b"wlan", 0x80 | 10, START as i64),
        Big.packet(0, START * 1_000_000_000 + 1, 100),
        Big.packet(1, 1024 + 512, 101),
        Big.block(3, vec![0; 4]),
        Little.section(),
        Little.interface(b"wlan", 12, START as i64),
        Little.interface(b"eth0", 3, -10),
        Little.block(0xbad, vec![1; 8]),
        Little.packet(0, 2_000_000_003_000, 102),
        Little.packet(1, (START + 13) * 1000 + 1, 103),
    ]
    .concat()
}

#[test]
fn every_kind_of_pcap_gives_exact_times_and_original_lengths() {
    for (magic, tick) in [(0xa1b2_c3d4, 1000), (0xa1b2_3c4d, 1), (0xa1b2_cd34, 1000)] {
        for file in [
            conversation(Little, magic),
            conversation(Big, magic),
            gzip(conversation(Big, magic)),
        ] {
            let reading = read_plain(file);
            let expected =
                (0..6).map(|n| (START as i64 + n) * 1_000_000_000 + (999_999 - n) * tick);
            assert_eq!(reading.trace.times(), expected.collect::<Vec<_>>());
            assert_eq!(sizes(&reading), [100.0, 101.0, 102.0, 103.0, 104.0, 105.0]);
            assert_eq!(
                reading.notes.preview[0][2..4],
                ["192.0.2.1:5000", "198.51.100.7:53"]
            );
        }
    }
}

#[test]
fn pcapng_follows_each_interface_and_section() {
    let reading = read_plain(two_sections());
    let expected = [1, 1_500_000_000, 2_000_000_003, 3_001_000_000];
    assert_eq!(
        reading.trace.times(),
        expected.map(|time| START as i64 * 1_000_000_000 + time)
    );
    assert_warns(&reading, &["1 packet without a time", "packet 3"]);
    assert_eq!(
        sizes(&read_with(two_sections(), json!({"interface": "wlan"}))),
        [101.0, 102.0]
    );
    assert_eq!(
        sizes(&read_with(two_sections(), json!({"interface": "1"}))),
        [101.0, 103.0]
    );
    assert!(refusal(two_sections(), json!({"interface": "lo"})).contains("eth0, wlan"));
}

#[test]
fn packets_are_filtered_by_address_and_port() {
    let file = conversation(Little, 0xa1b2_c3d4);
    for (filter, expected) in [
        (json!({"source": "192.0.2.1"}), &[0, 2][..]),
        (json!({"destination": "192.0.2.0/24"}), &[1, 3]),
        (json!({"source": ":53"}), &[1, 3, 4, 5]),
        (json!({"source": "53", "destination": "2121::/16"}), &[4, 5]),
        (json!({"endpoint": "198.51.100.7:53"}), &[0, 1, 2, 3]),
        (
            json!({"endpoint": "[2121:2121:2121:2121:2121:2121:2121:2121]:443"}),
            &[4, 5],
        ),
        (json!({"source": "02:02:02:02:02:02"}), &[0, 1, 2, 3, 4, 5]),
    ] {
        let kept: Vec<_> = sizes(&read_with(&file, filter))
            .iter()
            .map(|size| *size as i32 - 100)
            .collect();
        assert_eq!(kept, expected);
    }
    assert!(refusal(&file, json!({"source": ":1"})).contains("6 that the filter leaves out"));
    assert!(refusal(&file, json!({"source": "example"})).contains("\"example\" is not an address"));
    assert!(refusal("1.5\n2.5\n", json!({"source": ":1"})).contains("only a capture"));
}

#[test]
fn a_capture_that_is_cut_off_or_damaged_gives_what_is_there() {
    let file = conversation(Little, 0xa1b2_c3d4);
    let cut = read_plain(&file[..file.len() - 3]);
    assert_eq!(cut.trace.arrivals(), 5);
    assert_warns(&cut, &["cut off", "5 packets"]);
    for filler in [0, 0xff] {
        assert_warns(
            &read_plain([file.clone(), vec![filler; 64]].concat()),
            &["damaged", "6 packets"],
        );
    }
    let blocks = two_sections();
    assert_eq!(read_plain(&blocks[..blocks.len() - 1]).trace.arrivals(), 3);
}

/// Asking for clients turns the fast path off.
#[test]
fn long_captures_read_alike_by_the_fast_path() {
    let microseconds = |n: u64| match n {
        7777 => 9 * START * 100_000,
        15_555 => 11 * START * 100_000,
        _ => START * 1_000_000 + n / 2 * 100 - n % 499 / 498 * 900,
    };
    let length = |n: u64| {
        if n.is_multiple_of(1013) {
            20_000
        } else {
            60 + n % 1400
        }
    };
    for order in [Little, Big] {
        let packet = |n| {
            (
                microseconds(n) / 1_000_000,
                microseconds(n) % 1_000_000,
                length(n),
                vec![0; n as usize % 9],
            )
        };
        let blocks = (0..16_000).map(|n| order.packet(n / 700 % 2, microseconds(n), length(n)));
        let heads = [
            order.section(),
            order.interface(b"eth0", 6, 0),
            order.interface(b"eth1", 6, 0),
        ];
        for file in [
            order.pcap(0xa1b2_c3d4, &Vec::from_iter((0..16_000).map(packet))),
            heads.into_iter().chain(blocks).flatten().collect(),
        ] {
            let (fast, plain) = (
                read_plain(&file),
                read_with(&file, json!({"client": "source"})),
            );
            assert_eq!(fast.trace.arrivals(), 15_998);
            assert_eq!(
                (fast.trace.times(), sizes(&fast)),
                (plain.trace.times(), sizes(&plain))
            );
            assert_eq!(fast.notes.warnings, plain.notes.warnings);
        }
    }
}
