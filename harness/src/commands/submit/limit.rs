//! How long a job array may be. `sbatch` calls a longer one only an "invalid specification".

use std::process::{Command, Stdio};

/// The highest index is one less.
const DEFAULT_MAX_ARRAY_SIZE: u32 = 1001;

/// Why an array of `shards` tasks was refused, if its length is a cause.
pub(super) fn exceeded(shards: u32, cluster: Option<&str>) -> Option<String> {
    let mut scontrol = Command::new("scontrol");
    scontrol.args(cluster.map(|name| format!("--clusters={name}"))).args(["show", "config"]);
    let config: Vec<u8> = scontrol.stdin(Stdio::null()).output().map_or(Vec::new(), |o| o.stdout);
    let (most, cause) = longest(&String::from_utf8_lossy(&config));
    (shards > most)
        .then(|| format!("--shards {shards} is past the {most} tasks that {cause} allows"))
}

fn longest(config: &str) -> (u32, &'static str) {
    let setting = |key: &str| -> Option<u32> {
        let rest: &str = config.split_once(key)?.1.trim_start_matches([' ', '=']);
        rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    };
    let by_index: (u32, &str) = match setting("MaxArraySize") {
        Some(size) => (size.saturating_sub(1), "this cluster's MaxArraySize"),
        None => (DEFAULT_MAX_ARRAY_SIZE - 1, "Slurm's default MaxArraySize"),
    };
    let by_count = setting("max_array_tasks").map(|most| (most, "this cluster's max_array_tasks"));
    by_count.map_or(by_index, |by_count| by_count.min(by_index))
}

#[test]
fn the_tighter_of_slurm_s_two_limits_is_named() {
    assert_eq!(longest(""), (1000, "Slurm's default MaxArraySize"));
    let config = "MaxArraySize            = 9001\nMaxJobCount             = 10000\n";
    assert_eq!(longest(config), (9000, "this cluster's MaxArraySize"));
    let config = format!("{config}SchedulerParameters     = max_array_tasks=50,defer\n");
    assert_eq!(longest(&config), (50, "this cluster's max_array_tasks"));
}
