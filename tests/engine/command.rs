//! The `burstlab` command, as a script would use it.

use std::fs;

use serde_json::Value;

use crate::common::*;
use crate::running::*;

const SSMP: &str = r#"{"version": 1, "kind": "ssmp", "slot": 1.0, "transitions": [[0.9, 0.1], [0.2, 0.8]],
 "states": [{"pmf": [0, 0.6, 0.3, 0.1]}, {"pmf": [0, 0, 0, 0.1, 0.2, 0.3, 0.4]}]}"#;
const MMPP: &str = r#"{"version": 1, "kind": "mmpp", "generator": [[-0.1, 0.1], [0.05, -0.05]], "rates": [2, 0.25]}"#;

fn with_models() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("ssmp.json"), SSMP).unwrap();
    fs::write(folder.path().join("mmpp.json"), MMPP).unwrap();
    folder
}

#[burstlab_test_macros::needs_data]
#[test]
fn stats_and_replay_give_the_published_figures() {
    for (name, arrivals, [mean_gap, scv, lag1], waits) in [
        (
            "bellcore-pAug89-100k.TL",
            100_001,
            [0.00252081, 3.0608, 0.1670],
            [1.4057, 71.844],
        ),
        (
            "azure-llm-2023-conv.csv",
            19_366,
            [0.180827, 1.1972, 0.0616],
            [0.66343, 75.772],
        ),
        (
            "azure-llm-2023-code.csv",
            8819,
            [0.389652, 172.96, -0.0028],
            [113.45, 420.06],
        ),
    ] {
        let folder = public_traces();
        let stats = json(&folder, &format!("stats {name}"));
        assert_eq!(stats["arrivals"], arrivals);
        assert_close(number(&stats["mean_gap"]), mean_gap, 3e-6);
        assert_close(number(&stats["scv"]), scv, 5e-5);
        assert!((number(&stats["lag1"]) - lag1).abs() <= 5e-5);
        for (load, wait) in [0.5, 0.8].into_iter().zip(waits) {
            let result = json(&folder, &format!("replay {name} --load {load}"));
            assert_eq!(result["method"], "replayed");
            assert_close(number(&result["mean_wait"]) / (load * mean_gap), wait, 5e-5);
        }
    }
}

#[test]
fn a_model_is_solved_and_simulated() {
    let folder = with_models();
    for (command, method, kind, tolerance) in [
        ("solve", "solved", "estimate", 1e-8),
        ("solve --solver iteration", "solved", "bounds", 1e-4),
        (
            "simulate --seed 5",
            "simulated",
            "confidence_interval",
            0.02,
        ),
    ] {
        let result = json(
            folder.path(),
            &format!("{command} ssmp.json --service pmf:0,0.5,0.2,0.3"),
        );
        assert_eq!(
            [&result["method"], &result["error"]["kind"]],
            [method, kind]
        );
        assert_close(number(&result["mean_wait"]), 3.38578025, tolerance);
        assert_close(
            number(&result["load"]),
            1.8 / (2.0 / 3.0 * 1.5 + 5.0 / 3.0),
            1e-12,
        );
        assert_eq!(result["loss"], 0.0);
    }
    let table = text(
        folder.path(),
        "solve mmpp.json --service det:800ms --capacity 20",
    );
    assert!(
        table.contains("Solved, estimated error") && table.contains("0.0598"),
        "{table}"
    );
    assert!(text(folder.path(), "export mmpp.json --to matlab").contains("D0"));
}

#[test]
fn a_generated_trace_is_fitted_analysed_and_sized() {
    let folder = with_models();
    let folder = folder.path();
    let csv = text(folder, "generate mmpp.json --count 20000 --seed 1");
    assert!(csv.starts_with("time\n0.000000000\n") && csv.lines().count() == 20_001);
    fs::write(folder.join("trace.csv"), csv).unwrap();

    let report = json(folder, "analyze trace.csv --load 0.6 --report report.html");
    assert_eq!(
        report["replay"],
        json(folder, "replay trace.csv --load 0.6")
    );
    assert!(
        fs::read_to_string(folder.join("report.html"))
            .unwrap()
            .contains("id=\"results\"")
    );
    text(folder, "fit trace.csv -o auto.json");
    let recommended = report["models"]
        .as_array()
        .unwrap()
        .iter()
        .find(|model| model["key"] == report["recommended"])
        .unwrap();
    assert_eq!(
        recommended["result"],
        json(folder, "solve auto.json --load 0.6")
    );

    let sizing = json(folder, "size trace.csv --p99-wait 20");
    let achieved = json(
        folder,
        &format!(
            "replay trace.csv --service det:{}",
            sizing["model"]["service_time"]
        ),
    );
    assert_close(number(&achieved["p99_wait"]), 20.0, 0.3);
    assert!(number(&sizing["poisson"]["service_rate"]) < number(&sizing["replay"]["service_rate"]));
}

