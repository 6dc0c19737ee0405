//! `harness report`: redraws a report from stored results.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::Exit;
use crate::reading::report;
use crate::results::Run;
use crate::text;

/// Redraws the page, its Markdown twin and the charts from stored results, without measuring.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A run folder or a results.csv
    run: PathBuf,
    /// Where to write report.html, report.md and charts/ [default: the run's folder]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(crate) fn run(args: Args) -> Result<Exit> {
    let run = Run::load(&args.run)?;
    let out = args.out.as_deref().unwrap_or_else(|| folder_of(&args.run));
    let is_another_run = args.run.is_file()
        && !args.run.ends_with("results.csv")
        && out.join("results.csv").exists();
    ensure!(
        args.out.is_some() || !is_another_run,
        "the report beside this file is another run's; give --out"
    );
    report::write(&run, out)?;
    text::print(&format!("Report: {}\n", text::shown(&out.join("report.html"))))?;
    Ok(Exit::Success)
}

fn folder_of(run: &Path) -> &Path {
    match run.parent() {
        _ if run.is_dir() => run,
        Some(parent) if parent != Path::new("") => parent,
        _ => Path::new("."),
    }
}
