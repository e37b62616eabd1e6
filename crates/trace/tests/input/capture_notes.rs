//! Interfaces, copies, drops, offloading and hosts, in binary captures and tcpdump's text.

use serde_json::json;

use crate::samples::{assert_refused, decision};
use crate::writers::Order::{Big, Little};
use crate::{MS, assert_warns, offsets, read_plain, read_with, sizes};

const START: u64 = 1_700_000_000;
const RAW_IP: u8 = 101;
const SLL: u16 = 113;
const SLL2: u16 = 276;

/// An IPv4 datagram from 192.0.2.`host` to 198.51.100.7, told from others by `id`.
fn datagram(host: u8, id: u64, time_to_live: u64) -> Vec<u8> {
    let start = [
        (0x4500, 2),
        (36, 2),
        (id, 2),
        (0, 2),
        (time_to_live, 1),
        (17, 1),
    ];
    let udp = [(5000, 2), (53, 2), (16, 2), (time_to_live, 2), (id, 8)];
    let addresses = vec![0, 0, 192, 0, 2, host, 198, 51, 100, 7];
    [Big.pack(&start), addresses, Big.pack(&udp)].concat()
}

/// Each packet is its microsecond, original length and bytes.
fn pcap(link_type: u16, packets: impl Iterator<Item = (u64, u64, Vec<u8>)>) -> Vec<u8> {
    let record = |(time, length, data)| (START + time / 1_000_000, time % 1_000_000, length, data);
    let mut file = Little.pcap(0xa1b2_c3d4, &packets.map(record).collect::<Vec<_>>());
    file[20..22].copy_from_slice(&link_type.to_le_bytes());
    file
}

/// A router's view: each packet comes in on interface 2, and leaves by 3 after 30 µs.
pub fn forwarded(link_type: u16, packets: u64) -> Vec<u8> {
    let sighting = |index: u64| {
        let (id, out) = (index / 2, index % 2);
        let header = match link_type {
            SLL => Big.pack(&[(4 * out, 2), (1, 2), (6, 2), (out, 8), (0x800, 2)]),
            _ => Big.pack(&[
                (0x800, 2),
                (0, 2),
                (2 + out, 4),
                (1, 2),
                (4 * out, 1),
                (6, 1),
                (out, 8),
            ]),
        };
        (
            1000 * id + 30 * out,
            100 + out,
            [header, datagram(1, id, 64 - out)].concat(),
        )
    };
    pcap(link_type, (0..2 * packets).map(sighting))
}

#[test]
fn a_packet_seen_on_two_interfaces_counts_once() {
    for (link_type, known, outgoing) in
        [(SLL, ["in", "out"], "out"), (SLL2, ["2:in", "3:out"], "3")]
    {
        // Long enough to outlast the packets that are examined in any case.
        let file = forwarded(link_type, 5000);
        let reading = read_plain(&file);
        assert_eq!(sizes(&reading), [100.0; 5000]);
        assert_warns(&reading, &["5,000 packets seen twice"]);
        assert_eq!(reading.notes.interfaces, known);
        for interface in [outgoing, known[1]] {
            let one = read_with(&file, json!({"interface": interface}));
            assert_eq!(
                (sizes(&one), one.notes.warnings),
                (vec![101.0; 5000], vec![])
            );
        }
        let all = read_with(&file, json!({"interface": "all"}));
        assert_eq!(all.trace.arrivals(), 10_000);
        assert_warns(&all, &["another interface"]);
        assert_refused(&file, json!({"interface": "in,9"}), &["\"9\"", known[1]]);
    }
}

#[test]
fn mirror_images_are_named_but_a_sender_that_repeats_itself_is_not() {
    let mirrored = (0..100).map(|n| (5000 * (n / 2) + n % 2, 60, datagram(1, n / 2, 64)));
    let reading = read_plain(pcap(RAW_IP.into(), mirrored));
    assert_eq!(reading.trace.arrivals(), 100);
    assert_warns(&reading, &["50%", "seen twice"]);
    let alike = |n: u64| packet_block(n % 2, 100 * n, &datagram(1, 0, 64), &[]);
    let blocks = [two_interfaces(), (0..100).flat_map(alike).collect()].concat();
    assert_eq!(read_plain(blocks).trace.arrivals(), 100);
    let repeated = (0..100).map(|n| (10 * n, 60, datagram(1, 0, 64)));
    assert_eq!(
        read_plain(pcap(RAW_IP.into(), repeated)).notes.warnings,
        [""; 0]
    );
}

