//! The edges that do not fit in their node.
//!
//! A list's block holds all its labels, then all its counts, then all its targets. So one vector
//! load reaches 32 labels or counts, and a sum over a node's edges needs no loop over them.

use std::array::from_fn;

use crate::arena;
use crate::cpu::matches;

/// A byte that has followed a context.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Edge {
    pub(crate) label: u8,
    pub(crate) count: u8,
    pub(super) target: u32,
}

/// The room that one edge takes in a block.
pub(super) type Cell = [u8; 6];

pub(super) type Lists = arena::Lists<Cell>;

/// The edges in a [`Row`].
pub(crate) const LANES: usize = 32;

/// Labels and their counts, in no order. A spare lane has a count of 0.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub(crate) struct Row {
    pub(crate) labels: [u8; LANES],
    pub(crate) counts: [u8; LANES],
}

#[derive(Clone, Copy)]
pub(super) struct List {
    pub(super) block: u32,
    pub(super) length: usize,
    /// The edges that the block has room for: a power of two.
    pub(super) room: usize,
}

impl List {
    #[inline(always)]
    pub(super) fn new(lists: &mut Lists, room: usize) -> Self {
        Self { block: lists.take(room), length: 0, room }
    }

    #[inline(always)]
    fn bytes(self, lists: &Lists) -> &[u8] {
        lists.onwards(self.block).as_flattened()
    }

    #[inline(always)]
    fn bytes_mut(self, lists: &mut Lists) -> &mut [u8] {
        lists.get_mut(self.block, self.room).as_flattened_mut()
    }

    /// Where an edge's target starts among the block's bytes.
    #[inline(always)]
    fn target_at(self, index: usize) -> usize {
        2 * self.room + 4 * index
    }

    #[inline(always)]
    pub(super) fn edge(self, lists: &Lists, index: usize) -> Edge {
        let (bytes, at) = (self.bytes(lists), self.target_at(index));
        let target = &bytes[at..at + 4];
        let target = u32::from_ne_bytes(from_fn(|i| target[i]));
        Edge { label: bytes[index], count: bytes[self.room + index], target }
    }

    #[inline(always)]
    pub(super) fn set(self, lists: &mut Lists, index: usize, edge: Edge) {
        let (bytes, at) = (self.bytes_mut(lists), self.target_at(index));
        bytes[at..at + 4].copy_from_slice(&edge.target.to_ne_bytes());
        (bytes[index], bytes[self.room + index]) = (edge.label, edge.count);
    }

    #[inline(always)]
    pub(super) fn counts_mut(self, lists: &mut Lists) -> &mut [u8] {
        &mut self.bytes_mut(lists)[self.room..][..self.length]
    }

    #[inline(always)]
    pub(super) fn push(&mut self, lists: &mut Lists, edge: Edge) {
        if self.length == self.room {
            self.double(lists);
        }
        self.set(lists, self.length, edge);
        self.length += 1;
    }

    #[inline(never)]
    fn double(&mut self, lists: &mut Lists) {
        let room = self.room;
        lists.release(self.block, room);
        (self.block, self.room) = (lists.copy(self.block, room, 2 * room), 2 * room);
        let bytes = self.bytes_mut(lists);
        bytes.copy_within(2 * room..6 * room, 4 * room);
        bytes.copy_within(room..2 * room, 2 * room);
    }

    #[inline(always)]
    pub(super) fn position(self, lists: &Lists, byte: u8) -> Option<usize> {
        let (bytes, mut start) = (self.bytes(lists), 0);
        loop {
            // What lies past the last label may match too, but not before a real one.
            let index = start + matches(window(bytes, start), byte).trailing_zeros() as usize;
            start += LANES;
            if index < start || start >= self.length {
                return (index < self.length).then_some(index);
            }
        }
    }

    /// Up to `lanes` edges from `start`. The other lanes repeat the four of `labels` and `counts`,
    /// whose counts stand only in the last four.
    #[inline(always)]
    pub(super) fn row(
        self,
        lists: &Lists,
        start: usize,
        lanes: usize,
        [labels, counts]: [u32; 2],
    ) -> Row {
        /// A mask for any number of lanes is one load away.
        const STEP: [[u8; LANES]; 2] = [[u8::MAX; LANES], [0; LANES]];
        let mask = window(STEP.as_flattened(), LANES - (self.length - start).min(lanes));
        let bytes = self.bytes(lists);
        let mut row =
            Row { labels: window(bytes, start), counts: window(bytes, self.room + start) };
        let labels = [labels.to_le_bytes(); LANES / 4];
        let mut last = [[0; 4]; LANES / 4];
        last[LANES / 4 - 1] = counts.to_le_bytes();
        for (i, mask) in mask.into_iter().enumerate() {
            row.labels[i] = row.labels[i] & mask | labels.as_flattened()[i] & !mask;
            row.counts[i] = row.counts[i] & mask | last.as_flattened()[i];
        }
        row
    }
}

/// The bytes from `start`, with zeros past the end.
#[inline(always)]
fn window(bytes: &[u8], start: usize) -> [u8; LANES] {
    #[cold]
    #[inline(never)]
    fn padded(bytes: &[u8], start: usize, window: &mut [u8; LANES]) {
        *window = from_fn(|i| bytes.get(start + i).copied().unwrap_or(0));
    }
    let mut spare;
    *match bytes.get(start..start + LANES).and_then(<[u8]>::first_chunk) {
        Some(window) => window,
        None => {
            spare = [0; LANES];
            padded(bytes, start, &mut spare);
            &spare
        }
    }
}

#[test]
fn a_list_keeps_its_edges_and_a_search_sees_only_labels() {
    // Counts and targets hold other edges' labels.
    let edge = |n: u8| Edge { label: n, count: n + 1, target: u32::from_ne_bytes([n + 2; 4]) };
    let mut lists = Lists::new();
    let mut list = List::new(&mut lists, 2);
    for last in 0..254 {
        list.push(&mut lists, edge(last));
        for byte in 0..=255 {
            assert_eq!(list.position(&lists, byte), (byte <= last).then_some(byte.into()));
        }
        assert!((0..=last).all(|n| list.edge(&lists, n.into()) == edge(n)));
    }
}
