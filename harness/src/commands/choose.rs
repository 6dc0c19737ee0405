//! `harness choose`: which setup of a run to use.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};

use super::criteria::Criteria;
use super::{Exit, out};
use crate::config::Glob;
use crate::reading::choose::{self, Rule};
use crate::results::Run;
use crate::text::{self, shown};

/// Names a run's best setup within limits of speed and memory, and exits with 1 if a corpus has none
#[derive(clap::Args)]
#[command(
    after_help = "The best is the smallest, unless a link or prices are given.\n\nExamples:\n  \
    harness choose run --deployable --min-decompress 200MB/s --max-memory 64MiB\n  \
    harness choose run --link 100Mbit/s"
)]
pub(super) struct Args {
    /// A run's folder or results.csv
    run: PathBuf,
    /// How to print the choices
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: Format,
    #[command(flatten)]
    criteria: Criteria,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let rule: Rule = args.criteria.rule(false)?;
    let stored = Run::load(&args.run)?;
    let run = stored.with_like_times();
    let summaries = choose::summaries(&run);
    ensure!(!summaries.is_empty(), "{} has no result for a whole file", shown(&args.run));
    let names: Vec<&str> = summaries.iter().map(|it| it.setup.codec.as_str()).collect();
    Glob::check(&rule.codecs, "codec in the run", &names).map_err(|e| anyhow!("--codec: {e}"))?;
    let overlaps: Vec<String> = stored.info.iter().flat_map(|it| it.overlaps()).cloned().collect();
    out::warn(&[stored.timing_warnings(), stored.restart_warnings(), overlaps].concat());
    if run.info.as_ref().is_some_and(|info| !info.build.optimised) {
        text::note("warning: the run's build was not optimised, so its speeds are too low");
    }
    let choices = rule.choose(&summaries);
    text::print(&match args.format {
        Format::Text => choose::text(&choices, &rule),
        Format::Json => choose::json(&choices),
    })?;
    Ok(if choices.iter().all(|it| it.best().is_some()) { Exit::Success } else { Exit::Failure })
}
