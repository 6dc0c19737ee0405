//! Answers that many jobs need, each worked out once.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use super::lock::lock;

pub(super) struct Memo<T>(Mutex<HashMap<String, Arc<OnceLock<T>>>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone> Memo<T> {
    /// Only those who ask for the same key wait for `make`.
    pub(super) fn get(&self, key: impl std::fmt::Debug, make: impl FnOnce() -> T) -> T {
        let slot = lock(&self.0).entry(format!("{key:?}")).or_default().clone();
        slot.get_or_init(make).clone()
    }
}
