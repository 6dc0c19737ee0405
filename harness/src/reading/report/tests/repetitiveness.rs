//! Which pair and which files the chart of repetitiveness shows.

use super::*;
use crate::results::FileStats;

const UNBOUNDED: &str = "dawg-ppm max_order=1000000000";

/// Every file of `rows`, with a delta of 40.
fn with_stats(rows: &[Row]) -> RunInfo {
    let stats = |row: &Row| FileStats {
        sha256: row.input_sha256.clone(),
        delta: Some(40.0),
        ..FileStats::unknown(&row.id.corpus, &row.id.file, row.input_bytes)
    };
    let mut corpus_stats: Vec<FileStats> = rows.iter().map(stats).collect();
    FileStats::tidy(&mut corpus_stats);
    RunInfo { corpus_stats, ..RunInfo::default() }
}

fn report_with_stats(rows: Vec<Row>) -> String {
    let info: RunInfo = with_stats(&rows);
    report(rows, Some(info))
}

#[test]
fn each_file_is_held_against_the_smallest_control() {
    let setups = [
        (UNBOUNDED, [150, 210]),
        ("dawg-ppm max_order=24", [200, 200]),
        ("dawg-ppm max_order=2", [600, 600]),
    ];
    let text: String = report_with_stats(jobs("t", &setups));
    assert_says(&text, &["saves over dawg-ppm:max_order=24.", "charts/repetitiveness"]);
    assert_says(&text, &["| t | a | 25% | 25.0 | 1,000 |", "| t | b | -5.0% | 25.0 |"]);
}

#[test]
fn the_pair_that_ran_on_most_files_serves_them_all() {
    let ppm = [(UNBOUNDED, [150]), ("dawg-ppm max_order=24", [200])];
    let mix = [("dawg-mix", [50]), ("dawg-mix max_order=24", [100])];
    let rows = [jobs("s", &mix), jobs("s", &ppm), jobs("t", &ppm), jobs("u", &ppm[..1])];
    let text: String = report_with_stats(rows.concat());
    assert_says(&text, &["| s | a | 25% |", "| t | a | 25% |"]);
    assert_says(&text, &[&format!("| u | a | {} | 25.0 |", crate::units::UNKNOWN)]);
}

#[test]
fn a_filtered_pair_is_not_charted() {
    let setups =
        [("dawg-ppm filter=delta1", [150]), ("dawg-ppm filter=delta1;max_order=24", [200])];
    let text: String = report_with_stats(jobs("t", &setups));
    assert_says(&text, &["To chart the gain", "Statistics of each file (1 file)"]);
    assert!(!text.contains("charts/repetitiveness"));
}

#[test]
fn statistics_of_other_bytes_are_not_shown() {
    let rows: Vec<Row> = jobs("t", &[(UNBOUNDED, [150]), ("dawg-ppm max_order=24", [200])]);
    let mut info: RunInfo = with_stats(&rows);
    info.corpus_stats[0].sha256 = "cd".repeat(32);
    assert!(!report(rows, Some(info)).contains("Repetitiveness"));
}

#[test]
fn a_crowd_of_files_stays_legible() {
    let file = |n: u64| {
        let place: String = format!("t/{n}");
        [job(&place, UNBOUNDED, 180 + n % 23), job(&place, "dawg-ppm max_order=24", 200)]
    };
    let rows: Vec<Row> = (0..450).flat_map(file).collect();
    let mut info: RunInfo = with_stats(&rows);
    (info.corpus_stats.iter_mut().zip(0..)).for_each(|(it, n)| it.delta = Some(f64::from(n % 90)));
    assert_says(&report(rows, Some(info)), &["charts/repetitiveness", "(450 files)"]);
}
