//! What macOS can tell, through `libproc`, `getrusage` and `sysctl`. It cannot pin a thread to a
//! core, and tells no process that its parent has died.

use std::path::PathBuf;
use std::time::Duration;
use std::{io, mem, ptr};

use libc::{c_int, pid_t};

use super::Resident;
use super::usage::usage;

/// `ru_maxrss` counts bytes here.
pub(super) const MAX_RSS_UNIT: u64 = 1;

pub(crate) fn own_program() -> io::Result<PathBuf> {
    std::env::current_exe()
}

pub(crate) fn cores() -> Vec<usize> {
    Vec::new()
}

/// Level 0 is the fastest. With no more jobs than these, the scheduler needs no efficiency core.
pub(super) fn fast_core_count() -> Option<usize> {
    let (mut count, mut size): (c_int, usize) = (0, size_of::<c_int>());
    let (name, answer) = (c"hw.perflevel0.physicalcpu", ptr::from_mut(&mut count).cast());
    // SAFETY: the name is a C string, `size` is the room at `answer`, and nothing is set.
    let status =
        unsafe { libc::sysctlbyname(name.as_ptr(), answer, &mut size, ptr::null_mut(), 0) };
    (status == 0 && count > 0).then_some(count as usize)
}

pub(crate) fn pin_thread(_cpus: &[usize]) {}

pub(super) fn cgroup_memory() -> Option<u64> {
    None
}

pub(crate) fn resident(pid: u32) -> Option<Resident> {
    // SAFETY: the record is plain integers, and is the one that its flavour fills. The parameter's
    // type has one pointer too many: the call takes the record's own address.
    let (status, usage): (c_int, libc::rusage_info_v0) = unsafe {
        let mut usage: libc::rusage_info_v0 = mem::zeroed();
        let record = ptr::from_mut(&mut usage).cast();
        (libc::proc_pid_rusage(pid as pid_t, libc::RUSAGE_INFO_V0, record), usage)
    };
    // The footprint leaves out clean mapped files.
    let total: u64 = usage.ri_resident_size;
    (status == 0).then_some(Resident { total, private: usage.ri_phys_footprint, peak: total })
}

pub(crate) fn proportional(_pid: u32) -> Option<u64> {
    None
}

pub(crate) fn cpu_time(_pid: u32) -> Option<Duration> {
    None
}

pub(crate) fn own_peak_resident() -> Option<u64> {
    Some(usage(libc::RUSAGE_SELF).ru_maxrss as u64 * MAX_RSS_UNIT)
}

/// Only of this process. The first image is the program.
pub(crate) fn loaded_libraries(pid: u32) -> Vec<PathBuf> {
    unsafe extern "C" {
        safe fn _dyld_image_count() -> u32;
        safe fn _dyld_get_image_name(index: u32) -> *const libc::c_char;
    }
    let count: u32 = if pid == std::process::id() { _dyld_image_count() } else { 0 };
    let names = (1..count).map(|index| _dyld_get_image_name(index)).filter(|name| !name.is_null());
    // SAFETY: each is a C string, which lasts while its image is loaded.
    names
        .map(|name| unsafe { std::ffi::CStr::from_ptr(name) }.to_string_lossy().into_owned().into())
        .collect()
}

pub(crate) fn serve_parent() {}

/// The processes below one. An orphan passes to `launchd`, and is lost from sight.
pub(crate) struct Descendants {
    root: u32,
}

impl Descendants {
    /// Bounds the walk, as ids can be reused while it goes on.
    const MOST: usize = 4096;

    pub(crate) fn of(root: u32) -> Self {
        Self { root }
    }

    pub(crate) fn current(&mut self) -> Vec<u32> {
        let (mut found, mut pending): (Vec<u32>, Vec<u32>) = (Vec::new(), vec![self.root]);
        let mut ids: [pid_t; Self::MOST] = [0; Self::MOST];
        while let Some(parent) = pending.pop().filter(|_| found.len() < Self::MOST) {
            let room = size_of_val(&ids) as c_int;
            // SAFETY: `room` is the buffer's size in bytes. The answer counts ids, not bytes.
            let count =
                unsafe { libc::proc_listchildpids(parent as pid_t, ids.as_mut_ptr().cast(), room) };
            for &child in ids.iter().take(count.max(0) as usize).filter(|&&id| id > 0) {
                found.push(child as u32);
                pending.push(child as u32);
            }
        }
        found
    }
}
