//! `dawg-arith` against its definition, written with whole strings and no graph.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::{codec, drifting_text};

/// The weight of each byte that has followed a context.
type Counts = BTreeMap<u8, u64>;

/// Probabilities are rounded down to a multiple of one over this.
const ONE: u64 = 1 << 16;

/// Where each earlier occurrence of a suffix of `text` starts.
fn occurrences(text: &[u8], suffix: &[u8]) -> Vec<usize> {
    (0..text.len() - suffix.len()).filter(|&start| text[start..].starts_with(suffix)).collect()
}

/// The longest suffix that has occurred before.
fn tail(text: &[u8]) -> &[u8] {
    let suffixes = (0..text.len()).rev().map(|start| &text[start..]);
    suffixes.take_while(|suffix| !occurrences(text, suffix).is_empty()).last().unwrap_or_default()
}

/// How many of `bounds` a value reaches.
fn class(value: usize, bounds: &[usize]) -> usize {
    bounds.iter().filter(|&&bound| value >= bound).count()
}

#[derive(Default)]
struct Definition<'a> {
    estimator: &'a str,
    /// A context is the empty string, or any that has been the tail.
    contexts: BTreeMap<&'a [u8], Counts>,
    /// For each kind of context, the chance of an escape in units of 2^-30, and the trials behind it.
    escapes: BTreeMap<[usize; 4], (u64, u64)>,
}

