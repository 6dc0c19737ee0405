//! The report's warnings, and the layout of every chart.

mod long_histories;
mod own;
mod repetitiveness;
#[path = "../../../tests/pages/sample.rs"]
mod sample;
mod steps;
mod terminal;
mod threads;
mod verdict;

use super::*;
use crate::results::{Fault, Row, RunInfo, ShardInfo};

/// A job on 1,000 bytes, from `corpus/file` and `codec params`.
fn job(place: &str, setup: &str, compressed_bytes: u64) -> Row {
    let (corpus, file) = place.split_once('/').unwrap();
    let (codec, params) = setup.split_once(' ').unwrap_or((setup, ""));
    let mut row = with(Row::example(file, codec, compressed_bytes), |figures| {
        figures.peak_rss_bytes = Some(8 << 20)
    });
    (row.id.corpus, row.id.setup.params) = (corpus.into(), params.into());
    match codec {
        "markov" | "markov-mix" | "ppm" | "arith" => row.family = "markov".into(),
        _ if codec.starts_with("dawg") => row.family = "dawg".into(),
        _ => {}
    }
    row
}

/// Each setup's sizes on the files `a`, `b` and so on of a corpus.
fn jobs<const FILES: usize>(corpus: &str, setups: &[(&str, [u64; FILES])]) -> Vec<Row> {
    let each = |&(setup, sizes): &(&str, [u64; FILES])| {
        ('a'..)
            .zip(sizes)
            .map(|(file, size)| job(&format!("{corpus}/{file}"), setup, size))
            .collect::<Vec<_>>()
    };
    setups.iter().flat_map(each).collect()
}

fn with(mut row: Row, change: impl Fn(&mut crate::results::Figures)) -> Row {
    let measured = row.outcome.as_mut().unwrap();
    change(&mut measured.compress);
    change(&mut measured.decompress);
    row
}

fn failed(row: Row) -> Row {
    Row { outcome: Err(Fault::Timeout.because("took 10m")), ..row }
}

fn report(mut rows: Vec<Row>, info: Option<RunInfo>) -> String {
    rows.sort_by(|a, b| a.id.cmp(&b.id));
    let page = compose(&Study::of(&Run { rows, info }), Extent::Usual);
    page.charts.iter().for_each(|chart| chart.figure.assert_legible());
    page.markdown("report")
}

