//! A node in 32 bytes, so that one cache miss brings all of it, and its likeliest edges too.
//!
//! Three edges fit inside. A node with more keeps the first two, and the third place holds the
//! address of a [`List`] of the rest. An edge's *slot* is its place inside, or 3 more than its place
//! in the list.

use std::hint::select_unpredictable;

use super::list::{Edge, LANES, List, Lists, Row};
use crate::dawg::NodeId;

const INLINE: usize = 3;

/// The edges that never leave the node.
const FRONT: usize = INLINE - 1;

/// The contexts that have occurred in the same places.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Node {
    /// The length of the longest.
    pub(crate) length: u32,
    pub(super) link: NodeId,
    targets: [u32; INLINE],
    /// A byte for each edge inside, the first lowest. The top one is [`Self::repeats`].
    labels: u32,
    /// Likewise, with 0 where there is no edge. The top one is half the list's room.
    counts: u32,
    /// The sum of the edges' counts.
    pub(crate) total: u16,
    degree: u16,
}

const _: () = assert!(size_of::<Node>() == 32);

/// The edges' bytes in `labels` and `counts`, and those of the front edges.
const INSIDE: u32 = 0xff_ffff;
const IN_FRONT: u32 = 0xffff;

impl Node {
    #[inline(always)]
    pub(super) fn with_edge(length: u32, link: NodeId, edge: Edge) -> Self {
        let (labels, counts) = (edge.label.into(), edge.count.into());
        let targets = [edge.target, 0, 0];
        Self { length, link, targets, labels, counts, total: edge.count.into(), degree: 1 }
    }

    /// The number of edges, which never falls along a suffix chain.
    #[inline(always)]
    pub(crate) fn degree(&self) -> usize {
        self.degree.into()
    }

    /// The number of the node that its suffix link leads to.
    #[inline(always)]
    pub(crate) fn link_id(&self) -> NodeId {
        self.link
    }

    /// Whether this is the empty context, where every chain ends.
    #[inline(always)]
    pub(crate) fn is_source(&self) -> bool {
        self.length == 0
    }

    /// A bit for each of the last 8 bytes counted here, the latest lowest: whether it repeated the
    /// one before.
    #[inline(always)]
    pub(crate) fn repeats(&self) -> usize {
        (self.labels >> 24) as usize
    }

    /// The last two bytes counted here, the latest first. An absent edge has a count of 0.
    #[inline(always)]
    pub(crate) fn latest(&self) -> [Edge; 2] {
        [self.inside(0), self.inside(1)]
    }

    #[inline(always)]
    fn inside(&self, slot: usize) -> Edge {
        let [label, count] = [self.labels, self.counts].map(|bytes| (bytes >> (8 * slot)) as u8);
        Edge { label, count, target: self.targets[slot] }
    }

    /// The list's address, or 0. There is no branch.
    #[inline(always)]
    pub(super) fn block(&self) -> u32 {
        select_unpredictable(self.degree() > INLINE, self.targets[FRONT], 0)
    }

    /// The edges that are not inside, which may be none.
    #[inline(always)]
    fn list(&self) -> List {
        let length = select_unpredictable(self.degree() > INLINE, self.degree(), FRONT) - FRONT;
        List { block: self.block(), length, room: 2 * (self.counts >> 24) as usize }
    }

    #[inline(always)]
    fn set_list(&mut self, list: List) {
        self.targets[FRONT] = list.block;
        self.counts = self.counts & IN_FRONT | (list.room as u32 / 2) << 24;
    }

