//! The DAWG as the parsers see it: a node for the strings that have occurred twice or more, and
//! where each first occurred.
//!
//! This is the context models' compact graph, whose counts go unused. A node is only ever made by
//! splitting, and its strings first occurred where those of the original did.

use crate::arena::{Checkpoint, Pool, State};
use crate::dawg::NodeId;
use crate::dawg::counted::{Counted, Counting, Graph, Limits, Target};

const NO_COUNTS: Counting = Counting { first: 1, step: 0, echo: 0, inherited: 0 };

/// Any text outweighs an empty graph, so a checkpoint need not be told the true length.
const TYPICAL_TEXT: usize = 1 << 20;

pub(crate) struct Repeats {
    graph: Graph,
    first_ends: Pool<u32>,
    nodes: NodeId,
    /// The last byte. It only guides prefetching, so a checkpoint may leave it stale.
    last: u8,
    /// The graph before its first byte.
    empty: Option<Checkpoint>,
}

impl Default for Repeats {
    fn default() -> Self {
        Self::within(u64::MAX)
    }
}

impl State for Repeats {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        self.graph.visit(checkpoint);
        self.first_ends.visit(checkpoint);
        checkpoint.value(&mut self.nodes);
    }
}

impl Repeats {
    pub(crate) fn within(memory: u64) -> Self {
        let (graph, mut first_ends) = (Graph::new(NO_COUNTS, Self::limits(memory)), Pool::new());
        first_ends.push(0);
        Self { graph, first_ends, nodes: 1, last: 0, empty: None }
    }

    /// Comes before each text, the first included. It empties the graph, and keeps its memory.
    pub(crate) fn start(&mut self) -> &mut Self {
        let mut empty: Checkpoint = self.empty.take().unwrap_or_else(|| Checkpoint::take(self));
        assert!(empty.restore(self, TYPICAL_TEXT), "this graph never restarts by itself");
        self.empty = Some(empty);
        self
    }

    /// An upper bound on the memory that a text takes.
    pub(crate) fn peak(memory: u64, input_bytes: u64) -> u64 {
        let graph = Self::limits(memory).peak(input_bytes);
        graph + graph / 8 + (graph / 4).min(Pool::<u32>::SLACK)
    }

    /// A first end is an eighth the size of a node.
    fn limits(memory: u64) -> Limits {
        Limits { memory: memory / 9 * 8, max_order: Limits::UNBOUNDED }
    }

    /// Extends the text by one byte. Fails, leaving the graph unusable, if memory is full.
    #[inline]
    pub(crate) fn push(&mut self, byte: u8) -> Option<()> {
        // The byte that ends a run comes back down through the run's nodes, and searches the edges
        // of each. In a long text those have left the cache, so they are fetched on the way up.
        if std::mem::replace(&mut self.last, byte) == byte {
            self.graph.prefetch_edges(self.graph.tail());
            self.graph.prefetch_edges(self.graph.link(self.graph.tail()));
        }
        match self.graph.count(byte) {
            Counted::Full => return None,
            counted => self.graph.advance(counted),
        }
        if self.tail() == self.nodes {
            self.first_ends.push(match self.graph.split_from() {
                Target::Node(original) => self.first_ends[original],
                Target::Prefix(end) => end,
            });
            self.nodes += 1;
        }
        Some(())
    }

    /// The node of the longest suffix that has occurred before.
    #[inline]
    pub(crate) fn tail(&self) -> NodeId {
        self.graph.tail_id()
    }

    /// The length of the node's longest string.
    #[inline]
    pub(crate) fn length(&self, node: NodeId) -> usize {
        self.graph.node(node).length as usize
    }

    /// The suffix link. The source's leads to itself.
    #[inline]
    pub(crate) fn link(&self, node: NodeId) -> NodeId {
        self.graph.node(node).link_id()
    }

    /// The index of the byte after the first occurrence of the node's strings.
    #[inline]
    pub(crate) fn first_end(&self, node: NodeId) -> usize {
        self.first_ends[node] as usize
    }

    /// Every node. The source is first.
    pub(crate) fn nodes(&self) -> std::ops::Range<NodeId> {
        0..self.nodes
    }
}
