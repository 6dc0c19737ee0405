//! A PATRICIA trie over pieces of one text. A node exists only where strings branch or end, and its
//! string stays in the text. So a string of any length adds at most two nodes.

use rustc_hash::FxHashMap;

use crate::textbook::parts::text::common_length;

/// A node's string is `depth` bytes of the text from `start`.
#[derive(Clone, Copy, Default)]
struct Node {
    start: u32,
    depth: u32,
    label: u32,
    /// The edge that the last insertion took, if any. It saves a look-up where paths are long.
    last_edge: Option<(u8, u32)>,
}

/// A node that a string has entered.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub(super) label: u32,
    /// The bytes that the two share.
    pub(super) length: usize,
    /// Whether those are all of the node's.
    pub(super) is_whole: bool,
}

/// Its strings are pieces of one text, which each call is given.
#[derive(Default)]
pub(super) struct Patricia {
    nodes: Vec<Node>,
    children: FxHashMap<(u32, u8), u32>,
}

const ROOT: u32 = 0;
/// Times the size that a table needed.
const OVERSIZED: usize = 64;

impl Patricia {
    /// Empties the trie for a new text. Emptying costs the table's size, so one that the last text left
    /// almost unused is given up.
    pub(super) fn start(&mut self) {
        if self.children.capacity() > OVERSIZED * (self.children.len() + 64) {
            self.children = FxHashMap::default();
        }
        self.clear();
    }

    /// The most memory that this many strings take, with the old and new tables as they double.
    pub(super) fn memory(strings: u64) -> u64 {
        1024 + 2 * strings * 96
    }

    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.nodes.push(Node::default());
        self.children.clear();
    }

    /// The nodes on the path of the text from `at`, from the top. Only the last can be partly
    /// matched.
    pub(super) fn descend(&self, text: &[u8], at: usize) -> impl Iterator<Item = Visit> {
        let mut parent = Some(ROOT);
        std::iter::from_fn(move || {
            let (child, visit) = self.enter(text, parent?, at, text.len() - at)?;
            parent = visit.is_whole.then_some(child);
            Some(visit)
        })
    }

    /// Gives a node to the `length` bytes from `start`, and labels each node on its path by
    /// `relabel`. That is shown what [`Self::descend`] would have seen there; at a new leaf, the
    /// label 0.
    pub(super) fn insert(
        &mut self,
        text: &[u8],
        start: usize,
        length: usize,
        mut relabel: impl FnMut(Visit) -> u32,
    ) {
        let (mut parent, mut depth) = (ROOT, 0);
        while depth < length {
            let byte = text[start + depth];
            let (node, visit) = match self.enter(text, parent, start, length) {
                None => (self.add(parent, byte), Visit { label: 0, length, is_whole: false }),
                Some((child, visit)) if visit.is_whole => (child, visit),
                Some((child, visit)) => {
                    let fork = self.add(parent, byte);
                    let onward = text[self.nodes[child as usize].start as usize + visit.length];
                    self.children.insert((fork, onward), child);
                    (fork, visit)
                }
            };
            self.nodes[parent as usize].last_edge = Some((byte, node));
            (parent, depth) = (node, visit.length);
            // The latest copy of a node's string is the likeliest to be in the cache.
            let node = &mut self.nodes[node as usize];
            (node.start, node.depth, node.label) = (start as u32, depth as u32, relabel(visit));
        }
    }

    /// The child that the `length` bytes from `at` go on to from `parent`.
    #[inline(always)]
    fn enter(&self, text: &[u8], parent: u32, at: usize, length: usize) -> Option<(u32, Visit)> {
        let Node { depth: above, last_edge, .. } = self.nodes[parent as usize];
        let byte = *text[at..at + length].get(above as usize)?;
        let child = match last_edge {
            Some((last, child)) if last == byte => child,
            _ => *self.children.get(&(parent, byte))?,
        };
        let Node { start, depth, label, .. } = self.nodes[child as usize];
        let (known, most) = (above as usize + 1, length.min(depth as usize));
        let shared = known + common_length(text, start as usize + known, at + known, most - known);
        Some((child, Visit { label, length: shared, is_whole: shared == depth as usize }))
    }

    fn add(&mut self, parent: u32, byte: u8) -> u32 {
        let node = self.nodes.len() as u32;
        self.nodes.push(Node::default());
        self.children.insert((parent, byte), node);
        node
    }
}
