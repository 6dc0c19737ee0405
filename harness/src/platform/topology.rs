//! Which CPUs are fit for timed jobs, from Linux's sysfs.
//!
//! Times from a fast and a slow core cannot be compared, so only the fastest kind is used. No one
//! file names the kind, and the signs are applied in turn: Intel's lists of each type, ARM's part
//! number, and then a wide gap in capacity or clock, which also finds AMD's compact cores.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

/// Intel's core types, fastest first.
const INTEL_TYPES: [&str; 3] = ["cpu_core", "cpu_atom", "cpu_lowpower"];
/// The implementer and part number in ARM's MIDR register, without the revision.
const ARM_PART: u64 = 0xff00_fff0;
const SPEEDS: [&str; 2] = ["cpu_capacity", "cpufreq/cpuinfo_max_freq"];
/// Favoured cores are up to about an eighth faster than their kin. Another kind is further behind.
const SAME_KIND_PERCENT: u64 = 80;

/// The first of `cpus` on each physical core of the fastest kind. `devices` is `/sys/devices`.
pub(super) fn fast_cores(devices: &Path, mut cpus: Vec<usize>) -> Vec<usize> {
    let read = |cpu: usize, file: &str| -> Option<String> {
        let text = fs::read_to_string(devices.join(format!("system/cpu/cpu{cpu}/{file}"))).ok()?;
        Some(text.trim().to_owned())
    };
    let speed = |cpu: usize, file: &str| -> Option<u64> { read(cpu, file)?.parse().ok() };
    let part = |cpu: usize| -> Option<u64> {
        let midr: String = read(cpu, "regs/identification/midr_el1")?;
        Some(u64::from_str_radix(midr.trim_start_matches("0x"), 16).ok()? & ARM_PART)
    };

    let lists =
        INTEL_TYPES.iter().flat_map(|name| fs::read_to_string(devices.join(name).join("cpus")));
    if let Some(list) = lists.into_iter().find(|list| cpus.iter().any(|&cpu| is_listed(cpu, list)))
    {
        cpus.retain(|&cpu| is_listed(cpu, &list));
    }
    let rank = |&cpu: &usize| (SPEEDS.map(|file| speed(cpu, file)), cpu);
    let fastest_part: Option<u64> = cpus.iter().copied().max_by_key(rank).and_then(part);
    cpus.retain(|&cpu| part(cpu) == fastest_part);
    for file in SPEEDS {
        let top: u64 = cpus.iter().filter_map(|&cpu| speed(cpu, file)).max().unwrap_or(0);
        let least: u64 = top.saturating_mul(SAME_KIND_PERCENT) / 100;
        cpus.retain(|&cpu| speed(cpu, file).is_none_or(|speed| speed >= least));
    }

    let mut seen: HashSet<String> = HashSet::new();
    cpus.retain(|&cpu| {
        read(cpu, "topology/thread_siblings_list").is_none_or(|all| seen.insert(all))
    });
    cpus
}

/// `list` is like `0-7,16`.
fn is_listed(cpu: usize, list: &str) -> bool {
    list.trim().split(',').any(|range| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        first.parse().is_ok_and(|first: usize| first <= cpu)
            && last.parse().is_ok_and(|last: usize| cpu <= last)
    })
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;

    const CLOCK: &str = "cpufreq/cpuinfo_max_freq";
    const MIDR: &str = "regs/identification/midr_el1";
    const SIBLINGS: &str = "topology/thread_siblings_list";

    /// Each file comes with its values for CPU 0, 1 and so on.
    fn machine(files: &[(&str, &str)], intel_types: &[(&str, &str)]) -> TempDir {
        let devices = TempDir::new().unwrap();
        let write = |name: String, value: &str| {
            let path = devices.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{value}\n")).unwrap();
        };
        for (file, values) in files {
            for (cpu, value) in values.split(' ').enumerate() {
                write(format!("system/cpu/cpu{cpu}/{file}"), value);
            }
        }
        intel_types.iter().for_each(|(name, list)| write(format!("{name}/cpus"), list));
        devices
    }

    fn chosen(machine: &TempDir, allowed: impl IntoIterator<Item = usize>) -> Vec<usize> {
        fast_cores(machine.path(), allowed.into_iter().collect())
    }

    #[test]
    fn intel_s_types_decide_even_when_clocks_are_close() {
        let hybrid = machine(
            &[
                (SIBLINGS, "0-1 0-1 2-3 2-3 4 5 6"),
                (CLOCK, "4900000 4900000 4700000 4700000 4600000 4600000 2500000"),
            ],
            &[("cpu_core", "0-3"), ("cpu_atom", "4,5-6")],
        );
        assert_eq!(chosen(&hybrid, 0..7), [0, 2]);
        assert_eq!(chosen(&hybrid, [5, 6, 3, 2, 0]), [3, 0]);
        assert_eq!(chosen(&hybrid, 4..7), [4, 5]);
    }

    #[test]
    fn arm_s_part_number_decides_even_when_capacities_are_close() {
        let three_kinds = machine(
            &[
                (MIDR, "0x410fd050 0x410fd050 0x410fd410 0x411fd411 0x410fd440 0x410fd440"),
                ("cpu_capacity", "400 400 900 880 1024 997"),
            ],
            &[],
        );
        assert_eq!(chosen(&three_kinds, 0..6), [4, 5]);
        assert_eq!(chosen(&three_kinds, 0..4), [2, 3]);
        assert_eq!(chosen(&three_kinds, 0..2), [0, 1]);
    }

    #[test]
    fn a_wide_gap_splits_cores_and_favoured_ones_stay_with_their_kin() {
        let clocks = |values: &str| {
            chosen(&machine(&[("cpu_capacity", "1024 1024 1024"), (CLOCK, values)], &[]), 0..3)
        };
        assert_eq!(clocks("3500000 4000000 3500000"), [0, 1, 2]);
        assert_eq!(clocks("3300000 5100000 5100000"), [1, 2]);
        assert_eq!(chosen(&machine(&[("cpu_capacity", "1024 446 1010")], &[]), 0..3), [0, 2]);
    }

    #[test]
    fn without_sysfs_every_cpu_is_a_core() {
        assert_eq!(chosen(&machine(&[], &[]), [2, 0, 1]), [2, 0, 1]);
    }
}