/// What the terminal shows, as one line.
fn terminal(mut rows: Vec<Row>) -> String {
    rows.sort_by(|a, b| a.id.cmp(&b.id));
    summary(&Run { rows, info: None }, false).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The terminal's first paragraph, as one line.
fn verdict(mut rows: Vec<Row>) -> String {
    rows.sort_by(|a, b| a.id.cmp(&b.id));
    let text = summary(&Run { rows, info: None }, false);
    let lines = text.lines().take_while(|line| !line.is_empty() && !line.starts_with("Warning"));
    lines.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_says(report: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(report.contains(phrase), "no `{phrase}` in:\n{report}");
    }
}

#[test]
fn a_failure_never_wins_and_is_shown_even_on_a_prefix() {
    let rows = vec![
        job("t/a", "quick", 1),
        failed(job("t/b", "quick", 1)),
        job("t/a", "sound", 500),
        job("t/b", "sound", 500),
        Row { prefix_bytes: Some(64), ..failed(job("t@64/a", "sound", 1)) },
    ];
    assert_says(
        &report(rows, None),
        &[
            "1.95 KiB becomes 1000 B with sound, a ratio of 2.00.** quick failed, and is left out.",
            "2 of 5 jobs failed",
            "| – | quick | – | – | – | – | – | – | – |  | reference | failed on 1 file |",
            "| t\\@64 | a | sound | timeout | took 10m |",
        ],
    );
}

#[test]
fn doubts_about_the_run_are_stated() {
    let mut info = RunInfo { notes: vec!["calgary is absent".into()], ..RunInfo::default() };
    info.build.profile = "test".into();
    info.plan.shard = Some(ShardInfo { index: 2, count: 3, jobs: 4 });
    let mut elsewhere =
        Row { machine: "other".into(), input_sha256: "cd".into(), ..job("t/a", "c", 3) };
    elsewhere.outcome.as_mut().unwrap().includes_process_start = true;
    let once = with(job("t/a", "a", 1), |figures| figures.ns_mad = None);
    let noisy = with(job("t/a", "b", 2), |figures| figures.ns_mad = Some(300_000));
    assert_says(
        &report(vec![once, noisy, elsewhere], Some(info)),
        &[
            "not optimised",
            "shard 2 of 3",
            "it has 3 of its 4 jobs",
            "from 2 machines",
            "The bytes of 1 file differ",
            "of one sample, as in 1 of 3 jobs",
            "| 1.00 | 1.00 |",
            "1.00 ±30%",
            "starting a process in 1 of 3 jobs",
            "calgary is absent",
        ],
    );
}

#[test]
fn unknown_memory_is_not_zero_and_zero_gives_no_factor() {
    let peak =
        |setup, bytes| with(job("t/a", setup, 100), |figures| figures.peak_rss_bytes = bytes);
    let rows = vec![peak("dawg-ppm", Some(4096)), peak("markov", Some(0)), peak("xz", None)];
    assert_says(&report(rows, None), &["| memory | 4.00 KiB more |", "1.00 MB/s | – |"]);
    assert_says(
        &report(vec![peak("xz", None)], None),
        &["memory here is the peak heap", "3.91 KiB"],
    );
}

#[test]
fn runs_with_nothing_to_rank_still_have_a_report() {
    let empty = Row { input_bytes: 0, ..job("t/a", "xz", 32) };
    assert_says(&report(vec![], None), &["no result"]);
    assert_says(&report(vec![empty], None), &["every file is empty"]);
    assert_says(&report(vec![failed(job("t/a", "xz", 1))], None), &["none is ranked"]);
}

#[test]
fn the_papers_table_needs_its_four_codecs() {
    let setups = [("arith", 600), ("lzc", 500), ("grl", 700), ("dawg-arith", 550)];
    let rows = setups.map(|(setup, bytes)| job("t/a", setup, bytes));
    let table =
        ["| ARITH | LZW | GRL | DAWGARITH |", "| a | 1,000 | 4.800 | 4.000 | 5.600 | 4.400 |"];
    assert_says(&report(rows.to_vec(), None), &table);
    assert!(!report(rows[1..].to_vec(), None).contains("DAWGARITH"));
}

#[test]
fn extreme_figures_stay_in_the_picture() {
    let extremes = [0, 1, 1000, u64::MAX];
    let mut rows = Vec::new();
    for (index, input_bytes) in extremes.into_iter().enumerate() {
        for (order, value) in extremes.into_iter().enumerate() {
            let row = job(&format!("c{index}/a"), &format!("markov order={order}"), value);
            let other = extremes[(order + index) % 4];
            rows.push(with(Row { input_bytes, ..row }, |figures| {
                (figures.ns, figures.peak_rss_bytes) = (other, Some(other))
            }));
        }
    }
    let report = report(rows, None);
    assert!(!report.contains("NaN") && !report.contains("inf"), "{report}");
}

#[test]
fn a_front_too_crowded_to_name_is_still_legible() {
    let point = |n: u64| {
        with(job("t/a", &format!("codec level={n}"), 100 + n), |figures| figures.ns = 9000 - 50 * n)
    };
    assert_says(&report((0..150).map(point).collect(), None), &["sweep-codec-level.svg"]);
}

#[test]
fn labels_never_overlap_or_clip() {
    let long = format!("{}{}", sample::HOSTILE, "W".repeat(400));
    for (setups, files, suffix) in
        [(1, 1, ""), (2, 5000, ""), (150, 1, ""), (150, 30, ""), (40, 20, &long)]
    {
        let folder = tempfile::tempdir().unwrap();
        sample::write(folder.path(), setups, files, suffix);
        assert_says(&report(Run::load(folder.path()).unwrap().rows, None), &["charts/files-"]);
    }
}

#[test]
fn any_mixture_of_rows_is_legible() {
    let long = "W".repeat(90);
    let codecs = ["markov", "ppm", "dawg-mix", "markov-mix", "xz", &long];
    let values = ["0", "1", "2", "3", "200", "-7", "1e-9", "1e29", "64k", "NaN", "tail", &long];
    let keys = ["order", "max_order"];
    let mut state = 1u64;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % limit
    };
    for _ in 0..150 {
        let (files, decades, mut rows) = (1 + below(3), 1 + below(12), Vec::new());
        for _ in 0..below(25) {
            let setup = format!("{} {}={}", codecs[below(6)], keys[below(2)], values[below(12)]);
            let block_bytes = (below(6) == 0).then_some(4096);
            for (file, prefix_bytes) in (0..files).map(|file| (file, None)).chain([(0, Some(64))]) {
                let mut figure = || below(1000) as u64 * 10u64.pow(below(decades) as u32) / 100;
                let corpus = if prefix_bytes.is_some() { "t@64" } else { "t" };
                let row = job(&format!("{corpus}/{file}"), &setup, figure());
                let (ns, peak) = (figure(), Some(figure()));
                let mut row =
                    with(row, |figures| (figures.ns, figures.peak_rss_bytes) = (ns, peak));
                (row.prefix_bytes, row.id.setup.block_bytes) = (prefix_bytes, block_bytes);
                row.input_bytes = prefix_bytes.unwrap_or(1000);
                rows.push(if below(40) == 0 { failed(row) } else { row });
            }
        }
        rows.sort_by(|a, b| a.id.cmp(&b.id));
        rows.dedup_by(|a, b| a.id == b.id);
        assert_says(&report(rows, None), &["## Method"]);
    }
}

