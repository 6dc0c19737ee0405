//! Joins runs into one. Parts that contradict each other are refused, and absent ones are named.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

use anyhow::{Result, bail, ensure};

use crate::results::{FORMAT_VERSION, FileStats, Run, RunInfo, ShardInfo};
use crate::text::printable;

/// A run, under the name that messages call it.
pub(crate) type Part = (String, Run);

pub(crate) struct Merged {
    pub(crate) run: Run,
    /// What is missing, a sentence each.
    pub(crate) gaps: Vec<String>,
}

pub(crate) fn merge(parts: Vec<Part>) -> Result<Merged> {
    check_shards(&parts)?;
    check_rows(&parts)?;
    let gaps = gaps(&parts);
    let mut info = join_info(&parts)?;
    info.iter_mut().for_each(|info| info.notes.extend(gaps.iter().cloned()));
    let mut rows: Vec<_> = parts.into_iter().flat_map(|(_, run)| run.rows).collect();
    rows.sort_by(|a, b| a.id.cmp(&b.id));
    Ok(Merged { run: Run { rows, info }, gaps })
}

fn infos(parts: &[Part]) -> impl Iterator<Item = (&str, &RunInfo)> {
    parts.iter().filter_map(|(name, run)| Some((name.as_str(), run.info.as_ref()?)))
}

fn shards(parts: &[Part]) -> impl Iterator<Item = (&str, &RunInfo, ShardInfo)> {
    infos(parts).filter_map(|(name, info)| Some((name, info, info.plan.shard?)))
}

/// Remembers what each key was first said to be, and by which part.
struct Claims<'a, K, V>(HashMap<K, (V, &'a str)>);

impl<'a, K: Eq + Hash, V: PartialEq> Claims<'a, K, V> {
    fn new() -> Self {
        Self(HashMap::new())
    }

    /// The part that said otherwise, if one did.
    fn contradiction(&mut self, key: K, value: V, part: &'a str) -> Option<&'a str> {
        match self.0.entry(key) {
            Entry::Occupied(first) => (first.get().0 != value).then_some(first.get().1),
            Entry::Vacant(slot) => {
                slot.insert((value, part));
                None
            }
        }
    }
}

fn check_shards(parts: &[Part]) -> Result<()> {
    let (mut plans, mut holders) = (Claims::new(), Claims::new());
    for (at, (name, info, shard)) in shards(parts).enumerate() {
        if let Some(other) = plans.contradiction((), (&info.plan.digest, shard.count), name) {
            bail!(
                "mismatched shards: {other} and {name} differ in their config, inputs, codec versions or shard count"
            );
        }
        if let Some(other) = holders.contradiction(shard.index, at, name) {
            bail!("duplicate shard {}/{}: it is both {other} and {name}", shard.index, shard.count);
        }
    }
    Ok(())
}

fn check_rows(parts: &[Part]) -> Result<()> {
    let (mut jobs, mut inputs, mut versions) = (Claims::new(), Claims::new(), Claims::new());
    for (at, (name, run)) in parts.iter().enumerate() {
        for row in &run.rows {
            let id = &row.id;
            if let Some(other) = jobs.contradiction(id, at, name) {
                bail!("duplicate job: {other} and {name} both have {}", printable(&id.to_string()));
            }
            if !row.input_sha256.is_empty()
                && let Some(other) =
                    inputs.contradiction((&id.corpus, &id.file), &row.input_sha256, name)
            {
                let file = format!("{}/{}", id.corpus, id.file);
                bail!(
                    "mismatched input: {other} and {name} read different bytes for {}",
                    printable(&file)
                );
            }
            if let Some(other) =
                versions.contradiction(&id.setup, (&row.codec_version, &row.all_params), name)
            {
                bail!(
                    "mismatched codec: {other} and {name} ran different versions of {}",
                    printable(&id.setup.to_string())
                );
            }
        }
    }
    Ok(())
}

fn gaps(parts: &[Part]) -> Vec<String> {
    const NAMED: usize = 100;
    let mut gaps = Vec::new();
    if let Some((_, _, ShardInfo { count, .. })) = shards(parts).next() {
        let absent =
            (1..=count).filter(|&index| shards(parts).all(|(_, _, shard)| shard.index != index));
        gaps.extend(absent.take(NAMED).map(|index| format!("shard {index}/{count} is missing")));
    }
    for (name, run) in parts {
        let Some(plan) = run.info.as_ref().map(|info| &info.plan) else { continue };
        let (found, planned) = (run.rows.len() as u64, plan.own_jobs());
        let name = plan
            .shard
            .map_or(name.clone(), |shard| format!("shard {}/{}", shard.index, shard.count));
        if found < planned {
            gaps.push(format!("{name} is missing {} of its {planned} jobs", planned - found));
        }
    }
    gaps
}

fn join_info(parts: &[Part]) -> Result<Option<RunInfo>> {
    let Some((_, first)) = infos(parts).next() else { return Ok(None) };
    let mut joined = RunInfo { format_version: FORMAT_VERSION, notes: Vec::new(), ..first.clone() };
    // Each shard states the jobs of the whole plan.
    let whole_runs =
        infos(parts).filter(|(_, info)| info.plan.shard.is_none()).map(|(_, info)| info.plan.jobs);
    let sharded = shards(parts).map(|(_, info, _)| info.plan.jobs).max();
    (joined.plan.jobs, joined.plan.shard) =
        (whole_runs.chain(sharded).fold(0, u64::saturating_add), None);
    for (name, info) in infos(parts) {
        joined.notes.extend(info.notes.iter().cloned());
        joined.join(info);
        for (key, machine) in &info.machines {
            ensure!(
                joined.machines[key].cpu == machine.cpu,
                "mismatched machine: {name} has another `{}`",
                printable(key)
            );
        }
        for (corpus, &files) in &info.plan.files {
            let most = joined.plan.files.entry(corpus.clone()).or_default();
            *most = files.max(*most);
        }
    }
    joined.corpus_stats = infos(parts).flat_map(|(_, info)| info.corpus_stats.clone()).collect();
    FileStats::tidy(&mut joined.corpus_stats);
    Ok(Some(joined))
}
