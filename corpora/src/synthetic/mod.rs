//! The synthetic corpus: seeded sources whose structure is known.

mod rng;
mod source;

use crate::File;
use rng::Rng;
use source::Source;

const LENGTH: usize = 256 << 10;

pub(crate) fn files() -> Vec<File> {
    let mut files = markov_sources(LENGTH);
    files.extend([
        File::in_memory("runs", &runs(&mut Rng::new(5)), None),
        File::in_memory("fibonacci", &fibonacci(), Some(0.0)),
        File::in_memory("mutated-copies", &mutated_copies(&mut Rng::new(6)), None),
        File::in_memory("random", &random(&mut Rng::new(7)), Some(8.0)),
    ]);
    files
}

/// The four Markov sources of the `synthetic` corpus, at any length. A longer sample starts with
/// the shorter one.
pub fn markov_sources(length: usize) -> Vec<File> {
    let sampled = |name: &str, seed: u64, build: fn(&mut Rng) -> Source| {
        let rng = &mut Rng::new(seed);
        let source = build(rng);
        File::in_memory(name, &source.sample(rng, length), Some(source.entropy_rate()))
    };
    vec![
        sampled("independent", 1, |rng| Source::markov(rng, 26, 0)),
        sampled("markov-2", 2, |rng| Source::markov(rng, 12, 2)),
        sampled("markov-5", 3, |rng| Source::markov(rng, 4, 5)),
        sampled("variable-memory", 4, |rng| Source::context_tree(rng, 2, 12)),
    ]
}

/// Runs of one of 16 letters, from 1 to 1,024 long, at every scale alike.
fn runs(rng: &mut Rng) -> Vec<u8> {
    let run = || {
        let scale = rng.below(11);
        std::iter::repeat_n(b'a' + rng.below(16) as u8, 1 + rng.below(1 << scale))
    };
    std::iter::repeat_with(run).flatten().take(LENGTH).collect()
}

/// `abaababa...`: never periodic, yet as repetitive as such a text can be.
fn fibonacci() -> Vec<u8> {
    let (mut word, mut previous) = (b"ab".to_vec(), 1);
    while word.len() < LENGTH {
        let length = word.len();
        word.extend_from_within(..previous);
        previous = length;
    }
    word.truncate(LENGTH);
    word
}

/// Sixteen generations of a random DNA string. In each, one letter in 500 is drawn afresh.
fn mutated_copies(rng: &mut Rng) -> Vec<u8> {
    const PERIOD: usize = LENGTH / 16;
    let mut text = Vec::with_capacity(LENGTH);
    for at in 0..LENGTH {
        let inherited = at >= PERIOD && rng.below(500) > 0;
        text.push(if inherited { text[at - PERIOD] } else { b"ACGT"[rng.below(4)] });
    }
    text
}

fn random(rng: &mut Rng) -> Vec<u8> {
    (0..LENGTH).map(|_| rng.below(256) as u8).collect()
}

#[test]
fn the_fibonacci_word_is_fixed_by_its_morphism() {
    let word = fibonacci();
    let image = word.iter().flat_map(|&letter| if letter == b'a' { &b"ab"[..] } else { b"a" });
    assert!(image.take(LENGTH).eq(&word));
}
