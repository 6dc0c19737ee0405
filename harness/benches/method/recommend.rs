//! `harness recommend` against the truth: its time and memory, its estimate against its recipe on all of
//! the data, and its choice against a sweep of everything.
//!
//! Each file or folder in `HARNESS_DATA` is one case. A sweep takes minutes, so it is kept beside that
//! folder, in `sweeps`, and is not made again.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::{HARNESS, printed};

const CRITERIA: [&str; 3] =
    ["--max-memory 4GiB", "--min-compress 20MB/s", "--storage-price 0.28 --cpu-price 0.04"];
/// On more data than this, a sweep leaves out the slow setups that have short windows.
const LARGE: u64 = 32 << 20;
/// On more than this, there is no sweep, and only the second criterion is tried.
const HUGE: u64 = 200 << 20;

const FAST: &str =
    "snappy liblz4:1,9 libdeflate:1,6,9 zstd:1..12 zstd:1,3,6,9:long=true brotli:1..7 xz:1 bzip2";
const SLOW: &str = "libdeflate:12 zstd:13..19 brotli:8..11 xz:3,6 xz:6:extreme=true";
const FAR: &str = "zstd:19:long=true zstd:22 xz:9:extreme=false,true";
const FILTERED: &str = "liblz4:1 zstd:1,3,9,19 brotli:5,9 xz:6 bzip2";
const TRAINED: &str = "zstd:1,3,6,9,19:dictionary=32KiB,110KiB,256KiB deflate:9:dictionary=32KiB";

/// It prints the size of all files in `sys.argv[1]`, with gzip files unpacked.
const ON_EVERY_FILE: &str = "
import gzip, pathlib, sys
top = pathlib.Path(sys.argv[1])
files = (it.read_bytes() for it in top.rglob('*') if it.is_file())
print(sum(len(compress(gzip.decompress(it) if it[:2] == b'\\x1f\\x8b' else it)) for it in files))
";

pub(crate) fn run() {
    let folder =
        PathBuf::from(std::env::var_os("HARNESS_DATA").expect("HARNESS_DATA names a folder"));
    let mut cases: Vec<PathBuf> =
        fs::read_dir(&folder).unwrap().map(|it| it.unwrap().path()).collect();
    cases.sort();
    for data in cases {
        let name: String = data.file_name().unwrap().to_string_lossy().into_owned();
        let bytes: u64 = corpora::scan(&data, std::slice::from_ref(&data))
            .unwrap()
            .files
            .iter()
            .map(|it| it.bytes)
            .sum();
        for criteria in if bytes > HUGE { &CRITERIA[1..2] } else { &CRITERIA } {
            let out = tempfile::tempdir().unwrap();
            let (answer, seconds, memory) = recommend(&data, criteria, out.path());
            let figure = |key: &str| answer[key].as_f64().unwrap();
            let truth: f64 = by_recipe(&answer["recipe"], &data, out.path());
            let [low, high] = [0, 1].map(|end| answer["estimated_range"][end].as_f64().unwrap());
            let percent = |size: f64, base: f64| format!("{:+.1}%", 100.0 * (size / base - 1.0));
            let against_sweep = (bytes <= HUGE).then(|| {
                let sweep: PathBuf = folder.with_file_name("sweeps").join(&name);
                let best: Value = best_of_sweep(&data, &answer, bytes, &sweep, criteria);
                let size: f64 = figure("input_bytes") / best["ratio"].as_f64().unwrap();
                let with_dictionary =
                    |size: f64, of: &Value| size + of["dictionary_bytes"].as_f64().unwrap_or(0.0);
                let excess: String =
                    percent(with_dictionary(truth, &answer), with_dictionary(size, &best));
                format!("{excess} against {} {}", best["codec"], best["params"])
            });
            println!(
                "{name} {criteria}: {} {} in {seconds:.1} s and {memory} MiB; estimate {}, range {} to {}; {}",
                answer["codec"],
                answer["params"],
                percent(figure("estimated_bytes"), truth),
                percent(low, truth),
                percent(high, truth),
                against_sweep.as_deref().unwrap_or("no sweep"),
            );
        }
    }
}

