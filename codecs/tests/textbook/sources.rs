//! Sources whose entropy rate is known exactly.

use fastrand::Rng;

use crate::{codec, round_trip};

/// Two letters, and a surprise `one_in` so many times. The expected letter is the one before if the
/// source `has_memory`, and always the first if not.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Source {
    one_in: u32,
    has_memory: bool,
}

/// Independent letters, of which one in ten is the rare one.
pub(crate) const BIASED_COIN: Source = Source { one_in: 10, has_memory: false };

/// A Markov chain that changes its letter one time in ten. Its letters are equally common.
pub(crate) const STICKY_CHAIN: Source = Source { one_in: 10, has_memory: true };

impl Source {
    pub(crate) fn sample(self, length: usize) -> Vec<u8> {
        let (mut rng, mut letter) = (Rng::with_seed(1), false);
        let draw = |_| {
            letter = (letter && self.has_memory) != (rng.u32(..self.one_in) == 0);
            b'a' + u8::from(letter)
        };
        (0..length).map(draw).collect()
    }

    /// In bits per letter.
    pub(crate) fn entropy_rate(self) -> f64 {
        let rare: f64 = 1.0 / f64::from(self.one_in);
        -rare * rare.log2() - (1.0 - rare) * (1.0 - rare).log2()
    }

    /// The entropy of a whole block, in bits.
    pub(crate) fn block_entropy(self, block: usize) -> f64 {
        let first: f64 = if self.has_memory { 1.0 } else { self.entropy_rate() };
        first + (block - 1) as f64 * self.entropy_rate()
    }
}

/// The real size of a verified stream.
pub(crate) fn bits_per_byte(line: &str, text: &[u8]) -> f64 {
    8.0 * round_trip(&codec(line), text).len() as f64 / text.len() as f64
}
