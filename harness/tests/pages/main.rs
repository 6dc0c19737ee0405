//! Drives the commands that write pages: `report`, `history` and `explain`.

mod browser;
mod charts;
mod explain;
mod history;
mod paper;
mod publish;
mod report;
mod sample;

use std::path::Path;
use std::process::{Command, Output};

fn attempt(folder: &Path, args: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_harness")).current_dir(folder).args(args).output().unwrap()
}

/// Runs the program in `folder`, and returns what it printed.
#[track_caller]
fn harness(folder: &Path, args: &[&str]) -> String {
    let output = attempt(folder, args);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn assert_refused(folder: &Path, args: &[&str], cause: &str) {
    let output = attempt(folder, args);
    assert_eq!(output.status.code(), Some(2), "{output:?}");
    assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{output:?}");
}

#[track_caller]
fn read(folder: &Path, file: &str) -> String {
    std::fs::read_to_string(folder.join(file)).unwrap()
}

/// A folder of invented results; see [`sample::write`].
fn sample_run(setups: usize, files: usize, suffix: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    sample::write(folder.path(), setups, files, suffix);
    folder
}
