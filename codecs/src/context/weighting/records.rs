//! Exact counts for the few nodes that the weighting visits, found by the node's number.

use std::ops::{Index, IndexMut};

use crate::arena::{Checkpoint, Lists, Slots, State};
use crate::dawg::NodeId;
use crate::dawg::counted::Graph;

const FIRST_SLOTS: usize = 128;

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) byte: u8,
    pub(super) count: u16,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Record {
    node: NodeId,
    block: u32,
    pub(super) odds: f32,
    pub(super) total: u32,
    /// The number of tallies, or 0 in a free slot.
    pub(super) degree: u16,
}

/// A hash table with linear probing. When memory is full, it takes no more records or tallies.
pub(super) struct Records {
    slots: Slots<Record>,
    filled: usize,
    lists: Lists<Tally>,
    memory: u64,
}

impl Records {
    pub(super) fn new(memory: u64) -> Self {
        Self { slots: Slots::new(FIRST_SLOTS), filled: 0, lists: Lists::new(), memory }
    }

    /// Upper bounds on [`Self::bytes`] for an input of this length, and on what is held besides.
    pub(super) fn peak(memory: u64, input_bytes: u64) -> (u64, u64) {
        // There is at most a record for each node, and a tally for each edge, in a block that may
        // have left smaller ones behind.
        let per_byte = 6 * size_of::<Record>() + 8 * size_of::<Tally>();
        let used = input_bytes.saturating_mul(per_byte as u64).min(memory);
        (used, (2 * used).min(Lists::<Tally>::SLACK) + (32 << 10))
    }

    /// Makes room for so many more, if memory allows. This moves the records.
    pub(super) fn reserve(&mut self, count: usize) {
        // A doubling holds both tables, and they may have half of the memory.
        let bytes = 3 * size_of_val(&*self.slots) as u64;
        if 2 * (self.filled + count) > self.slots.len() && bytes <= self.memory / 2 {
            self.slots.double(|old, new| {
                for record in old.iter().filter(|record| record.degree > 0) {
                    new[place(new, record.node)] = *record;
                }
            });
        }
    }

    /// The memory in use, and what the next doubling would need.
    pub(super) fn bytes(&self) -> u64 {
        (3 * size_of_val(&*self.slots) as u64).min(self.memory / 2) + self.lists.bytes()
    }

    fn has_room(&self) -> bool {
        self.lists.bytes() < self.memory / 2
    }

    /// The place of a node's record, which is made if it `is_due` and there is room. The graph's own
    /// counts stand in for the visits that a record has missed.
    #[inline]
    pub(super) fn find(&mut self, graph: &Graph, id: NodeId, is_due: bool) -> Option<usize> {
        let (place, node) = (place(&self.slots, id), graph.node(id));
        let Record { block, total, degree, .. } = self.slots[place];
        let visits = |count: u16| count.div_ceil(graph.counting().step.into());
        if degree > 0 {
            if u32::from(visits(node.total)) <= 2 * total || !self.has_room() {
                return Some(place);
            }
            self.lists.release(block, usize::from(degree).next_power_of_two());
        } else if is_due && 2 * self.filled < self.slots.len() && self.has_room() {
            self.filled += 1;
        } else {
            return None;
        }
        self[place] = Record { node: id, odds: 1.0, ..Record::default() };
        for edge in graph.edges(node) {
            self.append(place, Tally { byte: edge.label, count: visits(edge.count.into()) });
        }
        Some(place)
    }

    fn append(&mut self, place: usize, tally: Tally) {
        let Record { block, degree, .. } = self[place];
        let block = self.lists.push(block, degree.into(), tally);
        let record = &mut self[place];
        (record.block, record.degree) = (block, degree + 1);
        record.total += u32::from(tally.count);
    }

    #[inline]
    pub(super) fn tallies(&self, place: usize) -> &[Tally] {
        self.lists.get(self[place].block, self[place].degree.into())
    }

    /// Counts a byte, and returns the count that it had. A full count halves them all.
    #[inline]
    pub(super) fn count(&mut self, place: usize, byte: u8) -> u16 {
        let Record { block, degree, mut total, .. } = self[place];
        let tallies = self.lists.get_mut(block, degree.into());
        let Some(tally) = tallies.iter_mut().find(|tally| tally.byte == byte) else {
            if self.has_room() {
                self.append(place, Tally { byte, count: 1 });
            }
            return 0;
        };
        let count = tally.count;
        (tally.count, total) = (count + 1, total + 1);
        if tally.count == u16::MAX {
            tallies.iter_mut().for_each(|tally| tally.count = tally.count.div_ceil(2));
            total = tallies.iter().map(|tally| u32::from(tally.count)).sum();
        }
        self[place].total = total;
        count
    }
}

/// Where a node's record is, or would go.
#[inline]
fn place(slots: &[Record], node: NodeId) -> usize {
    let mut place =
        ((u64::from(node.wrapping_mul(0x9e37_79b1)) * slots.len() as u64) >> 32) as usize;
    while slots[place].degree > 0 && slots[place].node != node {
        place = (place + 1) & (slots.len() - 1);
    }
    place
}

impl Index<usize> for Records {
    type Output = Record;

    #[inline]
    fn index(&self, place: usize) -> &Record {
        &self.slots[place]
    }
}

impl IndexMut<usize> for Records {
    #[inline]
    fn index_mut(&mut self, place: usize) -> &mut Record {
        self.slots.save(place);
        &mut self.slots[place]
    }
}

impl State for Records {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        // So that no short record has to double the table.
        if checkpoint.is_being_taken() {
            self.reserve(self.filled / 4);
        }
        self.slots.visit(checkpoint);
        checkpoint.value(&mut self.filled);
        self.lists.visit(checkpoint);
    }
}
