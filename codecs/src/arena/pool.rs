//! An array that grows one huge page at a time, so that it never copies or doubles a large model.
//!
//! An address is a chunk number and an offset. The first chunk starts small and doubles, so a small
//! input pays for little. A return to a checkpoint keeps the chunks, for the next block to fill.

use std::ops::{Index, IndexMut};

use super::journal::{Items, Journal};
use super::table::{HUGE_PAGE, Table};
use super::{Checkpoint, State};
use crate::cpu::prefetch;

pub(crate) struct Pool<T: Copy> {
    chunks: Vec<Table<T>>,
    /// The chunk being filled, and the items taken from it.
    current: usize,
    used: usize,
    /// The address after the last chunk's last item.
    end: usize,
    bytes: u64,
    journal: Journal<T>,
}

impl<T: Copy + Default> Pool<T> {
    /// The most that a pool holds beyond [`Self::bytes`], even while its first chunk doubles.
    pub(crate) const SLACK: u64 = HUGE_PAGE as u64;

    const CHUNK: usize = HUGE_PAGE / size_of::<T>();
    const OFFSET_BITS: u32 = Self::CHUNK.next_power_of_two().ilog2();
    const FIRST_CHUNK: usize = 256;

    pub(crate) fn new() -> Self {
        let chunks = vec![Table::new(Self::FIRST_CHUNK, T::default())];
        Self {
            chunks,
            current: 0,
            used: 0,
            end: Self::FIRST_CHUNK,
            bytes: 0,
            journal: Journal::new(),
        }
    }

    /// The memory in use, the same on every machine.
    #[inline(always)]
    pub(crate) fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The address of `count` new items side by side, at most 256. They may hold anything.
    #[inline(always)]
    pub(crate) fn take(&mut self, count: usize) -> u32 {
        if self.used + count > self.chunks[self.current].len() {
            self.grow();
        }
        let address = self.current << Self::OFFSET_BITS | self.used;
        self.used += count;
        self.bytes += (count * size_of::<T>()) as u64;
        address as u32
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, item: T) -> u32 {
        let address = self.take(1);
        self[address] = item;
        address
    }

    #[inline(always)]
    pub(crate) fn slice(&self, address: u32, count: usize) -> &[T] {
        let (chunk, offset) = Self::locate(address);
        &self.chunks[chunk][offset..offset + count]
    }

    #[inline(always)]
    pub(crate) fn slice_mut(&mut self, address: u32, count: usize) -> &mut [T] {
        self.journal.save(&mut self.chunks, address as usize, count);
        let (chunk, offset) = Self::locate(address);
        &mut self.chunks[chunk][offset..offset + count]
    }

    /// Copies `count` items to a run that does not overlap them.
    #[inline(always)]
    pub(crate) fn copy(&mut self, from: u32, to: u32, count: usize) {
        self.journal.save(&mut self.chunks, to as usize, count);
        let ((source, from), (target, to)) = (Self::locate(from), Self::locate(to));
        match self.chunks.get_disjoint_mut([source, target]) {
            Ok([source, target]) => target[to..][..count].copy_from_slice(&source[from..][..count]),
            Err(_) => self.chunks[target].copy_within(from..from + count, to),
        }
    }

    /// All from `address` to the end of its chunk, for loads that are wider than what was taken.
    #[inline(always)]
    pub(crate) fn onwards(&self, address: u32) -> &[T] {
        let (chunk, offset) = Self::locate(address);
        &self.chunks[chunk][offset..]
    }

    /// Starts to load an item. Any address will do.
    #[inline(always)]
    pub(crate) fn prefetch(&self, address: u32) {
        prefetch(self.pointer(address));
    }

    /// Where an item would be, for a prefetch. Any address will do.
    #[inline(always)]
    pub(crate) fn pointer(&self, address: u32) -> *const u8 {
        let (chunk, offset) = Self::locate(address);
        // SAFETY: a pool always has a first chunk, and the index is no higher than the last.
        let chunk = unsafe { self.chunks.get_unchecked(chunk.min(self.chunks.len() - 1)) };
        chunk.as_ptr().wrapping_add(offset).cast()
    }

