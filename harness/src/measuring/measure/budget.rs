//! Admits jobs so that their forecast memory, added up, stays within a budget.

use std::sync::{Condvar, Mutex};

use super::lock::lock;

pub(super) struct Budget {
    total: u64,
    /// Held by the next job in line, so that small jobs cannot starve a large one.
    turn: Mutex<()>,
    free: Mutex<u64>,
    released: Condvar,
}

/// Returns its bytes when dropped.
pub(super) struct Reservation<'a> {
    budget: &'a Budget,
    bytes: u64,
}

impl Budget {
    pub(super) fn new(total: u64) -> Self {
        Self { total, turn: Mutex::new(()), free: Mutex::new(total), released: Condvar::new() }
    }

    /// Waits for room. A job larger than the whole budget runs alone.
    pub(super) fn reserve(&self, bytes: u64) -> Reservation<'_> {
        let bytes = bytes.min(self.total);
        let _turn = lock(&self.turn);
        let free = self.released.wait_while(lock(&self.free), |free| *free < bytes);
        *free.unwrap_or_else(|poison| poison.into_inner()) -= bytes;
        Reservation { budget: self, bytes }
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        *lock(&self.budget.free) += self.bytes;
        self.budget.released.notify_one();
    }
}
