use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::assert_close;

/// Standard output, or standard error if the command fails.
fn burstlab(folder: &Path, line: &str) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_burstlab"));
    let output = command
        .current_dir(folder)
        .args(line.split(' '))
        .output()
        .unwrap();
    match output.status.success() {
        true => Ok(String::from_utf8(output.stdout).unwrap()),
        false => Err(String::from_utf8(output.stderr).unwrap()),
    }
}

#[test]
fn sources_are_built_mixed_converted_and_measured() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line| burstlab(folder.path(), line);
    let json = |line| serde_json::from_str::<Value>(&run(line).unwrap()).unwrap();
    run("source ipp -o steady.json").unwrap();
    run("source ipp spacing=1.2ms off=5.8s --count 2 -o bursty.json").unwrap();
    run("mix 80:steady.json 5:bursty.json -o mix.json").unwrap();
    let result =
        json("simulate mix.json --service det:0.28267ms --capacity 50 --arrivals 100000 --json");
    assert_close(result["load"].as_f64().unwrap(), 0.794, 1e-3);
    assert_eq!(json("convert steady.json")["kind"], "ssmp");
    assert!(
        run("convert mix.json")
            .unwrap_err()
            .contains("only an MMPP(2)")
    );

    std::fs::write(
        folder.path().join("trace.csv"),
        run("generate mix.json --count 50000").unwrap(),
    )
    .unwrap();
    let measured =
        json("measure trace.csv --method gusella,cmpp --cmpp-states 10 --model steady.json --json");
    assert_eq!(
        measured["sections"][0]["blocks"][0]["table"]["rows"]
            .as_array()
            .unwrap()
            .len(),
        4
    );

    assert!(run("source").unwrap().contains("spacing=12ms"));
    assert!(
        run("source ipp on=fast")
            .unwrap_err()
            .contains("on: \"fast\" is not a time")
    );
    assert!(
        run("source ipp speed=1")
            .unwrap_err()
            .contains("there are: spacing, on, off")
    );
    assert!(run("experiment").unwrap().contains("nogueira-cmpp"));
    assert_eq!(
        json("experiment ding-decker-bounds load=50% --json")["experiment"]["parameters"]["load"],
        0.5
    );
}
