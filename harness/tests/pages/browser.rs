//! The pages in headless Chromium. Each test adds `browser.js` to a page, and calls one of its checks.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::{attempt, harness, read, sample, sample_run};

const DESKTOP: u32 = 1280;
const PHONE: u32 = 390;

const FLAGS: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--enable-logging=stderr",
    "--dump-dom",
];

/// Runs `script` at the end of a page. Returns everything that reached the console before `done`.
fn console(folder: &Path, page: &str, width: u32, script: &str) -> Vec<String> {
    let checks = include_str!("browser.js");
    let added =
        format!("<script>{checks}\nonload = () => run(async () => {{ {script} }});</script>");
    fs::write(folder.join("tested.html"), read(folder, page) + &added).unwrap();
    // SAFETY: `geteuid` takes nothing and cannot fail.
    let is_root = unsafe { libc::geteuid() } == 0;
    let profile = tempfile::tempdir().unwrap();
    let output = Command::new("chromium")
        .args(FLAGS)
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", profile.path().display()))
        .arg(format!("--window-size={width},900"))
        .arg(folder.join("tested.html"))
        .output()
        .expect("chromium is on PATH");
    let log = String::from_utf8_lossy(&output.stderr);
    let mut lines: Vec<String> =
        log.lines().filter(|line| line.contains(":CONSOLE")).map(String::from).collect();
    assert!(
        lines.pop().is_some_and(|last| last.contains("\"done\"")),
        "the script did not end:\n{log}"
    );
    lines
}

#[track_caller]
fn assert_passes(folder: &Path, page: &str, width: u32, script: &str) {
    assert_eq!(console(folder, page, width, script), [""; 0]);
}

fn report(setups: usize, files: usize, suffix: &str) -> tempfile::TempDir {
    let run = sample_run(setups, files, suffix);
    harness(run.path(), &["report", "."]);
    run
}

#[test]
#[ignore = "needs chromium"]
fn tables_sort_and_filter_with_no_error_or_request() {
    assert_passes(
        report(150, 3, "").path(),
        "report.html",
        DESKTOP,
        "sorts(); filters(450); isLegible(); fitsDesktop();",
    );
}

/// What `harness choose` says of each corpus, as cases for `choosesAlike`.
fn choices(run: &Path, limits: [Option<f64>; 7], only_deployable: bool) -> Vec<Value> {
    let flags = [
        ("min-compress", "MB/s"),
        ("min-decompress", "MB/s"),
        ("max-memory", "MiB"),
        ("link", "Mbit/s"),
        ("storage-price", ""),
        ("cpu-price", ""),
        ("reads", ""),
    ];
    let flag = |((name, unit), limit): ((&str, &str), Option<f64>)| {
        Some(format!("--{name}={}{unit}", limit?))
    };
    let flags: Vec<String> = flags.into_iter().zip(limits).filter_map(flag).collect();
    let args = ["choose", "."].into_iter().chain(flags.iter().map(String::as_str));
    let args = args.chain(only_deployable.then_some("--deployable"));
    let args: Vec<&str> = args.collect();
    let text = String::from_utf8(attempt(run, &args).stdout).unwrap();
    let printed = attempt(run, &[&args[..], &["--format=json"]].concat()).stdout;
    let case = |choice: &Value| {
        // Only the text names a setup as the page does.
        let start = format!("{}: choose ", choice["corpus"].as_str().unwrap());
        let best = text.lines().find_map(|line| line.strip_prefix(&start));
        let setup = |doubt: &Value| doubt.as_str().unwrap().split(' ').next().unwrap().to_owned();
        let of_setups = |doubt: &&Value| !doubt.as_str().unwrap().starts_with("no");
        let mut doubted: Vec<String> =
            choice["doubts"].as_array().unwrap().iter().filter(of_setups).map(setup).collect();
        doubted.dedup();
        json!([choice["corpus"], limits, best, doubted, only_deployable])
    };
    serde_json::from_slice::<Vec<Value>>(&printed).unwrap().iter().map(case).collect()
}

