//! The verdict on the DAWG, against figures worked by hand.

use super::*;

const PIC: &str = "0ec3a75089bb52342813496b17e51377bc9eba3cb519a444d67025354841d650";
const MIXER: &str = "markov-mix match_model=true";

/// The rows of `codec` take so many milliseconds and MiB. The others take 1 and 8.
fn costing(rows: Vec<Row>, codec: &str, millis: u64, mebibytes: u64) -> Vec<Row> {
    let costs = (millis * 1_000_000, Some(mebibytes << 20));
    let change = |row: Row| match row.id.setup.codec == codec {
        true => with(row, |figures| (figures.ns, figures.peak_rss_bytes) = costs),
        false => row,
    };
    rows.into_iter().map(change).collect()
}

fn repetitive(setups: &[(&str, [u64; 2])]) -> Vec<Row> {
    let known = |row| Row { input_sha256: "80ad985f567a1736".into(), ..row };
    jobs("repetitive", setups).into_iter().map(known).collect()
}

#[test]
fn it_gives_the_gain_its_cost_and_how_much_of_it_needs_a_dawg() {
    let rows = jobs(
        "starter",
        &[
            ("dawg-mix", [180, 220]),
            ("dawg-mix max_order=16", [200, 244]),
            ("markov order=1", [450, 450]),
            ("markov order=4", [400, 400]),
            ("markov-mix match_model=false", [200, 210]),
            (MIXER, [225, 275]),
            ("xz", [144, 176]),
        ],
    );
    let rows = costing(rows, "dawg-mix", 4, 80);
    assert_eq!(
        verdict(rows.clone()),
        "The best DAWG model writes 50% less than the best naive model on the starter corpus. It \
         compresses 4.0 times slower, and needs 10 times more memory. Most of the gain needs no DAWG: \
         a fixed-order mixer writes 25% more than the DAWG. Context beyond 16 bytes saves 9.9% on \
         starter."
    );
    let table = "starter: 2 files, 1.95 KiB. The models were tuned on this corpus. \
        Setup Ratio vs naive Compress Decompress Memory \
        best naive model markov:order=4 2.50 1.00 MB/s 1.00 MB/s 8.00 MiB \
        fixed-order mixer markov-mix 4.00 -38% 1.00 MB/s 1.00 MB/s 8.00 MiB \
        best DAWG model dawg-mix 5.00 -50% 0.250 MB/s 0.250 MB/s 80.0 MiB \
        best library xz 6.25 -60% 1.00";
    assert_says(&terminal(rows.clone()), &[table]);
    assert_says(
        &report(rows, None),
        &[
            "\n**The best DAWG model writes 50% less than the best naive model on the starter corpus.** It",
            "| best DAWG model | dawg-mix | 5.00 | -50% | 0.250 MB/s |",
            "](charts/answer.svg)\n\n### Ranking",
            "the best naive model | size | -50% | -50% | -55% to -45% | 2 won, 0 lost |",
            "the best naive model | compress | 4.0× slower | 4.0× slower | all 4.0× slower |",
            "| xz, the best library | size | +25% |",
            "No DAWG model is smallest on starter: xz is",
            "picked after the fact",
        ],
    );
}

