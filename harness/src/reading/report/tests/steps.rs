//! The steps from the naive model, against figures worked by hand.

use super::*;

/// The whole gain is 500 bytes, and mixing does harm.
const LADDER: [(&str, [u64; 1]); 11] = [
    ("markov order=2", [800]),
    ("ppm order=16", [600]),
    ("dawg-ppm max_order=16", [450]),
    ("dawg-mix max_order=16;side_contexts=false", [500]),
    ("dawg-mix max_order=16;side_contexts=true", [400]),
    ("dawg-mix side_contexts=true", [300]),
    ("markov order=6", [990]),
    ("ppm order=5", [550]),
    ("dawg-ppm", [350]),
    ("dawg-ppm max_order=5", [440]),
    ("dawg-mix side_contexts=false", [290]),
];

/// The steps' names, when the setups that `is_absent` picks did not run.
fn order(is_absent: impl Fn(&str) -> bool) -> String {
    let setups: Vec<_> = LADDER.into_iter().filter(|(setup, _)| !is_absent(setup)).collect();
    let report = report(jobs("t", &setups), None);
    let rest = report.split_once("The order of the steps is: ").map_or("", |parts| parts.1);
    rest.split('.').next().unwrap().to_owned()
}

#[test]
fn each_step_has_its_share_and_its_cost() {
    let mut rows = jobs("t", &LADDER);
    rows[3] = with(rows[3].clone(), |figures| {
        (figures.ns, figures.peak_rss_bytes) = (5_000_000, Some(24 << 20))
    });
    assert_says(
        &report(rows, None),
        &[
            "naive → back-off → better estimates → mixing → side contexts → unbounded context.",
            "the shares depend on this order",
            "](charts/steps.svg)",
            "| t | naive | 6.400 | – |",
            "| t | back-off | 4.800 | 40% | -25% |",
            "| ppm:order=16 | also changes order 2 to 16; ppm is smaller, at 4.400 |",
            "| t | better estimates | 3.600 | 30% | -25% |",
            "| t | mixing | 4.000 | -10% | +11% |",
            "| 0.200 MB/s, 5.0× slower | 24.0 MiB, 3.0× more | dawg-mix:side_contexts=false:max_order=16 |  |",
            "| t | side contexts | 3.200 | 20% | -20% |",
            "| t | unbounded context | 2.400 | 20% | -25% |",
        ],
    );
}

#[test]
fn a_step_that_the_run_lacks_is_left_out_or_joined_to_the_next() {
    assert_eq!(
        order(|setup| setup.starts_with("dawg-mix")),
        "naive → back-off → better estimates → unbounded context"
    );
    assert_eq!(
        order(|setup| setup.starts_with("dawg-mix max_order")),
        "naive → back-off → better estimates → unbounded context → mixing → side contexts"
    );
    assert_eq!(
        order(|setup| setup.contains("max_order")),
        "naive → back-off → better estimates and unbounded context → mixing → side contexts"
    );
    assert_eq!(order(|setup| !setup.starts_with("dawg-ppm")), "start → unbounded context");
    assert_eq!(order(|setup| setup.starts_with("dawg")), "");
    assert_eq!(order(|setup| setup != "dawg-ppm"), "");
}

#[test]
fn the_path_ends_at_a_model_with_a_control_and_names_other_changes() {
    let setups = [
        ("dawg-mix level=3", [100]),
        ("dawg-mix level=2", [180]),
        ("dawg-mix level=2;max_order=8", [200]),
        ("dawg-mix level=1;max_order=4;side_contexts=false", [400]),
        ("markov filter=delta1", [500]),
    ];
    let report = report(jobs("t", &setups), None);
    assert_says(
        &report,
        &[
            "is: start → side contexts → unbounded context.",
            "| also changes order 4 to 8, level 1 to 2 |",
            "| t | unbounded context | 1.440 | 9.1% | -10% |",
            "| dawg-mix | dawg-mix:level=3 is smaller, at 0.800 |",
        ],
    );
}

#[test]
fn a_net_loss_has_no_shares_and_extremes_stay_in_the_picture() {
    for (naive, dawg) in [(100, 150), (0, 0), (0, u64::MAX)] {
        let report = report(jobs("t", &[("arith", [naive]), ("dawg-mix", [dawg])]), None);
        let line = report.lines().find(|line| line.starts_with("| t | back-off, better")).unwrap();
        assert_eq!(line.split(" | ").nth(3), Some("–"));
    }
}

#[test]
fn a_step_says_all_that_it_changes() {
    let said = report(jobs("t", &LADDER), None);
    assert_says(
        &said,
        &["“mixing” brings a logistic mixer, a match model, a fourth node", "a graph in place"],
    );
    let said = report(jobs("t", &[LADDER[2], LADDER[8]]), None);
    assert!(said.contains("“unbounded context” brings") && !said.contains("a logistic mixer"));
}