#[test]
fn refusals_exit_non_zero_and_name_the_cause() {
    let folder = with_models();
    fs::write(
        folder.path().join("even.txt"),
        (0..200)
            .map(|time| format!("{time}.5\n"))
            .collect::<String>(),
    )
    .unwrap();
    fs::write(
        folder.path().join("split.json"),
        SSMP.replace("[[0.9, 0.1], [0.2, 0.8]]", "[[1, 0], [0, 1]]"),
    )
    .unwrap();
    for (line, cause) in [
        ("solve ssmp.json --load 1", "unstable: at load 1 "),
        ("analyze even.txt --load 1.25", "unstable: at load 1.25"),
        ("solve ssmp.json --load -0.5", "the load is -0.5"),
        ("solve ssmp.json", "no service time"),
        ("solve ssmp.json --service det:soon", "\"soon\""),
        ("solve ssmp.json --service pmf:0.5,0.2", "0.7"),
        ("solve split.json --load 0.5", "two closed classes"),
        ("solve missing.json --load 0.5", "missing.json"),
        ("solve even.txt --load 0.5", "not a model file"),
        (
            "solve mmpp.json --load 0.5 --solver iteration",
            "SSMP models only",
        ),
        ("replay even.txt --rate 1Mbps", "size in bytes"),
        (
            "replay even.txt --load 0.5 --capacity 0",
            "the capacity is 0",
        ),
        ("fit even.txt --method ding", "no correlation"),
        ("size even.txt", "no target"),
        ("size even.txt --loss 2", "the target loss is 2"),
    ] {
        let output = burstlab(folder.path(), line);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            !output.status.success() && output.stdout.is_empty() && message.contains(cause),
            "{line}: {message}"
        );
    }
}

#[test]
fn a_file_with_bytes_and_durations_serves_both_kinds_of_queue() {
    let folder = tempfile::tempdir().unwrap();
    let rows = [0.0, 1.3, 2.1, 4.9].map(|time| format!("{time},500,250,40\n"));
    let file = format!("arrival,bytes,service_ms,wait_ms\n{}", rows.concat());
    fs::write(folder.path().join("jobs.csv"), file).unwrap();
    let stats = json(folder.path(), "stats jobs.csv");
    assert_close(number(&stats["mean_size"]), 500.0, 1e-6);
    assert_close(number(&stats["mean_duration"]), 0.25, 1e-6);
    assert_close(number(&stats["mean_recorded_wait"]), 0.04, 1e-6);
    for (service, mean) in [("--speed 2", 0.125), ("--rate 8kbps", 0.5)] {
        let replayed = json(folder.path(), &format!("replay jobs.csv {service}"));
        assert_close(number(&replayed["mean_service"]), mean, 1e-6);
        let analysed = json(folder.path(), &format!("analyze jobs.csv {service}"));
        assert_eq!(analysed["replay"], replayed);
    }
}

#[test]
fn an_ambiguous_file_is_refused_with_a_line_of_flags_for_each_reading() {
    let folder = tempfile::tempdir().unwrap();
    let row = |minute: u32| format!("2031-05-06 10:{minute:02}:00,{}.5\n", 3 + minute % 7);
    let rows: String = (0..30).map(row).collect();
    fs::write(folder.path().join("a.csv"), format!("Time,Value\n{rows}")).unwrap();
    let refusal = String::from_utf8(burstlab(folder.path(), "stats a.csv").stderr).unwrap();
    let flags = |line: &str| Some(line[line.find("--")?..].to_owned());
    let readings: Vec<String> = refusal.lines().filter_map(flags).collect();
    assert_eq!(readings.len(), 4, "{refusal}");
    for flags in readings {
        let stats = json(folder.path(), &format!("stats a.csv {flags}"));
        assert!(number(&stats["arrivals"]) >= 30.0 && stats["mean_duration"].is_null());
    }
}

