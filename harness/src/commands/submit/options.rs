//! What becomes of each option for `sbatch`: it goes to the array, to the merge, to both, or is refused.

use std::env;

use anyhow::{Result, bail, ensure};

use super::syntax::{self, Given};

#[derive(Debug, Default)]
pub(super) struct Options {
    pub(super) array: Vec<String>,
    pub(super) merge: Vec<String>,
    /// The most tasks that may run at once.
    pub(super) throttle: Option<u32>,
    /// Set if exactly one is named.
    pub(super) cluster: Option<String>,
    /// The variables that `--export` gives a value.
    pub(super) exported: Vec<String>,
    pub(super) wait: bool,
    /// Without such an option, a task usually gets one core.
    pub(super) asks_for_cores: bool,
    pub(super) warnings: Vec<String>,
}

impl Options {
    pub(super) fn read(words: &[String], shards: u32) -> Result<Self> {
        let mut options = Self::default();
        for option in from_env().into_iter().chain(syntax::parse(words)?) {
            let (name, value) = (option.name.as_str(), option.value.as_deref().unwrap_or_default());
            if let Some(why) = objection(name, value) {
                bail!("sbatch's --{name} cannot be used: {why}");
            }
            match name {
                // The script needs the job ids, in one form.
                "quiet" | "parsable" => continue,
                "array" => {
                    options.throttle(value, shards)?;
                    continue;
                }
                "cluster" | "clusters" => {
                    options.cluster =
                        (value != "all" && !value.contains(',')).then(|| value.into());
                }
                "export" => {
                    let set = value.split(',').filter_map(|entry| entry.split_once('='));
                    options.exported = set.map(|(variable, _)| variable.to_owned()).collect();
                }
                "wait" => options.wait = true,
                "cpus-per-task" | "exclusive" | "mincpus" | "ntasks" | "ntasks-per-node" => {
                    options.asks_for_cores = true;
                }
                _ => {}
            }
            // The merge waits for the array, so only the array is held back and only the merge awaited.
            if name != "wait" {
                options.array.extend(option.words());
            }
            if !matches!(name, "begin" | "dependency" | "hold") {
                options.merge.extend(option.words());
            }
        }
        Ok(options)
    }

    fn throttle(&mut self, array: &str, shards: u32) -> Result<()> {
        let (tasks, most) = array.split_once('%').map_or((array, None), |(t, m)| (t, Some(m)));
        let fits: bool = tasks.is_empty() || tasks == format!("1-{shards}");
        self.throttle = most.and_then(|most| most.parse().ok()).filter(|&most| most > 0);
        ensure!(
            self.throttle.is_some() || (fits && most.is_none()),
            "sbatch's --array={array} cannot be used: --shards sets the tasks, \
            and --array=%N runs at most N of them at once"
        );
        if !fits {
            self.warnings
                .push(format!("--shards makes the tasks 1-{shards}, and not --array's {tasks}"));
        }
        Ok(())
    }
}

fn objection(name: &str, value: &str) -> Option<&'static str> {
    match name {
        "wrap" => Some("the harness writes the jobs' scripts"),
        "test-only" => Some("the merge needs a real array to depend on; try --dry-run"),
        "help" | "usage" | "version" => Some("it submits no job"),
        "nodes" if !matches!(value, "1" | "1-1") => {
            Some("a task runs on one node; --shards spreads the work")
        }
        _ => None,
    }
}

/// The options among `sbatch`'s variables that must not reach both jobs.
fn from_env() -> Vec<Given> {
    let is_on = |value: &String| {
        value.is_empty()
            || value.eq_ignore_ascii_case("yes")
            || value.parse().is_ok_and(|n: i64| n != 0)
    };
    let array = env::var("SBATCH_ARRAY_INX").ok().map(|value| Given::new("array", Some(&value)));
    let wait = env::var("SBATCH_WAIT").ok().filter(is_on).map(|_| Given::new("wait", None));
    array.into_iter().chain(wait).collect()
}
