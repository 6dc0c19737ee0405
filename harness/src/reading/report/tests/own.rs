//! The verdict on a user's codec, and on a run about no one codec, against figures worked by hand.

use super::*;

/// A setup's sizes and milliseconds on the files `a` and `b`. `mine` and `other` are the user's.
fn timed(setup: &str, sizes: [u64; 2], millis: [u64; 2]) -> Vec<Row> {
    let row = |(row, millis): (Row, u64)| {
        let is_own = ["mine", "other"].contains(&&*row.id.setup.codec);
        let family = if is_own { "external".into() } else { row.family.clone() };
        with(Row { family, ..row }, |figures| {
            (figures.ns, figures.ns_mad) = (millis * 1_000_000, Some(0))
        })
    };
    jobs("t", &[(setup, sizes)]).into_iter().zip(millis).map(row).collect()
}

fn beside_rivals(mine: Vec<Row>) -> Vec<Row> {
    [mine, timed("xz", [200; 2], [400; 2]), timed("lz4", [500; 2], [100; 2])].concat()
}

#[test]
fn it_is_held_against_gzip_and_the_smallest_built_in_setup() {
    let rows = beside_rivals(timed("mine", [290, 310], [200; 2]));
    assert_eq!(
        verdict(rows.clone()),
        "t: 1.95 KiB becomes 600 B with mine, a ratio of 3.33. It writes 50% more than xz, the \
         smallest built-in setup. Against xz, it compresses 2.0 times faster and decompresses 2.0 \
         times faster. It is on the front. Of the setups no larger than mine, nothing compresses as \
         fast and nothing decompresses as fast."
    );
    let phrases =
        ["| size | +50% | +50% | +45% to +55% |", "that compresses as fast | size | -40% |"];
    assert_says(&report(rows.clone(), None), &phrases);

    let rows = [rows, timed("deflate level=6", [400; 2], [50; 2])].concat();
    let phrases = [
        "That is 25% less than gzip writes.",
        "Against deflate, which stands for gzip, it compresses 4.0 times slower",
        "*2 mine 600 B 3.33 -25% 0.00500 0.00500 8.00 MiB your codec",
        "*3 deflate 800 B 2.50 0% 0.0200 0.0200 8.00 MiB stands for gzip",
    ];
    assert_says(&terminal(rows), &phrases);
}

#[test]
fn gzip_is_the_usual_level_with_no_aid() {
    let against =
        |rivals: &[(&str, [u64; 1])]| verdict(jobs("t", &[&[("xz", [100])], rivals].concat()));
    let (usual, best) = (("libdeflate level=6", [400]), ("deflate level=9", [200]));
    assert_says(&against(&[usual, best]), &["75% less than gzip"]);
    assert_says(&against(&[best, ("deflate level=2", [500])]), &["50% less than gzip"]);
    let unlike = [("deflate level=1", [500]), ("deflate dictionary=4096", [300]), ("zstd", [300])];
    assert!(!against(&unlike).contains("gzip"));
}

#[test]
fn a_user_s_data_goes_by_its_path() {
    let said = |name: &str, paths: &[&str]| {
        let config = serde_json::json!({"corpus": [{"name": name, "paths": paths}]});
        let info = Some(RunInfo { config, ..RunInfo::default() });
        summary(&Run { rows: jobs(name, &[("xz", [250])]), info }, false)
    };
    assert!(
        said("files", &["data/web"])
            .starts_with("data/web: 1000 B becomes 250 B with xz, a ratio of 4.00.")
    );
    assert!(said("logs", &["a", "b"]).starts_with("logs (a and b): 1000 B"));
    assert!(said("files", &["-", "b", "c", "d"]).starts_with("standard input and 3 other paths: "));
}

#[test]
fn what_keeps_it_off_the_front_is_named() {
    let said = report(beside_rivals(timed("mine", [600; 2], [200; 2])), None);
    assert_says(&said, &["It is not on the front.", "than mine, lz4 compresses as fast and lz4"]);
    let levels = [timed("mine a=1", [300; 2], [900; 2]), timed("mine a=2", [600; 2], [10; 2])];
    assert_says(
        &report(beside_rivals(levels.concat()), None),
        &["1 of its 2 setups is clearly on"],
    );
}

#[test]
fn a_place_that_rests_on_noise_process_start_or_one_file_is_uncertain() {
    let started = |row| with(row, |figures| figures.start_ns = Some(figures.ns / 2));
    let cases = [
        (timed("mine", [600; 2], [99; 2]), "(within the noise of the times)"),
        (timed("mine", [600; 2], [101; 2]), "(within the noise of the times)"),
        (timed("mine", [50, 300], [900; 2]), "(the reverse without a)"),
        (timed("mine", [600; 2], [150; 2]).into_iter().map(started).collect(), "(process start"),
    ];
    for (mine, why) in cases {
        assert_says(&report(beside_rivals(mine), None), &["on the front is uncertain.", why]);
    }
}

#[test]
fn its_failure_is_the_verdict() {
    let mut mine = timed("mine", [1; 2], [1; 2]);
    mine[1] = failed(mine[1].clone());
    assert!(
        terminal(beside_rivals(mine)).starts_with("t: mine is not ranked, as it failed on 1 file.")
    );
}

#[test]
fn the_first_in_the_config_is_the_subject_and_the_dawg_follows() {
    let more = [("other", 900), ("mine", 100), ("dawg-ppm", 400), ("markov", 800)];
    let rows = more.iter().flat_map(|&(setup, size)| timed(setup, [size; 2], [5; 2])).collect();
    let config =
        serde_json::json!({"codec": [{"name": "xz"}, {"name": "other"}, {"name": "mine"}]});
    assert_says(
        &report(beside_rivals(rows), Some(RunInfo { config, ..RunInfo::default() })),
        &["with other,", "It writes 350% more than xz", "The best DAWG model writes 50% less"],
    );
}

#[test]
fn a_dawg_model_among_libraries_is_one_more_choice() {
    assert_says(
        &terminal(beside_rivals(timed("dawg-ppm", [100; 2], [900; 2]))),
        &[
            "becomes 200 B with dawg-ppm, a ratio of 10.0. The smallest that you can deploy is xz, at 400 B.",
            "The fastest to decompress is lz4, at 0.0100 MB/s.",
        ],
    );
}
