//! Whose each job is.

use burstlab_trace::{Trace, read};
use serde_json::json;

use crate::{options, read_plain, read_with, refusal};

const LOG: &str = "time,bytes,client_ip\n3.5,30,192.0.2.1:4000\n1.5,10,[2001:db8::1]:80\n\
                   2.25,20,192.0.2.1:4001\n4.75,40,\n";

fn labels(trace: &Trace) -> Vec<&str> {
    let (numbers, names) = trace.clients().unwrap();
    numbers.iter().map(|&it| &*names[it as usize]).collect()
}

#[test]
fn clients_are_read_only_if_asked_for() {
    let plain = read_plain(LOG);
    assert_eq!(plain.trace.clients(), None);
    assert_eq!(plain.notes.likely_client.as_deref(), Some("client_ip"));
    let trace = read_with(LOG, json!({"client": "client_ip"})).trace;
    assert_eq!(
        labels(&trace),
        ["2001:db8::1", "192.0.2.1", "192.0.2.1", "-"]
    );
    let odd = trace.slice(1..4).unwrap().filtered(|job| job != 1).unwrap();
    assert_eq!(
        (labels(&odd), odd.bytes()),
        (vec!["192.0.2.1", "-"], Some(&[20.0, 40.0][..]))
    );
    assert_eq!(odd.local_clock().local(0.0), 0.75);
    assert!(refusal(LOG, json!({"client": "tenant"})).contains("no column \"tenant\""));
}

#[test]
fn merged_files_share_their_clients() {
    let files = [
        "time,user\n1.5,ann\n3.25,bo\n",
        "time,user\n2.5,bo\n4.25,cy\n",
    ];
    let trace = read(
        files.map(str::as_bytes),
        &options(json!({"client": "user"})),
    )
    .unwrap()
    .trace;
    assert_eq!(labels(&trace), ["ann", "bo", "bo", "cy"]);
    assert_eq!(trace.clients().unwrap().1.len(), 3);
}
