//! The harness's speeds beside the same work timed another way. Rivals take turns, so that a noisy
//! spell falls on both.

use std::path::Path;
use std::process::Command;

use crate::{HARNESS, Row, figure, harness, median, rows, seconds, workspace};

const ROUNDS: usize = 5;
const DIRECTIONS: [&str; 2] = ["compress", "decompress"];

/// Two jobs at once against one, on codecs whose tables stay in a core's own cache.
pub(crate) fn parallel() {
    let config = "[run]\nmin_samples = 12\nmin_time = '0s'\n[[corpus]]\nname = 'synthetic'\n\
        [[codec]]\nname = 'markov'\nparams = { order = [0, 1], alpha = [1.0, 0.01] }";
    let folder = tempfile::tempdir().unwrap();
    let time =
        |jobs: &str| seconds(harness(HARNESS, folder.path(), config, "out").args(["--jobs", jobs]));
    let ratios: Vec<f64> = (0..ROUNDS).map(|_| time("1") / time("2")).collect();
    println!(
        "two jobs at once are {:.2} times as fast; rounds: {ratios:.2?}",
        median(ratios.clone())
    );
}

fn best_mb_s(row: &Row, direction: &str) -> f64 {
    1e3 * figure(row, "input_bytes") / figure(row, &format!("{direction}_ns_min"))
}

/// Plain `cargo run` against `cargo run --release`.
pub(crate) fn profiles() {
    let programs = [("dev", "debug"), ("release", "release")].map(|(profile, folder)| {
        let mut cargo = Command::new(env!("CARGO"));
        seconds(
            cargo
                .args(["build", "-q", "-p", "harness", "--profile", profile])
                .current_dir(workspace()),
        );
        Path::new(HARNESS).ancestors().nth(2).unwrap().join(folder).join("harness")
    });
    let codecs = ["dawg-mix", "dawg-ppm", "deflate", "lzc", "markov", "zstd"];
    let config = "[run]\njobs = 1\n[[corpus]]\nname = 'starter'\nfiles = ['report.html']\n"
        .to_owned()
        + &codecs.map(|name| format!("[[codec]]\nname = '{name}'\n")).concat();
    let folder = tempfile::tempdir().unwrap();
    let measure = |program: &Path| {
        seconds(&mut harness(program, folder.path(), &config, "out"));
        rows(&folder.path().join("out"))
    };
    let rounds: Vec<[Vec<Row>; 2]> =
        (0..3 * ROUNDS).map(|_| programs.each_ref().map(|p| measure(p))).collect();
    for (job, name) in codecs.iter().enumerate() {
        let ratios = DIRECTIONS.map(|direction| {
            let speed = |rows: &[Row]| best_mb_s(&rows[job], direction);
            median(rounds.iter().map(|[dev, release]| speed(dev) / speed(release)).collect())
        });
        println!("{name}: dev runs at {ratios:.2?} times release's speeds");
    }
}
