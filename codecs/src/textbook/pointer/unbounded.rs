//! The longest match anywhere in the earlier text, through the DAWG of the whole text.
//!
//! Build the graph, and note the tail after each byte. A string has occurred before exactly when it
//! is no longer than the tail where it ends. That gives a match's length. Its node is on the suffix
//! chain of that tail, and knows the *earliest* occurrence. The climb is linear in all: a tail that
//! reached back over the whole phrase before would have made that phrase longer.
//!
//! The *nearest* match is the latest of the node's occurrences. Every occurrence but the first ends
//! where the tail was that node, or one under it in the tree of suffix links. Telling all the
//! tail's ancestors at every byte would be quadratic on a run. So the nodes are ranked in
//! depth-first order, where a subtree is one range, and a shallow tree of maxima finds the latest
//! end in O(log n).

use std::ops::Range;

use super::parse::{Finder, Match};
use crate::codec::Estimate;
use crate::dawg::NodeId;
use crate::textbook::parts::repeats::Repeats;

/// The graph's addresses are 32 bits wide, and a byte may take several.
pub(super) const MAX_INPUT: u64 = 512 << 20;

#[derive(Clone, Copy, Default)]
struct Tail {
    node: NodeId,
    length: u32,
}

/// Finds the earliest of the longest matches.
#[derive(Default)]
pub(super) struct Earliest {
    repeats: Repeats,
    /// For each prefix of the text, by its length.
    tails: Vec<Tail>,
}

impl Earliest {
    /// Gets ready to search `text`.
    pub(super) fn start(&mut self, text: &[u8]) -> &mut Self {
        let Self { repeats, tails } = self;
        repeats.start();
        tails.clear();
        tails.reserve_exact(text.len() + 1);
        tails.push(Tail::default());
        for &byte in text {
            repeats.push(byte).expect("a text of at most MAX_INPUT fits");
            tails
                .push(Tail { node: repeats.tail(), length: repeats.length(repeats.tail()) as u32 });
        }
        self
    }

    pub(super) fn estimate(input_bytes: u64) -> Estimate {
        let length = input_bytes.min(MAX_INPUT);
        let memory = Repeats::peak(u64::MAX, length) + length * size_of::<Tail>() as u64;
        Estimate::new(input_bytes, 150, memory)
    }

    /// The node and length of the longest match, if there is one.
    fn find(&self, at: usize, most: usize) -> Option<(NodeId, usize)> {
        let length = (1..=most).take_while(|&n| n <= self.tails[at + n].length as usize).last()?;
        let mut node = self.tails[at + length].node;
        while self.repeats.length(self.repeats.link(node)) >= length {
            node = self.repeats.link(node);
        }
        Some((node, length))
    }
}

impl Finder for &mut Earliest {
    fn longest(&mut self, at: usize, most: usize) -> Match {
        let Some((node, length)) = self.find(at, most) else { return Match::NONE };
        Match { distance: at + length - self.repeats.first_end(node), length }
    }
}

/// Finds the nearest of the longest matches.
#[derive(Default)]
pub(super) struct Nearest {
    earliest: Earliest,
    subtrees: Vec<Subtree>,
    /// For each rank, the longest prefix under `passed` bytes whose tail has that rank.
    ends: Maxima,
    passed: usize,
}

impl Nearest {
    /// A byte adds at most one node, with its subtree, its place in the order and its maxima.
    const BYTES_PER_BYTE: u64 = size_of::<Subtree>() as u64 + 4 + 5;

    /// Gets ready to search `text`.
    pub(super) fn start(&mut self, text: &[u8]) -> &mut Self {
        let repeats: &Repeats = &self.earliest.start(text).repeats;
        // The maxima are not needed yet, so their array holds the ranking's work.
        let scratch: &mut Vec<u32> = self.ends.lend();
        rank(repeats.nodes().map(|node| repeats.link(node)), &mut self.subtrees, scratch);
        self.ends.start(self.subtrees.len());
        self.passed = 0;
        self
    }

    pub(super) fn estimate(input_bytes: u64) -> Estimate {
        let ranking = input_bytes.min(MAX_INPUT) * Self::BYTES_PER_BYTE;
        Estimate::new(input_bytes, 200, Earliest::estimate(input_bytes).memory + ranking)
    }
}

