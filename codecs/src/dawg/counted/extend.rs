//! The construction: how one more byte changes the graph.

use super::{Counting, Edge, Graph, NESTED, Node, PREFIX};
use crate::dawg::NodeId;

impl Graph {
    /// Extends the text by one byte.
    #[inline(always)]
    pub(crate) fn push(&mut self, byte: u8) {
        if self.extend(byte).is_none() {
            self.restart();
        }
    }

    #[inline(never)]
    pub(crate) fn push_all(&mut self, text: &[u8]) {
        text.iter().for_each(|&byte| self.push(byte));
    }

    /// One byte with no restart: it fails, leaving the graph unusable, if memory is full.
    #[inline(always)]
    pub(crate) fn extend(&mut self, byte: u8) -> Option<()> {
        self.text.push(byte);
        let sink = PREFIX | self.text.len() as u32;
        let mut id = self.tail;
        loop {
            // One byte can add an edge to every node, so the limit is checked at each.
            if self.bytes() + self.lent > self.limits.memory || sink == u32::MAX {
                return None;
            }
            let node = &mut self.nodes[id];
            if let Some(slot) = node.slot(&self.lists, byte) {
                let child = node.count(&mut self.lists, slot, self.counting.step);
                let (link, length) = (node.link, node.length + 1);
                self.prefetch_target(child);
                let mut beyond = child;
                if self.counting.echo > 0 && id != Self::SOURCE {
                    let node = &mut self.nodes[link];
                    let slot = node.slot(&self.lists, byte).expect(NESTED);
                    beyond = node.count(&mut self.lists, slot, self.counting.echo);
                    self.prefetch_target(beyond);
                }
                self.tail = if length > self.limits.max_order {
                    self.slide(id, byte)
                } else if self.is_exact(child, length) {
                    child
                } else {
                    let clone = self.nodes.take(1);
                    // Counting put the edge first. An echo has mostly found the clone's link too.
                    self.nodes[id].redirect(&mut self.lists, 0, clone);
                    if id == Self::SOURCE {
                        beyond = Self::SOURCE;
                    } else if beyond == child {
                        beyond = self.redirect(link, byte, child, clone);
                    }
                    self.split(child, clone, length, beyond)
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
        let child = self.edge(&self.nodes[parent], byte).target;
        if self.is_exact(child, length) {
            return child;
        }
        let clone = self.nodes.take(1);
        let link = self.redirect(parent, byte, child, clone);
        self.split(child, clone, length, link)
    }

    /// Whether a target is a node whose longest context has this length, and so needs no split.
    #[inline(always)]
    fn is_exact(&self, target: u32, length: u32) -> bool {
        target & PREFIX == 0 && self.nodes[target].length == length
    }

    /// Turns the edges to `child` from `parent` and its suffixes to `clone`, and returns the clone's
    /// suffix link. The first edge that leads elsewhere leads there, so prefixes need not store theirs.
    #[inline(always)]
    fn redirect(&mut self, mut parent: NodeId, byte: u8, child: u32, clone: NodeId) -> NodeId {
        loop {
            let node = &mut self.nodes[parent];
            let slot = node.slot(&self.lists, byte).expect(NESTED);
            let target = node.edge(&self.lists, slot).target;
            if target != child {
                self.nodes.prefetch(target);
                return target;
            }
            node.redirect(&mut self.lists, slot, clone);
            if parent == Self::SOURCE {
                return Self::SOURCE;
            }
            parent = node.link;
        }
    }

    /// Gives `clone` the strings of `child` of up to `length` bytes, and returns it.
    #[inline(always)]
    fn split(&mut self, child: u32, clone: NodeId, length: u32, link: NodeId) -> NodeId {
        self.last_split = child;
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

    /// Each restart replays a quarter of the text, so together they add at most a third to the work.
    #[cold]
    fn restart(&mut self) {
        let recent = self.text.split_off(self.text.len() - self.text.len() / 4);
        *self = Self {
            restarts: self.restarts.wrapping_add(1),
            lent: self.lent,
            ..Self::new(self.counting, self.limits)
        };
        self.push_all(&recent);
    }
}
