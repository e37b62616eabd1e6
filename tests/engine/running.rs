//! Running the command in a folder, with its arguments as one line.

use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

pub fn burstlab(folder: &Path, line: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_burstlab"))
        .current_dir(folder)
        .args(line.split(' '))
        .output()
        .unwrap()
}

pub fn text(folder: &Path, line: &str) -> String {
    let output = burstlab(folder, line);
    assert!(
        output.status.success(),
        "{line}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

pub fn json(folder: &Path, line: &str) -> Value {
    serde_json::from_str(&text(folder, &format!("{line} --json"))).unwrap()
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

pub fn refusal(folder: &Path, line: &str) -> String {
    let output = burstlab(folder, line);
    assert!(!output.status.success(), "{line}");
    String::from_utf8(output.stderr).unwrap()
}