#[test]
fn no_winner_is_named_on_noise_or_on_process_start() {
    let timed = |setup, ns: u64, mad| {
        with(job("t/a", setup, 500), |figures| (figures.ns, figures.ns_mad) = (ns, Some(mad)))
    };
    let pair = |mad| vec![timed("a", 1_000_000, mad), timed("b", 1_100_000, mad)];
    assert!(!report(pair(0), None).contains(" tie "));
    assert_says(&report(pair(100_000), None), &["a and b, which tie at up to 1.00 MB/s"]);
    let started = with(timed("c", 5_000_000, 0), |figures| figures.start_ns = Some(1_000_000));
    assert_says(
        &report([pair(0), vec![started]].concat(), None),
        &[
            "No setup can be called fastest",
            "process start is 20% of the time to compress (1.00 ms)",
        ],
    );
}

#[test]
fn no_winner_is_named_on_a_busy_machine_but_a_codec_s_own_waiting_counts() {
    let timed = |setup, bytes, [ns, cpu_ns, wait_ns]: [u64; 3]| {
        with(job("t/a", setup, bytes), |it| {
            (it.ns, it.cpu_ns, it.wait_ns) =
                (ns * 1_000_000, Some(cpu_ns * 1_000_000), Some(wait_ns * 1_000_000))
        })
    };
    let mine = Row { family: "external".into(), ..timed("mine", 500, [9, 9, 0]) };
    let rows = |wait| vec![mine.clone(), timed("zstd", 400, [19, 5, wait])];
    assert_says(
        &terminal(rows(0)),
        &[
            "Whether it is on the front is uncertain",
            "Its speed cannot be compared, because of waiting on a busy machine",
            "a busy machine took 74% of a time",
        ],
    );
    assert_says(&terminal(rows(14)), &["It is on the front", "compresses 2.1 times faster"]);
    let warnings = |wait| Run { rows: rows(wait), info: None }.timing_warnings().concat();
    assert!(warnings(0).starts_with("The machine was busy") && warnings(14).is_empty());

    let pair = |cpu| terminal(vec![timed("a", 500, [9, 9, 0]), timed("b", 400, [40, cpu, 0])]);
    assert_says(&pair(5), &["No setup can be called fastest to compress"]);
    assert_says(&pair(20), &["The fastest to compress is a"]);
}
