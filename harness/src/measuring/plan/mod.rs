//! From a config to the list of jobs: every input × codec × parameter set × block size.

mod build;
mod code;
mod contender;
mod data;
mod executor;
mod found;
mod gather;
mod input;
mod job;
mod label;
mod left_out;
mod missing;
mod overlap;
mod part;
mod program;
pub(crate) mod ranges;
mod resume;
mod roster;
mod sample;
mod shard;
mod spool;
mod training;
mod unpack;
mod user;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, anyhow, ensure};
use sha2::{Digest, Sha256};

use crate::config::{CodecEntry, Config, CorpusEntry, Glob};
use crate::results::{Loaded, PlanInfo};
use crate::{platform, text, units};

pub(crate) use build::Building;
pub(crate) use code::sha256_of;
pub(crate) use contender::Contender;
pub(crate) use data::Data;
pub(crate) use found::Found;
pub(crate) use gather::{inputs, training_for};
pub(crate) use input::Input;
pub(crate) use job::Job;
pub(crate) use left_out::LeftOut;
pub(crate) use part::Part;
pub(crate) use program::find_program;
pub(crate) use resume::Earlier;
pub(crate) use roster::build;
pub(crate) use sample::{Population, Unit};
pub(crate) use shard::Shard;
pub(crate) use training::{SAMPLE_BYTES, Training};
pub(crate) use unpack::{Allowance, Unpacked};

/// Rows are held in memory, at about 600 bytes each.
const MAX_JOBS: u128 = 2_000_000;

/// The part of a config that the command line asks for.
#[derive(Debug, Default)]
pub(crate) struct Selection<'a> {
    pub(crate) codecs: &'a [Glob],
    pub(crate) corpora: &'a [Glob],
    pub(crate) shard: Option<Shard>,
    /// The run's folder, whose own files are no input.
    pub(crate) out: Option<&'a Path>,
    pub(crate) building: Building,
}

pub(crate) struct Plan {
    /// Longest first.
    pub(crate) jobs: Vec<Job>,
    /// The inputs whose statistics are wanted, longest first.
    pub(crate) to_evaluate: Vec<Arc<Input>>,
    pub(crate) info: PlanInfo,
    pub(crate) left_out: LeftOut,
    /// Where its codecs' paths start. It is canonical.
    code_folder: PathBuf,
}

impl Plan {
    pub(crate) fn new(config: &Config, selection: &Selection<'_>) -> Result<Self> {
        let mut left_out = LeftOut::default();
        let (corpora, codecs) = select(config, selection, &mut left_out)?;
        let inputs = gather::gather(config, &corpora, selection.out, &mut left_out)?;
        let inputs_of = |codec: &CodecEntry| -> Vec<&Arc<Input>> {
            let per_corpus = corpora
                .iter()
                .zip(&inputs)
                .filter(|(corpus, _)| Glob::admits(&codec.corpora, &corpus.name))
                .filter(|(corpus, _)| !(corpus.opt_in && codec.corpora.is_empty()));
            let taken = per_corpus.flat_map(|(corpus, inputs)| {
                let prefixes = Glob::admits(&corpus.prefix_codecs, &codec.name);
                inputs.iter().filter(move |input| prefixes || input.prefix_bytes.is_none())
            });
            taken.collect()
        };
        let blocks = &config.run.block_size;
        let jobs_of = |codec: &&CodecEntry| {
            codec
                .params
                .count()
                .saturating_mul(inputs_of(codec).len() as u128 * blocks.len() as u128)
        };
        let count = codecs.iter().map(jobs_of).fold(0, u128::saturating_add);
        ensure!(
            count <= MAX_JOBS,
            "the config asks for {count} jobs, and the limit is {MAX_JOBS}; shorten its lists"
        );

        let mut jobs: Vec<Job> = Vec::new();
        let is_brief: bool = selection.codecs.is_empty();
        let mut roster = roster::Roster::new(config.code_folder(), selection.building, is_brief);
        let codecs: Vec<&CodecEntry> =
            codecs.into_iter().filter(|codec| jobs_of(codec) > 0).collect();
        // One codec's build may replace another's files, so all come before any is looked at.
        codecs.iter().try_for_each(|codec| roster.build(codec))?;
        for codec in codecs {
            let inputs = inputs_of(codec);
            for contender in roster.enter(codec, &mut left_out)? {
                for input in &inputs {
                    contender.admit(input).map_err(|why| codec.place.error(why))?;
                    let blocks = if input.records.is_some() { &[None][..] } else { blocks };
                    jobs.extend(
                        blocks.iter().map(|&block| Job::new(input, &contender, block, &config.run)),
                    );
                }
            }
        }
        left_out.notes.extend(roster.missing.note());
        left_out.notes.extend(doubts(&jobs, config));
        // Entries may overlap, as a sweep does with a single setting of it.
        jobs.sort_by(|a, b| b.cost.cmp(&a.cost).then_with(|| a.key().cmp(&b.key())));
        jobs.dedup_by(|a, b| a.key() == b.key());
        ensure!(!jobs.is_empty(), "there is nothing to run{}", left_out.reasons());

        let mut info = describe(&jobs);
        let mut to_evaluate: Vec<Arc<Input>> = (corpora.iter().zip(&inputs))
            .filter(|(corpus, _)| corpus.stats)
            .flat_map(|(_, inputs)| inputs.iter().cloned())
            .filter(|input| input.prefix_bytes.is_none() && info.files.contains_key(&input.corpus))
            .collect();
        to_evaluate.sort_by_key(|input| Reverse(input.bytes));
        if let Some(shard) = selection.shard {
            info.shard = Some(shard.keep(&mut jobs));
            shard.keep_share(&mut to_evaluate, |input| input.bytes);
        }
        Ok(Self {
            jobs,
            to_evaluate,
            info,
            left_out,
            code_folder: config.code_folder().canonicalize()?,
        })
    }

