//! The models against their definitions.

use std::collections::{BTreeMap, BTreeSet};

use crate::dawg::oracle;
use crate::{Codec, ConfigError, Error, frame};

fn codec(name: &str, params: &[(&str, &str)]) -> Codec {
    crate::find(name).unwrap().configure(params).unwrap()
}

/// Repeats, runs and noise over alphabets of every size.
fn sample() -> Vec<u8> {
    oracle::texts(700).flatten().collect()
}

/// What has followed the last `order` bytes of `text`.
fn followers(text: &[u8], order: usize) -> impl Iterator<Item = u8> {
    let ends = oracle::ends(text, &text[text.len() - order..]);
    ends.into_iter().filter_map(|end| text.get(end).copied())
}

fn assert_costs(codec: &Codec, text: &[u8], probabilities: impl IntoIterator<Item = f64>) {
    for (cost, probability) in codec.costs(text).unwrap().into_iter().zip(probabilities) {
        assert!((cost + probability.log2()).abs() < 1e-9, "{codec:?} on {text:?}");
    }
}

#[test]
fn markov_follows_its_formula_with_either_table() {
    let cases = [(0, 1.0, "dense"), (1, 0.5, "dense"), (0, 0.25, "hashed"), (8, 0.01, "hashed")];
    for (order, alpha, table) in cases {
        let (order_text, alpha_text) = (order.to_string(), alpha.to_string());
        let params = [("order", &*order_text), ("alpha", &*alpha_text), ("table", table)];
        for text in oracle::texts(150) {
            let padded = [&vec![0; order], &text[..]].concat();
            let probability = |end: usize| {
                let seen: Vec<u8> = followers(&padded[..end], order).collect();
                let same = seen.iter().filter(|&&byte| byte == padded[end]).count();
                (same as f64 + alpha) / (seen.len() as f64 + 256.0 * alpha)
            };
            assert_costs(&codec("markov", &params), &text, (order..padded.len()).map(probability));
        }
    }
}

#[test]
fn arith_is_laplaces_rule() {
    assert_costs(&codec("arith", &[]), b"aab", [1.0 / 256.0, 2.0 / 257.0, 1.0 / 258.0]);
}

#[test]
fn markov_counts_are_halved_before_they_overflow() {
    let run = [vec![7; 1 << 24], vec![8; 50]].concat();
    for table in ["hashed", "dense"] {
        let codec = codec("markov", &[("order", "0"), ("table", table)]);
        assert!(codec.decompress(&codec.compress(&run).unwrap(), run.len()).unwrap() == run);
    }
}

#[test]
fn a_dense_table_that_is_too_large_is_refused_with_its_size() {
    for (order, size) in [("3", "17.1 GiB"), ("8", "17.1 ZiB")] {
        let params = [("table", "dense"), ("order", order)];
        let error = crate::find("markov").unwrap().configure(&params).unwrap_err();
        assert!(matches!(&error, ConfigError::Conflict(text) if text.contains(size)), "{error}");
    }
}

/// PPMC with exclusions, from a map of strings.
fn ppmc(text: &[u8], order: usize) -> Vec<f64> {
    let mut contexts: BTreeMap<&[u8], BTreeMap<u8, f64>> = BTreeMap::new();
    let probability = |end: usize| {
        let (mut excluded, mut probability) = (BTreeSet::new(), 1.0);
        for start in end.saturating_sub(order)..=end {
            let counts = contexts.entry(&text[start..end]).or_default();
            let offered = counts.iter().filter(|(byte, _)| !excluded.contains(*byte));
            let total: f64 = offered.map(|(_, count)| count).sum();
            let distinct = counts.len() as f64;
            excluded.extend(counts.keys().copied());
            let count = counts.entry(text[end]).or_default();
            *count += 1.0;
            if *count > 1.0 {
                return probability * (*count - 1.0) / (total + distinct);
            } else if total > 0.0 {
                probability *= distinct / (total + distinct);
            }
        }
        probability / (256 - excluded.len()) as f64
    };
    (0..text.len()).map(probability).collect()
}

#[test]
fn ppm_is_method_c_with_exclusions() {
    for order in [0, 1, 3, 16] {
        let codec = codec("ppm", &[("order", &order.to_string())]);
        oracle::texts(200).for_each(|text| assert_costs(&codec, &text, ppmc(&text, order)));
    }
}

#[test]
fn counts_alone_fail_on_a_run_and_learnt_escapes_cure_it_without_the_tails_length() {
    let size = |estimator| {
        let codec = codec("dawg-arith", &[("estimator", estimator)]);
        codec.compress(&[b'a'; 100_000]).unwrap().len() as f64 * 8.0 / 100_000.0
    };
    assert!(size("counts") > 0.99 && size("tail") < 0.02);
    assert!(size("learnt") <= size("tail"));
}

#[test]
fn only_unbounded_context_can_tell_long_repeats_apart() {
    // Every context of up to 12 bits has had both followers.
    let mut rng = fastrand::Rng::with_seed(1);
    let once: Vec<u8> = (0..50_000).map(|_| rng.u8(..2)).collect();
    let second_copy = |params| -> f64 {
        codec("dawg-ppm", params).costs(&once.repeat(2)).unwrap()[50_000..].iter().sum()
    };
    assert!(second_copy(&[]) < 1000.0);
    assert!(second_copy(&[("max_order", "8")]) > 49_000.0);
}

#[test]
fn a_false_length_ends_in_an_error_when_the_bytes_run_out() {
    for spec in super::SPECS {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut stream = frame::begin(usize::MAX / 2);
        stream.extend((0..2000).map(|_| rng.u8(..)));
        let output = spec.configure(&[]).unwrap().decompress(&stream, usize::MAX);
        assert_eq!(output.map(|output| output.len()), Err(Error::Truncated), "{}", spec.name);
    }
}

#[test]
fn a_truncated_stream_is_noticed() {
    for spec in super::SPECS {
        let (codec, input) = (spec.configure(&[]).unwrap(), &sample()[..9000]);
        let stream = codec.compress(input).unwrap();
        let output = codec.decompress(&stream[..stream.len() / 2], input.len());
        assert_eq!(output.map(|output| output.len()), Err(Error::Truncated), "{}", spec.name);
    }
}