    #[inline(always)]
    pub(super) fn edges<'a>(&'a self, lists: &'a Lists) -> impl Iterator<Item = Edge> + Clone {
        let list = self.list();
        let inside = (0..self.degree() - list.length).map(|slot| self.inside(slot));
        inside.chain((0..list.length).map(move |index| list.edge(lists, index)))
    }

    /// The first row ends with the edges inside.
    #[inline(always)]
    pub(super) fn rows(
        &self,
        lists: &Lists,
        bonuses: [u8; 2],
        rest: &mut [Row; 8],
    ) -> (Row, usize) {
        const LISTED: usize = LANES - 4;
        let list = self.list();
        let [first, second, third, _] = self.counts.to_le_bytes();
        let counts =
            [first.saturating_add(bonuses[0]), second.saturating_add(bonuses[1]), third, 0];
        let row = list.row(lists, 0, LISTED, [self.labels, u32::from_le_bytes(counts)]);
        let mut more = 0;
        while LISTED + more * LANES < list.length {
            rest[more] = list.row(lists, LISTED + more * LANES, LANES, [0; 2]);
            more += 1;
        }
        (row, more)
    }

    #[inline(always)]
    pub(super) fn slot(&self, lists: &Lists, byte: u8) -> Option<usize> {
        // The lowest bit set here is in the first label that equals the byte.
        let differences = self.labels ^ (u32::from(byte) * 0x01_0101);
        let equal = differences.wrapping_sub(0x01_0101) & !differences & 0x80_8080;
        let slot = (equal | 1 << 31).trailing_zeros() as usize / 8;
        // Edges are in order of recency, so the search seldom leaves the node.
        if ((self.counts & INSIDE) >> (8 * slot)) as u8 != 0 {
            Some(slot)
        } else if self.degree() > INLINE {
            Some(INLINE + self.list().position(lists, byte)?)
        } else {
            None
        }
    }

    #[inline(always)]
    pub(super) fn edge(&self, lists: &Lists, slot: usize) -> Edge {
        if slot < INLINE { self.inside(slot) } else { self.list().edge(lists, slot - INLINE) }
    }

    #[inline(always)]
    pub(super) fn redirect(&mut self, lists: &mut Lists, slot: usize, target: u32) {
        if slot < INLINE {
            self.targets[slot] = target;
        } else {
            self.list().set(lists, slot - INLINE, Edge { target, ..self.edge(lists, slot) });
        }
    }

    /// Puts `edge` first. Those before slot `last` move up, and the one in it goes.
    #[inline(always)]
    fn lead_with(&mut self, edge: Edge, last: usize) {
        let moved = (0x100 << (8 * last)) - 1;
        let lead = |bytes: u32, byte: u8| bytes & !moved | (bytes << 8 | u32::from(byte)) & moved;
        (self.labels, self.counts) = (lead(self.labels, edge.label), lead(self.counts, edge.count));
        let [first, second, third] = self.targets;
        self.targets = [
            edge.target,
            select_unpredictable(last > 0, first, second),
            select_unpredictable(last > 1, second, third),
        ];
    }

    #[inline(always)]
    fn record(&mut self, amount: u8, is_repeat: bool) {
        self.total += u16::from(amount);
        self.labels =
            (self.labels & !INSIDE) << 1 | u32::from(is_repeat) << 24 | self.labels & INSIDE;
    }

    /// Adds an edge, at the front. Its count is above 0.
    #[inline(always)]
    pub(super) fn add(&mut self, lists: &mut Lists, edge: Edge) {
        if self.degree() < INLINE {
            self.lead_with(edge, FRONT);
        } else {
            let mut list = self.list();
            if list.length == 0 {
                list = List::new(lists, 2);
                list.push(lists, self.inside(1));
                list.push(lists, self.inside(2));
            } else {
                list.push(lists, self.inside(1));
            }
            self.lead_with(edge, 1);
            self.set_list(list);
        }
        self.degree += 1;
        self.record(edge.count, false);
    }

    /// Adds to an edge's count, moves it to the front and returns its target. A full count halves
    /// them all first.
    #[inline(always)]
    pub(super) fn count(&mut self, lists: &mut Lists, slot: usize, amount: u8) -> u32 {
        let edge = self.edge(lists, slot);
        if slot < INLINE {
            self.lead_with(edge, slot);
        } else {
            self.list().set(lists, slot - INLINE, self.inside(1));
            self.lead_with(edge, 1);
        }
        if edge.count > u8::MAX - amount {
            self.halve(lists);
        }
        self.counts += u32::from(amount);
        self.record(amount, slot == 0);
        edge.target
    }

    #[cold]
    fn halve(&mut self, lists: &mut Lists) {
        self.recount(lists, |count| count.div_ceil(2));
    }

    /// A copy with its own edges, and their counts changed.
    #[inline(always)]
    pub(super) fn duplicate(mut self, lists: &mut Lists, change: impl Fn(u8) -> u8) -> Self {
        if self.degree() > INLINE {
            let List { block, room, .. } = self.list();
            self.targets[FRONT] = lists.copy(block, room, room);
        }
        self.recount(lists, change);
        self
    }

    #[inline(always)]
    fn recount(&mut self, lists: &mut Lists, change: impl Fn(u8) -> u8) {
        let mut inside = self.counts.to_le_bytes();
        for count in &mut inside[..INLINE] {
            *count = select_unpredictable(*count > 0, change(*count), 0);
        }
        self.counts = u32::from_le_bytes(inside);
        self.total = inside[..INLINE].iter().map(|&count| u16::from(count)).sum();
        if self.degree() > INLINE {
            for count in self.list().counts_mut(lists) {
                *count = change(*count);
                self.total += u16::from(*count);
            }
        }
    }
}