#[test]
fn it_names_ordinary_data_first_and_says_where_a_dawg_pays() {
    let setups = |best, mixer, capped| {
        let control = ("dawg-mix max_order=16", [capped; 2]);
        [("dawg-mix", [best; 2]), control, (MIXER, [mixer; 2]), ("markov", [1000; 2])]
    };
    let fast = ("dawg-ppm", [110; 2]);
    let long =
        costing(repetitive(&[&setups(100, 104, 200)[..], &[fast]].concat()), "dawg-mix", 9, 128);
    let ordinary = costing(jobs("starter", &setups(600, 606, 603)), "dawg-mix", 40, 16);
    let rows = [long, ordinary, jobs("synthetic", &setups(5, 9, 9))].concat();
    let rows = costing(rows, "markov-mix", 50, 8);
    assert_eq!(
        verdict(rows.clone()),
        "The best DAWG model writes 40% less than the best naive model on the starter corpus, and 90% \
         less on repetitive, which has long repeats. It compresses up to 40 times slower, and needs up \
         to 16 times more memory. Most of the gain needs no DAWG: a fixed-order mixer writes 1.0% more \
         than the DAWG on starter, and 4.0% more on repetitive. A DAWG is worth having for speed on \
         repetitive: another DAWG model, dawg-ppm, is 50 times faster than the mixer, and writes 5.8% more."
    );
    let further =
        "Context beyond 16 bytes saves almost nothing on starter, and saves 50% on repetitive.";
    assert_says(&report(rows.clone(), None), &[&format!("### Behind the verdict\n\n{further}")]);
    let said = terminal(rows.clone());
    assert_says(&said, &["It was chosen for its long repeats.", "generated data (synthetic)."]);
    assert!(!said.contains("synthetic:") && !said.contains("file mean"), "{said}");

    // Untuned data leads, even where the DAWG loses.
    let rows = [rows, jobs("silesia", &setups(1100, 1210, 1100))].concat();
    assert_says(
        &report(rows, None),
        &[
            "writes 10% more than the best naive model on the silesia corpus, and 90% less on repetitive",
            "| starter (tuned on) | dawg-mix | dawg-mix:max_order=16, the same model, capped | -0.5% |",
            "The models were tuned on sources like these, with other seeds.",
        ],
    );
}

#[test]
fn the_share_that_needs_a_dawg_follows_the_mixer() {
    let said = |dawg, mixer| {
        verdict(jobs("t", &[("dawg-ppm", [dawg]), (MIXER, [mixer]), ("markov", [500])]))
    };
    assert_says(
        &said(100, 90),
        &["None of the gain needs a DAWG: a fixed-order mixer writes 10% less than the DAWG."],
    );
    assert_says(&said(100, 299), &["Most of the gain needs no DAWG"]);
    assert_says(
        &said(100, 301),
        &["Much of the gain needs the DAWG: a fixed-order mixer writes 201% more than the DAWG."],
    );
    let plain = jobs("t", &[("dawg-ppm", [100]), ("markov-mix", [301]), ("markov", [500])]);
    assert_says(
        &verdict(plain),
        &["Without a DAWG, a fixed-order mixer with no match model writes"],
    );
    assert!(!said(600, 300).contains(" gain "));
    assert_says(&said(500, 300), &["writes as much as the best naive model"]);
}

#[test]
fn a_control_differs_in_max_order_alone() {
    let row =
        |setup: &str, all: &str, bytes| Row { all_params: all.into(), ..job("t/a", setup, bytes) };
    let full = row("dawg-mix", "level=2;max_order=1000000000;memory=1024", 90);
    let twin = row("dawg-mix max_order=8;memory=1KiB", "level=2;max_order=8;memory=1024", 100);
    let mut in_blocks = twin.clone();
    in_blocks.id.setup.block_bytes = Some(4096);
    let impostors = [
        row("dawg-mix level=1;max_order=8", "level=1;max_order=8;memory=1024", 100),
        row("dawg-mix filter=delta1;max_order=8", "level=2;max_order=8;memory=1024", 100),
        row("dawg-ppm max_order=8", "max_order=8;memory=1024", 100),
        row("ppm order=8", "memory=1024;order=8", 100),
        Row { codec_version: "0".into(), ..twin.clone() },
        in_blocks,
    ];
    for impostor in impostors {
        let report = report(vec![full.clone(), impostor, job("t/a", "arith", 500)], None);
        assert!(!report.contains("Context beyond") && report.contains("also run markov-mix"));
    }
    assert_says(
        &verdict(vec![full, twin]),
        &[
            "The DAWG model dawg-mix writes 10% less than itself with at most 8 bytes of context on t.",
        ],
    );
}