/// Its answer, its seconds, and the most MiB that it and its workers were seen to hold together.
fn recommend(data: &Path, criteria: &str, out: &Path) -> (Value, f64, u64) {
    let mut command = Command::new(HARNESS);
    command.arg("recommend").arg(data).args(criteria.split(' ')).arg("--out").arg(out);
    let (start, mut peak) = (Instant::now(), 0);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        peak = resident(&child.id().to_string()).max(peak);
        std::thread::sleep(Duration::from_millis(50));
    }
    let seconds: f64 = start.elapsed().as_secs_f64();
    let answer: Value =
        serde_json::from_slice(&fs::read(out.join("recommendation.json")).unwrap()).unwrap();
    (answer[0].clone(), seconds, peak >> 10)
}

/// In KiB, with its children's.
fn resident(pid: &str) -> u64 {
    let read = |path: PathBuf| fs::read_to_string(path).unwrap_or_default();
    let status: String = read(format!("/proc/{pid}/status").into());
    let own =
        status.split_once("VmRSS:").and_then(|it| it.1.split_whitespace().next()?.parse().ok());
    let threads = fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
    let children: String = threads.map(|it| read(it.path().join("children"))).collect();
    own.unwrap_or(0) + children.split_whitespace().map(resident).sum::<u64>()
}

/// One file goes through the shell command, if there is one. Python is quicker on many.
fn by_recipe(recipe: &Value, data: &Path, out: &Path) -> f64 {
    let python: &str = recipe["python"].as_str().unwrap();
    let (program, script) = match recipe["compress"].as_str() {
        _ if data.is_dir() => ("python3", format!("{python}{ON_EVERY_FILE}")),
        Some(command) => ("sh", format!("{command} < \"$0\" | wc -c")),
        None => (
            "python3",
            format!("{python}import sys\nprint(len(compress(open(sys.argv[1], 'rb').read())))"),
        ),
    };
    printed(Command::new(program).args(["-c", &script]).arg(data).current_dir(out))
        .trim()
        .parse()
        .unwrap()
}

fn best_of_sweep(data: &Path, answer: &Value, bytes: u64, sweep: &Path, criteria: &str) -> Value {
    if !sweep.join("summary.csv").exists() {
        let seen: &str = answer["notes"][0].as_str().unwrap();
        let element =
            seen.split_once("array of ").and_then(|it| it.1.split_once('-')).map(|it| it.0);
        let is_in_records: bool = answer["notes"].to_string().contains("as records");
        let lists = match (is_in_records, bytes > LARGE) {
            (true, _) => [TRAINED, "zstd:3,19 brotli:5,9 libdeflate:9"].join(" "),
            (_, true) => [FAST, FAR].join(" "),
            _ => [FAST, SLOW, FAR].join(" "),
        };
        let filtered = element.into_iter().flat_map(|n| {
            FILTERED
                .split(' ')
                .map(move |it| format!("{it}:filter=shuffle{n},shuffle{n}+delta1,delta{n}"))
        });
        let entries: String =
            lists.split(' ').map(str::to_owned).chain(filtered).map(entry).collect();
        let train: &str = if is_in_records { "train = '20%'\ntrain_from = 'spread'" } else { "" };
        let config: String = format!(
            "[run]\nmin_samples = 1\n[[corpus]]\nname = 'files'\npaths = [{data:?}]\nunpack = true\n\
             records = 'files'\n{train}\n{entries}"
        );
        fs::create_dir_all(sweep).unwrap();
        fs::write(sweep.join("sweep.toml"), config).unwrap();
        let mut harness = Command::new(HARNESS);
        printed(
            harness.args(["sweep.toml", "--no-report", "--resume", "--out=."]).current_dir(sweep),
        );
    }
    let mut choose = Command::new(HARNESS);
    choose
        .arg("choose")
        .arg(sweep)
        .args(criteria.split(' '))
        .args(["--deployable", "--format=json"]);
    serde_json::from_slice::<Value>(&choose.output().unwrap().stdout).unwrap()[0].clone()
}

/// `zstd:1,3:long=true` as a config has it.
fn entry(setups: String) -> String {
    let mut parts = setups.split(':');
    let name: &str = parts.next().unwrap();
    let param = |part: &str| {
        let (key, values) = part.split_once('=').unwrap_or(("level", part));
        format!("params.{key} = {:?}\n", values.split(',').collect::<Vec<&str>>())
    };
    format!("[[codec]]\nname = '{name}'\n{}", parts.map(param).collect::<String>())
}
