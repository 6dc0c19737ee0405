//! What a process has used: processor time and threads.

use std::mem;
use std::time::Duration;

/// The processor time of all this process's threads.
pub(crate) fn own_cpu_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a live local.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

pub(super) fn usage(of: libc::c_int) -> libc::rusage {
    // SAFETY: the record is plain integers, and the pointer is to a live local.
    unsafe {
        let mut usage = mem::zeroed();
        libc::getrusage(of, &mut usage);
        usage
    }
}

/// The processor time of every descendant that has been awaited.
pub(crate) fn children_cpu_time() -> Duration {
    let usage = usage(libc::RUSAGE_CHILDREN);
    let time = |time: libc::timeval| Duration::new(time.tv_sec as u64, 1000 * time.tv_usec as u32);
    time(usage.ru_utime) + time(usage.ru_stime)
}

/// How often this process has given up the processor of its own accord. Only Linux's count is trusted.
pub(crate) fn own_waits() -> Option<u64> {
    cfg!(target_os = "linux").then(|| usage(libc::RUSAGE_SELF).ru_nvcsw as u64)
}

/// How many threads a process has. Only Linux tells.
pub(crate) fn threads(pid: u32) -> Option<u64> {
    Some(std::fs::read_dir(format!("/proc/{pid}/task")).ok()?.count() as u64)
}
