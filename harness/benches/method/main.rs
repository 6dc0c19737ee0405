//! Checks the harness itself against outside yardsticks. `docs/method.md` has the figures.
//!
//! `cargo bench -p harness --bench method -- NAME...`, with nothing else running.

mod gate;
mod installed;
mod overhead;
mod recommend;
mod records;
mod speeds;
mod threads;
mod yardsticks;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use corpora::{Manifest, Store};

const HARNESS: &str = env!("CARGO_BIN_EXE_harness");
const BENCHES: &[(&str, fn())] = &[
    ("overhead", overhead::run),
    ("parallel", yardsticks::parallel),
    ("zstd", speeds::zstd),
    ("store", speeds::store),
    ("blocks", speeds::blocks),
    ("library", speeds::library),
    ("python", speeds::python),
    ("installed", installed::run),
    ("threads", threads::run),
    ("matrix", speeds::matrix),
    ("records", records::run),
    ("recommend", recommend::run),
    ("profiles", yardsticks::profiles),
    ("diff-quiet", gate::quiet),
    ("diff-busy", gate::busy),
    ("diff-scaling", gate::scaling),
    ("track", gate::track),
    ("compare", gate::separate_runs),
    ("gate-instructions", gate::instructions),
];

type Row = HashMap<String, String>;

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    for (name, bench) in BENCHES {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("== {name}");
            bench();
        }
    }
}

fn workspace() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// A command that runs `config` into a fresh `folder/out`.
fn harness(program: impl AsRef<Path>, folder: &Path, config: &str, out: &str) -> Command {
    fs::write(folder.join("c.toml"), config).unwrap();
    let _ = fs::remove_dir_all(folder.join(out));
    let mut command = Command::new(program.as_ref());
    command.arg(folder.join("c.toml")).arg("--no-report").arg("--out").arg(folder.join(out));
    command.stdout(Stdio::null()).stderr(Stdio::null());
    command
}

/// The seconds that `command` takes to succeed.
fn seconds(command: &mut Command) -> f64 {
    let start = Instant::now();
    assert!(command.status().unwrap().success(), "{command:?}");
    start.elapsed().as_secs_f64()
}

/// All that `command` prints, which must succeed.
fn printed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?}: {text}");
    text
}

/// A file of a public corpus, from `HARNESS_CORPORA` or the cache.
fn public_file(corpus: &str, file: &str) -> PathBuf {
    let mut manifest = Manifest::public().into_iter().find(|it| it.name() == corpus).unwrap();
    manifest.retain(|name| name == file);
    Store::from_env().locate(&manifest).expect(corpus).join(file)
}

fn rows(run: &Path) -> Vec<Row> {
    csv::Reader::from_path(run.join("results.csv"))
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn figure(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
