//! Public traces and captures, against the figures listed with them.

use burstlab_test_macros::needs_data;
use serde_json::json;

use crate::{assert_warns, read_plain, read_with, refusal, shared_file};

#[needs_data]
#[test]
fn traces_give_their_listed_figures() {
    let file = |name| shared_file("traces", name);
    for (name, unit, arrivals, mean_gap, scv, has_sizes) in [
        (
            "bellcore-pAug89-100k.TL",
            None,
            100_001,
            0.00252081,
            3.0608,
            true,
        ),
        (
            "bellcore-pAug89-gaps.txt.gz",
            None,
            1_000_000,
            0.00314282,
            3.2236,
            false,
        ),
        (
            "azure-llm-2023-conv.csv",
            None,
            19_366,
            0.180827,
            1.1972,
            false,
        ),
        (
            "azure-llm-2023-code.csv",
            None,
            8819,
            0.389652,
            172.96,
            false,
        ),
        (
            "mooncake-conversation.jsonl.gz",
            Some("ms"),
            12_031,
            0.294015,
            9.2036,
            false,
        ),
        ("nasa-http-1995.tsv", None, 9999, 1.31856, 2.0294, true),
        (
            "disk-websearch.trace",
            Some("ns"),
            24_783,
            0.00242334,
            1.7734,
            false,
        ),
    ] {
        let trace = read_with(file(name), json!({"unit": unit})).trace;
        assert_eq!(
            (trace.arrivals(), trace.sizes().is_some()),
            (arrivals, has_sizes),
            "{name}"
        );
        assert!((trace.mean_gap() / mean_gap - 1.0).abs() < 5e-6, "{name}");
        let squares: f64 = trace
            .gaps()
            .map(|gap| (gap / trace.mean_gap() - 1.0).powi(2))
            .sum();
        assert!(
            (squares / (arrivals - 1) as f64 / scv - 1.0).abs() < 5e-5,
            "{name}"
        );
    }
}

#[needs_data]
#[test]
fn coarse_clocks_and_missing_units_are_noticed() {
    let file = |name| shared_file("traces", name);
    assert_warns(
        &read_plain(file("nasa-http-1995.tsv")),
        &["% of gaps are 0", "every 1 s"],
    );
    let mooncake = file("mooncake-conversation.jsonl.gz");
    assert_warns(&read_with(&mooncake, json!({"unit": "ms"})), &["every 3 s"]);
    assert_warns(&read_plain(&mooncake), &["no unit"]);
    assert!(refusal(file("disk-websearch.trace"), json!({})).contains("unit"));
}

#[needs_data]
#[test]
fn format_samples_give_their_listed_results() {
    let file = |name| shared_file("formats", name);
    for (name, arrivals, duration) in [
        ("pcap-us-dhcp.pcap", 4, 0.070345),
        ("pcap-ns-dhcp.pcap", 4, 0.070345),
        ("pcapng-ns-dhcp.pcapng", 4, 0.070345),
        ("pcapng-big-endian-2-interfaces.pcapng", 4, 3e-6),
        ("pcapng-mixed-endian-sections.pcapng", 6, 3e-3),
        ("jmeter-results.csv", 255, 59.88),
        // The stamps span 43 s and are ends; the first request took 245.591442 ms and the last 0.
        ("k6-results.csv", 4, 43.245591442),
    ] {
        let trace = read_plain(file(name)).trace;
        assert_eq!(
            (trace.arrivals(), trace.duration()),
            (arrivals, duration),
            "{name}"
        );
    }
    assert_warns(
        &read_plain(file("pcapng-mixed-endian-sections.pcapng")),
        &["2 packets without a time"],
    );
    for (name, cause) in [
        (
            "pcapng-simple-blocks-only.pcapng",
            "4 packets without a time",
        ),
        ("pcapng-no-packets.pcapng", "no packets"),
        ("pcapng-binary-tsresol.pcapng", "at least 2 arrivals"),
    ] {
        assert!(refusal(file(name), json!({})).contains(cause), "{name}");
    }
    let with_another = [
        file("pcapng-binary-tsresol.pcapng"),
        file("pcapng-ns-dhcp.pcapng"),
    ]
    .concat();
    let trace = read_with(with_another, json!({"keep_wild": true})).trace;
    assert_eq!(trace.times().last(), Some(&1_519_128_000_195_312_500));
}

/// The means were computed from the files with Python, over the jobs that were served.
#[needs_data]
#[test]
fn traces_of_jobs_give_their_durations_and_waits() {
    for (name, arrivals, duration, wait) in [
        (
            "bank-calls-1999-01.csv.gz",
            31_599,
            Some(183.452),
            Some(35.028),
        ),
        ("alibaba-genai.csv.gz", 26_823, Some(28.6657), None),
        ("nyc-taxi-sample.csv.gz", 6_433, Some(860.977), None),
        (
            "phone-storage.csv.gz",
            13_807,
            Some(0.00156546),
            Some(0.000509335),
        ),
        (
            "haproxy-8-slots.log.gz",
            5_000,
            Some(0.0737634),
            Some(0.0969926),
        ),
        ("elb-request-counts.csv", 249_327, None, None),
    ] {
        let trace = read_plain(shared_file("traces", name)).trace;
        assert_eq!(trace.arrivals(), arrivals, "{name}");
        for (found, listed) in [
            (trace.mean_duration(), duration),
            (trace.mean_recorded_wait(), wait),
        ] {
            let error = found
                .zip(listed)
                .map(|(found, listed): (f64, f64)| found / listed - 1.0);
            assert!(
                error.map_or(found == listed, |error| error.abs() < 1e-3),
                "{name}: {found:?}"
            );
        }
    }
    let formula = json!({"duration": "0.1ms*ContextTokens + 30ms*GeneratedTokens"});
    let trace = read_with(shared_file("traces", "azure-llm-2023-code.csv"), formula).trace;
    assert!((trace.mean_duration().unwrap() / 1.04126 - 1.0).abs() < 1e-5);
}
