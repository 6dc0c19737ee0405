//! Hash chains: for each string of a fixed length, a list of the places where it may occur, nearest
//! first. The links lie in a ring just larger than the window, so old places drop out by
//! themselves.

use std::ops::Range;

use crate::arena::Table;
use crate::cpu::prefetch;
use crate::textbook::parts::bits::load;

/// Lists for each place in the window, while they fit a cache. Strangers in a list cost a branch.
const SPARSITY: usize = 8;
const CACHED_HEADS: usize = 1 << 16;

/// Steps between fetching and use: enough to cover the wait for memory.
const FETCH_AHEAD: usize = 32;

/// 2^64 divided by the golden ratio.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Places are stored plus one, so that 0 ends a list.
pub(super) struct Chain {
    /// The length of the strings.
    pub(super) gram: usize,
    window: usize,
    /// Both tables may be longer than this text needs.
    heads: Table<u32>,
    links: Table<u32>,
    hash_bits: u32,
    ring_mask: usize,
}

impl Default for Chain {
    fn default() -> Self {
        let [heads, links] = [Table::new(0, 0), Table::new(0, 0)];
        Self { gram: 0, window: 0, heads, links, hash_bits: 0, ring_mask: 0 }
    }
}

impl Chain {
    /// Empties the lists, for places up to `window` back in a text of `text_length` bytes.
    pub(super) fn start(&mut self, gram: usize, window: usize, text_length: usize) {
        let ring = (window.min(text_length) + 1).next_power_of_two();
        let heads = ring.saturating_mul(SPARSITY).min(CACHED_HEADS).max(ring);
        let (heads, links) = (if gram == 1 { 1 << 10 } else { heads }, ring.min(text_length + 1));
        match self.heads.get_mut(..heads) {
            Some(used) => used.fill(0),
            None => self.heads = Table::new(heads, 0),
        }
        // A link is written before it is followed, so old ones may stay.
        if self.links.len() < links {
            self.links = Table::new(links, 0);
        }
        (self.gram, self.window) = (gram, window);
        (self.hash_bits, self.ring_mask) = (heads.ilog2(), ring - 1);
    }

    /// Lists every place of a text, with no window.
    pub(super) fn list_whole(&mut self, gram: usize, text: &[u8]) {
        self.start(gram, usize::MAX, text.len());
        for at in 0..text.len() {
            prefetch(&self.heads[self.head(text, text.len().min(at + FETCH_AHEAD))]);
            self.insert(text, at..at + 1);
        }
        // Fetching ahead stops here.
        self.links[text.len()] = 0;
    }

    /// The memory of one chain, at most.
    pub(super) fn memory(window: u64, text_length: u64) -> u64 {
        let ring = (window.min(text_length) + 1).next_power_of_two();
        (2 * ring + CACHED_HEADS as u64) * size_of::<u32>() as u64
    }

    /// Lists the places in `range`, which follows those listed before.
    #[inline]
    pub(super) fn insert(&mut self, text: &[u8], range: Range<usize>) {
        for at in range {
            let head = self.head(text, at);
            self.links[at & self.ring_mask] =
                std::mem::replace(&mut self.heads[head], at as u32 + 1);
        }
    }

    /// The places in the window before `at` whose string hashes like its own. `at` must be listed,
    /// and be the latest unless there is no window.
    #[inline]
    pub(super) fn candidates(&self, at: usize) -> impl Iterator<Item = usize> {
        let (mut link, oldest) = (self.links[at & self.ring_mask], at.saturating_sub(self.window));
        std::iter::from_fn(move || {
            let place = (link as usize).checked_sub(1).filter(|&place| place >= oldest)?;
            link = self.links[place & self.ring_mask];
            Some(place)
        })
    }

    /// For a search of a whole text that is at `at` and moves by `step`: starts to fetch the first
    /// candidate of a later search, and the second of one less far off.
    #[inline]
    pub(super) fn fetch_ahead(&self, text: &[u8], at: usize, step: usize) {
        let before = |place: usize| self.links[place.min(text.len())].saturating_sub(1) as usize;
        for place in [before(at + step * FETCH_AHEAD), before(before(at + step * FETCH_AHEAD / 2))]
        {
            prefetch(&text[place]);
            prefetch(&self.links[place]);
        }
    }

    #[inline]
    fn head(&self, text: &[u8], mut at: usize) -> usize {
        let mix = |hash: u64, word: u64| (hash.rotate_left(29) ^ word).wrapping_mul(MULTIPLIER);
        let (mut hash, mut left) = (0, self.gram);
        while left > 8 {
            hash = mix(hash, load(text, at));
            (at, left) = (text.len().min(at + 8), left - 8);
        }
        hash = mix(hash, load(text, at) & u64::MAX >> (64 - 8 * left));
        (hash >> (64 - self.hash_bits)) as usize
    }
}