    /// Of jobs that a search made as it went.
    pub(crate) fn of(jobs: Vec<Job>) -> Self {
        let (to_evaluate, left_out, code_folder) = Default::default();
        Self { info: describe(&jobs), jobs, to_evaluate, left_out, code_folder }
    }

    /// The checksum of each file that a codec has loaded so far. A path starts at the config's folder
    /// if it can, so that a project may be moved.
    pub(crate) fn loaded_by(&self, contender: &Contender) -> Loaded {
        let name = |path: &Path| {
            Some(path.strip_prefix(&self.code_folder).unwrap_or(path).to_str()?.to_owned())
        };
        contender
            .code
            .loaded()
            .into_iter()
            .filter_map(|(path, sum)| Some((name(&path)?, sum)))
            .collect()
    }

    /// The setup that needs the most cores, if any needs several.
    pub(crate) fn most_threaded(&self) -> Option<&Contender> {
        self.contenders().filter(|it| it.cores() > 1).max_by_key(|it| it.cores())
    }

    /// Refuses a plan that this machine has too few cores for. One that only lists or submits the jobs
    /// need not have them.
    pub(crate) fn check_cores(&self) -> Result<()> {
        let Some(widest) = self.most_threaded() else { return Ok(()) };
        let (needed, available) = (widest.cores(), platform::cores_allowed());
        ensure!(
            needed <= available,
            "`{}` has {needed} threads, which need a core each, and this process may use {}; lower `threads`",
            text::printable(&widest.name),
            units::count(available, "physical core")
        );
        Ok(())
    }

    /// Each of its contenders once.
    pub(crate) fn contenders(&self) -> impl Iterator<Item = &Contender> {
        let mut seen: HashSet<*const Contender> = HashSet::new();
        self.jobs.iter().map(|job| &*job.contender).filter(move |&it| seen.insert(it))
    }
}

/// What is legal and probably not meant.
fn doubts(jobs: &[Job], config: &Config) -> BTreeSet<String> {
    let trained: HashSet<&str> =
        jobs.iter().filter(|job| job.training().is_some()).map(|job| &*job.input.corpus).collect();
    let mut doubts = BTreeSet::new();
    for Job { input, contender, .. } in jobs {
        let (corpus, codec) = (&input.corpus, &contender.name);
        if input.records.is_some() && config.run.block_size != [None] {
            doubts.insert(format!(
                "corpus `{corpus}` is in records, so `block_size` does not apply to it"
            ));
        }
        if input.training.is_some() && input.prefix_bytes.is_none() && !trained.contains(&**corpus)
        {
            doubts.insert(format!(
                "corpus `{corpus}` has data to `train` on, and no codec has a `dictionary`"
            ));
        }
        if config.run.instructions && !contender.properties().counts_instructions {
            let what: &str = if contender.cores() > 1 { "several threads" } else { "Python" };
            doubts.insert(format!("codec `{codec}`: instructions are not counted for {what}"));
        }
    }
    doubts
}

fn select<'a>(
    config: &'a Config,
    selection: &Selection<'_>,
    left_out: &mut LeftOut,
) -> Result<(Vec<&'a CorpusEntry>, Vec<&'a CodecEntry>)> {
    let names: Vec<&str> = config.corpora.iter().map(|corpus| corpus.name.as_str()).collect();
    Glob::check(selection.corpora, "corpus in the config", &names)
        .map_err(|e| anyhow!("--corpus: {e}"))?;
    let names: Vec<&str> = config.codecs.iter().map(|codec| codec.name.as_str()).collect();
    Glob::check(selection.codecs, "codec in the config", &names)
        .map_err(|e| anyhow!("--codec: {e}"))?;

    let (corpora, others): (Vec<_>, Vec<_>) =
        config.corpora.iter().partition(|corpus| Glob::admits(selection.corpora, &corpus.name));
    others.into_iter().for_each(|corpus| left_out.corpora.extend(label::possible_labels(corpus)));
    let (codecs, others): (Vec<_>, Vec<_>) =
        config.codecs.iter().partition(|codec| Glob::admits(selection.codecs, &codec.name));
    left_out.codecs.extend(others.into_iter().map(|codec| codec.name.clone()));
    Ok((corpora, codecs))
}

fn describe(jobs: &[Job]) -> PlanInfo {
    let mut digest = Sha256::new();
    let mut files: BTreeMap<&str, HashSet<&str>> = BTreeMap::new();
    for job in jobs {
        // The cost is in it because the split into shards follows from it.
        let facts = (
            job.key(),
            job.cost,
            job.input.bytes,
            &job.contender.version,
            &job.contender.all_params,
        );
        digest.update(serde_json::to_vec(&facts).unwrap_or_default());
        files.entry(&job.input.corpus).or_default().insert(&job.input.file);
    }
    PlanInfo {
        digest: text::hex(&digest.finalize()[..8]),
        jobs: jobs.len() as u64,
        files: files.into_iter().map(|(corpus, files)| (corpus.to_owned(), files.len())).collect(),
        shard: None,
    }
}
