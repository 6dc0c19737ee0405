//! `harness corpus stats`: how predictable and how repetitive each file is.

use std::path::PathBuf;

use anyhow::Result;

use super::{Exit, bench, out};
use crate::config::{Config, CorpusEntry};
use crate::measuring::{measure, plan};
use crate::reading::markup::Align;
use crate::reading::table;
use crate::results::{self, FileStats};
use crate::text;

#[derive(clap::Args)]
#[command(
    after_help = "English takes about 20 bytes of memory for each of its own, and a collection of\n\
    versions 1 to 3. A file over 2 GiB, or too large for 3/4 of the memory, gets a row\n\
    without figures, and the status is 1."
)]
pub(super) struct Args {
    /// Files, folders, globs, or names from `harness corpus list`
    #[arg(value_name = "PATH|CORPUS", required = true)]
    paths: Vec<PathBuf>,
    /// Take the files end to end as one input: paths in the order given, and each folder's files in
    /// order of name
    #[arg(long)]
    join: bool,
    /// How to write the table
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Csv,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let entry = |(name, origin)| CorpusEntry { join: args.join, ..CorpusEntry::new(name, origin) };
    let corpora = bench::name_corpora(&args.paths, false).into_iter().map(entry).collect();
    let config = Config::from_args(Vec::new(), corpora)?;
    let (inputs, plan::LeftOut { notes, .. }) = plan::inputs(&config)?;
    out::warn(&notes);
    let (files, refusals): (Vec<FileStats>, Vec<Option<String>>) =
        measure::evaluate(&inputs, &config.run)?.into_iter().unzip();
    text::print(&match args.format {
        Format::Text => aligned(&files),
        Format::Csv => results::corpus_stats_csv(&files),
    })?;
    Ok(refusals.iter().flatten().fold(Exit::Success, |_, why| super::failure(why)))
}

fn aligned(files: &[FileStats]) -> String {
    let mut columns = vec![("corpus", Align::Left), ("file", Align::Left)];
    columns.extend(FileStats::default().figures().map(|(name, _)| (name, Align::Right)));
    let line = |stats: &FileStats| {
        let names = [stats.corpus.clone(), stats.file.clone()];
        names.into_iter().chain(stats.figures().map(|(_, figure)| figure.shown())).collect()
    };
    table::aligned(&columns, &files.iter().map(line).collect::<Vec<_>>())
}
