//! The phrase trie: a node is a phrase's number, and an edge adds one byte.
//!
//! All edges share one hash table with linear probing. An edge is placed by the hash of its whole
//! string, not by its parent's number. A walk can then work out every address from the text alone,
//! so its loads overlap instead of each waiting for the one before.

/// Numbers take at most this many bits, so that a parent and a byte fit one word.
pub(super) const MAX_BITS: i64 = 24;

/// Slots for each edge, at least. Each collision costs a mispredicted branch.
const SPARSITY: usize = 4;

const FIRST_SLOTS: usize = 256;

/// A child of 0 marks an empty slot, as node 0 is always a root.
#[derive(Clone, Copy, Default)]
struct Slot {
    edge: u32,
    child: u32,
}

#[derive(Default)]
pub(super) struct Trie {
    slots: Vec<Slot>,
    /// The hash of each node's string.
    hashes: Vec<u32>,
    edges: usize,
}

#[inline]
fn edge(parent: u32, byte: u8) -> u32 {
    parent << 8 | u32::from(byte)
}

#[inline]
fn extend(hash: u32, byte: u8) -> u32 {
    (hash.rotate_left(5) ^ u32::from(byte)).wrapping_mul(0x9e37_79b1)
}

impl Trie {
    /// Empties the trie, but for the nodes under `roots`, which have no parent. The table is sized for
    /// the last text, so that one long text does not slow every short one after it.
    pub(super) fn start(&mut self, roots: u32) -> &mut Self {
        let slots: usize =
            (self.hashes.len().saturating_sub(roots as usize) * SPARSITY).next_power_of_two();
        self.slots.clear();
        self.slots.resize(slots.max(FIRST_SLOTS), Slot::default());
        self.hashes.truncate(roots as usize);
        let missing = self.hashes.len() as u32..roots;
        self.hashes.extend(missing.map(|root| extend(0x1234_5678, root as u8)));
        self.edges = 0;
        self
    }

    /// The most memory that this many nodes take, with the edges set aside as the table doubles.
    pub(super) fn memory(nodes: u64) -> u64 {
        4096 + nodes * ((2 * SPARSITY + 1) * size_of::<Slot>() + 2 * size_of::<u32>()) as u64
    }

    /// Follows `text` from `node` as far as the edges go: the node reached, and the bytes used.
    #[inline]
    pub(super) fn walk(&self, mut node: u32, text: &[u8]) -> (u32, usize) {
        let mut hash = self.hashes[node as usize];
        for (used, &byte) in text.iter().enumerate() {
            hash = extend(hash, byte);
            match self.slots[self.probe(hash, edge(node, byte))].child {
                0 => return (node, used),
                child => node = child,
            }
        }
        (node, text.len())
    }

    /// The longest phrase that starts `text`, where the roots are the 256 single bytes.
    #[inline]
    pub(super) fn longest(&self, text: &[u8]) -> (u32, usize) {
        let (node, used) = self.walk(text[0].into(), &text[1..]);
        (node, used + 1)
    }

    /// Adds an edge that is absent. `child` is the next unused number, or one that was removed.
    #[inline]
    pub(super) fn insert(&mut self, parent: u32, byte: u8, child: u32) {
        let hash = extend(self.hashes[parent as usize], byte);
        match self.hashes.get_mut(child as usize) {
            Some(reused) => *reused = hash,
            None => self.hashes.push(hash),
        }
        self.place(Slot { edge: edge(parent, byte), child });
        self.edges += 1;
        if self.edges * SPARSITY > self.slots.len() {
            self.double();
        }
    }

    /// Removes the edge to a leaf.
    pub(super) fn remove(&mut self, leaf: u32) {
        let mask = self.slots.len() - 1;
        let mut hole = self.home(self.hashes[leaf as usize]);
        while self.slots[hole].child != leaf {
            hole = (hole + 1) & mask;
        }
        // An edge that probed past the hole moves back into it, or it would be lost.
        let mut at = (hole + 1) & mask;
        while let child @ 1.. = self.slots[at].child {
            let home = self.home(self.hashes[child as usize]);
            if at.wrapping_sub(home) & mask >= at.wrapping_sub(hole) & mask {
                self.slots[hole] = self.slots[at];
                hole = at;
            }
            at = (at + 1) & mask;
        }
        self.slots[hole] = Slot::default();
        self.edges -= 1;
    }

    /// Removes every edge.
    pub(super) fn clear(&mut self) {
        self.slots.fill(Slot::default());
        self.edges = 0;
    }

    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    /// The slot that holds `edge`, or the empty one where it belongs.
    #[inline]
    fn probe(&self, hash: u32, edge: u32) -> usize {
        let mut at = self.home(hash);
        while self.slots[at].edge != edge && self.slots[at].child != 0 {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    #[inline]
    fn place(&mut self, slot: Slot) {
        let at = self.probe(self.hashes[slot.child as usize], slot.edge);
        self.slots[at] = slot;
    }

    #[cold]
    fn double(&mut self) {
        let (mut live, slots) = (Vec::with_capacity(self.edges), 2 * self.slots.len());
        live.extend(self.slots.drain(..).filter(|slot| slot.child != 0));
        self.slots.resize(slots, Slot::default());
        live.into_iter().for_each(|slot| self.place(slot));
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn it_agrees_with_a_map_through_growth_and_removal() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut trie, mut phrases) = (Trie::default(), BTreeMap::from([(Vec::new(), 0)]));
        trie.start(1);
        let (mut free, mut unused) = (Vec::new(), 1..);
        for _ in 0..20_000 {
            let text: Vec<_> = (0..20).map(|_| rng.u8(..3)).collect();
            let length = (0..20).rfind(|&length| phrases.contains_key(&text[..length])).unwrap();
            let (phrase, node) = (&text[..length], phrases[&text[..length]]);
            assert_eq!(trie.walk(0, &text), (node, length));
            let is_leaf = (0..3).all(|byte| !phrases.contains_key(&[phrase, &[byte]].concat()));
            if is_leaf && node != 0 && rng.bool() {
                trie.remove(node);
                free.extend(phrases.remove(phrase));
            } else {
                let child = free.pop().or_else(|| unused.next()).unwrap();
                trie.insert(node, text[length], child);
                phrases.insert(text[..=length].to_vec(), child);
            }
        }
    }
}
