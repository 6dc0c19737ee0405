//! What Slurm has granted this task. Not every cluster enforces it through a control group.

use std::env;

fn number(variable: &str) -> Option<u64> {
    // A grant of zero means the whole node.
    env::var(variable).ok()?.trim().parse().ok().filter(|&amount| amount > 0)
}

pub(super) fn cpus() -> Option<usize> {
    usize::try_from(number("SLURM_CPUS_ON_NODE").or_else(|| number("SLURM_CPUS_PER_TASK"))?).ok()
}

/// In bytes. Slurm states it in MiB: for the node, for each CPU or for each GPU.
pub(super) fn memory() -> Option<u64> {
    let grants: [(&str, Option<u64>); 3] = [
        ("SLURM_MEM_PER_NODE", None),
        ("SLURM_MEM_PER_CPU", cpus().map(|count| count as u64)),
        ("SLURM_MEM_PER_GPU", number("SLURM_GPUS_ON_NODE")),
    ];
    let bytes = |(variable, count): (&str, Option<u64>)| {
        Some(number(variable)?.saturating_mul(count.unwrap_or(1)).saturating_mul(1 << 20))
    };
    grants.into_iter().filter_map(bytes).min()
}
