//! Logs, JSON and the output of load-test tools.

use burstlab_test_macros::needs_data;
use burstlab_trace::{ReadOptions, SizeKind, read};
use serde_json::json;

use crate::{
    MS, answers, assert_reads, assert_warns, offsets, read_plain, read_with, refusal, shared_file,
    sizes,
};

const TIMES: [i64; 3] = [0, 250, 2000];

pub const ACCESS_LOG: &str = r#"192.0.2.1 - - [31/Mar/2024:01:59:58 +0100] "GET /a?x=1,2 HTTP/1.1" 200 512 "-" "Mozilla/5.0 (X11; Linux)" 0.5
2001:db8::1 - ann [31/Mar/2024:01:59:59 +0100] "POST /b HTTP/1.1" 304 - "-" "say \"hi\" now" rt=0.25
192.0.2.1 - - [31/Mar/2024:03:00:01 +0200] "\x16\x03" 400 90 "-" "-" 4.0
"#;

pub const TCPDUMP: &str = "\
tcpdump: verbose output suppressed, use -v[v]... for full protocol decode
23:59:59.000000 IP 192.0.2.1.5000 > 192.0.2.2.80: Flags [S], seq 1, win 512, length 0
\t0x0000:  4500 003c 1c46 4000
23:59:59.250000 ARP, Request who-has 192.0.2.2 tell 192.0.2.1, length 28
00:00:01.000000 IP6 2001:db8::2.53 > 2001:db8::1.80: UDP, length 30
3 packets captured
";

pub const JMETER: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<testResults version="1.2">
<httpSample t="351" ts="1551783627000" lb="A &amp; B" by="18">
  <httpSample t="1" ts="1551783627100" lb="redirect" by="1"/>
  <responseData class="java.lang.String">&lt;html&gt;</responseData>
</httpSample>
<sample t="192" ts="1551783627250" lb="C" by="20"/>
<httpSample t="131" ts="1551783629000" lb="A &amp; B" by="22"/>
</testResults>
"#;

/// Each has arrivals at `TIMES`.
pub const JSON: &[&str] = &[
    "{\"id\":1,\"ts\":1700000000.5}\n{\"ts\":1700000000.75,\"id\":2}\r\n\n{\"id\":3,\"x\":[{}],\"ts\":1700000002.5}",
    "[\n {\n  \"at\": {\"time_ms\": 0}\n },\n {\"at\": {\"time_ms\": 250}}, {\"at\": {\"time_ms\": 2000}},\n]\n",
    r#"{"tags":["a"],"log":{"entries":[{"time":"2024\/01\/31 10:00:00"},{"time":"2024/01/31 10:00:00.25"},{"time":"2024/01/31 10:00:02"}]},"n":3}"#,
    r#"{"weights":[1000000,3000000,2000000],"gaps":[0.25,1.75]}"#,
    "// exported today\n[0.5, 0.75, 2.5]",
    "[[0.5,100],[0.75,60],[2.5,80]]",
    "[0.5,100]\n[0.75,60]\n[2.5,80]\n",
    "[{\"t\":0.5},{\"t\":0.75}]\n[{\"t\":2.5}]\n",
    r#"{"a":[{"b":{"c":[{"rows":[{"t":0.5}]},{"rows":[]}]}},{"b":{"c":[{"rows":[{"t":0.75},{"t":2.5}]}]}}]}"#,
    "{\"count\":2,\"page\":[{\"t\":0.5},{\"t\":0.75}]}\n{\"count\":1,\"page\":[{\"t\":2.5}]}",
    r#"{"made":"2024-02-01T00:00:00Z","users":[{"id":1},{"id":2},{"id":3},{"id":4}],"hits":[{"t":0.5},{"t":0.75},{"t":2.5}]}"#,
    r#"[{"t":0.5,"hops":[{"t":0.6},{"t":0.7}]},{"t":0.75,"hops":[{"t":0.8},{"t":0.9}]},{"t":2.5}]"#,
    r#"[[{"t":0.5},{"t":0.75}],[],[{"t":2.5}]]"#,
    r#"{"0":{"t":0.5},"1":{"t":0.75},"2":{"t":2.5}}"#,
    r#"{"1700000000500":7,"1700000000750":9,"1700000002500":8}"#,
];

