//! What Linux can tell and do: affinity, `/proc`, control groups and orphan adoption.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io, mem, process};

use super::{Resident, topology};

pub(super) const MAX_RSS_UNIT: u64 = 1024;

/// This very program, even if a rebuild replaces its file during the run.
pub(crate) fn own_program() -> io::Result<PathBuf> {
    let path = PathBuf::from(format!("/proc/{}/exe", process::id()));
    if path.exists() { Ok(path) } else { std::env::current_exe() }
}

/// One CPU of each physical core of the fastest kind that this thread may use. The list starts at the
/// core that it is on, which the scheduler found free, so that two small runs do not both take the first.
pub(crate) fn cores() -> Vec<usize> {
    // SAFETY: all zeros is an empty set, its size is passed, and indices stay below that size.
    let (allowed, current): (Vec<usize>, i32) = unsafe {
        let mut set: libc::cpu_set_t = mem::zeroed();
        libc::sched_getaffinity(0, size_of_val(&set), &mut set);
        let cpus = (0..libc::CPU_SETSIZE as usize).filter(|&cpu| libc::CPU_ISSET(cpu, &set));
        (cpus.collect(), libc::sched_getcpu())
    };
    let (before, from) = allowed.split_at(allowed.partition_point(|&cpu| (cpu as i32) < current));
    topology::fast_cores(Path::new("/sys/devices"), [from, before].concat())
}

pub(super) fn fast_core_count() -> Option<usize> {
    Some(cores().len()).filter(|&count| count > 0)
}

/// Keeps this thread, and every process that it starts, on these of [`cores`].
pub(crate) fn pin_thread(cpus: &[usize]) {
    // SAFETY: as in `cores`, where the numbers came from.
    unsafe {
        let mut set: libc::cpu_set_t = mem::zeroed();
        cpus.iter().for_each(|&cpu| libc::CPU_SET(cpu, &mut set));
        libc::sched_setaffinity(0, size_of_val(&set), &set);
    }
}

pub(super) fn cgroup_memory() -> Option<u64> {
    tightest_limit("/sys/fs/cgroup", &fs::read_to_string("/proc/self/cgroup").ok()?)
}

/// Of our control group and those above it, under either version.
fn tightest_limit(mount: &str, membership: &str) -> Option<u64> {
    let limits = membership.lines().filter_map(|line| {
        let (root, file, group) = match line.split_once(':')?.1.split_once(':')? {
            ("", group) => ("", "memory.max", group),
            ("memory", group) => ("/memory", "memory.limit_in_bytes", group),
            _ => return None,
        };
        let limit = |group: &Path| {
            fs::read_to_string(format!("{mount}{root}{}/{file}", group.display())).ok()
        };
        Path::new(group)
            .ancestors()
            .filter_map(|group| limit(group)?.trim().parse::<u64>().ok())
            .min()
    });
    limits.min()
}

/// A line of `/proc/PID/status` in bytes.
fn status_bytes(status: &str, key: &str) -> Option<u64> {
    let value = status.lines().find_map(|line| line.strip_prefix(key))?;
    Some(1024 * value.trim().strip_suffix(" kB")?.parse::<u64>().ok()?)
}

pub(crate) fn resident(pid: u32) -> Option<Resident> {
    let status = read_lossy(&format!("/proc/{pid}/status"))?;
    let total = status_bytes(&status, "VmRSS:")?;
    Some(Resident {
        total,
        private: total.saturating_sub(status_bytes(&status, "RssFile:").unwrap_or(0)),
        peak: status_bytes(&status, "VmHWM:").unwrap_or(total),
    })
}

/// A process's private memory, with each page divided among those that share it. Finding it walks
/// the page tables.
pub(crate) fn proportional(pid: u32) -> Option<u64> {
    let sums: String = read_lossy(&format!("/proc/{pid}/smaps_rollup"))?;
    Some(status_bytes(&sums, "Pss_Anon:")? + status_bytes(&sums, "Pss_Shmem:")?)
}