#[test]
fn a_capped_model_that_wins_is_a_loss_for_the_dawg() {
    let setups = [
        ("dawg-mix", [100]),
        ("dawg-ppm", [220]),
        ("dawg-ppm max_order=2", [300]),
        ("dawg-ppm max_order=5", [200]),
        ("arith", [400]),
    ];
    let phrases = ["Context beyond 5 bytes costs dawg-ppm 10% on t.", "| 2 | -27% |"];
    assert_says(&report(jobs("t", &setups), None), &phrases);
    assert_says(&report(jobs("t", &setups[1..]), None), &["No unbounded DAWG model is smallest"]);
}

#[test]
fn a_mixer_from_before_the_match_model_is_called_so() {
    let setups = [("dawg-mix side_contexts=true", [90]), ("markov-mix side_contexts=false", [100])];
    assert_says(
        &report(jobs("t", &setups), None),
        &[
            "writes 10% less than a fixed-order mixer with no match model on t.",
            "also differ in side_contexts (true and false)",
        ],
    );
}

#[test]
fn a_file_is_in_the_verdict_only_if_it_halves_or_reverses_a_figure() {
    let rows = |c| jobs("t", &[("dawg-ppm", c), ("markov", [100, 200, 700])]);
    // 620 of 1,000. Without c, 270 of 300; without a, 525 of 900; without b, 445 of 800.
    assert_says(
        &verdict(rows([95, 175, 350])),
        &["38% less than the best naive model on t (10% less without c)."],
    );
    let page = report(rows([95, 175, 350]), None);
    assert_says(&page, &["| size | -38% | -13% | -50% to -5.0% | -10% without c |"]);
    assert!(!page.contains("42%") && !page.contains("44%"), "a and b move it too little");

    assert_says(
        &verdict(rows([110, 220, 570])),
        &["10% less than the best naive model on t (10% more without c)."],
    );
    assert_says(
        &verdict(rows([80, 160, 360])),
        &["40% less than the best naive model on t (20% less without c)."],
    );
    assert!(!verdict(rows([79, 158, 363])).contains("without"), "21% is more than half of 40%");
    assert_says(&report(rows([79, 158, 363]), None), &["-21% without c"]);
    assert!(!verdict(rows([100, 201, 689])).contains("without"), "1% less is much like none");
}

#[test]
fn exactly_a_fifth_names_no_file_in_the_table() {
    let text = |a, b| report(jobs("t", &[("dawg-ppm", [a, b]), ("markov", [1000, 1000])]), None);
    assert!(!text(400, 600).contains("% without"));
    assert_says(&text(399, 601), &["-40% without a", "-60% without b"]);
}

#[test]
fn time_memory_and_a_lone_codec_follow_the_same_rule() {
    let rows = jobs("t", &[("dawg-ppm", [10, 400, 400]), ("markov", [20, 800, 800])]);
    let mut rows = costing(rows, "dawg-ppm", 2, 16);
    rows[2] = costing(vec![rows[2].clone()], "dawg-ppm", 26, 80).remove(0);
    let cost = "It compresses 10 times slower (2.0 times slower without c), and needs 10 times more \
                memory (2.0 times more without c).";
    assert_says(&verdict(rows.clone()), &[cost]);
    let spread = "| compress | 10× slower | 2.0× slower | 2.0× to 26× slower | 2.0× slower without c; \
                  14× slower without a; 1 other file would move it over a fifth too |";
    assert_says(&report(rows, None), &[spread]);

    let lighter = costing(jobs("t", &[("dawg-ppm", [1]), ("markov", [2])]), "dawg-ppm", 1, 6);
    assert_says(&verdict(lighter), &["It compresses about as fast, and needs 25% less memory."]);

    let mut rows = jobs("t", &[("xz", [10, 500])]);
    rows[0].input_bytes = 4100;
    assert_says(&verdict(rows), &["becomes 510 B with xz, a ratio of 10.0 (2.00 without a)."]);
}