impl<'a> Definition<'a> {
    /// The contexts that end `text`, longest first.
    fn chain(&self, text: &'a [u8]) -> Vec<&'a [u8]> {
        let suffixes = (0..=text.len()).map(|start| &text[start..]);
        suffixes.filter(|suffix| self.contexts.contains_key(suffix)).collect()
    }

    /// The chance that a context escapes, which then learns whether it did.
    fn escape(&mut self, length: usize, offered: &Counts, is_first: bool, is_new: bool) -> f64 {
        let (distinct, total) = (offered.len() as u64, offered.values().sum::<u64>());
        let by_counts: u64 = ONE * 2 * distinct / (total + 2 * distinct);
        let length_bounds: &[usize] = match self.estimator {
            "counts" => return by_counts as f64 / ONE as f64,
            "learnt" => &[],
            "tail" => &[1, 2, 3, 4, 5, 6, 7, 9, 11, 14, 18, 24, 36, 64, 256],
            other => panic!("`{other}` has no definition"),
        };
        let kind = [
            class(length, length_bounds),
            class(offered.len(), &[2, 3, 4, 6, 10, 20, 48]),
            class((total / distinct) as usize, &[3, 5, 9, 17, 33]),
            usize::from(is_first),
        ];
        let (chance, trials) = self.escapes.entry(kind).or_insert((by_counts << 14, 5));
        let rounded: u64 = (*chance >> 14).clamp(1, ONE - 1);
        *trials = 200.min(*trials + 1);
        *chance = *chance - *chance / *trials + (u64::from(is_new) << 30) / *trials;
        rounded as f64 / ONE as f64
    }

    fn probability(&mut self, text: &'a [u8], byte: u8) -> f64 {
        let (mut excluded, mut probability) = (BTreeSet::<u8>::new(), 1.0);
        for context in self.chain(text) {
            let mut offered: Counts = self.contexts[context].clone();
            offered.retain(|byte, _| !excluded.contains(byte));
            if offered.is_empty() {
                continue;
            }
            let escape: f64 = if excluded.len() + offered.len() == 256 {
                0.0
            } else {
                let is_new: bool = !offered.contains_key(&byte);
                self.escape(context.len(), &offered, excluded.is_empty(), is_new)
            };
            if let Some(&count) = offered.get(&byte) {
                let total: u64 = offered.values().sum();
                return probability * (1.0 - escape) * count as f64 / total as f64;
            }
            probability *= escape;
            excluded.extend(offered.keys());
        }
        probability / (256 - excluded.len()) as f64
    }

    /// Update exclusion: a byte is counted down to the first context that knew it.
    fn count(&mut self, text: &'a [u8], byte: u8) {
        for context in self.chain(text) {
            let counts: &mut Counts = self.contexts.get_mut(context).unwrap();
            let Some(&count) = counts.get(&byte) else {
                counts.insert(byte, 2);
                continue;
            };
            if count + 3 > 255 {
                counts.values_mut().for_each(|count| *count = count.div_ceil(2));
            }
            *counts.get_mut(&byte).unwrap() += 3;
            return;
        }
    }

    /// A new context starts from the longer one that has so far occurred wherever it has, with half
    /// of what exceeds a first sight. If it has occurred only once, it knows what followed there.
    fn add_tail(&mut self, text: &'a [u8]) {
        let tail: &[u8] = tail(text);
        if self.contexts.contains_key(tail) {
            return;
        }
        let end: usize = occurrences(text, tail)[0] + tail.len();
        let mut longer = (0..end - tail.len()).rev().map(|start| &text[start..end]);
        let inherit = |(&byte, count): (&u8, &u64)| (byte, 2 + count.saturating_sub(2) / 2);
        let counts: Counts = match longer.find_map(|string| self.contexts.get(string)) {
            Some(counts) => counts.iter().map(inherit).collect(),
            None => [(text[end], 2)].into(),
        };
        self.contexts.insert(tail, counts);
    }
}

fn check(text: &[u8]) {
    let estimator = codecs::find("dawg-arith").unwrap().params[0];
    let codecs::Kind::Choice(estimators) = estimator.kind else { panic!("{estimator:?}") };
    for estimator in estimators {
        let costs: Vec<f64> =
            codec(&format!("dawg-arith estimator={estimator}")).costs(text).unwrap();
        let mut definition = Definition { estimator, ..Definition::default() };
        definition.contexts.insert(&[], Counts::new());
        for (at, &byte) in text.iter().enumerate() {
            let bits: f64 = -definition.probability(&text[..at], byte).log2();
            assert!((costs[at] - bits).abs() < 1e-9, "{estimator} at {at} of {text:?}");
            definition.count(&text[..at], byte);
            definition.add_tail(&text[..=at]);
        }
    }
}

#[test]
fn a_short_text_costs_what_is_worked_out_on_paper() {
    // A new byte. The empty context knows only `a`. Context `a` does too, so it escapes, and the
    // empty one has nothing else to offer. The empty context has `a` at 5, `b` at 2 and an escape at 4.
    let chances: [f64; 4] = [1.0 / 256.0, 1.0 / 2.0, 1.0 / 2.0 / 255.0, 5.0 / 11.0];
    let costs: Vec<f64> = codec("dawg-arith estimator=counts").costs(b"aaba").unwrap();
    for (cost, chance) in costs.iter().zip(chances) {
        assert!((cost + chance.log2()).abs() < 1e-4, "{costs:?}");
    }
}

#[test]
fn every_estimator_follows_the_definition_on_every_short_binary_text() {
    (0..=255u8).for_each(|bits| check(&[0, 1, 2, 3, 4, 5, 6, 7].map(|place| bits >> place & 1)));
}

#[test]
fn every_estimator_follows_the_definition_on_words_and_noise() {
    check(&drifting_text(1000, 400));
    let mut rng = Rng::with_seed(1);
    for letters in [2, 3, 5, 30] {
        check(&(0..500).map(|_| rng.u8(..letters)).collect::<Vec<u8>>());
    }
}

#[test]
fn every_estimator_follows_the_definition_on_runs_and_long_repeats() {
    check(&(0..24).flat_map(|n| vec![n as u8 % 3; n * 7 % 23]).collect::<Vec<u8>>());
    check(&[drifting_text(270, 270).repeat(2), vec![0]].concat());
}

#[test]
fn every_estimator_follows_the_definition_when_counts_and_the_alphabet_fill() {
    // Only a context that is often the longest to know a byte fills its count, as `x` does here.
    let text = (0..=255).flat_map(|byte| [byte, b'x', if byte % 50 == 0 { b'b' } else { b'a' }]);
    check(&text.chain(*b"zyzxz").collect::<Vec<u8>>());
}
