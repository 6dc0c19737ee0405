//! What users stored with a release must open whole in every later one.

use std::path::Path;

use crate::sandbox::*;

/// The sandbox, holding a copy of a fixture.
fn fixture(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::remove_file(sandbox.path("data/text")).unwrap();
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name).join(".");
    expect(0, sandbox.program("cp").arg("-R").arg(fixture).arg("."));
    sandbox
}

fn format_1() -> Sandbox {
    fixture("format-1")
}

#[test]
fn a_run_of_records_keeps_every_cell_in_its_place() {
    let sandbox = fixture("records");
    assert_has(&sandbox.expect(1, "merge --out again run").err, "1 of 12 jobs failed");
    for file in ["results.csv", "summary.csv"] {
        let [old, new] = ["run", "again"].map(|run| sandbox.read(&format!("{run}/{file}")));
        assert_eq!(old.lines().count(), new.lines().count());
        for (old, new) in old.lines().zip(new.lines()) {
            // New columns come before `machine`, which stays last.
            let (start, last) = old.rsplit_once(',').unwrap();
            let is_kept = new.starts_with(&format!("{old},"))
                || new.starts_with(start) && new.ends_with(last) && file == "results.csv";
            assert!(is_kept, "{old}\n{new}");
        }
    }
}

#[test]
fn a_run_of_records_redraws_to_the_figures_that_its_release_drew() {
    let sandbox = fixture("records");
    assert_eq!(sandbox.expect(0, "export run").out, sandbox.read("expected/export.json"));
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap()[0].clone();
    let mut now = json(&sandbox.expect(0, "choose run --min-decompress 30MB/s --format json").out);
    // Keys may be added. That release failed to doubt a choice that makes the data larger.
    assert_has(&now["doubts"].as_array_mut().unwrap().remove(0).to_string(), "not compress");
    now["beyond_limits"][0].as_object_mut().unwrap().remove("codec_memory_bytes");
    for (key, then) in json(&sandbox.read("expected/choose.json")).as_object().unwrap() {
        assert_eq!(now[key], *then, "{key}");
    }
    sandbox.expect(0, "report run");
    // The words may change, and with them the spelling of setups and the tables of comparisons.
    let figures = |text: &str| {
        let words = text.split(' ').filter(|word| !word.contains('='));
        let numbers = words.flat_map(|word| word.split(|c: char| !c.is_ascii_digit() && c != '.'));
        Vec::from_iter(numbers.filter_map(|word| word.trim_end_matches('.').parse::<f64>().ok()))
    };
    let (old, new) = (sandbox.read("expected/report.md"), sandbox.read("run/report.md"));
    let (rows, all) = (Vec::from_iter(new.lines().map(figures)), figures(&new));
    let old = Vec::from_iter(old.lines().filter(|line| line.starts_with('|')));
    assert!(figures(&old.concat()).len() > 300);
    for row in old {
        let is_kept = match row.contains('±') {
            true => rows.contains(&figures(row)),
            false => figures(row).iter().all(|figure| all.contains(figure)),
        };
        assert!(is_kept, "{row}");
    }
}

#[test]
fn every_cell_of_format_1_survives_a_reading() {
    let sandbox = format_1();
    assert_has(&sandbox.expect(1, "merge --out again run").err, "2 of 30 jobs failed");
    for file in ["results.csv", "summary.csv"] {
        let (old, new) =
            (sandbox.table(&format!("run/{file}")), sandbox.table(&format!("again/{file}")));
        assert_eq!(old.len(), new.len());
        for (old, new) in old.iter().zip(&new) {
            assert!(old.iter().all(|(column, cell)| new[column] == *cell), "{old:?}\n{new:?}");
        }
    }
    for part in ["release-1", "format-1", "\"first\"", "\"mark*\""] {
        assert_has(&sandbox.read("again/run.json"), part);
    }
}

#[test]
fn every_reader_takes_format_1() {
    let sandbox = format_1();
    assert_has(&sandbox.expect(0, "compare run run").out, "PASS: 30 jobs");
    assert_has(&sandbox.expect(0, "export run").out, "markov alpha=0.01;order=2 on mine/=sum");
    sandbox.expect(0, "report run");
    assert_has(&sandbox.read("run/report.md"), "garbles");
}

#[test]
fn the_config_of_format_1_plans_the_same_jobs_and_resumes() {
    let sandbox = format_1();
    let stored = sandbox.column("run", "input_sha256");
    sandbox.expect(1, "config.toml --out run --resume --no-report");
    assert_eq!(sandbox.column("run", "input_sha256"), stored);
    assert!(!sandbox.path("run/results-edited-1.csv").exists());
}

#[test]
fn superseded_rows_of_format_1_keep_their_cells_beside_newer_ones() {
    let sandbox = format_1();
    sandbox.write("run/superseded.csv", sandbox.read("run/results.csv"));
    let old = sandbox.table("run/superseded.csv");
    sandbox.expect(1, "config.toml --out run --resume --no-report");
    let all = sandbox.table("run/superseded.csv");
    assert!(
        old.iter()
            .zip(&all)
            .all(|(old, kept)| old.iter().all(|(column, cell)| kept[column] == *cell))
    );
    assert!(all.len() > old.len() && all[old.len()..].iter().all(|row| row["machine"] == "first"));
}

#[test]
fn a_baseline_of_format_1_passes_with_reuse_and_without() {
    let sandbox = format_1();
    let config = sandbox.read("config.toml");
    for reuse in [true, false] {
        sandbox.write("config.toml", config.replace("[run]", &format!("[run]\nreuse = {reuse}")));
        sandbox.expect(1, &format!("config.toml --out {reuse} --no-report"));
        sandbox.expect(0, &format!("compare run {reuse} --threshold heap=0% --threshold time=off"));
    }
}

#[test]
fn a_later_format_is_refused_by_name() {
    let sandbox = format_1();
    sandbox.write("run/run.json", r#"{"format_version": 99, "machines": 7}"#);
    assert_has(&sandbox.expect(2, "export run").err, "format_version is 99");
    assert_has(&sandbox.expect(2, "config.toml --out run --resume").err, "format_version is 99");
}
