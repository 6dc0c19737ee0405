//! `harness history`: follows each metric across runs.

use std::path::PathBuf;

use anyhow::Result;

use super::Exit;
use crate::reading::history;
use crate::text;

/// Plots each metric across revisions, and lists the steps in it.
///
/// It only describes: the exit status is 0 whatever it finds. To fail on a regression, use `compare`.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Run folders or results.csv files, oldest first
    #[arg(required = true, value_name = "RUN")]
    runs: Vec<PathBuf>,
    /// Where to write history.html, history.md and charts/
    #[arg(long, value_name = "DIR", default_value = "reports/history")]
    out: PathBuf,
}

pub(crate) fn run(args: Args) -> Result<Exit> {
    let steps = history::write(&history::load(&args.runs)?, &args.out)?;
    text::print(&format!("{steps}History: {}\n", text::shown(&args.out.join("history.html"))))?;
    Ok(Exit::Success)
}
