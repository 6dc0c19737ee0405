//! What has followed each of `N` hashed contexts, bit by bit.
//!
//! A context has one bucket, a cache line, for each half byte: a key, and a cell for each of the 15
//! branches. A cell holds a probability, a count of visits and the last eight bits. The table
//! doubles as it fills. At its limit a new context replaces the less used of two.

use std::hint::{black_box, select_unpredictable};

use super::branch;
use crate::arena::{Checkpoint, Slots, State};
use crate::context::logistic::{clip, round, stretch};
use crate::cpu::prefetch;

/// A cell moves by 1 / (visits + this).
const CELL_PATIENCE: f32 = 1.1;

/// The buckets in 4 KiB. Both halves of a byte use the same such page, which saves finding another.
const PAGE: usize = 64;

/// A key's high 16 bits pick the page, so there can be no more of them.
const MAX_BUCKETS: u64 = (PAGE as u64) << 16;

#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Bucket([u32; 16]);

impl Bucket {
    fn key(&self) -> u32 {
        self.0[0]
    }

    /// 0 if it is free.
    fn worth(&self) -> u32 {
        Cell(self.0[1]).visits() + u32::from(self.key() != 0)
    }
}

/// From the top: 16 bits of probability less a half, 8 of visits, 8 of history. Zero knows nothing.
#[derive(Clone, Copy)]
struct Cell(u32);

impl Cell {
    #[inline(always)]
    fn probability(self) -> f32 {
        (self.0 as i32 >> 16) as f32 * (1.0 / 65536.0) + 0.5
    }

    #[inline(always)]
    fn visits(self) -> u32 {
        self.0 >> 8 & 255
    }

    /// The whole history while it is short; then the last four bits and the odds.
    #[inline(always)]
    fn state(self, odds: f32) -> u32 {
        let whole = ((1 << (self.visits() % 8)) | (self.0 % 256)) - 1;
        let summary = 128 + self.0 % 16 * 16 + round(clip(odds - 0.5, 7.0) + 8.0);
        select_unpredictable(self.visits() < 7, whole, summary)
    }

    #[inline(always)]
    fn after(self, bit: bool) -> Self {
        let (target, p) = (if bit { 0.9999 } else { 0.0001 }, self.probability());
        let p = p + (target - p) / (self.visits() as i32 as f32 + CELL_PATIENCE);
        let probability = round(p * 65536.0) ^ 0x8000;
        let history = (self.0 << 1 | u32::from(bit)) % 256;
        Self(probability << 16 | (self.visits() + 1).min(255) << 8 | history)
    }
}

pub(super) struct Histories<const N: usize> {
    buckets: Slots<Bucket>,
    max_buckets: usize,
    /// The claims that count towards the next doubling.
    claimed: usize,
    keys: [u32; N],
    /// The keys' buckets, which are not sought until a bit needs them.
    places: Option<[u32; N]>,
    cells: [Cell; N],
}

impl<const N: usize> Histories<N> {
    pub(super) fn new(memory: u64) -> Self {
        let max_buckets = Self::max_buckets(memory) as usize;
        let buckets = Slots::new(max_buckets.min(4 * PAGE));
        Self { buckets, max_buckets, claimed: 0, keys: [0; N], places: None, cells: [Cell(0); N] }
    }

    /// An upper bound on its memory for an input of this length.
    pub(super) fn peak(memory: u64, input_bytes: u64) -> u64 {
        let buckets = input_bytes.saturating_mul(2 * N as u64 * 4).max(4 * PAGE as u64);
        buckets.min(Self::max_buckets(memory)) * size_of::<Bucket>() as u64 * 3 / 2
    }

    /// The last doubling holds the table of half the size too.
    fn max_buckets(memory: u64) -> u64 {
        (1 << (memory * 2 / 3 / size_of::<Bucket>() as u64).ilog2()).min(MAX_BUCKETS)
    }

