//! Systems other than Linux and macOS: workers run unpinned, and their resident memory is unknown.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use super::Resident;

pub(super) const MAX_RSS_UNIT: u64 = 1024;

pub(crate) fn own_program() -> io::Result<PathBuf> {
    std::env::current_exe()
}

pub(crate) fn cores() -> Vec<usize> {
    Vec::new()
}

pub(super) fn fast_core_count() -> Option<usize> {
    None
}

pub(crate) fn pin_thread(_cpus: &[usize]) {}

pub(super) fn cgroup_memory() -> Option<u64> {
    None
}

pub(crate) fn resident(_pid: u32) -> Option<Resident> {
    None
}

pub(crate) fn proportional(_pid: u32) -> Option<u64> {
    None
}

pub(crate) fn cpu_time(_pid: u32) -> Option<Duration> {
    None
}

pub(crate) fn own_peak_resident() -> Option<u64> {
    None
}

pub(crate) fn loaded_libraries(_pid: u32) -> Vec<PathBuf> {
    Vec::new()
}

pub(crate) fn serve_parent() {}

/// Always empty here. Killing a worker's process group still ends all but daemons.
pub(crate) struct Descendants;

impl Descendants {
    pub(crate) fn of(_root: u32) -> Self {
        Self
    }

    pub(crate) fn current(&mut self) -> Vec<u32> {
        Vec::new()
    }
}
