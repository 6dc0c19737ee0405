//! How often the gates are right, at their default settings.
//!
//! The codec is the one that `harness init --codec c` writes. A slower revision decodes the start of
//! each stream twice, from a file of its own so that the codec's code does not move.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use serde_json::Value;
use tempfile::TempDir;

use crate::{HARNESS, median, printed, public_file};

const TRIALS: usize = 40;

const WRAPPER: &str = "#undef harness_decompress\n#include \"harness.h\"\n\
    int64_t decode(void *, const uint8_t *, size_t, uint8_t *, size_t);\n\
    int64_t harness_decompress(void *state, const uint8_t *in, size_t bytes, uint8_t *out, size_t capacity) {\n\
        if (EXTRA) decode(state, in, bytes * EXTRA / 100, out, capacity);\n\
        return decode(state, in, bytes, out, capacity);\n}\n";

/// A repository with the tags `plain`, `comment` and `slow`.
fn repository(settings: &str, params: &str, percent: u32) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let run = |program: &str, args: &str| {
        printed(Command::new(program).args(args.split(' ')).current_dir(&folder))
    };
    run(HARNESS, "init --codec c");
    let config = format!(
        "{settings}\n[[codec]]\nname = 'mine'\nlibrary = 'libmine.so'\nparams = {{ hash_bits = 12{params} }}\n\
         build = ['cc', '-O2', '-shared', '-fPIC', '-Dharness_decompress=decode', '-o', 'libmine.so', 'mine.c', 'wrapper.c']"
    );
    fs::write(folder.path().join("harness.toml"), config).unwrap();
    run("git", "init -q");
    for (tag, extra) in [("plain", 0), ("comment", 0), ("slow", percent)] {
        fs::write(
            folder.path().join("wrapper.c"),
            format!("/* {tag} */\n#define EXTRA {extra}\n{WRAPPER}"),
        )
        .unwrap();
        for args in [
            "add -A",
            "-c user.name=x -c user.email=x@example.invalid commit -qm change",
            &format!("tag {tag}"),
        ] {
            run("git", args);
        }
    }
    folder
}

/// The JSON of one comparison, and its seconds with both builds.
fn diff(folder: &Path, revisions: [&str; 2]) -> (Value, f64) {
    let (mut command, start) = (Command::new(HARNESS), Instant::now());
    let output = command
        .args(["diff", "harness.toml", "--format=json"])
        .args(revisions)
        .current_dir(folder)
        .output()
        .unwrap();
    let json = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    (json, start.elapsed().as_secs_f64())
}

fn has(json: &Value, verdict: &str, metric: &str) -> bool {
    json["findings"]
        .as_array()
        .unwrap()
        .iter()
        .any(|it| it["verdict"] == verdict && it["metric"] == metric)
}

/// What a series of trials counts, between which revisions, and whether one trial counts.
type Kind = (&'static str, [&'static str; 2], fn(&Value) -> bool);

const CANTERBURY: &str = "[[corpus]]\nname = 'canterbury'";

pub(crate) fn quiet() {
    let folder = repository(CANTERBURY, "", 10);
    let kinds: [Kind; 3] = [
        ("false alarms", ["plain", "comment"], |json| json["passed"] == false),
        ("slowdowns caught", ["plain", "slow"], |json| has(json, "regressed", "decompress_ns")),
        ("speed-ups reported", ["slow", "plain"], |json| {
            json["passed"] == true && has(json, "improved", "decompress_ns")
        }),
    ];
    for (what, revisions, counts) in kinds {
        let (all, seconds): (Vec<Value>, Vec<f64>) =
            (0..TRIALS).map(|_| diff(folder.path(), revisions)).unzip();
        let changes = all
            .iter()
            .map(|json| 100.0 * json["totals"][0]["decompress_ns"]["change"].as_f64().unwrap());
        println!(
            "{what}: {} in {TRIALS}; too noisy {}; median change {:+.1}%; longest {:.1} s, median {:.1} s",
            all.iter().filter(|json| counts(json)).count(),
            all.iter().filter(|json| json["verdict"] == "too-noisy").count(),
            median(changes.collect()),
            seconds.iter().copied().fold(0.0, f64::max),
            median(seconds),
        );
    }
}

/// The same, beside a thread that walks through memory.
pub(crate) fn busy() {
    let stop = AtomicBool::new(false);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut memory = vec![0u8; 64 << 20];
            while !stop.load(Ordering::Relaxed) {
                std::hint::black_box(&mut memory)
                    .iter_mut()
                    .step_by(64)
                    .for_each(|byte| *byte ^= 1);
            }
        });
        let outcome = std::panic::catch_unwind(quiet);
        stop.store(true, Ordering::Relaxed);
        outcome.unwrap();
    });
}

pub(crate) fn scaling() {
    for (setups, params) in [(1, ""), (10, ", copy = '1..10'")] {
        let (json, seconds) = diff(repository(CANTERBURY, params, 0).path(), ["plain", "comment"]);
        println!("{setups} setups: {seconds:.1} s, {}", json["verdict"]);
    }
}

/// Counts repeat, so a few trials are enough.
pub(crate) fn instructions() {
    let settings = format!(
        "[run]\ninstructions = true\n[compare]\ntime = 'off'\n{CANTERBURY}\nfiles = ['cp.html']"
    );
    let folder = repository(&settings, "", 3);
    let alarms = |new: &str| {
        (0..5).filter(|_| diff(folder.path(), ["plain", new]).0["passed"] == false).count()
    };
    println!(
        "in 5 trials each: {} false alarms, and 3% more work caught {} times",
        alarms("comment"),
        alarms("slow")
    );
}

/// `harness compare` on neighbours among equal runs.
pub(crate) fn separate_runs() {
    let (folder, text) =
        (tempfile::tempdir().unwrap(), fs::read(public_file("canterbury", "alice29.txt")).unwrap());
    fs::write(folder.path().join("a"), &text).unwrap();
    fs::write(folder.path().join("k"), &text[..1000]).unwrap();
    let succeeds = |args: String| {
        Command::new(HARNESS)
            .args(args.split(' '))
            .current_dir(&folder)
            .output()
            .unwrap()
            .status
            .success()
    };
    (0..30).for_each(|n| {
        assert!(succeeds(format!("bench -c zstd -c lz4 -c deflate a k --no-report --out {n}")))
    });
    println!(
        "{} false alarms in 29",
        (1..30).filter(|n| !succeeds(format!("compare {} {n}", n - 1))).count()
    );
}