#[test]
fn an_access_log_follows_its_zones_and_can_be_moved_back() {
    let reading = assert_reads(ACCESS_LOG, &[0, 1000, 3000]);
    assert_eq!(sizes(&reading), [512.0, 0.0, 90.0]);
    assert_eq!(reading.notes.warnings, [""; 0]);
    let moved = read_with(
        ACCESS_LOG,
        json!({"move_back_by": "9", "size_column": "9", "size_unit": "s"}),
    );
    assert_eq!(offsets(&moved), [0, 500 * MS, 1750 * MS]);
    assert_eq!(
        moved.trace.sizes(),
        Some((SizeKind::Seconds, &[4.0, 0.5, 0.25][..]))
    );
}

#[test]
fn tcpdump_text_passes_midnight_and_may_hold_gaps() {
    let reading = assert_reads(TCPDUMP, &TIMES);
    assert_eq!(
        (reading.trace.sizes(), reading.notes.skipped_rows),
        (None, 0)
    );
    assert_eq!(
        reading.notes.preview[2][1..5],
        ["2001:db8::2", "53", "2001:db8::1", "80"]
    );

    let packet = "02:00:00:00:00:01 > 02:00:00:00:00:02, ethertype IPv4 (0x0800), length 74: a.1 > b.2: UDP, length 32";
    let log = |times: &[&str]| {
        times
            .iter()
            .map(|time| format!("{time} {packet}\n"))
            .collect::<String>()
    };
    assert_eq!(
        sizes(&assert_reads(
            log(&["1700000000.00", "1700000000.25", "1700000002.00"]),
            &TIMES
        )),
        [74.0; 3]
    );
    let gaps = [
        " 00:00:00.000000",
        " 00:00:00.250000",
        " 00:00:01.750000",
        " 00:00:00.100000",
    ];
    assert_reads(log(&gaps), &[0, 250, 2000, 2100]);
}

#[test]
fn jmeter_xml_counts_outer_samples_and_survives_a_cut() {
    assert_eq!(sizes(&assert_reads(JMETER, &TIMES)), [18.0, 20.0, 22.0]);
    let filter = json!([{"column": "label", "comparison": "=", "value": "A & B"}]);
    let reading = read_with(JMETER, json!({"size_column": "elapsed", "filters": filter}));
    assert_eq!(
        reading.trace.sizes(),
        Some((SizeKind::Seconds, &[0.351, 0.131][..]))
    );
    assert_warns(
        &assert_reads(&JMETER[..JMETER.len() - 30], &[0, 250]),
        &["cut off", "line 8"],
    );
    let wide = format!("\u{feff}{}", JMETER.replace("UTF-8", "UTF-16"));
    assert_reads(crate::writers::utf16(&wide, u16::to_le_bytes), &TIMES);
}

#[test]
fn json_in_every_arrangement() {
    for text in JSON {
        assert_eq!(assert_reads(text, &TIMES).notes.warnings, [""; 0], "{text}");
    }
}

#[test]
fn broken_json_gives_what_is_whole() {
    let lines = "{\"t\":0.5}\n{\"t\":0.6,\n{\"t\":0.75}\npanic!\n{\"t\":2.5}\n{\"t\":2";
    assert_warns(
        &assert_reads(lines, &TIMES),
        &["3 rows not in valid JSON", "line 2"],
    );
    assert_warns(&assert_reads("[0.5, 0.75, 2.5, 2", &TIMES), &["cut off"]);
}

#[test]
fn application_logs_in_their_usual_styles() {
    for style in [
        "2024-01-31 10:00:0S,F INFO  [main] got 3 items, 12, from 10.1.2.3",
        "2024-01-31 10:00:0S,F - app - INFO - ok",
        "[2024-01-31 10:00:0S.F INFO] done",
        "[Wed Jan 31 10:00:0S.F000 2024] [core:error] [pid 35708] AH00037",
        "Jan 31 10:00:0S.F host sshd[12]: 02:11:22:33:44:55 joined",
        "I0131 10:00:0S.F000 1 main.go:12] sync",
        "\x1b[32m2024-01-31T10:00:0S.FZ\x1b[0m GET / 200",
        "level=info ts=170000000S.F msg=\"ok\" status 200",
        "<34>1 2024-01-31T10:00:0S.F-05:00 host app - ID47",
        "2024/01/31 10:00:0S.F | WARN | -12 degrees",
        "[   1S.F000] eth0: link up",
        "170000000SF GET /a 200",
    ] {
        let line = |time: i64| {
            let text = style
                .replace("S.F", "S.#")
                .replace("S,F", "S,#")
                .replace("SF", "S#");
            let text = text.replacen('S', &(time / 1000).to_string(), 1);
            text.replace('#', &format!("{:03}", time % 1000)) + "\n"
        };
        assert_reads(TIMES.map(line).concat(), &TIMES);
    }
}

