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

mod node;
mod state;

use std::hint::select_unpredictable;

use self::node::Nodes;
pub(crate) use self::node::{Edge, Node};
use super::NodeId;
use crate::arena::{Lists, Pool};
use crate::cpu::prefetch;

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
        let per_byte = size_of::<Node>() + 2 + 4 * size_of::<Edge>();
        let used = input_bytes.saturating_mul(per_byte as u64).min(self.memory);
        used + (4 * used).min(Pool::<Node>::SLACK + Lists::<Edge>::SLACK) + used / 16 + (64 << 10)
    }
}

/// What an edge leads to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    Node(NodeId),
    /// The text up to this position, whose suffixes have occurred only there.
    Prefix(u32),
}

pub(crate) struct Graph {
    nodes: Nodes,
    lists: Lists<Edge>,
    text: Vec<u8>,
    tail: NodeId,
    last_split: u32,
    counting: Counting,
    limits: Limits,
}

impl Graph {
    /// The node of the empty context. Its suffix link leads to itself.
    const SOURCE: NodeId = 0;

    pub(crate) fn new(counting: Counting, limits: Limits) -> Self {
        let (nodes, lists) = (Nodes::new(), Lists::new());
        Self { nodes, lists, text: Vec::new(), tail: Self::SOURCE, last_split: 0, counting, limits }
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

    /// The node of a number, which is checked.
    #[inline(always)]
    pub(crate) fn node(&self, id: NodeId) -> &Node {
        self.nodes.checked(id)
    }

    /// What the newest node was split from.
    #[inline(always)]
    pub(crate) fn split_from(&self) -> Target {
        match self.last_split.checked_sub(PREFIX) {
            Some(end) => Target::Prefix(end),
            None => Target::Node(self.last_split),
        }
    }

    /// The next shorter context after one of this graph's nodes.
    #[inline(always)]
    pub(crate) fn link(&self, node: &Node) -> &Node {
        &self.nodes[node.link]
    }

    /// The bytes that have followed a context. The one counted last is first.
    #[inline(always)]
    pub(crate) fn edges<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = Edge> + Clone {
        let (inside, rest) = node.edges(&self.lists);
        inside.iter().chain(rest).copied()
    }

    /// The edge for a byte that has followed a longer context.
    #[inline(always)]
    pub(crate) fn edge(&self, node: &Node, byte: u8) -> Edge {
        node.edge(&self.lists, node.slot(&self.lists, byte).expect(NESTED))
    }

    /// Starts to load the edges that are not inside `node`.
    #[inline(always)]
    pub(crate) fn prefetch_edges(&self, node: &Node) {
        self.lists.prefetch(node.block_or_zero());
    }

    /// Starts to load the next node of the chain.
    #[inline(always)]
    pub(crate) fn prefetch_link(&self, node: &Node) {
        prefetch(self.link(node));
    }

    /// Starts to load what `edge` leads to.
    #[inline(always)]
    pub(crate) fn prefetch(&self, edge: Edge) {
        self.prefetch_target(edge.target);
    }

    /// Text is read in order, so a position needs no help.
    #[inline(always)]
    fn prefetch_target(&self, target: u32) {
        prefetch(&self.nodes[select_unpredictable(target & PREFIX == 0, target, Self::SOURCE)]);
    }

    /// The memory in use, the same on every machine. The text may have reserved twice its length.
    #[inline(always)]
    pub(crate) fn bytes(&self) -> u64 {
        self.nodes.bytes() + self.lists.bytes() + 2 * self.text.len() as u64
    }

    /// Extends the text by one byte.
    #[inline(always)]
    pub(crate) fn push(&mut self, byte: u8) {
        if self.extend(byte).is_none() {
            self.restart();
        }
    }

    /// The same with no restart: it fails, leaving the graph unusable, if memory is full.
    #[inline(always)]
    pub(crate) fn extend(&mut self, byte: u8) -> Option<()> {
        self.text.push(byte);
        let sink = PREFIX | self.text.len() as u32;
        let mut id = self.tail;
        loop {
            // One byte can add an edge to every node, so the limit is checked at each.
            if self.bytes() > self.limits.memory || sink == u32::MAX {
                return None;
            }
            let node = &mut self.nodes[id];
            if let Some(slot) = node.slot(&self.lists, byte) {
                let child = node.count(&mut self.lists, slot, self.counting.step);
                let (link, length) = (node.link, node.length + 1);
                self.prefetch_target(child);
                if self.counting.echo > 0 && id != Self::SOURCE {
                    let node = &mut self.nodes[link];
                    let slot = node.slot(&self.lists, byte).expect(NESTED);
                    let target = node.count(&mut self.lists, slot, self.counting.echo);
                    self.prefetch_target(target);
                }
                self.tail = if length > self.limits.max_order {
                    self.slide(id, byte)
                } else {
                    self.advance(id, byte, child, length)
                };
                return Some(());
            }
            let edge = Edge { label: byte, count: self.counting.first, target: sink };
            node.add(&mut self.lists, edge);
            if id == Self::SOURCE {
                self.tail = Self::SOURCE;
                return Some(());
            }
            id = node.link;
        }
    }

    /// The new tail when `parent` is as long as a context may be, and so must lose its first byte.
    #[inline(never)]
    fn slide(&mut self, mut parent: NodeId, byte: u8) -> NodeId {
        let Node { length, link, .. } = self.nodes[parent];
        if length == 0 {
            return Self::SOURCE;
        } else if self.nodes[link].length + 1 == length {
            parent = link;
        }
        let child = self.edge_mut(parent, byte).target;
        self.advance(parent, byte, child, length)
    }

    /// The new tail, of `length` bytes, given the edge that leads to it.
    #[inline(always)]
    fn advance(&mut self, parent: NodeId, byte: u8, child: u32, length: u32) -> NodeId {
        if child & PREFIX == 0 && self.nodes[child].length == length {
            return child;
        }
        self.split(parent, byte, child, length)
    }

    /// Gives the strings of `child` of up to `length` bytes a node of their own.
    #[inline(always)]
    fn split(&mut self, mut parent: NodeId, byte: u8, child: u32, length: u32) -> NodeId {
        let clone = self.nodes.add();
        self.last_split = child;
        // The first suffix whose edge leads elsewhere leads to the child's suffix link, so prefixes
        // need not store theirs.
        let link = loop {
            let edge = self.edge_mut(parent, byte);
            if edge.target != child {
                break edge.target;
            }
            edge.target = clone;
            if parent == Self::SOURCE {
                break Self::SOURCE;
            }
            parent = self.nodes[parent].link;
        };
        prefetch(&self.nodes[link]);

        let Counting { first, inherited, .. } = self.counting;
        if child & PREFIX != 0 {
            let label = self.text[(child - PREFIX) as usize];
            let edge = Edge { label, count: first, target: child + 1 };
            self.nodes[clone] = Node::with_edge(length, link, edge);
            return clone;
        }
        let kept = |uses: u8| (u16::from(uses) * u16::from(inherited) / 16) as u8;
        let inherit = |count: u8| first + kept(count.saturating_sub(first));
        let mut node = self.nodes[child].duplicate(&mut self.lists, inherit);
        (node.length, node.link) = (length, link);
        self.nodes[child].link = clone;
        self.nodes[clone] = node;
        clone
    }

    #[inline(always)]
    fn edge_mut(&mut self, id: NodeId, byte: u8) -> &mut Edge {
        let node = &mut self.nodes[id];
        let slot = node.slot(&self.lists, byte).expect(NESTED);
        node.edge_mut(&mut self.lists, slot)
    }

    /// Each restart replays a quarter of the text, so together they add at most a third to the work.
    #[cold]
    fn restart(&mut self) {
        let recent = self.text.split_off(self.text.len() - self.text.len() / 4);
        *self = Self::new(self.counting, self.limits);
        recent.into_iter().for_each(|byte| self.push(byte));
    }
}

#[cfg(test)]
mod tests;
