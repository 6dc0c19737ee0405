//! The graph's return to a checkpoint. Its text only grows, so it needs no journal.

use super::Graph;
use crate::arena::{Checkpoint, State};

impl State for Graph {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.leave_room(self.bytes() + self.lent, &mut self.limits.memory);
        self.nodes.visit(checkpoint);
        self.lists.visit(checkpoint);
        let mut length = self.text.len();
        checkpoint.value(&mut length);
        self.text.truncate(length);
        checkpoint.value(&mut self.tail);
        checkpoint.value(&mut self.lent);
        checkpoint.value(&mut self.last_split);
    }
}