#[test]
fn a_log_counts_its_stack_traces_and_can_be_filtered() {
    let log = "2024-01-31 10:00:00 INFO GET /a\n2024-01-31 10:00:01 ERROR failed\n\tat A.b(A.java:12)\n\
               \tat A.c(A.java:30)\n2024-01-31 10:00:03 INFO GET /b 200\n";
    assert_warns(&read_plain(log), &["2 rows without a timestamp", "line 3"]);
    for filter in ["level!=ERROR", "message~GET"] {
        let filter: burstlab_trace::Filter = filter.parse().unwrap();
        assert_eq!(
            offsets(&read_with(log, json!({"filters": [filter]}))),
            [0, 3000 * MS]
        );
    }
}

#[test]
fn syslog_passes_the_new_year_and_february() {
    assert_reads(
        "Dec 31 23:59:59 h a: b\nJan  1 00:00:01 h a: b c\n",
        &[0, 2000],
    );
    assert_reads(
        "Feb 28 23:59:59 h a: b\nMar  1 00:00:01 h a: b c\n",
        &[0, 2000],
    );
    assert_reads(
        "Feb 29 23:59:59 h a: b\nMar  1 00:00:01 h a: b c\n",
        &[0, 2000],
    );
}

#[test]
fn k6_counts_only_requests_unless_told_otherwise() {
    let text = "metric_name,timestamp,metric_value\nhttp_reqs,1633706790,1\nvus,1633706791,1\n\
                http_reqs,1633706792,1\nvus,1633706795,1\n";
    assert_reads(text, &[0, 2000]);
    let lines = r#"{"type":"Metric","data":{"name":"http_reqs"},"metric":"http_reqs"}
{"metric":"http_reqs","type":"Point","data":{"time":"2024-01-31T10:00:00+01:00","value":1}}
{"metric":"vus","type":"Point","data":{"time":"2024-01-31T10:00:00.1+01:00","value":1}}
{"metric":"http_reqs","type":"Point","data":{"time":"2024-01-31T10:00:00.25+01:00","value":1}}
{"metric":"http_reqs","type":"Point","data":{"time":"2024-01-31T10:00:02+01:00","value":1}}"#;
    assert_warns(&assert_reads(lines, &TIMES), &["stamps the end"]);
    let filter = json!([{"column": "metric_name", "comparison": "=", "value": "vus"}]);
    assert_eq!(
        offsets(&read_with(text, json!({"filters": filter}))),
        [0, 4000 * MS]
    );
}

#[test]
fn json_tables_stored_by_column_keep_all_their_columns() {
    for text in [
        r#"{"time":[0.5,0.75,2.5],"tags":["a"],"bytes":[90,64,80]}"#,
        r#"{"time":{"0":0.5,"1":0.75,"2":2.5},"bytes":{"0":90,"1":64,"2":80}}"#,
        r#"{"bytes":{"1700000000500":90,"1700000000750":64,"1700000002500":80}}"#,
        r#"{"columns":["bytes","time"],"index":[0,1,2],"data":[[90,0.5],[64,0.75],[80,2.5]]}"#,
    ] {
        assert_eq!(sizes(&assert_reads(text, &TIMES)), [90.0, 64.0, 80.0]);
    }
}

/// The question that an input raises, and the arrivals in each reading that is offered.
fn offered(text: &str) -> (String, Vec<usize>) {
    let readings = answers(text);
    let counts = readings.iter().map(|reading| reading.trace.arrivals());
    (refusal(text, json!({})), counts.collect())
}

