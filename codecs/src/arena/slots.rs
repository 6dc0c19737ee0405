//! The slots of a hash table that doubles as it fills, and can return to a checkpoint.

use std::ops::{Deref, DerefMut};

use super::{Checkpoint, Journal, State, Table};

pub(crate) struct Slots<T: Copy> {
    table: Table<T>,
    journal: Journal<T>,
    /// The checkpoint's table, once it has been outgrown.
    outgrown: Option<Table<T>>,
}

impl<T: Copy + Default> Slots<T> {
    pub(crate) fn new(length: usize) -> Self {
        Self { table: Table::new(length, T::default()), journal: Journal::new(), outgrown: None }
    }

    /// Call this before changing a slot.
    #[inline(always)]
    pub(crate) fn save(&mut self, index: usize) {
        self.journal.save(&mut *self.table, index, 1);
    }

    /// Moves to twice as many slots. `rehash` gets the old ones and the new.
    pub(crate) fn double(&mut self, rehash: impl FnOnce(&[T], &mut [T])) {
        let mut larger = Table::new(2 * self.table.len(), T::default());
        rehash(&self.table, &mut larger);
        let old = std::mem::replace(&mut self.table, larger);
        if self.journal.suspend() {
            self.outgrown.get_or_insert(old);
        }
    }
}

impl<T: Copy> State for Slots<T> {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        if let Some(table) = self.outgrown.take() {
            self.table = table;
        }
        self.journal.visit(&mut self.table, checkpoint);
    }
}

impl<T: Copy> Deref for Slots<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.table
    }
}

impl<T: Copy> DerefMut for Slots<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.table
    }
}
