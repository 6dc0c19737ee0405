//! Starts jobs in order, several at a time, each on cores of its own and within the memory budget.

use anyhow::{Context, Result};
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::budget::Budget;
use crate::config::Settings;
use crate::measuring::plan::Job;
use crate::platform;

/// Calls `each` with every job's index. The inner error is its first, after which no job starts.
pub(super) fn schedule<'j, T: Send, E: Send>(
    settings: &Settings,
    at_once: u32,
    work: Vec<(&'j Job, T)>,
    each: impl Fn(usize, &'j Job, T) -> Result<(), E> + Sync,
) -> Result<Result<(), E>> {
    let budget = Budget::new(settings.memory_budget, platform::cores_allowed(), at_once as usize);
    let cpus: Option<Vec<usize>> =
        Some(platform::cores()).filter(|cpus| settings.pin && budget.slots() <= cpus.len());
    let one = |(index, (job, extra)): (usize, (&'j Job, T))| {
        let cores: usize = job.contender.cores();
        let reservation = budget.reserve(job.memory().min(settings.memory_limit), cores);
        // Workers inherit the cores of the thread that starts them.
        if let Some(cpus) = &cpus {
            let own = reservation.slots().iter().take(cores).map(|&slot| cpus[slot]);
            platform::pin_thread(&own.collect::<Vec<usize>>());
        }
        each(index, job, extra)
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(at_once as usize).build();
    // Unlike a split range, the bridge hands out one job at a time, so the order holds.
    let all = || work.into_iter().enumerate().par_bridge().try_for_each(one);
    Ok(pool.context("cannot start threads")?.install(all))
}
