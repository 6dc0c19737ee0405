//! `harness compare`: the regression gate.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::Exit;
use crate::config::{Glob, Threshold, Thresholds};
use crate::reading::compare::{Comparison, Format};
use crate::results::Run;
use crate::text::{self, printable, shown};

/// Judges a run against a baseline, and exits with 1 on a regression
#[derive(clap::Args)]
#[command(
    after_help = "Default thresholds: size=0% size_total=off heap=0% instructions=1% time=12% rss=off.\n\
    The [compare] table of the run's own config changes them, and --threshold outranks both.\n\
    Runs made apart show only a gross change in time; `harness diff` is the gate for speed."
)]
pub(super) struct Args {
    /// The earlier run's folder or results.csv
    baseline: PathBuf,
    /// The run to judge
    run: PathBuf,
    /// How to print the findings, worst first
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: Format,
    /// How much worse a metric may get, as time=20%, 'dawg-*:size=0.1%' or heap=off; may be repeated
    #[arg(long, value_name = "[CODEC:]METRIC=LIMIT")]
    threshold: Vec<Threshold>,
    /// Take the [compare] table from this file, in place of the run's own config
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Judge times even where the machine, concurrency or kind of build differs
    #[arg(long)]
    across_machines: bool,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let (baseline, run) = (Run::load(&args.baseline)?, Run::load(&args.run)?);
    ensure!(
        !baseline.rows.is_empty(),
        "{} has no rows, so any run would pass",
        shown(&args.baseline)
    );
    let mut thresholds =
        match (&args.config, run.info.as_ref().and_then(|info| info.config.get("compare"))) {
            (Some(path), _) => Thresholds::load(path)?,
            (None, Some(stored)) => {
                serde_json::from_value(stored.clone()).context("run.json has bad thresholds")?
            }
            (None, None) => Thresholds::default(),
        };
    thresholds.extend(args.threshold);
    thresholds.across_machines |= args.across_machines;
    let codecs: Vec<&str> = baseline.rows.iter().map(|row| row.id.setup.codec.as_str()).collect();
    if let Err(doubt) = Glob::check(&thresholds.codecs(), "codec in the baseline", &codecs) {
        text::note(format!("warning: the threshold for {}", printable(&doubt)));
    }
    let comparison = Comparison::new(&baseline, &run, &thresholds, None);
    text::print(&comparison.render(args.format))?;
    Ok(if comparison.passes() { Exit::Success } else { Exit::Failure })
}
