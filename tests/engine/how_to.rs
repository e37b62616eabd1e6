//! The commands in the how-to pages still run.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// The page's `sh` blocks, one after another.
fn script_of(page: &str) -> String {
    let blocks = page.split("```sh\n").skip(1);
    blocks
        .map(|block| block.split("```").next().unwrap())
        .collect()
}

/// Each page is one script, run in an empty folder, so it must make its own traces.
#[test]
fn every_page_runs_from_top_to_bottom() {
    let built = Path::new(env!("CARGO_BIN_EXE_burstlab")).parent().unwrap();
    let path = format!("{}:{}", built.display(), env::var("PATH").unwrap());
    let pages = fs::read_dir("docs/how-to").unwrap();
    let pages: Vec<_> = (pages.map(|entry| entry.unwrap().path()))
        .filter(|page| page.extension().is_some_and(|it| it == "md"))
        .collect();
    assert!(!pages.is_empty());
    for page in pages {
        let script = script_of(&fs::read_to_string(&page).unwrap());
        assert!(script.contains("burstlab "), "{page:?} has no command");
        let folder = tempfile::tempdir().unwrap();
        let output = Command::new("bash")
            .args(["-euxo", "pipefail", "-c", &script])
            .env("PATH", &path)
            .current_dir(folder.path())
            .output()
            .unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{page:?}:\n{errors}");
    }
}