fn option(code: u64, value: &[u8]) -> Vec<u8> {
    let mut option = [&Little.pack(&[(code, 2), (value.len() as u64, 2)]), value].concat();
    option.resize(option.len().next_multiple_of(4), 0);
    option
}

fn two_interfaces() -> Vec<u8> {
    let interface = |name: &str, description: &str| {
        let start = Little.pack(&[(RAW_IP.into(), 4), (0, 4)]);
        let options = [
            option(2, name.as_bytes()),
            option(3, description.as_bytes()),
        ];
        Little.block(1, [start, options.concat()].concat())
    };
    let windows = interface("\\Device\\NPF_{0A1B}", "Wi-Fi");
    [Little.section(), windows, interface("eth1", "Uplink, east")].concat()
}

fn packet_block(interface: u64, microsecond: u64, data: &[u8], options: &[u8]) -> Vec<u8> {
    let fields = [
        interface,
        0,
        microsecond,
        data.len() as u64,
        100 + interface,
    ];
    Little.block(
        6,
        [&Little.pack(&fields.map(|field| (field, 4))), data, options].concat(),
    )
}

/// Interface 0 lost 5 packets by its packets' counts, and interface 1 lost 42 by its statistics.
pub fn with_drops() -> Vec<u8> {
    let count = |code, count: u64| option(code, &count.to_le_bytes());
    let statistics = |lost| {
        let start = Little.pack(&[(1, 4), (0, 8)]);
        Little.block(
            5,
            [start, count(4, 999), count(5, lost), count(7, 2)].concat(),
        )
    };
    let packets =
        (0..10).flat_map(|n| packet_block(n % 2, 1000 * n, &datagram(1, n, 64), &count(4, 1)));
    [
        two_interfaces(),
        packets.collect(),
        statistics(30),
        statistics(40),
    ]
    .concat()
}

#[test]
fn interfaces_are_chosen_by_description_and_their_drops_are_named() {
    assert_eq!(read_plain(with_drops()).notes.interfaces, ["Wi-Fi", "eth1"]);
    for (interface, arrivals, dropped) in [
        ("wi-fi", 5, "dropped 5 packets"),
        ("\\Device\\NPF_{0A1B}", 5, "dropped 5 packets"),
        ("Uplink, east", 5, "dropped 42 packets"),
        ("0,eth1", 10, "dropped 47 packets"),
    ] {
        let reading = read_with(with_drops(), json!({"interface": interface}));
        assert_eq!(reading.trace.arrivals(), arrivals);
        assert_warns(&reading, &[dropped]);
    }
}

#[test]
fn the_busiest_hosts_are_listed_and_several_can_be_chosen() {
    let host = |n: u64| [1, 1, 1, 1, 1, 2, 2, 2, 3, 4][(n % 10) as usize];
    let file = |packets| {
        pcap(
            RAW_IP.into(),
            (0..packets).map(|n| (10 * n, 60, datagram(host(n), n, 64))),
        )
    };
    assert_eq!(
        decision(&read_plain(file(100)), "Busiest senders"),
        "192.0.2.1 (50%), 192.0.2.2 (30%), 192.0.2.3 (10%), 192.0.2.4 (10%) of packets"
    );
    let long = read_plain(file(70_000));
    let senders = decision(&long, "Busiest senders");
    assert!(
        senders.starts_with("192.0.2.1 (50%), 192.0.2.2 (30%)") && senders.ends_with("sample"),
        "{senders}"
    );
    let chosen = read_with(file(100), json!({"source": "192.0.2.2, 192.0.2.4/32"}));
    assert_eq!(chosen.trace.arrivals(), 40);
    let hosts = chosen
        .notes
        .hosts
        .iter()
        .map(|it| (&*it.address, it.sent, it.received));
    assert_eq!(
        Vec::from_iter(hosts)[..2],
        [("198.51.100.7", 0, 100), ("192.0.2.1", 50, 0)]
    );
    let clients = read_with(file(100), json!({"client": "source"})).trace;
    let (numbers, names) = clients.clients().unwrap();
    assert_eq!((numbers[8], names.len(), &*names[2]), (2, 4, "192.0.2.3"));
    assert_eq!(
        decision(&chosen, "Busiest receivers"),
        "198.51.100.7 (100%) of packets"
    );
}