#[test]
fn on_a_busy_machine_only_a_wide_gap_in_speed_is_given() {
    let said = |millis| {
        let mut rows =
            costing(jobs("t", &[("dawg-ppm", [1]), ("markov", [2])]), "dawg-ppm", millis, 8);
        // The naive model had the core for half of its millisecond.
        rows[1] = with(rows[1].clone(), |it| (it.cpu_ns, it.wait_ns) = (Some(500_000), Some(0)));
        verdict(rows)
    };
    assert_says(&said(10), &["It compresses roughly 20 times slower"]);
    assert_says(&said(2), &["It could not be timed fairly, because of waiting on a busy machine"]);
}

#[test]
fn a_model_that_failed_is_in_the_verdict_and_a_library_is_not() {
    let rows = jobs("t", &[("dawg-ppm", [1]), ("markov", [2])]);
    let beside = |setup| verdict([rows.clone(), vec![failed(job("t/a", setup, 1))]].concat());
    assert!(beside("markov order=5").ends_with(" markov:order=5 failed, and is left out."));
    assert_eq!(beside("xz"), verdict(rows.clone()));
}

#[test]
fn one_note_stands_for_every_unknown_spread() {
    let mut rows = jobs("t", &[("dawg-ppm", [1]), ("markov", [2])]);
    assert!(!terminal(rows.clone()).contains("one sample"));
    rows = rows.into_iter().map(|row| with(row, |figures| figures.ns_mad = None)).collect();
    assert_eq!(terminal(rows.clone()).matches("one sample").count(), 1);
    let page = report(rows, None);
    assert!(page.matches("one sample").count() == 1 && !page.contains("±?"), "{page}");
}

#[test]
fn a_copy_of_a_tuned_on_file_is_known_by_its_hash() {
    let mut rows = jobs("t", &[("dawg-ppm", [50, 50, 44]), ("markov", [100, 100, 100])]);
    rows.iter_mut().filter(|row| row.id.file == "c").for_each(|row| row.input_sha256 = PIC.into());
    let phrases =
        ["-50% without tuned-on c", "One file, c, was also used in tuning, as calgary/pic."];
    assert_says(&report(rows.clone(), None), &phrases);
    rows.retain(|row| row.id.file == "c");
    assert_says(&terminal(rows), &["The models were tuned on this corpus."]);
}

#[test]
fn no_verdict_has_over_90_words_or_10_figures() {
    let setups = ["dawg-mix", "dawg-ppm", "dawg-ppm max_order=16", MIXER, "markov order=7"];
    let setups =
        [&setups[..], &["deflate", "zstd level=19", "liblz4 level=9", "mine n=1", "mine n=2"]]
            .concat();
    let mut random = fastrand::Rng::with_seed(26);
    for _ in 0..1000 {
        let (mut rows, share) = (Vec::new(), random.f32());
        let ran: Vec<&str> = setups.iter().copied().filter(|_| random.f32() < share).collect();
        for corpus in &["data", "calgary", "synthetic"][..random.usize(1..=3)] {
            for (setup, file) in ran.iter().flat_map(|it| ["a", "b", "c"].map(|file| (it, file))) {
                let row = job(&format!("{corpus}/{file}"), setup, 1 << random.u64(..10));
                let figures = (1000 << random.u64(..12), Some(1 << random.u64(18..30)));
                let restarts = Some(u64::from(random.u8(..30) == 0));
                let mut row =
                    with(row, |it| ((it.ns, it.peak_rss_bytes), it.restarts) = (figures, restarts));
                row.family = if setup.starts_with("mine") { "external".into() } else { row.family };
                rows.push(if random.u8(..40) == 0 { failed(row) } else { row });
            }
        }
        let said = verdict(rows);
        let figures = said.split(' ').filter(|word| word.contains(|c: char| c.is_ascii_digit()));
        assert!(said.split(' ').count() <= 90 && figures.count() <= 10, "{said}");
    }
}

#[test]
fn names_cannot_steer_a_terminal() {
    let text = terminal(jobs("t\u{1b}[2J", &[("dawg-ppm x=\u{1b}", [1]), ("markov", [2])]));
    assert!(text.contains("50% less") && !text.contains('\u{1b}'), "{text}");
}
