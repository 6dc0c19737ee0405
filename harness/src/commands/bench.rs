//! `harness bench`: a run without a config.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Error, Result, ensure};

use super::{Exit, run};
use crate::config::{
    CodecArg, Config, CorpusEntry, Glob, Origin, Records, Train, TrainFrom, known_corpus,
};
use crate::measuring::plan::{Job, Plan};
use crate::{text, units};

/// What runs without `-c`: the codecs that people deploy, from the fastest to the smallest.
const PRACTICAL: [&str; 6] = [
    "liblz4:level=1,9",
    "snappy",
    "zstd:level=1,3,9,19",
    "libdeflate:level=6",
    "brotli:level=5",
    "dawg-ppm",
];
/// These spend longer on setting up than on a record.
const FOR_LARGE_INPUTS: [&str; 3] = ["xz:level=6", "bzip2", "ppmd"];
/// With training data, these run too.
const WITH_DICTIONARY: [&str; 4] = [
    "liblz4:level=1:dictionary=32KiB",
    "zstd:level=1,3,9,19:dictionary=32KiB",
    "deflate:level=6:dictionary=32KiB",
    "dawg-ppm:dictionary=32KiB",
];
/// The practical set repeats a slow codec for no longer than this, over all the files.
const PRACTICAL_TIME: Duration = Duration::from_millis(500);

/// From so many files on, most of them no larger than this, records are worth a hint.
const MANY_FILES: usize = 500;
const SMALL_FILE: u64 = 64 << 10;
/// A run that will take longer gets a hint of quicker ways.
const LONG_RUN: Duration = Duration::from_secs(60);

/// Measures built-in codecs on your files, without a config
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    harness bench data/\n  \
    harness bench --records lines --train 20% events.ndjson\n  \
    harness bench --unpack --sample 64MiB -c gzip -c zstd:3,19 logs/\n  \
    harness bench --join v1.0/ v1.1/ v2.0/\n  \
    harness bench -c zstd:level=1..19 -c markov:order=2:alpha=0.01 canterbury")]
pub(super) struct Args {
    /// A codec, as NAME[:KEY=VALUE[,VALUE...]]...; may be repeated. `zstd:19` is short for
    /// `zstd:level=19`, and `harness codecs` lists them all
    /// [default: a practical set]
    #[arg(short = 'c', value_name = "CODEC")]
    codecs: Vec<CodecArg>,
    /// Files, folders, globs, names from `harness corpus list`, or `-` for standard input
    #[arg(value_name = "PATH|CORPUS", required = true)]
    paths: Vec<PathBuf>,
    /// Code each record alone
    #[arg(long, value_enum, ignore_case = true)]
    records: Option<Records>,
    /// Set aside a share of each input for dictionaries, as in 20%; or a path to train on, which
    /// may be repeated
    #[arg(long, value_name = "SHARE|PATH")]
    train: Vec<String>,
    /// Where the share for --train comes from [default: start]
    #[arg(long, value_enum, ignore_case = true, value_name = "WHERE")]
    train_from: Option<TrainFrom>,
    /// Measure only about this much, from all over the data
    #[arg(long, value_name = "SIZE", value_parser = super::size)]
    sample: Option<u64>,
    /// Measure what is inside gzip, zstd, xz and bzip2 files
    #[arg(long)]
    unpack: bool,
    /// Leave out the files and folders that match; may be repeated
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<Glob>,
    /// Code blocks of this size alone; may be repeated
    #[arg(long, value_name = "SIZE", value_delimiter = ',', value_parser = block_size, conflicts_with = "records")]
    block_size: Vec<BlockSize>,
    /// Measure the files end to end as one input: paths in the order given, and each folder's files
    /// in order of name
    #[arg(long)]
    join: bool,
    /// Rank the codecs on each path apart
    #[arg(long, visible_alias = "each")]
    separate: bool,
    /// Run only the codecs whose names match; may be repeated
    #[arg(long, value_name = "GLOB")]
    codec: Vec<Glob>,
    #[command(flatten)]
    options: run::Options,
}

/// `None` is the whole file.
#[derive(Clone, Copy)]
struct BlockSize(Option<u64>);

fn block_size(text: &str) -> Result<BlockSize> {
    (!text.eq_ignore_ascii_case("whole")).then(|| super::size(text)).transpose().map(BlockSize)
}

