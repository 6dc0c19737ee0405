//! A mixing codec's parameters.

use super::level::{LEVELS, Level};
use crate::dawg::counted::Limits;
use crate::param::Settings;

pub(super) struct Setup {
    pub(super) level: Level,
    pub(super) has_side: bool,
    pub(super) has_match: bool,
    pub(super) max_order: u32,
    pub(super) memory: u64,
}

impl Setup {
    pub(super) fn new(settings: &Settings, max_order: u32, has_match: bool) -> Self {
        let mut level = LEVELS[settings.int::<usize>("level") - 1];
        let (has_side, memory) = (settings.flag("side_contexts"), settings.int("memory"));
        if !has_side {
            (level.sparse, level.dense) = (0, 1);
        }
        Self { level, has_side, has_match, max_order, memory }
    }

    /// The part of the memory that the high orders get.
    pub(super) fn high_memory(&self) -> u64 {
        self.memory / 3 * 2
    }

    pub(super) fn side_memory(&self) -> u64 {
        self.memory - self.high_memory()
    }

    pub(super) fn limits(&self) -> Limits {
        Limits { memory: self.high_memory(), max_order: self.max_order }
    }
}
