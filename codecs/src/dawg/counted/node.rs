//! A node in 32 bytes, so that one cache miss brings all of it, and its likeliest edges too.
//!
//! Three edges fit inside. A node with more keeps the first two, and the third place holds the
//! address of a list of the rest.

use std::ops::{Index, IndexMut};

use crate::arena::{Checkpoint, Lists, Pool, State};
use crate::dawg::NodeId;

const INLINE: usize = 3;

/// The edges that never leave the node.
const FRONT: usize = INLINE - 1;

/// A byte that has followed a context.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(2))]
pub(crate) struct Edge {
    pub(crate) label: u8,
    pub(crate) count: u8,
    pub(super) target: u32,
}

/// The contexts that have occurred in the same places.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Node {
    /// The length of the longest.
    pub(crate) length: u32,
    pub(super) link: NodeId,
    /// The sum of the edges' counts.
    pub(crate) total: u16,
    /// A bit for each byte counted here, the latest lowest: whether it repeated the one before.
    pub(crate) repeats: u16,
    degree: u16,
    inline: [Edge; INLINE],
}

const _: () = assert!(size_of::<Node>() == 32);

/// A graph's nodes. Checking their addresses would add a tenth to a model's instructions.
///
/// The graph indexes only by addresses from [`Self::add`], and from the links and edges in which it
/// stored them. Any other goes through [`Self::checked`]. Tests run with all checks on.
pub(super) struct Nodes(Pool<Node>);

impl Nodes {
    /// Only the source, at address 0.
    pub(super) fn new() -> Self {
        let mut pool = Pool::new();
        pool.take(1);
        Self(pool)
    }

    #[inline(always)]
    pub(super) fn add(&mut self) -> NodeId {
        self.0.take(1)
    }

    #[inline(always)]
    pub(super) fn checked(&self, id: NodeId) -> &Node {
        &self.0[id]
    }

    #[inline(always)]
    pub(super) fn bytes(&self) -> u64 {
        self.0.bytes()
    }
}

impl State for Nodes {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        self.0.visit(checkpoint);
    }
}

impl Index<NodeId> for Nodes {
    type Output = Node;

    #[inline(always)]
    fn index(&self, id: NodeId) -> &Node {
        // SAFETY: see the type.
        unsafe { self.0.get_unchecked(id) }
    }
}

impl IndexMut<NodeId> for Nodes {
    #[inline(always)]
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        // SAFETY: see the type.
        unsafe { self.0.get_unchecked_mut(id) }
    }
}

/// Searches a list, eight edges at a step where the processor allows. Near the source, and in runs
/// that many bytes have ended, a list has up to 254.
#[inline(always)]
fn position(edges: &[Edge], byte: u8) -> Option<usize> {
    let (groups, rest) = edges.as_chunks::<8>();
    for (index, group) in groups.iter().enumerate() {
        if let Some(slot) = position_in_eight(group, byte) {
            return Some(8 * index + slot);
        }
    }
    Some(8 * groups.len() + rest.iter().position(|edge| edge.label == byte)?)
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn position_in_eight(edges: &[Edge; 8], byte: u8) -> Option<usize> {
    use std::arch::x86_64::{_mm_cmpeq_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_set1_epi8};
    /// Every sixth of the 48 bytes is a label.
    const LABELS: u64 = 0x0410_4104_1041;
    const _: () = assert!(size_of::<Edge>() == 6 && std::mem::offset_of!(Edge, label) == 0);

    // SAFETY: SSE2 is part of x86-64, and the three loads cover exactly the eight edges.
    let equal = |part: usize| unsafe {
        let bytes = _mm_loadu_si128(edges.as_ptr().byte_add(16 * part).cast());
        (_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte as i8))) as u64) << (16 * part)
    };
    let found = (equal(0) | equal(1) | equal(2)) & LABELS;
    (found != 0).then(|| found.trailing_zeros() as usize / size_of::<Edge>())
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn position_in_eight(edges: &[Edge; 8], byte: u8) -> Option<usize> {
    edges.iter().position(|edge| edge.label == byte)
}

impl Node {
    #[inline(always)]
    pub(super) fn with_edge(length: u32, link: NodeId, edge: Edge) -> Self {
        let inline = [edge, Edge::default(), Edge::default()];
        Self { length, link, total: edge.count.into(), repeats: 0, degree: 1, inline }
    }

    /// The number of edges. It never falls along a suffix chain.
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

    /// The last two bytes counted here, the latest first. An absent edge has a count of 0.
    #[inline(always)]
    pub(crate) fn latest(&self) -> [Edge; 2] {
        [self.inline[0], self.inline[1]]
    }

    /// The address and length of the list of further edges.
    #[inline(always)]
    pub(super) fn list(&self) -> Option<(u32, usize)> {
        (self.degree() > INLINE).then(|| (self.inline[FRONT].target, self.degree() - FRONT))
    }

