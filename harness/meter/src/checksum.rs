//! XXH3, for telling quickly that bytes are still the same.

use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

/// The checksum of bytes that are all at hand.
pub fn of(bytes: &[u8]) -> u128 {
    xxh3_128(bytes)
}

/// A running checksum.
#[derive(Default)]
pub struct Checksum(Xxh3Default);

impl Checksum {
    /// Adds `bytes`.
    #[inline(never)]
    pub fn update(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    /// The checksum so far. It then starts afresh.
    #[inline(never)]
    pub fn finish(&mut self) -> u128 {
        let sum: u128 = self.0.digest128();
        self.0.reset();
        sum
    }
}
