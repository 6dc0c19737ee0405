//! `harness merge`: shards, or any runs that do not overlap, into one run folder.

use std::path::PathBuf;

use anyhow::Result;

use super::{Exit, out};
use crate::reading::merge::{Merged, merge};
use crate::reading::report;
use crate::results::{Folder, Row, Run};
use crate::text::shown;

/// Joins shards into one run, and draws its report
#[derive(clap::Args)]
#[command(after_help = "Duplicate or mismatched parts are refused, with status 2.\n\
    Missing ones are named, and the rest is merged, with status 1.")]
pub(super) struct Args {
    /// The merged run's folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Each part's folder or results.csv
    #[arg(value_name = "RUN", required = true)]
    runs: Vec<PathBuf>,
    #[command(flatten)]
    presentation: out::Presentation,
    /// Replace an earlier merge in --out; rows that it alone has move to superseded.csv
    #[arg(long)]
    resume: bool,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let parts = args.runs.iter().map(|path| Ok((shown(path), Run::load(path)?)));
    let Merged { run, gaps } = merge(parts.collect::<Result<_>>()?)?;
    let folder = out::claim(Some(&args.out), "", args.resume)?;
    let kept = |row: &Row| {
        run.rows.binary_search_by(|new| new.id.cmp(&row.id)).is_ok_and(|at| run.rows[at] == *row)
    };
    let mut earlier = Folder::recover(&args.out)?.rows;
    earlier.retain(|row| row.outcome.is_ok() && !kept(row));
    if !earlier.is_empty() {
        folder.set_aside(&earlier)?;
    }
    report::discard(&args.out);
    folder.store(&run)?;
    let exit = out::present(&run, &args.out, &args.presentation);
    Ok(if gaps.is_empty() {
        exit
    } else {
        super::failure(format!("the merge is incomplete: {}", gaps.join("; ")))
    })
}
