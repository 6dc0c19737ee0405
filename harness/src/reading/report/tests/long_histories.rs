//! What is said of context length: nothing after a restart, and the whole curve where caps ran.

use super::*;

/// A job at the default limit of 640 MiB.
fn restarted(setup: &str, bytes: u64, restarts: Option<u64>) -> Row {
    let row = Row { all_params: "memory=671088640".into(), ..job("t/a", setup, bytes) };
    with(row, |it| (it.restarts, it.peak_heap_bytes) = (restarts, Some(600 << 20)))
}

#[test]
fn no_gain_or_loss_is_credited_to_context_length_if_either_side_restarted() {
    for restarts in [[3, 0], [0, 3]] {
        let rows = vec![
            restarted("dawg-ppm", 146, Some(restarts[0])),
            restarted("dawg-ppm max_order=16", 100, Some(restarts[1])),
        ];
        let with_naive = [rows.clone(), vec![job("t/a", "markov", 500)]].concat();
        assert_says(&verdict(with_naive.clone()), &["Nothing can be said of long contexts"]);
        for text in [terminal(rows.clone()), report(rows, None), report(with_naive, None)] {
            assert_says(&text, &["restarted 3 times; try memory=4GiB"]);
            for claim in ["Context beyond", "bytes of context", "→ unbounded context", "46%"] {
                assert!(!text.contains(claim), "`{claim}` in:\n{text}");
            }
        }
    }
}

#[test]
fn a_pair_with_enough_memory_still_answers() {
    let roomy = |setup, bytes| with(job("t/a", setup, bytes), |it| it.restarts = Some(0));
    let rows = vec![
        restarted("dawg-ppm", 146, Some(3)),
        restarted("dawg-ppm max_order=16", 100, Some(0)),
        roomy("dawg-ppm memory=4GiB", 72),
        roomy("dawg-ppm max_order=16;memory=4GiB", 100),
    ];
    assert_says(
        &terminal(rows),
        &[
            "dawg-ppm:memory=4GiB writes 28% less than itself with at most 16 bytes",
            "dawg-ppm on t (restarted",
        ],
    );
}

#[test]
fn a_rival_that_restarted_is_named_beside_the_lead_over_it() {
    let rows = vec![
        restarted("dawg-mix", 83, Some(0)),
        restarted("markov-mix match_model=true", 100, Some(1)),
    ];
    assert_says(&verdict(rows), &["17% less than a fixed-order mixer", "made markov-mix restart"]);
}

#[test]
fn results_that_lack_the_count_are_doubted_only_near_the_limit() {
    let near = restarted("dawg-ppm", 146, None);
    assert_says(
        &terminal(vec![near.clone()]),
        &["do not count restarts, and dawg-ppm on t came near"],
    );
    let far = with(near, |it| it.peak_heap_bytes = Some(100 << 20));
    assert!(!terminal(vec![far]).contains("restarts"));
}

#[test]
fn the_headline_keeps_to_the_cap_that_all_corpora_have_and_the_curve_follows() {
    let pair = [("dawg-mix", [900]), ("dawg-mix max_order=16", [1000])];
    let further = [("dawg-mix max_order=256", [909]), ("dawg-mix max_order=64", [950])];
    let rows = [jobs("t", &pair), jobs("u", &pair), jobs("u", &further)].concat();
    let answer =
        "writes 10% less than itself with at most 16 bytes of context on t, and 10% less on u.";
    assert_says(&verdict(rows.clone()), &[answer]);
    let step = "| u | unbounded context | 7.200 | 100% | -10% |";
    let curve = ["| dawg-mix | 64 | -5.3% |", "| dawg-mix | 256 | -1.0% |", "](charts/caps-u.svg)"];
    assert_says(&report(rows, None), &[&curve[..], &[step]].concat());
}