/// The processor time of a process that is still running.
pub(crate) fn cpu_time(pid: u32) -> Option<Duration> {
    let (mut clock, mut time) = (0, libc::timespec { tv_sec: 0, tv_nsec: 0 });
    // SAFETY: both pointers are to live locals.
    let is_known: bool = unsafe {
        libc::clock_getcpuclockid(pid as libc::pid_t, &mut clock) == 0
            && libc::clock_gettime(clock, &mut time) == 0
    };
    is_known.then(|| Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
}

pub(crate) fn own_peak_resident() -> Option<u64> {
    status_bytes(&read_lossy("/proc/self/status")?, "VmHWM:")
}

/// The files that a process has mapped as code, but for this program.
pub(crate) fn loaded_libraries(pid: u32) -> Vec<PathBuf> {
    let (maps, own) =
        (fs::read(format!("/proc/{pid}/maps")).unwrap_or_default(), std::env::current_exe().ok());
    let path = |line: &[u8]| {
        let is_code: bool = line.split(|&byte| byte == b' ').nth(1)?.contains(&b'x');
        let path =
            PathBuf::from(OsStr::from_bytes(&line[line.iter().position(|&byte| byte == b'/')?..]));
        (is_code && Some(&path) != own.as_ref()).then_some(path)
    };
    maps.split(|&byte| byte == b'\n').filter_map(path).collect()
}

/// A process's name, which these files hold, can be any bytes.
fn read_lossy(path: &str) -> Option<String> {
    fs::read(path).ok().map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

/// Makes this process a worker: it is told when its parent dies, it adopts its orphaned
/// descendants, and it is the kernel's first choice when memory runs out.
pub(crate) fn serve_parent() {
    // SAFETY: both options take a plain integer.
    unsafe {
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM as libc::c_ulong);
        libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong);
    }
    let _ = fs::write("/proc/self/oom_score_adj", "1000");
}

/// The processes below one. It remembers parents, so a repeated look costs one folder listing.
pub(crate) struct Descendants {
    root: u32,
    parents: HashMap<u32, u32>,
}

impl Descendants {
    pub(crate) fn of(root: u32) -> Self {
        Self { root, parents: HashMap::new() }
    }

    pub(crate) fn current(&mut self) -> Vec<u32> {
        let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
        let live: HashSet<u32> =
            entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).collect();
        // An orphan has a new parent, so it is read again.
        self.parents
            .retain(|pid, parent| live.contains(pid) && (*parent == 0 || live.contains(parent)));
        for pid in live {
            self.parents.entry(pid).or_insert_with(|| parent_of(pid).unwrap_or(0));
        }
        let is_below_root = |pid: &u32| {
            let ancestors =
                std::iter::successors(self.parents.get(pid), |pid| self.parents.get(pid));
            ancestors.take(self.parents.len()).any(|&ancestor| ancestor == self.root)
        };
        self.parents.keys().copied().filter(is_below_root).collect()
    }
}

fn parent_of(pid: u32) -> Option<u32> {
    let stat = read_lossy(&format!("/proc/{pid}/stat"))?;
    stat.rsplit_once(')')?.1.split_whitespace().nth(1)?.parse().ok()
}

#[test]
fn a_limit_on_any_enclosing_control_group_holds() {
    let mount = tempfile::tempdir().unwrap();
    for (file, limit) in [
        ("job/step/memory.max", "max"),
        ("job/memory.max", "300"),
        ("memory.max", "900"),
        ("memory/job/memory.limit_in_bytes", "200"),
    ] {
        let path: PathBuf = mount.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, format!("{limit}\n")).unwrap();
    }
    let limit = |membership: &str| tightest_limit(mount.path().to_str().unwrap(), membership);
    assert_eq!(limit("0::/job/step\n"), Some(300));
    assert_eq!(limit("5:cpu:/job\n4:memory:/job/step\n"), Some(200));
    assert_eq!(limit("4:memory:/other\n"), None);
}
