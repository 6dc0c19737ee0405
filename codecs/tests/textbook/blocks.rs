//! Longer blocks bring `huffman` and `recurrence` towards a source's entropy rate, and a second pass
//! brings `lzw-binary` towards the entropy of its labels.

use std::collections::BTreeMap;

use crate::sources::{BIASED_COIN, STICKY_CHAIN, bits_per_byte};
use crate::{codec, drifting_text, round_trip};

const LENGTH: usize = 1 << 18;

/// What a sample of that length may stray from its source, in bits per byte.
const CHANCE: f64 = 0.01;

#[test]
fn huffman_on_blocks_closes_in_on_the_entropy_rate() {
    for source in [BIASED_COIN, STICKY_CHAIN] {
        let (text, mut before) = (source.sample(LENGTH), f64::INFINITY);
        for block in [1, 2, 3, 4, 8] {
            let bits: f64 = bits_per_byte(&format!("huffman block={block}"), &text);
            let least: f64 = source.block_entropy(block) / block as f64;
            let bounds = least - CHANCE..least + 1.0 / block as f64;
            assert!(bounds.contains(&bits) && bits < before, "{source:?}, {block}: {bits}");
            before = bits;
        }
        assert!(before < source.block_entropy(8) / 8.0 + 2.0 * CHANCE, "{source:?}: {before}");
    }
}

#[test]
fn huffman_on_pairs_has_the_word_lengths_worked_out_on_paper() {
    // Pairs with the chances 0.81, 0.09, 0.09 and 0.01 get words of 1, 2, 3 and 3 bits.
    let pairs: Vec<u8> = [b"aa".repeat(81), b"abba".repeat(9), b"bb".to_vec()].concat();
    let size = |copies: usize| round_trip(&codec("huffman block=2"), &pairs.repeat(copies)).len();
    assert_eq!(size(16) - size(8), 81 + 2 * 9 + 3 * 9 + 3);
}

#[test]
fn recurrence_closes_in_on_the_entropy_rate_within_the_bound_of_kacs_lemma() {
    for source in [BIASED_COIN, STICKY_CHAIN] {
        let (text, mut before) = (source.sample(LENGTH), f64::INFINITY);
        for block in [1, 2, 4, 8, 12] {
            let bits: f64 = bits_per_byte(&format!("recurrence block={block}"), &text);
            // The mean of log R is at most the block's entropy. The code is for R + 1, which adds at
            // most a bit to that, and Elias delta sends log n + 2 log(log n + 1) + 1 bits.
            let log: f64 = source.block_entropy(block) + 1.0;
            let most: f64 = (log + 2.0 * (log + 1.0).log2() + 1.0) / block as f64;
            let bounds = source.entropy_rate()..most;
            assert!(bounds.contains(&bits) && bits < before, "{source:?}, {block}: {bits}");
            before = bits;
        }
        assert!(before < 2.0 * source.entropy_rate(), "{source:?}: {before}");
    }
}

#[test]
fn a_longer_block_needs_a_longer_text() {
    let text: Vec<u8> = STICKY_CHAIN.sample(LENGTH);
    for name in ["huffman", "recurrence"] {
        let gain = |text: &[u8]| -> f64 {
            let [short, long] = [8, 12].map(|n| bits_per_byte(&format!("{name} block={n}"), text));
            short - long
        };
        assert!(gain(&text[..2000]) < 0.0 && gain(&text) > 0.0, "{name}");
    }
}

#[test]
fn a_huffman_pass_sends_binary_lzws_labels_within_a_bit_of_their_entropy() {
    let text: Vec<u8> = drifting_text(20_000, 20_000);
    let line = "lzw-binary bits=8 when_full=freeze";
    let mut counts: BTreeMap<String, f64> = BTreeMap::new();
    for token in codec(line).tokens(&text).unwrap() {
        *counts.entry(token.text).or_default() += 1.0;
    }
    let labels: f64 = counts.values().sum();
    let entropy: f64 = counts.values().map(|count| count * (labels / count).log2()).sum();
    let [plain, coded] = [false, true]
        .map(|is_on| bits_per_byte(&format!("{line} huffman={is_on}"), &text) * text.len() as f64);
    assert!(entropy < coded && coded < plain.min(entropy + labels), "{entropy} {coded} {plain}");
}
