//! The claims of Blumer's paper, as they turn out for our codecs. `docs/findings.md` reports them.

use std::sync::Arc;

use corpora::Content;
use fastrand::Rng;

use crate::codec;
use crate::counting::usage;
use crate::sources::{BIASED_COIN, STICKY_CHAIN, Source, bits_per_byte};

/// Bits per byte above the entropy rate, on 16 KiB and on 16 times as much.
fn excess(line: &str, source: Source) -> [f64; 2] {
    [1 << 14, 1 << 18].map(|n| bits_per_byte(line, &source.sample(n)) - source.entropy_rate())
}

fn assert_stalls(line: &str, least: f64) {
    for source in [BIASED_COIN, STICKY_CHAIN] {
        let [short, long] = excess(line, source);
        assert!(long > least && long > 0.8 * short, "{line} on {source:?}: {short}, {long}");
    }
}

fn built_in(corpus: &str, name: &str) -> Arc<[u8]> {
    let mut files = corpora::built_in(corpus).unwrap().files.into_iter();
    match files.find(|file| file.name == name).unwrap().content {
        Content::Memory(bytes) => bytes,
        Content::Disk(path) => panic!("{path:?} is not built in"),
    }
}

fn by_estimator(text: &[u8]) -> [f64; 3] {
    ["counts", "learnt", "tail"]
        .map(|name| bits_per_byte(&format!("dawg-arith estimator={name}"), text))
}

#[test]
fn a_model_of_the_right_order_converges() {
    for (line, source) in [("arith", BIASED_COIN), ("markov order=1 alpha=1", STICKY_CHAIN)] {
        let [short, long] = excess(line, source);
        assert!(long.abs() < 0.02 && long < short / 8.0, "{line}: {short}, {long}");
    }
}

#[test]
fn grl_does_not_converge() {
    assert_stalls("grl", 1.7);
}

#[test]
fn against_the_papers_claim_no_estimator_of_dawg_arith_converges() {
    assert_stalls("dawg-arith estimator=counts", 0.65);
    assert_stalls("dawg-arith estimator=learnt", 0.17);
    assert_stalls("dawg-arith estimator=tail", 0.17);
}

#[test]
fn a_dense_table_grows_256_times_with_each_order_and_the_dawg_with_the_text() {
    let mut rng = Rng::with_seed(1);
    let text: Vec<u8> = (0..40_000).map(|_| rng.u8(..4)).collect();
    let peak = |line: &str, length: usize| -> f64 {
        let codec = codec(line);
        usage(|| codec.compress(&text[..length]).unwrap()).peak as f64
    };
    let dense = [0, 1, 2].map(|order| peak(&format!("markov table=dense order={order}"), 10));
    assert!((128.0..=256.0).contains(&(dense[1] / dense[0])), "{dense:?}");
    assert!((255.0..=256.0).contains(&(dense[2] / dense[1])), "{dense:?}");
    let dawg = [5000, 40_000].map(|length| peak("dawg-arith estimator=counts", length));
    assert!((4.0..16.0).contains(&(dawg[1] / dawg[0])), "{dawg:?}");
}

#[test]
fn learning_the_escapes_does_more_on_prose_than_the_tails_length() {
    let text: &[u8] = &built_in("starter", "prose.txt")[..100_000];
    let [counts, learnt, tail] = by_estimator(text);
    assert!(tail < learnt && learnt - tail < counts - learnt, "{counts}, {learnt}, {tail}");
    assert!(counts < bits_per_byte("lzc", text));
}

#[test]
fn the_tails_length_adds_nothing_on_many_runs_and_grl_still_wins_there() {
    let text: &[u8] = &built_in("synthetic", "runs");
    let [counts, learnt, tail] = by_estimator(text);
    assert!(counts > 1.0 && learnt < 0.5 && learnt < tail + 0.01, "{counts}, {learnt}, {tail}");
    assert!(bits_per_byte("grl", text) < tail);
}
