//! `harness report`: redraws a report from stored results.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::{Exit, out};
use crate::reading::report::{self, Extent};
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
    /// Write LaTeX tables, and charts without titles or footnotes, here; the page only with --out
    #[arg(long, value_name = "DIR")]
    paper: Option<PathBuf>,
    /// Make a smaller report: no figures of single files, and fewer charts of further corpora
    #[arg(long)]
    brief: bool,
    /// Draw every chart, also where a comparison of the models on several corpora has only a few
    #[arg(long, conflicts_with = "brief")]
    all_charts: bool,
    /// Print every setup on every corpus
    #[arg(long)]
    all_rows: bool,
}

pub(crate) fn run(args: Args) -> Result<Exit> {
    let run = Run::load(&args.run)?;
    let beside = args.paper.is_none().then(|| folder_of(&args.run));
    let page = args.out.as_deref().or(beside);
    let is_another_run = args.run.is_file()
        && !args.run.ends_with("results.csv")
        && beside.is_some_and(|folder| folder.join("results.csv").exists());
    ensure!(
        args.out.is_some() || !is_another_run,
        "the report beside this file is another run's; give --out"
    );
    let extent = |is_whole: bool| match (args.brief, is_whole) {
        (true, _) => Extent::Brief,
        (_, true) => Extent::Whole,
        _ => Extent::Usual,
    };
    let mut paths = String::new();
    if let Some(folder) = page {
        report::write(&run, folder, extent(args.all_charts))?;
        paths += &format!("Report: {}\n", text::shown(&folder.join("report.html")));
    }
    if let Some(folder) = &args.paper {
        report::write_for_paper(&run, folder, extent(true))?;
        paths += &format!("Tables and charts for a paper: {}\n", text::shown(folder));
    }
    out::summarise(&run, args.all_rows)?;
    text::print(&paths)?;
    Ok(Exit::Success)
}

fn folder_of(run: &Path) -> &Path {
    match run.parent() {
        _ if run.is_dir() => run,
        Some(parent) if parent != Path::new("") => parent,
        _ => Path::new("."),
    }
}
