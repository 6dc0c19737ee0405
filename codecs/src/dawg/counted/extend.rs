//! The construction: how one more byte changes the graph.

use super::{Counting, Edge, Graph, NESTED, Node, PREFIX};
use crate::dawg::NodeId;

/// A byte that has been counted, while what it leads to is still loading.
#[must_use]
pub(crate) enum Counted {
    /// No context had met it.
    New,
    Found(Found),
    /// Memory is full, and the graph unusable.
    Full,
}

pub(crate) struct Found {
    byte: u8,
    /// The longest context that had met the byte, with its suffix link and its length.
    parent: NodeId,
    link: NodeId,
    length: u32,
    /// Where the byte leads from there, and from the link if it echoed.
    child: u32,
    beyond: u32,
}

impl Graph {
    /// Extends the text by one byte.
    #[inline(always)]
    pub(crate) fn push(&mut self, byte: u8) {
        let counted = self.count(byte);
        self.advance(counted);
    }

    #[inline(never)]
    pub(crate) fn push_all(&mut self, text: &[u8]) {
        text.iter().for_each(|&byte| self.push(byte));
    }

    /// The first half of a push. Work between the halves hides a cache miss, but may not read the graph.
    #[inline(always)]
    pub(crate) fn count(&mut self, byte: u8) -> Counted {
        self.text.push(byte);
        let sink = PREFIX | self.text.len() as u32;
        let mut parent = self.tail;
        loop {
            // One byte can add an edge to every node, so the limit is checked at each.
            if self.bytes() + self.lent > self.limits.memory || sink == u32::MAX {
                return Counted::Full;
            }
            let node = &mut self.nodes[parent];
            if let Some(slot) = node.slot(&self.lists, byte) {
                let child = node.count(&mut self.lists, slot, self.counting.step);
                let (link, length) = (node.link, node.length);
                self.prefetch_target(child);
                let mut beyond = child;
                if self.counting.echo > 0 && parent != Self::SOURCE {
                    let node = &mut self.nodes[link];
                    let slot = node.slot(&self.lists, byte).expect(NESTED);
                    beyond = node.count(&mut self.lists, slot, self.counting.echo);
                    self.prefetch_target(beyond);
                }
                return Counted::Found(Found { byte, parent, link, length, child, beyond });
            }
            let edge = Edge { label: byte, count: self.counting.first, target: sink };
            node.add(&mut self.lists, edge);
            if parent == Self::SOURCE {
                return Counted::New;
            }
            parent = node.link;
        }
    }

    /// The second half, which moves the tail.
    #[inline(always)]
    pub(crate) fn advance(&mut self, counted: Counted) {
        match counted {
            Counted::New => self.tail = Self::SOURCE,
            Counted::Found(found) => self.tail = self.enter(found),
            Counted::Full => self.restart(),
        }
    }

    /// The node of the parent's context and the byte, split off if it has longer ones too.
    #[inline(always)]
    fn enter(&mut self, Found { byte, parent, link, length, child, mut beyond }: Found) -> NodeId {
        if length >= self.limits.max_order {
            return self.slide(parent, byte);
        } else if self.is_exact(child, length + 1) {
            return child;
        }
        let clone = self.nodes.take(1);
        // Counting put the edge first. An echo has mostly found the clone's link too.
        self.nodes[parent].redirect(&mut self.lists, 0, clone);
        if parent == Self::SOURCE {
            beyond = Self::SOURCE;
        } else if beyond == child {
            beyond = self.redirect(link, byte, child, clone);
        }
        self.split(child, clone, length + 1, beyond)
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
