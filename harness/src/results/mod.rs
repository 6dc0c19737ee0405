//! Stored results. Measuring writes them; every other command only reads them.

mod cell;
mod conditions;
mod corpus_stats;
mod fault;
mod folder;
mod info;
mod metrics;
mod names;
mod noise;
pub(crate) mod paired;
mod read;
mod remarks;
mod restarts;
mod row;
#[cfg(test)]
mod tests;
mod totals;
mod write;

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::text::{self, shown};

pub(crate) use conditions::{Obstacle, Source};
pub(crate) use corpus_stats::FileStats;
pub(crate) use fault::{Failure, Fault};
pub(crate) use folder::{Folder, Journal, SUPERSEDED_FILE};
pub(crate) use info::{
    Build, Commit, FORMAT_VERSION, Loaded, Machine, PlanInfo, RunInfo, ShardInfo, TRAINED_ON,
};
pub(crate) use metrics::{Column, Direction, Figures, Measured, Metric, Noise, Threshold, Unit};
pub(crate) use names::UNAIDED;
pub(crate) use noise::Evidence;
pub(crate) use remarks::{NOISY, Overhead};
pub(crate) use row::{JobId, Row, Setup, split_params};
pub(crate) use totals::{Summary, Total};
pub(crate) use write::corpus_stats_csv;

const RESULTS_FILE: &str = "results.csv";
const INFO_FILE: &str = "run.json";
/// Room for several million rows.
const MAX_FILE_BYTES: u64 = 2 << 30;

/// A run folder, or a lone `results.csv`, in memory.
#[derive(Debug, Clone)]
pub(crate) struct Run {
    /// Sorted by id, and no id twice.
    pub(crate) rows: Vec<Row>,
    /// `None` if there is no `run.json` beside the rows.
    pub(crate) info: Option<RunInfo>,
}

impl Run {
    /// Reads a run folder or a `results.csv`.
    pub(crate) fn load(path: &Path) -> Result<Self> {
        let results = if path.is_dir() { path.join(RESULTS_FILE) } else { path.to_owned() };
        // A file under another name may be from another run than the `run.json` beside it.
        let info = match results.file_name() {
            Some(name) if name == RESULTS_FILE => read_info(&results.with_file_name(INFO_FILE))?,
            _ => None,
        };
        Ok(Self { rows: read_table(&results)?.rows, info })
    }

    /// A key of the config's `[run]` table, if `run.json` has it.
    pub(crate) fn setting(&self, key: &str) -> Option<&serde_json::Value> {
        self.info.as_ref()?.config["run"].get(key)
    }

    /// Whether two runs' builds have one target and are equally optimised, as far as is known.
    pub(crate) fn same_build_kind(&self, other: &Self) -> bool {
        let builds = self.info.as_ref().zip(other.info.as_ref()).map(|(a, b)| (&a.build, &b.build));
        builds.is_none_or(|(a, b)| (a.optimised, &a.target) == (b.optimised, &b.target))
    }
}

fn read_table(path: &Path) -> Result<read::Table> {
    let table = read::parse(text::read_bytes(path, MAX_FILE_BYTES)?)
        .with_context(|| format!("cannot read {}", shown(path)))?;
    if table.torn {
        text::note(format!("warning: left out the half-written last line of {}", shown(path)));
    }
    Ok(table)
}

fn read_info(path: &Path) -> Result<Option<RunInfo>> {
    /// Read first and alone, as a later format may reshape the rest.
    #[derive(serde::Deserialize)]
    struct Version {
        format_version: u32,
    }

    if !path.exists() {
        return Ok(None);
    }
    let json = text::read(path, MAX_FILE_BYTES)?;
    let parse = || {
        let found = serde_json::from_str::<Version>(&json)?.format_version;
        ensure!(
            found <= FORMAT_VERSION,
            "its format_version is {found}, and this harness reads up to {FORMAT_VERSION}; upgrade it"
        );
        Ok(Some(serde_json::from_str(&json)?))
    };
    parse().with_context(|| format!("cannot read {}", shown(path)))
}
