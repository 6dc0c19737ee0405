//! The short ranking: what it keeps, and how long it gets.

use super::*;

/// The setups in the table, and whether each is starred.
fn ranked(text: &str) -> Vec<(String, bool)> {
    let rows = text.lines().skip_while(|line| !line.contains("comp MB/s")).skip(1);
    let row = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().collect();
        (words[1].to_owned(), words[0].starts_with('*'))
    };
    rows.take_while(|line| !line.is_empty() && !line.starts_with("--")).map(row).collect()
}

#[test]
fn it_has_the_front_as_defined_and_a_flag_gives_every_row() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..30 {
        let costs: Vec<[u64; 3]> = (0..40).map(|_| [0; 3].map(|_| random.u64(1..30))).collect();
        let row = |(n, &[bytes, there, back]): (usize, &[u64; 3])| {
            let mut row = job("t/a", &format!("c n={n:02}"), bytes);
            let measured = row.outcome.as_mut().unwrap();
            (measured.compress.ns, measured.decompress.ns) = (there, back);
            row
        };
        let run = Run { rows: costs.iter().enumerate().map(row).collect(), info: None };
        let (short, all) = (ranked(&summary(&run, false)), ranked(&summary(&run, true)));
        assert!(short.len() < 25 && all.len() == 40);
        for (n, own) in costs.iter().enumerate() {
            let is_beaten = |way: usize| {
                let is_no_worse = |it: &&[u64; 3]| it[0] <= own[0] && it[way] <= own[way];
                costs.iter().filter(is_no_worse).any(|it| it[0] < own[0] || it[way] < own[way])
            };
            let line = (format!("c:n={n:02}"), !is_beaten(1) || !is_beaten(2));
            assert!(all.contains(&line) && (!line.1 || short.contains(&line)), "{line:?}");
        }
    }
}

#[test]
fn one_corpus_leaves_two_of_forty_lines_for_the_paths() {
    let long = format!("{}{}", sample::HOSTILE, " W".repeat(200));
    for (setups, files, suffix) in
        [(1, 1, ""), (12, 9, ""), (150, 4, ""), (12, 9, &long), (60, 9, &long)]
    {
        let folder = tempfile::tempdir().unwrap();
        sample::write(folder.path(), setups, files, suffix);
        let text = summary(&Run::load(folder.path()).unwrap(), false);
        assert!(text.lines().count() <= 38 && text.contains("Ratio is input size over"), "{text}");
    }
}

#[test]
fn a_long_front_is_thinned_and_keeps_its_ends_the_rival_and_a_failure() {
    let point = |n: u64| {
        with(job("t/a", &format!("c n={n:03}"), 100 + n), |figures| figures.ns = 90_000 - 500 * n)
    };
    let mut rows: Vec<Row> = (0..150).map(point).collect();
    rows.extend([
        job("t/a", "dawg-ppm", 800),
        failed(job("t/a", "lost", 1)),
        job("t/a", "markov", 900),
    ]);
    let text = summary(&Run { rows, info: None }, false);
    assert_eq!(text.lines().count(), 38, "{text}");
    assert_says(&text, &["n=000", "n=149", "151  dawg-ppm", "152  markov", "failed on 1 of 1"]);
    let rest = 153 - ranked(&text).len();
    assert_says(&text, &[&format!("the other {rest} of 153 setups, {rest} of them on the front.")]);
}

#[test]
fn a_verdict_on_part_of_a_run_says_so() {
    let mut info = RunInfo::default();
    info.plan.shard = Some(ShardInfo { index: 2, count: 3, jobs: 1 });
    let run = Run { rows: vec![job("t/a", "xz", 1)], info: Some(info) };
    assert_says(&summary(&run, false), &["Warning: This is shard 2 of 3 only."]);
}
