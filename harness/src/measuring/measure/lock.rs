//! Locking, for the threads that run jobs.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic elsewhere already ends the run, and should not start another here.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
