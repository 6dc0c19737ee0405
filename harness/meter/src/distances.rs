//! How far back the bytes of a stream last occurred, from a sample of its 64-byte strings.
//!
//! A gear hash rolls over the stream, and picks one place in 256 by content alone. So a string that is
//! picked once is picked wherever it recurs, and a table of the picks gives the distance between the two.

use crate::checksum;

const RATE_LOG: u32 = 8;
/// Two slots for each pick in 128 MiB. A pick that is overwritten is only missed.
const MOST_SLOTS: u64 = 1 << 20;

/// A running count of distances.
pub struct Distances {
    gear: [u64; 256],
    hash: u64,
    position: u64,
    /// The hash and the position of the latest pick in each slot.
    latest: Vec<(u64, u64)>,
    /// At index `n`, the picks whose distance is over 2 to the `n - 1`, and at most 2 to the `n`.
    pub by_log: [u64; 65],
}

impl Distances {
    /// For a stream of about this length.
    pub fn new(bytes: u64) -> Self {
        let slots: u64 = (bytes >> (RATE_LOG - 2)).clamp(1, MOST_SLOTS).next_power_of_two();
        let gear: [u64; 256] = std::array::from_fn(|byte| checksum::of(&[byte as u8]) as u64);
        Self { gear, hash: 0, position: 0, latest: vec![(0, 0); slots as usize], by_log: [0; 65] }
    }

    /// Adds the stream's next bytes.
    #[inline(never)]
    pub fn update(&mut self, bytes: &[u8]) {
        let mut hash: u64 = self.hash;
        for (&byte, position) in bytes.iter().zip(self.position + 1..) {
            hash = (hash << 1).wrapping_add(self.gear[usize::from(byte)]);
            if hash >> (64 - RATE_LOG) == 0 {
                // The high bits depend on the most bytes.
                let slot: usize = (hash >> 32) as usize & (self.latest.len() - 1);
                let (earlier, at) = std::mem::replace(&mut self.latest[slot], (hash, position));
                if earlier == hash && at > 0 {
                    self.by_log[(position - at).next_power_of_two().ilog2() as usize] += 1;
                }
            }
        }
        (self.hash, self.position) = (hash, self.position + bytes.len() as u64);
    }
}

#[test]
fn each_copy_is_counted_at_the_distance_of_the_one_before_it() {
    let mut text: Vec<u8> = vec![0; 400_000];
    fastrand::Rng::with_seed(1).fill(&mut text);
    let mut distances = Distances::new(4 * text.len() as u64);
    text.repeat(4).chunks(999).for_each(|chunk| distances.update(chunk));
    let picks: u64 = (3 * text.len() as u64) >> RATE_LOG;
    assert!(distances.by_log[19].abs_diff(picks) < picks / 8, "{:?}", distances.by_log);
    assert_eq!(distances.by_log.iter().sum::<u64>(), distances.by_log[19]);
}
