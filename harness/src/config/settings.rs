//! The `[run]` table: how jobs are measured.

use std::time::Duration;

use anyhow::Result;
use serde::{Serialize, Serializer};

use super::field::Field;
use crate::{platform, units};

pub(crate) const MAX_JOBS_AT_ONCE: u32 = 4096;
/// No worker starts in less.
const LEAST_MEMORY: u64 = 1 << 20;

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Settings {
    pub(crate) jobs: u32,
    /// Passes over all jobs. Each takes samples of its own.
    pub(crate) rounds: u32,
    pub(crate) min_samples: u32,
    #[serde(serialize_with = "duration_text")]
    pub(crate) min_time: Duration,
    /// Once a direction has taken this long, it stops short of `min_samples`.
    #[serde(serialize_with = "optional_duration_text")]
    pub(crate) max_time: Option<Duration>,
    #[serde(serialize_with = "duration_text")]
    pub(crate) timeout: Duration,
    /// For one job.
    pub(crate) memory_limit: u64,
    /// For all running jobs together.
    pub(crate) memory_budget: u64,
    pub(crate) timing: Timing,
    pub(crate) pin: bool,
    /// Whether contexts and buffers are made outside the timer.
    pub(crate) reuse: bool,
    pub(crate) instructions: bool,
    /// `None` is the whole file.
    #[serde(serialize_with = "block_texts")]
    pub(crate) block_size: Vec<Option<u64>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Timing {
    Parallel,
    /// Checks run in parallel, and timed passes alone.
    Exclusive,
}

impl Default for Settings {
    fn default() -> Self {
        // The rest is for the system, the page cache and the harness.
        let memory = platform::memory_allowed() / 4 * 3;
        Self {
            jobs: platform::cores_allowed() as u32,
            rounds: 1,
            min_samples: 3,
            min_time: Duration::from_millis(50),
            max_time: Some(Duration::from_secs(1)),
            timeout: Duration::from_secs(600),
            memory_limit: memory,
            memory_budget: memory,
            timing: Timing::Parallel,
            pin: true,
            reuse: true,
            instructions: false,
            block_size: vec![None],
        }
    }
}

impl Settings {
    pub(super) fn read(field: Field<'_>) -> Result<Self> {
        let table = field.table()?.allow(&[
            "jobs",
            "rounds",
            "min_samples",
            "min_time",
            "max_time",
            "timeout",
            "memory_limit",
            "memory_budget",
            "timing",
            "pin",
            "reuse",
            "instructions",
            "block_size",
        ])?;
        let mut run = Self::default();
        // Whoever names a number of samples gets them all, unless they also name a `max_time`.
        if table.fields.iter().any(|field| field.key == "min_samples") {
            run.max_time = None;
        }
        for field in table.fields {
            match field.key {
                "jobs" => run.jobs = field.count(1..=MAX_JOBS_AT_ONCE)?,
                "rounds" => run.rounds = field.count(1..=1000)?,
                "min_samples" => run.min_samples = field.count(1..=1_000_000)?,
                "min_time" => run.min_time = field.duration(Duration::ZERO)?,
                "max_time" => run.max_time = Some(field.duration(Duration::ZERO)?),
                "reuse" => run.reuse = field.flag()?,
                "timeout" => run.timeout = field.duration(Duration::from_millis(1))?,
                "memory_limit" => run.memory_limit = field.size(LEAST_MEMORY)?,
                "memory_budget" => run.memory_budget = field.size(LEAST_MEMORY)?,
                "timing" => run.timing = timing(field)?,
                "pin" => run.pin = field.flag()?,
                "instructions" => run.instructions = field.flag()?,
                _ => run.block_size = field.each(block_size)?,
            }
        }
        run.block_size.sort_unstable();
        run.block_size.dedup();
        Ok(run)
    }

    /// What is legal and will spoil the run.
    pub(crate) fn doubts(&self) -> Vec<String> {
        let (jobs, cores) = (self.concurrency(), platform::cores_allowed());
        let crowded = (jobs as usize > cores).then(|| {
            format!(
                "{jobs} jobs at once share {}, which slows them all",
                units::count(cores, "physical core")
            )
        });
        let hopeless = (self.timeout <= 2 * self.min_time)
            .then(|| "no job can spend `min_time` on each direction within `timeout`".to_owned());
        crowded.into_iter().chain(hopeless).collect()
    }

    /// Jobs allowed at once while one is timed.
    pub(crate) fn concurrency(&self) -> u32 {
        if self.timing == Timing::Exclusive { 1 } else { self.jobs }
    }
}

fn timing(field: Field<'_>) -> Result<Timing> {
    let exclusive = field.choice(&["parallel", "exclusive"])? == "exclusive";
    Ok(if exclusive { Timing::Exclusive } else { Timing::Parallel })
}

fn block_size(field: Field<'_>) -> Result<Option<u64>> {
    let text = field.text()?;
    match codecs::parse_size(&text) {
        Some(_) => field.size(1).map(Some),
        None if text.trim().eq_ignore_ascii_case("whole") => Ok(None),
        None => Err(field.expected("a size such as \"4KiB\", or \"whole\"")),
    }
}

fn duration_text<S: Serializer>(duration: &Duration, out: S) -> Result<S::Ok, S::Error> {
    out.collect_str(&humantime::format_duration(*duration))
}

fn optional_duration_text<S: Serializer>(
    duration: &Option<Duration>,
    out: S,
) -> Result<S::Ok, S::Error> {
    duration.map(|duration| humantime::format_duration(duration).to_string()).serialize(out)
}

fn block_texts<S: Serializer>(sizes: &[Option<u64>], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(sizes.iter().map(|size| size.map_or("whole".to_owned(), codecs::format_size)))
}
