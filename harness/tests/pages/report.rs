//! The files that `harness report` writes.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::{assert_refused, harness, read, sample, sample_run};

fn files_in(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let files =
        fs::read_dir(folder).unwrap().map(Result::unwrap).filter(|file| file.path().is_file());
    files
        .map(|file| (file.file_name().into_string().unwrap(), fs::read(file.path()).unwrap()))
        .collect()
}

#[test]
fn every_chart_is_drawn_in_both_formats_and_alike_each_time() {
    let run = sample_run(15, 3, "");
    let run = run.path();
    let printed = harness(run, &["report", "results.csv"]);
    assert!(
        printed.contains("with gzip-cli:level=0, a ratio of")
            && printed.ends_with("\nReport: ./report.html\n")
    );
    harness(run, &["report", ".", "--out", "again/here"]);
    for page in ["report.html", "report.md"] {
        assert!(read(run, page) == read(&run.join("again/here"), page), "{page} differs");
    }
    let charts = files_in(&run.join("charts"));
    assert!(charts == files_in(&run.join("again/here/charts")), "the charts differ");

    let stems = [
        "answer",
        "compress-text",
        "convergence-text-file0",
        "decompress-text",
        "files-text",
        "growth-text-file0",
        "link-text",
        "memory-text",
        "order-memory-text",
        "order-size-text",
        "steps",
        "sweep-dawg-mix-depth",
        "sweep-markov-order",
    ];
    assert_eq!(charts.len(), 2 * stems.len(), "{:?}", charts.keys());
    for stem in stems {
        assert!(read(run, "report.md").contains(&format!("](charts/{stem}.svg)")), "{stem}");
        assert!(read(run, "report.html").contains(&read(run, &format!("charts/{stem}.svg"))));
        let mut png = png::Decoder::new(&charts[&format!("{stem}.png")][..]).read_info().unwrap();
        let mut pixels = vec![0; png.output_buffer_size()];
        assert_eq!(
            png.next_frame(&mut pixels).unwrap().width,
            if stem == "answer" { 760 } else { 1600 }
        );
        let inked = pixels.iter().filter(|&&colour| colour != 0).count();
        assert!(inked > pixels.len() / 100, "{stem} is blank");
    }
    assert!(read(run, "charts/convergence-text-file0.svg").contains("true entropy rate, 1.800"));
}

#[test]
fn a_comparison_on_several_corpora_has_few_charts_unless_all_are_asked_for() {
    let (run, other) = (sample_run(12, 2, ""), sample_run(12, 2, "2"));
    let (run, more) = (run.path(), read(other.path(), "results.csv"));
    fs::write(run.join("results.csv"), read(run, "results.csv") + more.split_once('\n').unwrap().1)
        .unwrap();
    let charts = |flags: &[&str]| {
        harness(run, &[&["report", "."], flags].concat());
        let names = files_in(&run.join("charts")).into_keys();
        names.filter_map(|name| Some(name.strip_suffix(".svg")?.to_owned())).collect::<Vec<_>>()
    };
    let (all, few) = (charts(&["--all-charts"]), charts(&[]));
    let dropped: Vec<&String> = all.iter().filter(|name| !few.contains(name)).collect();
    let expected = ["decompress-text2", "files-text2", "link-text", "link-text2"];
    let orders = ["order-memory-text", "order-memory-text2", "order-size-text2"];
    assert_eq!(dropped, [&expected[..], &orders].concat());
}

#[test]
fn only_the_reports_own_stale_charts_are_removed() {
    let run = sample_run(1, 1, "old");
    let (run, charts) = (run.path(), run.path().join("charts"));
    harness(run, &["report", "."]);
    harness(run, &["history", ".", "--out", "."]);
    fs::copy(charts.join("files-textold.png"), charts.join("kept.png")).unwrap();
    fs::write(charts.join("files-mine.svg"), "<svg/>").unwrap();
    sample::write(run, 1, 1, "");
    harness(run, &["report", "."]);

    let names: Vec<String> = files_in(&charts).into_keys().collect();
    for kept in ["kept.png", "files-mine.svg", "history-size-textold.svg", "files-text.png"] {
        assert!(names.iter().any(|name| name == kept), "no {kept} in {names:?}");
    }
    assert!(
        names.iter().all(|name| !name.contains("old") || name.starts_with("history")),
        "{names:?}"
    );
}

#[test]
fn hostile_names_stay_text_in_every_file() {
    let run = sample_run(22, 5, sample::HOSTILE);
    harness(run.path(), &["report", "."]);
    let files = files_in(run.path()).into_iter().chain(files_in(&run.path().join("charts")));
    for (name, bytes) in
        files.filter(|(name, _)| !name.ends_with(".png") && !name.ends_with(".csv"))
    {
        let text = String::from_utf8(bytes).unwrap();
        assert!(!text.contains("<img") && !text.contains('\u{1b}'), "{name}");
        assert!(name.bytes().all(|c| c.is_ascii_alphanumeric() || b"-_.".contains(&c)), "{name}");
    }
    let markdown = read(run.path(), "report.md");
    assert!(markdown.contains(r"&amp;amp;\|\*\[a\](b)\\n") && !markdown.contains("[a]"));
}

#[test]
fn a_bad_run_or_folder_is_named() {
    let run = sample_run(1, 1, "");
    assert_refused(run.path(), &["report", "absent"], "cannot read absent");
    assert_refused(
        run.path(),
        &["report", ".", "--out", "results.csv"],
        "cannot create results.csv",
    );
}
