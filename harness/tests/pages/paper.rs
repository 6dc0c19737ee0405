//! `harness report --paper`.

use std::fs;
use std::process::Command;

use crate::{harness, read, sample, sample_run};

#[test]
fn tables_have_the_pages_figures() {
    let run = sample_run(4, 2, "");
    let run = run.path();
    harness(run, &["report", ".", "--paper", "paper", "--out", "page", "--brief"]);
    let markdown = read(run, "page/report.md");
    let row = markdown.lines().find(|line| line.starts_with("| 1 | ")).unwrap();
    let cells: Vec<&str> = row.split(" | ").skip(1).take(3).collect();
    assert!(
        read(run, "paper/ranking-text.tex").contains(&format!("\n1 & {} & ", cells.join(" & ")))
    );
    assert!(!markdown.contains("File by file") && !run.join("report.html").exists());
}

#[test]
fn charts_have_no_title_or_footnote() {
    let run = sample_run(2, 1, "");
    let run = run.path();
    harness(run, &["report", ".", "--paper", "paper", "--out", "page", "--brief"]);
    let title = "Size against compression speed</text>";
    let has_title = |file: &str| read(run, file).replace('\n', "").contains(title);
    assert!(has_title("page/charts/compress-text.svg") && !has_title("paper/compress-text.svg"));
    let has_note = |file: &str| read(run, file).contains("The best of each column");
    harness(run, &["report", ".", "--paper", "paper", "--out", "page"]);
    assert!(has_note("page/charts/files-text.svg") && !has_note("paper/files-text.svg"));
    let height = |file: &str| {
        let decoder = png::Decoder::new(fs::File::open(run.join(file)).unwrap());
        decoder.read_info().unwrap().info().height
    };
    assert!(height("paper/files-text.png") + 100 < height("page/charts/files-text.png"));
}

#[test]
#[ignore = "needs pdflatex"]
fn every_table_compiles_whatever_the_names_hold() {
    let ascii: String = ('!'..='~').collect();
    let suffix = format!(r"{} \undefined {ascii} Dvořák Łódź ß µ×→†…–—“”’ çåő 😀", sample::HOSTILE);
    let run = sample_run(41, 2, &suffix);
    harness(run.path(), &["report", ".", "--paper", "paper"]);
    let folder = run.path().join("paper");
    let output = Command::new("pdflatex")
        .args(["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "all-tables.tex"])
        .env("TEXMFVAR", run.path().join("fonts"))
        .current_dir(&folder)
        .output()
        .expect("pdflatex is on PATH");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    let log = read(&folder, "all-tables.log").replace('\n', "");
    assert!(!log.contains("Missing character"), "{log}");
    let names = fs::read_dir(&folder).unwrap().map(|it| it.unwrap().file_name().into_string());
    let tables: Vec<String> = names.flatten().filter(|name| name.ends_with(".tex")).collect();
    assert!(tables.len() > 5 && tables.iter().all(|name| log.contains(name)), "{tables:?}");
}