pub(super) fn run(args: Args) -> Result<Exit> {
    ensure!(
        !args.join || args.records != Some(Records::Files),
        "--join makes one file of all, so does not go with `--records files`"
    );
    let train = (!args.train.is_empty())
        .then(|| Train::parse(&args.train))
        .transpose()
        .map_err(Error::msg)?;
    ensure!(
        args.train_from.is_none() || matches!(train, Some(Train::Share(_))),
        "--train-from needs a share, as in `--train 20%`"
    );
    let entry = |(name, origin)| CorpusEntry {
        records: args.records,
        train: train.clone(),
        train_from: args.train_from,
        join: args.join,
        sample: args.sample,
        unpack: args.unpack.then_some(true),
        exclude: args.exclude.clone(),
        ..CorpusEntry::new(name, origin)
    };
    let corpora = name_corpora(&args.paths, args.separate).into_iter().map(entry).collect();
    let is_practical = args.codecs.is_empty();
    let codecs = if is_practical { practical_set(&args)? } else { args.codecs };
    if codecs.iter().any(|it| it.stands_for_gzip) {
        text::note(
            "note: `deflate` stands for gzip, at the level whose size is nearest. It lacks gzip's 18 \
             bytes of header and checksum, and is faster than that program",
        );
    }
    // A pasted setup brings its block size, which then holds for all.
    let pasted = codecs.iter().map(|it| it.block_bytes);
    let pasted = pasted.filter(|size| size.is_some() || args.block_size.is_empty());
    let sizes: BTreeSet<Option<u64>> =
        args.block_size.iter().map(|it| it.0).chain(pasted).collect();
    let mut config = Config::from_args(codecs, corpora)?;
    config.run.block_size = sizes.into_iter().collect();
    if is_practical {
        // Totals average over the files, so many files need less time each.
        let inputs = count_inputs(&config).max(1);
        config.run.max_time = Some(PRACTICAL_TIME / inputs);
        config.run.min_time = config.run.min_time.min(PRACTICAL_TIME / 4 / inputs);
    }
    if args.records.is_some() && train.is_none() {
        text::note("note: small records gain most from a dictionary; add `--train 20%` to try one");
    }
    run::execute(config, &args.codec, &args.options, hints)
}

/// What to try in place of a plan that will take long.
fn hints(plan: &Plan, time: Duration) -> Vec<String> {
    let files: usize = plan.info.files.values().sum();
    let is_small = |job: &&Job| job.input.bytes <= SMALL_FILE;
    let are_small: bool = 2 * plan.jobs.iter().filter(is_small).count() > plan.jobs.len();
    let records = (files >= MANY_FILES && are_small).then(|| {
        format!(
            "each of {} is a job of its own; `--records files` measures them all in one job for each \
             setup, which is far quicker",
            units::count(files, "file")
        )
    });
    let sample = (time > LONG_RUN).then(|| {
        "for a quicker answer, add `--sample 16MiB`, or ask `harness recommend`".to_owned()
    });
    records.into_iter().chain(sample).collect()
}

fn practical_set(args: &Args) -> Result<Vec<CodecArg>> {
    let large = FOR_LARGE_INPUTS.iter().filter(|_| args.records != Some(Records::Lines));
    let trained = WITH_DICTIONARY.iter().filter(|_| !args.train.is_empty());
    PRACTICAL.iter().chain(large).chain(trained).map(|text| text.parse()).collect()
}

/// A known corpus stands alone, unless a file has its name. Other paths are one corpus, or one each.
pub(super) fn name_corpora(paths: &[PathBuf], separate: bool) -> Vec<(String, Origin)> {
    let known = |path: &Path| known_corpus(path.to_str().filter(|_| !path.exists())?).ok();
    let (mut corpora, mut together) = (Vec::<(String, Origin)>::new(), Vec::new());
    for path in paths {
        let apart = || {
            let name: PathBuf = path.components().collect();
            (name.to_string_lossy().trim().to_owned(), Origin::Paths { paths: vec![path.clone()] })
        };
        match known(path).or_else(|| separate.then(apart)) {
            Some((name, _)) if corpora.iter().any(|corpus| corpus.0 == name) => {}
            Some(corpus) => corpora.push(corpus),
            None => together.push(path.clone()),
        }
    }
    corpora.extend(
        (!together.is_empty()).then(|| ("files".to_owned(), Origin::Paths { paths: together })),
    );
    corpora
}

/// Whatever cannot be found is left for the plan to complain of.
fn count_inputs(config: &Config) -> u32 {
    let inputs = |corpus: &CorpusEntry| match &corpus.origin {
        _ if corpus.join || corpus.records == Some(Records::Files) => 1,
        Origin::Paths { paths } => {
            corpora::scan(&config.folder, paths).map_or(0, |it| it.files.len())
        }
        Origin::Listed { manifest, .. } => manifest.files().count(),
        Origin::BuiltIn {} => corpora::built_in(&corpus.name).map_or(0, |it| it.files.len()),
    };
    config.corpora.iter().map(inputs).max().unwrap_or(0) as u32
}