#[test]
fn two_likely_arrays_are_offered_and_neither_is_guessed() {
    let text = r#"{"shop":{"returns":[{"t":1},{"t":4}],"sales":[{"t":0.5},{"t":0.75},{"t":2.5}]}}"#;
    let (question, arrivals) = offered(text);
    assert!(question.contains("several of its arrays"), "{question}");
    assert_eq!(arrivals, [3, 2]);
    let missing = refusal(text, json!({"records": "shop.orders"}));
    assert!(missing.contains("shop.returns, shop.sales"), "{missing}");
}

#[test]
fn a_second_queue_is_noticed_however_late_it_starts() {
    let packet = |time, link| format!("+ {time}.5 {link} cbr 500 ------- 1 0.0 2.0 0 0\n");
    let first = (0..1500).map(|time| packet(time, "0 1"));
    let text: String = first
        .chain([packet(1500, "1 2"), packet(1501, "1 2")])
        .collect();
    let (question, arrivals) = offered(&text);
    assert!(question.contains("link"), "{question}");
    assert_eq!(arrivals, [1500, 2, 1502]);
}

/// The reader's buffer ends at other places in the nesting as the padding grows.
#[test]
fn nested_records_are_streamed_past_long_neighbours() {
    let group = |time| format!(r#"{{"x":["]\"",1], "rows":[[{{"time_ms":{time}}}]]}},"#);
    let groups: String = (0..30_000).map(group).collect();
    let notes = r#"{"note":"a ] \" }"},"#.repeat(20_000);
    for padding in 0..6 {
        let blanks = " ".repeat(7 * padding);
        let text = format!(r#"{{{blanks}"groups":[{groups}],"notes":[{notes}]}}"#);
        let reading = read([text.as_bytes()], &ReadOptions::default()).unwrap();
        assert!(
            offsets(&reading)
                .into_iter()
                .eq((0..30_000).map(|it| it * MS))
        );
        assert_warns(&reading, &["\"notes\" was not read"]);
    }
    let cut = r#"{"a":[{"rows":[{"t":0.5},{"t":0.75}]},{"rows":[{"t":2.5},{"t":3"#;
    assert_warns(&assert_reads(cut, &TIMES), &["cut off"]);
    let deep = format!("{}[1,2]{}", "{\"a\":".repeat(100), "}".repeat(100));
    assert!(refusal(deep, json!({})).contains("nested deeper"));
}

#[test]
fn a_date_within_an_exception_is_no_arrival() {
    let log = "2024-01-31 10:00:00,500 INFO a\n2024-01-31 10:00:00,750 ERROR b c\n\
               a.Stale: lease ended at 2024-01-30T01:00:00Z\n\tsince 2024-01-29 02:00:00\n\
               2024-01-31 10:00:02,500 INFO d\n";
    assert_eq!(assert_reads(log, &TIMES).notes.skipped_rows, 2);
}

#[test]
fn a_filter_on_a_plain_logs_columns_reads_a_known_format_as_a_plain_log() {
    let log = "ts=1700000000.5 op=sell\nts=1700000000.75 op=buy\nts=1700000002.5 op=sell\n";
    for (filter, format) in [("op=sell", "logfmt"), ("message~sell", "Application log")] {
        let filter: burstlab_trace::Filter = filter.parse().unwrap();
        let reading = read_with(log, json!({"filters": [filter]}));
        assert_eq!(offsets(&reading), [0, 2000 * MS]);
        assert!(reading.notes.format.starts_with(format));
    }
    assert!(refusal(log, json!({"format": "squid"})).contains("Squid"));
}

#[needs_data]
#[test]
fn haproxys_durations_replay_to_the_waits_that_it_recorded() {
    let trace = read_plain(shared_file("traces", "haproxy-8-slots.log.gz")).trace;
    assert_eq!(trace.arrivals(), 5000);
    assert_eq!((trace.mean_recorded_wait().unwrap() * 1e3).round(), 97.0);
    for (servers, milliseconds) in [(7, 1796.0), (8, 98.0), (9, 26.0)] {
        let (mut free, mut waited) = (vec![0; servers], 0);
        for (&arrival, &duration) in trace.times().iter().zip(trace.durations().unwrap()) {
            let server = free.iter_mut().min().unwrap();
            let start = arrival.max(*server);
            waited += start - arrival;
            *server = start + (f64::from(duration) * 1e9).round() as i64;
        }
        assert_eq!((waited as f64 / 5000e6).round(), milliseconds);
    }
}
