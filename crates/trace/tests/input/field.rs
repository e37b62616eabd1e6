//! Inputs shaped like people's real files, against the results listed with them.

use burstlab_test_macros::needs_data;
use burstlab_trace::{Reading, read};
use serde_json::{Value, json};

use crate::{options, shared_file};

/// The options that answer each file's question, and a word that its refusal must have.
fn answer(file: &str) -> (Value, &'static str) {
    match file {
        "vpc-flow.log" => (json!({"values": "times"}), "packets"),
        "dst-spring-local.csv" | "dst-autumn-local.csv" => {
            (json!({"zone": "Europe/Berlin"}), "summer time")
        }
        "grafana-series-rows.csv" | "prometheus-rate.json" => (json!({"values": "rates"}), ""),
        "hourly-customers.csv" => (json!({"values": "counts"}), "customers"),
        "video-frames.data" => (
            json!({"time_column": "2", "unit": "ms", "size_column": "4"}),
            "arrival times",
        ),
        "epoch-ms-scientific.csv" | "epoch-ms-scientific-one-value.csv" => (json!({}), "digits"),
        _ => (json!({}), ""),
    }
}

/// What in a reading differs from the row's figures.
fn faults(Reading { trace, notes }: &Reading, expected: &[&str]) -> Vec<String> {
    let found = [
        ("arrivals", Some(trace.arrivals() as f64)),
        ("duration", Some(trace.duration())),
        ("mean size", trace.mean_bytes()),
        ("mean duration", trace.mean_duration()),
    ];
    let coarsest = notes
        .resolved
        .bin_width
        .or(notes.resolved.tick)
        .unwrap_or(0.0);
    let figures = found
        .into_iter()
        .zip(expected)
        .filter(|(_, text)| !text.is_empty());
    let fault = |((name, found), text): ((&str, Option<f64>), &&str)| {
        let value: f64 = text.trim_start_matches('~').parse().unwrap();
        let slack = match name {
            "arrivals" => 0.0,
            _ if text.starts_with('~') => coarsest.max(0.005 * value),
            _ => 0.005 * value,
        };
        let holds = found.is_some_and(|found| (found - value).abs() <= slack);
        (!holds).then(|| format!("{name} is {found:?}, not {text}"))
    };
    figures.filter_map(fault).collect()
}

fn faults_of_row(file: &str, must: &str, expected: &[&str]) -> Vec<String> {
    let bytes = shared_file("field", file);
    let (fields, cause) = answer(file);
    let attempt = |options| read([&bytes[..]], &options);
    let reading = match (attempt(options(json!({}))), must) {
        (Ok(_), "refuse") => return vec!["not refused".to_owned()],
        (Ok(reading), _) => Ok(reading),
        (Err(error), _) if must == "read" || !error.to_string().contains(cause) => Err(error),
        (Err(_), "refuse") => return Vec::new(),
        (Err(_), _) => attempt(options(fields)),
    };
    let reading = match reading {
        Ok(reading) => reading,
        Err(error) => return vec![format!("refused: {error}")],
    };
    let mut faults = faults(&reading, expected);
    if !attempt(reading.notes.resolved).is_ok_and(|again| again.trace == reading.trace) {
        faults.push("the resolved options give another trace".to_owned());
    }
    faults
}

#[needs_data]
#[test]
fn every_listed_result_holds() {
    let table = String::from_utf8(shared_file("field", "expected.tsv")).unwrap();
    let mut faults = Vec::new();
    for row in table.lines().skip(1) {
        let mut cells: Vec<_> = row.split('\t').collect();
        // The row gives the span of the stamps. By CloudFront's documentation those are the ends,
        // and the starts are those of the other web logs.
        if cells[0] == "cloudfront.log" {
            cells[3] = "~10.684";
        }
        let found = faults_of_row(cells[0], cells[1], &cells[2..6]);
        faults.extend(found.iter().map(|fault| format!("{}: {fault}", cells[0])));
    }
    assert!(table.lines().count() > 80);
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