impl Finder for &mut Nearest {
    fn longest(&mut self, at: usize, most: usize) -> Match {
        let Some((node, length)) = self.earliest.find(at, most) else { return Match::NONE };
        for end in self.passed..at + length {
            let rank = self.subtrees[self.earliest.tails[end].node as usize].rank;
            self.ends.raise(rank as usize, end as u32);
        }
        self.passed = at + length;
        let Subtree { rank, size, .. } = self.subtrees[node as usize];
        let latest = self.ends.greatest(rank as usize..(rank + size) as usize) as usize;
        Match { distance: at + length - latest.max(self.earliest.repeats.first_end(node)), length }
    }
}

/// A node and those under it have `size` ranks, from its own.
#[derive(Clone, Copy)]
struct Subtree {
    parent: NodeId,
    rank: u32,
    size: u32,
    /// The children not yet counted, plus one until the sweep reaches the node itself.
    waiting: u32,
}

/// Ranks without recursion, as the tree of a run is one long path. The root is its own parent, and
/// so never finishes waiting.
fn rank(
    parents: impl ExactSizeIterator<Item = NodeId>,
    trees: &mut Vec<Subtree>,
    finished: &mut Vec<NodeId>,
) {
    trees.clear();
    trees.reserve_exact(parents.len());
    trees.extend(parents.map(|parent| Subtree { parent, rank: 0, size: 1, waiting: 1 }));
    for node in 0..trees.len() {
        let parent = trees[node].parent;
        trees[parent as usize].waiting += 1;
    }
    // Upwards: a finished subtree takes the next ranks within its parent's.
    finished.clear();
    finished.reserve_exact(trees.len());
    for mut node in 0..trees.len() {
        trees[node].waiting -= 1;
        while trees[node].waiting == 0 {
            let parent = trees[node].parent as usize;
            trees[node].rank = trees[parent].size;
            trees[parent].size += trees[node].size;
            trees[parent].waiting -= 1;
            finished.push(node as NodeId);
            node = parent;
        }
    }
    // Downwards: ranks within the parent become ranks within the whole.
    for node in finished.iter().rev().map(|&node| node as usize) {
        trees[node].rank += trees[trees[node].parent as usize].rank;
    }
}

/// An array, and above it levels that each hold the maxima of groups in the one below.
#[derive(Default)]
struct Maxima(Vec<Vec<u32>>);

impl Maxima {
    /// One cache line.
    const GROUP: usize = 16;

    /// The lowest level, whose contents [`Self::start`] will discard.
    fn lend(&mut self) -> &mut Vec<u32> {
        self.0.resize_with(self.0.len().max(1), Vec::new);
        &mut self.0[0]
    }

    /// Makes the array `length` zeros.
    fn start(&mut self, length: usize) {
        let above = |&length: &usize| (length > Self::GROUP).then(|| length.div_ceil(Self::GROUP));
        let lengths = std::iter::successors(Some(length), above);
        self.0.resize_with(lengths.clone().count(), Vec::new);
        for (level, length) in self.0.iter_mut().zip(lengths) {
            level.clear();
            level.resize(length, 0);
        }
    }

    /// Stores a value that is the greatest so far.
    fn raise(&mut self, mut index: usize, value: u32) {
        for level in &mut self.0 {
            level[index] = value;
            index /= Self::GROUP;
        }
    }

    fn greatest(&self, Range { mut start, mut end }: Range<usize>) -> u32 {
        let scan = |values: &[u32]| values.iter().fold(0, |a, &b| a.max(b));
        let mut greatest = 0;
        for level in &self.0 {
            if end - start <= Self::GROUP {
                return greatest.max(scan(&level[start..end]));
            }
            let groups = start.div_ceil(Self::GROUP)..end / Self::GROUP;
            greatest = greatest.max(scan(&level[start..groups.start * Self::GROUP]));
            greatest = greatest.max(scan(&level[groups.end * Self::GROUP..end]));
            (start, end) = (groups.start, groups.end);
        }
        greatest
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dawg::oracle::texts;
    use crate::textbook::pointer::parse::oracle::{check, nearest_longest};

    #[test]
    fn it_finds_the_earliest_longest_match() {
        for text in texts(400) {
            check(&text, Earliest::default().start(&text), |all| {
                all.into_iter().max_by_key(|m| m.length)
            });
        }
    }

    #[test]
    fn it_finds_the_nearest_longest_match() {
        for text in texts(2000) {
            check(&text, Nearest::default().start(&text), nearest_longest);
        }
    }
}