    /// Moves on to the half byte after `partial`, in the first `N` contexts, and starts to load it.
    #[inline(always)]
    pub(super) fn request(&mut self, contexts: &[u32], partial: u32) {
        if 2 * self.claimed > self.buckets.len() && self.buckets.len() < self.max_buckets {
            self.grow();
        }
        for (index, (key, context)) in self.keys.iter_mut().zip(contexts).enumerate() {
            let hash = context.wrapping_mul(0x2c1b_3c6d).wrapping_add(index as u32);
            let hash = (hash ^ hash >> 15).wrapping_mul(0x85eb_ca6b);
            *key = hash ^ (hash ^ partial).wrapping_mul(0x9e37_79b1) >> 16;
        }
        for &key in black_box(&self.keys) {
            prefetch(self.buckets.as_ptr().wrapping_add(home(&self.buckets, key)));
            prefetch(self.buckets.as_ptr().wrapping_add(home(&self.buckets, key) ^ 1));
        }
        self.places = None;
    }

    #[inline(always)]
    pub(super) fn evidence(&mut self, partial: u32, states: &mut [u32; N], odds: &mut [f32; N]) {
        if self.places.is_none() {
            let mut places = self.keys;
            for place in &mut places {
                *place = self.claim(*place) as u32;
            }
            self.places = Some(places);
        }
        let (buckets, branch) = (&*self.buckets, branch(partial));
        let Some(places) = &self.places else { return };
        for (cell, &place) in self.cells.iter_mut().zip(places) {
            *cell = Cell(buckets[place as usize].0[branch]);
        }
        for (i, cell) in black_box(&self.cells).iter().enumerate() {
            odds[i] = stretch(cell.probability());
            states[i] = cell.state(odds[i]);
        }
    }

    /// Updates the cells that gave the last evidence.
    #[inline(always)]
    pub(super) fn learn(&mut self, partial: u32, bit: bool) {
        for cell in &mut self.cells {
            *cell = cell.after(bit);
        }
        let (buckets, branch) = (&mut *self.buckets, branch(partial));
        let Some(places) = &self.places else { return };
        for (cell, &place) in black_box(&self.cells).iter().zip(places) {
            buckets[place as usize].0[branch] = cell.0;
        }
    }

    /// The key's bucket, which is new if the key is, and ready to be changed.
    #[inline(always)]
    fn claim(&mut self, key: u32) -> usize {
        let (place, is_new) = find(&self.buckets, key);
        self.buckets.save(place);
        if is_new {
            self.buckets[place] = Bucket::default();
            self.buckets[place].0[0] = key;
            self.claimed += 1;
        }
        place
    }

    #[cold]
    fn grow(&mut self) {
        self.claimed = 0;
        self.buckets.double(|old, new| {
            for bucket in old.iter().filter(|bucket| bucket.worth() > 0) {
                let (place, is_new) = find(new, bucket.key());
                new[place] = *bucket;
                self.claimed += usize::from(is_new);
            }
        });
    }
}

impl<const N: usize> State for Histories<N> {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        self.buckets.visit(checkpoint);
        // A block may claim a quarter of the table, so that no short record has to double it.
        self.claimed = self.claimed.min(self.buckets.len() / 4);
        checkpoint.value(&mut self.claimed);
    }
}

#[inline(always)]
fn home(buckets: &[Bucket], key: u32) -> usize {
    let page = (u64::from(key) * (buckets.len() / PAGE) as u64) >> 32;
    page as usize * PAGE + key as usize % PAGE
}

/// The place for a key, and whether the key is new there.
#[inline(always)]
fn find(buckets: &[Bucket], key: u32) -> (usize, bool) {
    let home = home(buckets, key);
    if buckets[home].key() == key {
        return (home, false);
    } else if buckets[home ^ 1].key() == key {
        return (home ^ 1, false);
    }
    let is_weaker = buckets[home ^ 1].worth() < buckets[home].worth();
    (home ^ usize::from(is_weaker), true)
}