#[test]
#[ignore = "needs chromium"]
fn the_answer_comes_first_and_the_controls_agree_with_choose() {
    let (run, other) = (sample_run(40, 3, ""), sample_run(26, 2, "2"));
    let more = read(other.path(), "results.csv").split_once('\n').unwrap().1.to_owned();
    fs::write(run.path().join("results.csv"), read(run.path(), "results.csv") + &more).unwrap();
    harness(run.path(), &["report", ".", "--brief"]);

    let mut random = fastrand::Rng::with_seed(16);
    let mut limit =
        |most: f64| (random.u8(..3) > 0).then(|| (most.powf(random.f64()) * 10.0).round() / 10.0);
    let limits = (0..56).map(|n| {
        let [a, b, c] = [900.0, 900.0, 60.0].map(&mut limit);
        if n < 40 {
            return [a, b, c, None, None, None, None];
        }
        let (aim, reads) = (limit(5000.0), limit(900.0).map(f64::round));
        match n % 2 {
            0 => [a, None, c, aim, None, None, aim.and(reads)],
            _ => [None, b, c, None, aim, aim.map(|_| 4.0), aim.and(reads)],
        }
    });
    let limits = limits.filter(|limits| limits.iter().any(Option::is_some));
    let limits = limits.chain([[Some(9000.0), None, None, None, None, None, None]]);
    let cases: Vec<Value> =
        limits.zip(0..).flat_map(|(limits, n)| choices(run.path(), limits, n % 7 == 6)).collect();
    assert!(cases.iter().any(|it| it[2].is_null()), "none without a choice");
    assert!(cases.iter().filter(|it| it[3][0].is_string()).count() > 5, "few doubts");
    let script = format!("opensWithTheAnswer(); choosesAlike({});", json!(cases));
    assert_passes(run.path(), "report.html", DESKTOP, &script);
}

#[test]
#[ignore = "needs chromium"]
fn marks_are_hidden_by_codec_and_named_under_the_pointer() {
    let script = "hidesAndIsolates(); namesTheMarkPointedAt();";
    assert_passes(report(15, 1, "").path(), "report.html", DESKTOP, script);
}

#[test]
#[ignore = "needs chromium"]
fn names_with_markup_are_text_and_fit_a_phone() {
    let run = report(40, 4, sample::HOSTILE);
    let shown = sample::HOSTILE.replace('\n', "\\n").replace('\u{1b}', "\\u{1b}");
    let name = json!(format!("file3{shown}")).to_string().replace('<', "\\u003c");
    assert_passes(
        run.path(),
        "report.html",
        PHONE,
        &format!("showsFile({name}, 40); isLegible(); fitsPhone(); showsTheChartUnderTheAnswer();"),
    );
    assert_passes(run.path(), "report.html", DESKTOP, "fitsDesktop();");
}

#[test]
#[ignore = "needs chromium"]
fn the_published_report_and_one_of_records_fit_both_widths() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let run = tempfile::tempdir().unwrap();
    fs::copy(root.join("../reports/published/report.html"), run.path().join("all.html")).unwrap();
    harness(
        run.path(),
        &["report", root.join("tests/fixtures/records/run").to_str().unwrap(), "--out", "."],
    );
    for page in ["all.html", "report.html"] {
        assert_passes(run.path(), page, DESKTOP, "opensWithTheAnswer(); fitsDesktop();");
        assert_passes(run.path(), page, PHONE, "fitsPhone(); showsTheChartUnderTheAnswer();");
    }
}

#[test]
#[ignore = "needs chromium"]
fn a_page_of_100_000_rows_stays_small_and_works() {
    let script =
        "filters(100000); expect(document.querySelectorAll('tr').length < 2000, 'few rows');";
    assert_passes(report(20, 5000, "").path(), "report.html", DESKTOP, script);
}

#[test]
#[ignore = "needs chromium"]
fn history_and_explain_pages_are_sound() {
    let run = sample_run(13, 2, sample::HOSTILE);
    harness(run.path(), &["history", ".", ".", "--out", "."]);
    harness(run.path(), &["explain", "results.csv", "-c", "ppm", "-c", "arith", "--out", "."]);
    let short =
        ["explain", "--text", "<a b>\r\n<a b>", "-c", "lz77", "-c", "huffman", "--out", "s"];
    harness(run.path(), &short);
    for page in ["history.html", "explain.html", "s/explain.html"] {
        assert_passes(run.path(), page, PHONE, "isLegible(); fitsPhone();");
        assert_passes(run.path(), page, DESKTOP, "fitsDesktop();");
    }
}

#[test]
#[ignore = "needs chromium"]
fn a_request_or_an_error_would_be_noticed() {
    let script = "await fetch('results.csv').catch(() => {}); sorts.absent();";
    let lines = console(report(1, 1, "").path(), "report.html", DESKTOP, script).join("\n");
    assert!(lines.contains("Content Security Policy") && lines.contains("TypeError"), "{lines}");
}