#[burstlab_test_macros::needs_data]
#[test]
fn check_finds_the_real_servers_or_says_that_none_fit() {
    let check = |line: &str| json(&public_traces(), &format!("check {line}"));
    let proxy = check("haproxy-8-slots.log.gz");
    assert_eq!(
        (&proxy["servers"], &proxy["verdict"]),
        (&8.into(), &"explains".into())
    );
    for (figure, logged) in [("mean_wait", 0.097), ("p99_wait", 0.539)] {
        assert_close(number(&proxy["recorded"][figure]), logged, 0.001);
        assert_close(number(&proxy["replayed"][figure]), logged, 0.05);
    }
    let wrong = check("haproxy-8-slots.log.gz --servers 9");
    assert_eq!(
        (&wrong["servers"], &wrong["best_servers"]),
        (&9.into(), &8.into())
    );
    assert_eq!(wrong["verdict"], "does_not_explain");
    assert_eq!(check("phone-storage.csv.gz")["servers"], 1);
    let calls = check("bank-calls-1999-01.csv.gz");
    assert!(
        calls["answer"]
            .as_str()
            .unwrap()
            .starts_with("No number of servers")
    );
}

#[test]
fn limit_prints_the_lines_of_a_bucket_that_can_be_worked_out_by_hand() {
    // Every ten seconds, a sends four jobs at once and b one, each of 1,000 bytes.
    let rows = (0..500).map(|job| {
        let client = if job % 5 == 4 { "b" } else { "a" };
        format!("{},1000,{client}\n", job / 5 * 10)
    });
    let folder = tempfile::tempdir().unwrap();
    let (folder, table) = (folder.path(), rows.collect::<String>());
    fs::write(folder.join("jobs.csv"), format!("time,bytes,who\n{table}")).unwrap();
    let limit = |flags: &str| json(folder, &format!("limit jobs.csv --replay-only {flags}"));

    let requests = limit("--loss 20% --refill 30r/m");
    let bucket = serde_json::json!({"refill": 0.5, "burst": 4, "loss": 0.2});
    assert_eq!(
        (&requests["replay"], &requests["model"]),
        (&bucket, &Value::Null)
    );
    let lines = &requests["nginx"]["lines"];
    assert_eq!(lines[0], "limit_req_zone all zone=burstlab:1m rate=30r/m;");
    assert_eq!(lines[1], "limit_req zone=burstlab burst=3 nodelay;");
    let single = limit("--loss 0.8 --refill 1");
    assert_eq!(single["nginx"]["lines"][1], "limit_req zone=burstlab;");
    assert_eq!(
        limit("--loss 0 --refill 1kB/s")["tc"]["lines"][0],
        "tc qdisc add dev eth0 root tbf rate 8kbit burst 5000 limit 1000"
    );
    let each = limit("--loss 0 --refill 1 --per who");
    assert_eq!(each["replay"]["burst"], 4);
    assert_eq!(each["clients"]["listed"][1]["burst"], 1);
    let too_slow = limit("--loss 0 --refill 0.25")["warnings"].to_string();
    assert!(too_slow.contains("below the mean rate"), "{too_slow}");

    for (line, cause) in [
        ("limit jobs.csv --loss 5", "is 5.0, but must be"),
        ("limit jobs.csv --loss 0.1 --refill 0", "the refill is 0.0"),
        ("limit jobs.csv --loss 0.1 --refill 10k", "400r/s"),
        (
            "limit jobs.csv --loss 0.1 --refill 1Mbps --tokens requests",
            "disagree",
        ),
        ("limit jobs.csv --loss 0.1 --per nobody", "nobody"),
        ("check jobs.csv", "no recorded waits"),
        ("check jobs.csv --utilization 0.5", "--servers"),
    ] {
        let message = refusal(folder, line);
        assert!(message.contains(cause), "{line}: {message}");
    }
}

#[test]
fn limit_sets_the_model_beside_the_replay() {
    let folder = with_models();
    let folder = folder.path();
    let trace = text(folder, "generate mmpp.json --count 4000");
    fs::write(folder.join("trace.csv"), trace).unwrap();
    let limit = json(folder, "limit trace.csv --loss 0.01 --refill 2");
    let [replay, model] = ["replay", "model"].map(|basis| number(&limit[basis]["burst"]));
    let loss = |burst: f64| {
        let line = format!("solve mmpp.json --service det:0.5 --capacity {burst}");
        number(&json(folder, &line)["loss"])
    };
    assert!(
        loss(model + 2.0) < 0.01 && loss(model - 2.0) > 0.01,
        "{model}"
    );
    let error_factor = (model / replay).max(replay / model);
    assert_close(number(&limit["model"]["error_factor"]), error_factor, 1e-12);
    assert_eq!(limit["model"]["trusted"], true);
    assert!(limit["curve"][0]["model_burst"].is_u64());
    let short = json(folder, "limit trace.csv --loss 0.01 --to 60");
    assert!(short["model"].is_null() && short["model_refusal"].is_string());
}