    /// The place of an item that exists: every chunk is full length, unless it is the only one. That
    /// takes one comparison if the item's size is a power of two.
    #[inline(always)]
    fn check(&self, address: u32) -> (usize, usize) {
        let (chunk, offset) = Self::locate(address);
        assert!(
            (address as usize) < self.end && offset < Self::CHUNK,
            "not an address of this pool"
        );
        (chunk, offset)
    }

    #[inline(always)]
    fn locate(address: u32) -> (usize, usize) {
        ((address >> Self::OFFSET_BITS) as usize, address as usize % (1 << Self::OFFSET_BITS))
    }

    #[cold]
    fn grow(&mut self) {
        let first = &mut self.chunks[0];
        if first.len() < Self::CHUNK {
            let mut larger = Table::new((2 * first.len()).min(Self::CHUNK), T::default());
            larger[..first.len()].copy_from_slice(first);
            *first = larger;
        } else {
            self.current += 1;
            if self.current == self.chunks.len() {
                self.chunks.push(Table::new(Self::CHUNK, T::default()));
            }
            self.bytes += (HUGE_PAGE - self.used * size_of::<T>()) as u64;
            self.used = 0;
        }
        self.end = ((self.chunks.len() - 1) << Self::OFFSET_BITS) + self.chunks[0].len();
    }
}

impl<T: Copy + Default> Items<T> for Vec<Table<T>> {
    fn run(&mut self, start: usize, count: usize) -> &mut [T] {
        let (chunk, offset) = Pool::<T>::locate(start as u32);
        self[chunk].run(offset, count)
    }
}

impl<T: Copy + Default> State for Pool<T> {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.value(&mut self.current);
        checkpoint.value(&mut self.used);
        checkpoint.value(&mut self.bytes);
        let end = (self.current << Self::OFFSET_BITS) + self.used;
        self.journal.visit_first(end, &mut self.chunks, checkpoint);
    }
}

impl<T: Copy + Default> Index<u32> for Pool<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, address: u32) -> &T {
        let (chunk, offset) = self.check(address);
        // SAFETY: it was just checked.
        unsafe { self.chunks.get_unchecked(chunk).get_unchecked(offset) }
    }
}

impl<T: Copy + Default> IndexMut<u32> for Pool<T> {
    #[inline(always)]
    fn index_mut(&mut self, address: u32) -> &mut T {
        self.journal.save(&mut self.chunks, address as usize, 1);
        let (chunk, offset) = self.check(address);
        // SAFETY: it was just checked.
        unsafe { self.chunks.get_unchecked_mut(chunk).get_unchecked_mut(offset) }
    }
}

#[test]
fn a_pool_returns_to_its_checkpoint_across_chunks() {
    // A chunk holds no whole number of these items, nor of the journal's lines.
    let (mut pool, mut rng) = (Pool::<[u16; 3]>::new(), fastrand::Rng::with_seed(1));
    let addresses: Vec<u32> = (0..400_000).map(|_| pool.push([rng.u16(..); 3])).collect();
    let contents = |pool: &Pool<_>| addresses.iter().map(|&at| pool[at]).collect::<Vec<_>>();
    let (before, bytes) = (contents(&pool), pool.bytes());
    let mut checkpoint = Checkpoint::take(&mut pool);
    let mut ends = Vec::new();
    for stride in [1, 1000] {
        addresses.iter().step_by(stride).for_each(|&address| pool[address] = [1, 2, 3]);
        pool.slice_mut(addresses[399_990], 20).fill([4, 5, 6]);
        ends.push((0..2000).map(|_| pool.take(200)).max());
        assert!(checkpoint.restore(&mut pool, 0));
        assert!(contents(&pool) == before && pool.bytes() == bytes);
    }
    assert_eq!((ends[0], pool.chunks.len()), (ends[1], 3));
}

#[test]
fn an_address_that_no_chunk_backs_is_refused() {
    let mut pool = Pool::<[u16; 3]>::new();
    let is_refused = |pool: &Pool<_>, address: usize| {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| pool[address as u32])).is_err()
    };
    assert!(!is_refused(&pool, 255) && is_refused(&pool, 256));
    (0..2000).for_each(|_| _ = pool.take(200));
    // Between two chunks, in the second, and past it.
    let (length, span) = (HUGE_PAGE / 6, 1 << 19);
    assert!(is_refused(&pool, length) && !is_refused(&pool, span));
    assert!(is_refused(&pool, span + length) && is_refused(&pool, 2 * span));
}