#[test]
fn offloaded_segments_are_named_but_jumbo_frames_are_not() {
    let file = |length| {
        pcap(
            RAW_IP.into(),
            (0..9).map(|n| (n, length, datagram(1, n, 64))),
        )
    };
    assert_warns(
        &read_plain(file(65_226)),
        &["9 packets", "65,226 bytes", "offload"],
    );
    assert_eq!(read_plain(file(9018)).notes.warnings, [""; 0]);
}

#[test]
fn one_bad_timestamp_does_not_end_a_capture() {
    let file = |fraction: fn(u64) -> u64| {
        let packets: Vec<_> = (0..9)
            .map(|n| (START + n, fraction(n), 60, vec![0; 9]))
            .collect();
        Little.pcap(0xa1b2_c3d4, &packets)
    };
    let carried = read_plain(file(|n| if n == 4 { 1_000_001 } else { 500_000 }));
    assert_eq!(offsets(&carried)[4..6], [4_500_001_000, 5000 * MS]);
    assert_warns(&carried, &["1 timestamp", "carried"]);
    let skipped = read_plain(file(|n| if n == 8 { 4_000_000_000 } else { 0 }));
    assert_eq!(skipped.trace.arrivals(), 8);
    assert_warns(&skipped, &["packet 9", "out of range"]);
    assert_refused(file(|n| n * 100_000_000), json!({}), &["nanoseconds"]);
}

/// As `tcpdump -nn -e -i any` prints what [`forwarded`] holds. `time` is given the microsecond.
pub fn forwarded_text(time: impl Fn(u64) -> String) -> String {
    let line = |index: u64| {
        let (id, out) = (index / 2, index % 2);
        format!(
            "{} {} ifindex {} 02:00:00:00:00:0{out} ethertype IPv4 (0x0800), length {}: \
             192.0.2.{}.5000 > 198.51.100.7.443: Flags [.], ack {id}, win 500, length 0\n",
            time(1000 * id + 30 * out),
            ["eth0  In ", "?     Out"][out as usize],
            2 + out,
            100 + out,
            1 + id % 2,
        )
    };
    (0..40).map(line).collect::<String>()
        + "40 packets captured\n47 packets received by filter\n7 packets dropped by kernel\n"
}

#[test]
fn the_text_of_tcpdump_on_any_is_filtered_as_a_capture_is() {
    let gap = |time: u64| match time % 1000 {
        _ if time == 0 => 0,
        0 => 970,
        _ => 30,
    };
    for text in [
        forwarded_text(|time| format!("09:30:00.{time:06}")),
        forwarded_text(|time| format!(" 00:00:00.{:06}", gap(time))),
    ] {
        let reading = read_plain(&text);
        assert_eq!(reading.notes.interfaces, ["eth0:in", "3:out"]);
        assert_warns(&reading, &["20 packets seen twice"]);
        assert_warns(&reading, &["dropped 7 packets"]);
        assert!(decision(&reading, "Busiest senders").starts_with("192.0.2.1 (50%)"));
        for (filter, size, step) in [
            (json!({}), 100.0, 1),
            (json!({"interface": "eth0"}), 100.0, 1),
            (json!({"interface": "3"}), 101.0, 1),
            (
                json!({"interface": "out", "source": "192.0.2.2,:9"}),
                101.0,
                2,
            ),
        ] {
            let reading = read_with(&text, filter);
            let expected: Vec<_> = (0..20).step_by(step).map(|time| time * MS).collect();
            assert_eq!(sizes(&reading), vec![size; expected.len()]);
            assert_eq!(offsets(&reading), expected);
        }
        let named = text.replace(".443", ".https");
        assert_refused(named, json!({"destination": ":443"}), &["-nn"]);
    }
}
