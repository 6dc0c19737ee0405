//! What a second thread gains zstd here, beside what it gains zstd's own program.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::speeds::{Speeds, best, measure, speeds, zstd_figures};
use crate::{Row, public_file};

const BYTES: usize = 100_000_000;
const ROUNDS: usize = 5;

pub(crate) fn run() {
    let folder = tempfile::tempdir().unwrap();
    let file: PathBuf = folder.path().join("dickens");
    let text: Vec<u8> = fs::read(public_file("silesia", "dickens")).unwrap();
    fs::write(&file, &text.repeat(BYTES.div_ceil(text.len()))[..BYTES]).unwrap();
    let codec: &str = "[[codec]]\nname = 'zstd'\nparams = { level = 3, threads = [1, 2] }";
    let [one, two, their_one, their_two] = best(ROUNDS, || {
        let rows: Vec<Row> = measure(folder.path(), "min_samples = 3", &file, codec);
        [
            speeds(&rows[0]),
            speeds(&rows[1]),
            program(&file, "--single-thread"),
            program(&file, "-T2"),
        ]
    })
    .map(|[compress, _]| compress);
    let (ours, theirs) = (two / one, their_two / their_one);
    println!("harness: {one:.0} and {two:.0} MB/s, a gain of {ours:.2}");
    println!("zstd -b: {their_one:.0} and {their_two:.0} MB/s, a gain of {theirs:.2}");
    println!("our gain is {:.2} times the program's", ours / theirs);
}

/// A second's worth of passes, so that its first, which starts the threads, is not the only one.
fn program(file: &Path, threads: &str) -> Speeds {
    zstd_figures(Command::new("zstd").args(["-b3", "-i1", threads]).arg(file)).1
}
