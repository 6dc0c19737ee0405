//! The DAWG that the context models use: compact, with a count on each edge, in bounded memory.
//!
//! **Only contexts with a history are stored.** Think of the text as starting with a mark that
//! occurs nowhere else. No prefix of it can then repeat, so a prefix's node is never on the tail's
//! suffix chain, and its only edge is the next byte of the text. An edge to such a node is just a
//! text position. That leaves the nodes made by splitting: a third of all, on English.
//!
//! **Counts follow update exclusion.** Exact counts would need a walk of the whole chain for every
//! byte. Instead a byte is counted where construction goes anyway: at the nodes that lack it, and
//! at the first that has it. A smaller count may echo one node further.
//!
//! **At the memory limit** the graph is rebuilt from the last quarter of its text.

mod extend;
mod list;
mod node;
mod state;

use std::hint::select_unpredictable;

pub(crate) use self::extend::Counted;
use self::list::{Cell, Lists};
pub(crate) use self::list::{Edge, LANES, Row};
pub(crate) use self::node::Node;
use super::NodeId;
use crate::arena::Pool;
use crate::cpu::prefetch_pair;

/// A target with this bit set is a text position: the end of the only occurrence.
const PREFIX: u32 = 1 << 31;

const NESTED: &str = "what follows a context follows its suffixes";

/// How edges are counted. Counts are halved when one would pass 255.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Counting {
    /// The count of a new edge.
    pub(crate) first: u8,
    /// What each later use adds.
    pub(crate) step: u8,
    /// What a use adds one node further down the chain.
    pub(crate) echo: u8,
    /// The sixteenths of its later uses that an edge keeps in a clone.
    pub(crate) inherited: u8,
}

/// The bounds on a [`Graph`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Limits {
    /// The bytes that it may fill.
    pub(crate) memory: u64,
    /// The longest context that it tells apart.
    pub(crate) max_order: u32,
}

impl Limits {
    /// A `max_order` that no context reaches, as a node is needed for each of its bytes.
    pub(crate) const UNBOUNDED: u32 = 1_000_000_000;

    /// An upper bound on the memory of a graph of so many bytes.
    pub(crate) fn peak(self, input_bytes: u64) -> u64 {
        // A byte adds at most one node and two bytes of text. Edges beyond each node's first number
        // under n, and take at most three slots each, outgrown blocks included.
        let per_byte = size_of::<Node>() + 2 + 4 * size_of::<Cell>();
        let used = input_bytes.saturating_mul(per_byte as u64).min(self.memory);
        used + (4 * used).min(Pool::<Node>::SLACK + Lists::SLACK) + used / 16 + (64 << 10)
    }
}

/// What an edge leads to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    Node(NodeId),
    /// The text up to this position, whose suffixes have occurred only there.
    Prefix(u32),
}

impl From<u32> for Target {
    #[inline(always)]
    fn from(target: u32) -> Self {
        target.checked_sub(PREFIX).map_or(Self::Node(target), Self::Prefix)
    }
}

pub(crate) struct Graph {
    nodes: Pool<Node>,
    lists: Lists,
    text: Vec<u8>,
    tail: NodeId,
    last_split: u32,
    restarts: u32,
    /// The part of its memory that something else is using.
    lent: u64,
    counting: Counting,
    limits: Limits,
}

impl Graph {
    /// The node of the empty context. Its suffix link leads to itself.
    pub(crate) const SOURCE: NodeId = 0;

    pub(crate) fn new(counting: Counting, limits: Limits) -> Self {
        let (mut nodes, lists) = (Pool::new(), Lists::new());
        nodes.push(Node::default());
        Self {
            nodes,
            lists,
            text: Vec::new(),
            tail: Self::SOURCE,
            last_split: 0,
            restarts: 0,
            lent: 0,
            counting,
            limits,
        }
    }

