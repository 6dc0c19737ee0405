//! Many growing lists of up to 256 items: the bytes that have followed each context.
//!
//! A list lies in one block whose size is a power of two. Its owner keeps the block's address and
//! the list's length. A block that is outgrown goes to the next list that needs its size.

use super::{Checkpoint, Pool, State};
use crate::cpu::prefetch_pair;

pub(crate) struct Lists<T: Copy> {
    pool: Pool<T>,
    /// Spare blocks, by the logarithm of their size.
    spare: [Vec<u32>; 9],
}

impl<T: Copy + Default> Lists<T> {
    /// The most that is held beyond [`Self::bytes`].
    pub(crate) const SLACK: u64 = Pool::<T>::SLACK + Self::MAX_SPARE as u64 * 9 * 4;

    /// More spare blocks of one size than this are not worth remembering.
    const MAX_SPARE: usize = 1 << 14;

    pub(crate) fn new() -> Self {
        Self { pool: Pool::new(), spare: Default::default() }
    }

    #[inline(always)]
    pub(crate) fn bytes(&self) -> u64 {
        self.pool.bytes()
    }

    #[inline(always)]
    pub(crate) fn get(&self, block: u32, length: usize) -> &[T] {
        self.pool.slice(block, length)
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, block: u32, length: usize) -> &mut [T] {
        self.pool.slice_mut(block, length)
    }

    /// A list's items, and whatever lies after them.
    #[inline(always)]
    pub(crate) fn onwards(&self, block: u32) -> &[T] {
        self.pool.onwards(block)
    }

    /// Starts to load a list's first items.
    #[inline(always)]
    pub(crate) fn prefetch(&self, block: u32) {
        prefetch_pair(self.pool.pointer(block));
    }

    /// A block for a list of this length, which the caller fills.
    #[inline]
    pub(crate) fn take(&mut self, length: usize) -> u32 {
        let size = length.next_power_of_two();
        self.spare[size.ilog2() as usize].pop().unwrap_or_else(|| self.pool.take(size))
    }

    /// A new list that starts as a copy of this one, and has room to reach `room` items.
    #[inline]
    pub(crate) fn copy(&mut self, block: u32, length: usize, room: usize) -> u32 {
        let copy = self.take(room);
        self.pool.copy(block, copy, length);
        copy
    }

    /// Gives up a full block. It keeps its contents until a list of its size takes it.
    #[inline]
    pub(crate) fn release(&mut self, block: u32, length: usize) {
        let spare = &mut self.spare[length.ilog2() as usize];
        if spare.len() < Self::MAX_SPARE {
            spare.push(block);
        }
    }

    /// Appends to a list, and returns its block, which may have moved. An empty list needs none.
    #[inline]
    pub(crate) fn push(&mut self, mut block: u32, length: usize, item: T) -> u32 {
        if length == 0 {
            block = self.take(1);
        } else if length.is_power_of_two() {
            self.release(block, length);
            block = self.copy(block, length, length + 1);
        }
        self.pool[block + length as u32] = item;
        block
    }
}

impl<T: Copy + Default> State for Lists<T> {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        // A checkpoint gives up its spare blocks, as they are too many to restore for each record.
        self.spare.iter_mut().for_each(Vec::clear);
        self.pool.visit(checkpoint);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_match_vectors_across_many_chunks() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut lists = Lists::<[u32; 3]>::new();
        let mut owners = vec![(0, Vec::new()); 3000];
        for serial in 0..500_000 {
            let (block, items) = &mut owners[rng.usize(..3000)];
            if items.len() < 256 {
                *block = lists.push(*block, items.len(), [serial; 3]);
                items.push([serial; 3]);
            }
        }
        assert!(lists.bytes() > 3 * Pool::<u8>::SLACK);
        for (block, items) in owners {
            assert_eq!(lists.get(block, items.len()), items);
        }
    }
}
