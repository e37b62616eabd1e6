//! Each refusal names its cause.

use std::io::{Read, repeat};

use burstlab_trace::{ReadOptions, read};
use serde_json::json;

use crate::refusal;
use crate::tables::sample_workbook;
use crate::writers::{Order, gzip};

#[test]
fn what_is_no_trace_is_named() {
    let mut corrupt = gzip("1.5\n2.5\n3.5\n");
    let checksum = corrupt.len() - 6;
    corrupt[checksum] ^= 1;
    let cases: [(Vec<u8>, &str); _] = [
        ("{\"ts\":5,\"ids\":[1,2,3]}".into(), "at least 2 arrivals"),
        (vec![], "empty"),
        ("\u{feff} \r\n".into(), "empty"),
        (gzip(""), "empty"),
        (b"\x89PNG\r\n\x1a\n".into(), "picture"),
        (b"\xff\xd8\xff\xe0".into(), "picture"),
        ((0..=255).cycle().take(999).collect(), "binary"),
        ("<!DOCTYPE html>\n<p>1</p>".into(), "web page"),
        (b"7z\xbc\xaf\x27\x1c".into(), "unpack"),
        (corrupt, "not valid gzip"),
        ("time,bytes\n".into(), "no arrivals"),
        ("time,bytes\n1.5,100\n".into(), "at least 2 arrivals"),
        ("time\n1.5\n1.5\n".into(), "same time"),
        (
            "Dear reader,\nthis is a letter.\n".into(),
            "no column holds times",
        ),
        (
            "age,price\n30,2.5\n20,1.5\n40,9.5\n10,3.5\n".into(),
            "(age, price) looks like times",
        ),
        ("[{\"t\":1},\n{\"t\" 2}]".into(), "not valid JSON: line 2"),
        (Order::Big.section(), "no packets"),
    ];
    for (input, cause) in cases {
        let message = refusal(input, json!({}));
        assert!(message.contains(cause), "{message} lacks {cause}");
    }
}

#[test]
fn a_bad_option_is_named() {
    for (fields, cause) in [
        (
            json!({"time_column": "when"}),
            "no column \"when\"; there are: time, note",
        ),
        (json!({"size_column": "3"}), "no column \"3\""),
        (
            json!({"time_column": "note"}),
            "2 rows without a readable time",
        ),
        (json!({"encoding": "klingon"}), "\"klingon\""),
        (json!({"format": "pcap"}), "not a pcap"),
        (json!({"header_line": 9}), "line 9"),
        (json!({"tick": -1}), "-1 s"),
    ] {
        let message = refusal("time,note\n1.5,a\n2.5,b\n", fields);
        assert!(message.contains(cause), "{message} lacks {cause}");
    }
}

#[test]
fn a_question_comes_with_the_preview_to_answer_it_from() {
    let text = "50000000000000 1\n50000000200000 1\n50000000300000 0\n";
    let error = read([text.as_bytes()], &ReadOptions::default()).unwrap_err();
    assert!(
        error.to_string().contains("choose a smaller unit"),
        "{error}"
    );
    assert_eq!(error.notes.preview.len(), 3);
}

#[test]
fn each_limit_is_named() {
    let nested = format!("{{\"t\":1}}\n{}", "{\"a\":".repeat(100));
    for (input, limit) in [
        ("1,".repeat(20_000), "columns than the limit"),
        (nested, "line 2 is nested deeper than the limit of 64"),
        ("[".repeat(100_000), "nested deeper"),
        (
            format!("<testResults>{}", "<a>".repeat(100)),
            "nested deeper",
        ),
        ("count\n4000000000\n1\n".to_owned(), "limit of 50 million"),
        ("gap\n5e9\n5e9\n".to_owned(), "292 years"),
    ] {
        let message = refusal(input, json!({}));
        assert!(message.contains(limit), "{message} lacks {limit}");
    }
}

#[test]
fn an_endless_line_is_refused() {
    for start in [
        "time\n1.5\n",
        "{\"t\":1}\n{\"t\":\"",
        "<testResults><sample lb=\"",
    ] {
        let error = read(
            [start.as_bytes().chain(repeat(b'a'))],
            &ReadOptions::default(),
        )
        .unwrap_err();
        assert!(error.to_string().contains("limit of 16 MB"), "{error}");
    }
}

/// The sample workbook, with another size declared for one part in its header and in the index.
fn workbook_declaring(part: &str, size: u32) -> Vec<u8> {
    let mut bytes = sample_workbook(false);
    let names: Vec<_> = memchr::memmem::find_iter(&bytes, part).collect();
    let (header, entry) = (names[0] - 30, names[names.len() - 1] - 46);
    for at in [header + 22, entry + 24] {
        bytes[at..at + 4].copy_from_slice(&size.to_le_bytes());
    }
    bytes
}

#[test]
fn a_workbook_is_held_to_its_limit_whatever_it_declares() {
    for (part, size, cause) in [
        ("xl/styles.xml", 2_000_000_000, "1 GB decompressed"),
        ("_rels/.rels", 2_000_000_000, "1 GB decompressed"),
        ("xl/styles.xml", 10, "larger than its declared"),
    ] {
        let message = refusal(workbook_declaring(part, size), json!({}));
        assert!(message.contains(cause), "{message} lacks {cause}");
    }
}

#[test]
fn a_gzip_bomb_is_refused() {
    let member = gzip(format!("#{}\n", "a".repeat(4_000_000)));
    let bomb = [gzip("1.5\n2.5\n"), member.repeat(1000)].concat();
    assert!(refusal(bomb, json!({})).contains("500 times"));
}