    /// The node of the longest suffix that has occurred before, or of its last `max_order` bytes.
    #[inline(always)]
    pub(crate) fn tail(&self) -> &Node {
        &self.nodes[self.tail]
    }

    /// The tail's number. Nodes are numbered from 0 in order of creation.
    #[inline(always)]
    pub(crate) fn tail_id(&self) -> NodeId {
        self.tail
    }

    #[inline(always)]
    pub(crate) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }

    pub(crate) fn counting(&self) -> Counting {
        self.counting
    }

    /// Changes when nodes and positions lose their meaning.
    #[inline(always)]
    pub(crate) fn restarts(&self) -> u32 {
        self.restarts
    }

    /// The bytes that the graph holds. A restart leaves fewer.
    #[inline(always)]
    pub(crate) fn text(&self) -> &[u8] {
        &self.text
    }

    /// Where `byte` leads from a place, if it has ever followed there.
    #[inline(always)]
    pub(crate) fn follow(&self, from: Target, byte: u8) -> Option<Target> {
        match from {
            Target::Prefix(end) => {
                (self.text.get(end as usize) == Some(&byte)).then_some(Target::Prefix(end + 1))
            }
            Target::Node(id) => {
                let node = &self.nodes[id];
                Some(Target::from(node.edge(&self.lists, node.slot(&self.lists, byte)?).target))
            }
        }
    }

    /// What the newest node was split from.
    #[inline(always)]
    pub(crate) fn split_from(&self) -> Target {
        self.last_split.into()
    }

    /// The next shorter context after one of this graph's nodes.
    #[inline(always)]
    pub(crate) fn link(&self, node: &Node) -> &Node {
        &self.nodes[node.link]
    }

    /// The bytes that have followed a context. The one counted last is first.
    #[inline(always)]
    pub(crate) fn edges<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = Edge> + Clone {
        node.edges(&self.lists)
    }

    /// The same labels and counts for vector code: one row, and any more in `rest`, with their number.
    /// The first two edges gain `bonuses`.
    #[inline(always)]
    pub(crate) fn rows(&self, node: &Node, bonuses: [u8; 2], rest: &mut [Row; 8]) -> (Row, usize) {
        node.rows(&self.lists, bonuses, rest)
    }

    /// The edge for a byte that has followed a longer context.
    #[inline(always)]
    pub(crate) fn edge(&self, node: &Node, byte: u8) -> Edge {
        node.edge(&self.lists, node.slot(&self.lists, byte).expect(NESTED))
    }

    /// Starts to load the edges that are not inside `node`.
    #[inline(always)]
    pub(crate) fn prefetch_edges(&self, node: &Node) {
        self.lists.prefetch(node.block());
    }

    /// Starts to load those, and the next node of the chain.
    #[inline(always)]
    pub(crate) fn prefetch_around(&self, node: &Node) {
        self.nodes.prefetch(node.link);
        self.prefetch_edges(node);
    }

    /// Starts to load what `edge` leads to.
    #[inline(always)]
    pub(crate) fn prefetch(&self, edge: Edge) {
        self.prefetch_target(edge.target);
    }

    /// Nodes along a repeat were made in turn, so the next ones often lie just after.
    #[inline(always)]
    fn prefetch_target(&self, target: u32) {
        let text = self.text.as_ptr().wrapping_add((target ^ PREFIX) as usize);
        prefetch_pair(select_unpredictable(target >= PREFIX, text, self.nodes.pointer(target)));
    }

    /// The memory in use, the same on every machine. The text may have reserved twice its length.
    #[inline(always)]
    pub(crate) fn bytes(&self) -> u64 {
        self.nodes.bytes() + self.lists.bytes() + 2 * self.text.len() as u64
    }

    /// Sets aside up to half of the memory for something else, in place of any earlier loan.
    pub(crate) fn lend(&mut self, bytes: u64) {
        self.lent = bytes.min(self.limits.memory / 2);
    }
}

#[cfg(test)]
mod tests;