    /// An address to prefetch, found without a branch.
    #[inline(always)]
    pub(super) fn block_or_zero(&self) -> u32 {
        std::hint::select_unpredictable(self.degree() > INLINE, self.inline[FRONT].target, 0)
    }

    /// The edges inside the node, and the rest.
    #[inline(always)]
    pub(super) fn edges<'a>(&'a self, lists: &'a Lists<Edge>) -> (&'a [Edge], &'a [Edge]) {
        match self.list() {
            None => (&self.inline[..self.degree().min(INLINE)], &[]),
            Some((block, length)) => (&self.inline[..FRONT], lists.get(block, length)),
        }
    }

    #[inline(always)]
    pub(super) fn slot(&self, lists: &Lists<Edge>, byte: u8) -> Option<usize> {
        // Edges are in order of recency, so the search seldom leaves the node.
        let holds = |slot: usize| self.inline[slot].label == byte && slot < self.degree();
        if holds(0) {
            Some(0)
        } else if holds(1) {
            Some(1)
        } else if let Some((block, length)) = self.list() {
            Some(FRONT + position(lists.get(block, length), byte)?)
        } else {
            holds(2).then_some(2)
        }
    }

    #[inline(always)]
    pub(super) fn edge(&self, lists: &Lists<Edge>, slot: usize) -> Edge {
        if slot < FRONT || self.degree() <= INLINE {
            return self.inline[slot];
        }
        *lists.item(self.inline[FRONT].target + (slot - FRONT) as u32)
    }

    #[inline(always)]
    pub(super) fn edge_mut<'a>(
        &'a mut self,
        lists: &'a mut Lists<Edge>,
        slot: usize,
    ) -> &'a mut Edge {
        if slot < FRONT || self.degree() <= INLINE {
            return &mut self.inline[slot];
        }
        lists.item_mut(self.inline[FRONT].target + (slot - FRONT) as u32)
    }

    /// Adds an edge, at the front.
    #[inline(always)]
    pub(super) fn add(&mut self, lists: &mut Lists<Edge>, edge: Edge) {
        let [first, second, third] = self.inline;
        let list = self.list();
        self.inline = [edge, first, second];
        if let Some((block, length)) = list {
            self.inline[FRONT].target = lists.push(block, length, second);
        } else if self.degree() == INLINE {
            let block = lists.take(2);
            lists.get_mut(block, 2).copy_from_slice(&[second, third]);
            self.inline[FRONT].target = block;
        }
        self.degree += 1;
        self.total += u16::from(edge.count);
        self.repeats <<= 1;
    }

    /// Adds to an edge's count, moves it to the front and returns its target. A full count halves
    /// them all first.
    #[inline(always)]
    pub(super) fn count(&mut self, lists: &mut Lists<Edge>, slot: usize, amount: u8) -> u32 {
        if slot > 0 {
            let [first, second] = self.latest();
            let edge = std::mem::replace(self.edge_mut(lists, slot), second);
            (self.inline[0], self.inline[1]) = (edge, first);
        }
        if self.inline[0].count > u8::MAX - amount {
            self.recount(lists, |count| count.div_ceil(2));
        }
        self.inline[0].count += amount;
        self.total += u16::from(amount);
        self.repeats = self.repeats << 1 | u16::from(slot == 0);
        self.inline[0].target
    }

    /// A copy with its own edges, and their counts changed.
    #[inline(always)]
    pub(super) fn duplicate(mut self, lists: &mut Lists<Edge>, change: impl Fn(u8) -> u8) -> Self {
        if let Some((block, length)) = self.list() {
            self.inline[FRONT].target = lists.copy(block, length, length);
        }
        self.recount(lists, change);
        self
    }

    #[inline(always)]
    fn recount(&mut self, lists: &mut Lists<Edge>, change: impl Fn(u8) -> u8) {
        let (inside, rest) = match self.list() {
            None => (usize::from(self.degree), &mut [][..]),
            Some((block, length)) => (FRONT, lists.get_mut(block, length)),
        };
        self.total = 0;
        self.inline[..inside].iter_mut().chain(rest).for_each(|edge| {
            edge.count = change(edge.count);
            self.total += u16::from(edge.count);
        });
    }
}

#[test]
fn a_search_sees_labels_and_nothing_else() {
    // Counts and targets hold other edges' labels.
    let edge = |n: u8| Edge { label: n, count: n + 1, target: u32::from_ne_bytes([n + 2; 4]) };
    for length in 0..30 {
        let edges: Vec<Edge> = (0..length).map(edge).collect();
        for byte in 0..40 {
            assert_eq!(position(&edges, byte), (byte < length).then_some(byte.into()));
        }
    }
}
