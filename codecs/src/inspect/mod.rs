//! A look inside the DAWG, and at its naive rival, for explaining and drawing them.
//!
//! [`tail_lengths`] and [`graph`] build the whole graph, at up to 70 bytes for each byte of text, and
//! read no more than the first [`MAX_TEXT`] bytes.

mod naive;

pub use self::naive::{Fit, markov_fits};
use crate::dawg::{Dawg, NodeId};

/// The longest text that is read whole, in bytes.
pub const MAX_TEXT: usize = Dawg::MAX_TEXT as usize;

/// One node of a DAWG: the substrings that end at the same positions.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// The length of its longest string.
    pub length: usize,
    /// Where that string first ends, so that it is `text[first_end - length..first_end]`.
    pub first_end: usize,
    /// The index of the node that its suffix link leads to; `None` at the source.
    pub link: Option<usize>,
    /// Each edge's byte and the index of its target, sorted by byte.
    pub edges: Vec<(u8, usize)>,
}

/// Before each byte, the length of the tail: the longest suffix that has occurred before.
///
/// ```
/// assert_eq!(codecs::inspect::tail_lengths(b"aababa"), [0, 0, 1, 0, 1, 2]);
/// ```
pub fn tail_lengths(text: &[u8]) -> Vec<u32> {
    let mut dawg = Dawg::new();
    let step = |&byte| {
        let length = dawg.length(dawg.tail());
        dawg.push(byte);
        length as u32
    };
    text.iter().take(MAX_TEXT).map(step).collect()
}

/// The nodes of the text's DAWG in order of creation, the source first.
///
/// ```
/// let nodes = codecs::inspect::graph(b"ab");
/// assert_eq!(nodes[0].edges, [(b'a', 1), (b'b', 2)]);
/// assert_eq!((nodes[2].length, nodes[2].link), (2, Some(0)));
/// ```
pub fn graph(text: &[u8]) -> Vec<Node> {
    let mut dawg = Dawg::new();
    text.iter().take(MAX_TEXT).for_each(|&byte| dawg.push(byte));
    let describe = |node| {
        let mut edges: Vec<_> = dawg.edges(node).map(|(byte, to)| (byte, to as usize)).collect();
        edges.sort_unstable();
        let link = dawg.link(node).map(|link| link as usize);
        Node { length: dawg.length(node), first_end: dawg.first_end(node), link, edges }
    };
    (0..dawg.node_count() as NodeId).map(describe).collect()
}
