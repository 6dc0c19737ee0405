//! An undo log for one table: the old contents of each line, saved before the first write to it.
//!
//! A line is saved once, so the log never outgrows the table. Items added after the checkpoint need
//! no saving, and without a checkpoint a write costs one comparison.

use super::Checkpoint;

/// A table is saved in pieces of about this size.
const LINE_BYTES: usize = 64;

/// Before a long block a small table is saved whole, which is faster than watching each write. These
/// are the largest such table, and the most that is copied for each byte of the block.
const SMALL_TABLE: usize = 1 << 20;
const COPIED_PER_BYTE: usize = 16;

/// Items that a [`Journal`] can guard.
pub(crate) trait Items<T> {
    /// `count` items from `start`, or as many as lie side by side there.
    fn run(&mut self, start: usize, count: usize) -> &mut [T];
}

impl<T> Items<T> for [T] {
    fn run(&mut self, start: usize, count: usize) -> &mut [T] {
        let end = self.len().min(start + count);
        &mut self[start..end]
    }
}

pub(crate) struct Journal<T> {
    /// The items below this index must be saved before they change.
    guarded: usize,
    log: Option<Box<Log<T>>>,
}

struct Log<T> {
    /// The table's length at the checkpoint.
    length: usize,
    is_saved: Vec<bool>,
    lines: Vec<usize>,
    /// What those lines held, end to end.
    contents: Vec<T>,
}

impl<T: Copy> Journal<T> {
    const LINE: usize = LINE_BYTES.div_ceil(size_of::<T>()).next_power_of_two();

    pub(crate) const fn new() -> Self {
        Self { guarded: 0, log: None }
    }

    /// Call this before changing `count` items from `start`.
    #[inline(always)]
    pub(crate) fn save(
        &mut self,
        items: &mut (impl Items<T> + ?Sized),
        start: usize,
        count: usize,
    ) {
        if start < self.guarded
            && let Some(log) = &mut self.log
        {
            log.save(items, start, count);
        }
    }

    /// The same for `count` items here and there.
    #[inline(always)]
    pub(crate) fn save_each(
        &mut self,
        items: &mut [T],
        count: usize,
        place: impl Fn(usize) -> usize,
    ) {
        if self.guarded > 0
            && let Some(log) = &mut self.log
        {
            (0..count).for_each(|index| log.save(items, place(index), 1));
        }
    }

    /// Starts to guard a table of fixed length, or undoes the changes to it.
    pub(crate) fn visit(&mut self, items: &mut [T], checkpoint: &mut Checkpoint) {
        self.visit_first(items.len(), items, checkpoint);
    }

    /// The same for a table that has only `length` items in use.
    pub(super) fn visit_first(
        &mut self,
        length: usize,
        items: &mut (impl Items<T> + ?Sized),
        checkpoint: &mut Checkpoint,
    ) {
        let Some(block_bytes) = checkpoint.block_bytes else {
            let is_saved = vec![false; length.div_ceil(Self::LINE)];
            let log = Log { length, is_saved, lines: Vec::new(), contents: Vec::new() };
            *self = Self { guarded: length, log: Some(Box::new(log)) };
            return;
        };
        let Some(log) = &mut self.log else {
            checkpoint.is_lost = true;
            return;
        };
        let mut contents = &log.contents[..];
        for line in log.lines.drain(..) {
            let run = items.run(line * Self::LINE, Self::LINE);
            run.copy_from_slice(&contents[..run.len()]);
            contents = &contents[run.len()..];
            log.is_saved[line] = false;
        }
        log.contents.clear();

        self.guarded = log.length;
        let affordable = block_bytes.saturating_mul(COPIED_PER_BYTE).min(SMALL_TABLE);
        if self.guarded * size_of::<T>() <= affordable {
            self.save(items, 0, self.guarded);
            self.guarded = 0;
        }
    }

    /// Ignores writes until the next visit, and says whether there is a checkpoint to return to.
    pub(super) fn suspend(&mut self) -> bool {
        self.guarded = 0;
        self.log.is_some()
    }
}

impl<T: Copy> Log<T> {
    /// Cold, so that a model without a checkpoint keeps its registers.
    #[cold]
    #[inline(never)]
    fn save(&mut self, items: &mut (impl Items<T> + ?Sized), start: usize, count: usize) {
        let width = Journal::<T>::LINE;
        for line in start / width..self.length.min(start + count).div_ceil(width) {
            if !std::mem::replace(&mut self.is_saved[line], true) {
                self.lines.push(line);
                self.contents.extend_from_slice(items.run(line * width, width));
            }
        }
    }
}
