//! `run.json`: what was run, by which build, on which machines.

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};

use super::FileStats;

/// The version of a run folder's layout. Every later release must still read this one.
pub(crate) const FORMAT_VERSION: u32 = 1;

/// The contents of `run.json`. Unknown keys are ignored and absent ones are empty.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct RunInfo {
    pub(crate) format_version: u32,
    pub(crate) name: String,
    /// RFC 3339, in UTC.
    pub(crate) started: String,
    /// Of what was measured: `--revision`, or the git commit of the config's folder.
    pub(crate) revision: Option<String>,
    /// The commit that was measured, or that the working tree was an edit of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) commit: Option<Commit>,
    /// The config with its defaults filled in.
    pub(crate) config: serde_json::Value,
    pub(crate) machines: BTreeMap<String, Machine>,
    pub(crate) build: Build,
    pub(crate) plan: PlanInfo,
    /// What was left out or is doubtful, in words: an absent corpus, a skipped file.
    pub(crate) notes: Vec<String>,
    /// Of the files of corpora that have `stats`, sorted.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) corpus_stats: Vec<FileStats>,
    /// For each of a user's codecs.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) loaded: BTreeMap<String, Loaded>,
}

/// The checksum of each program, shared library and Python module that a codec loaded, by its path.
/// It is empty where rows were measured with different files of that path.
pub(crate) type Loaded = BTreeMap<String, String>;

/// What git says of a commit.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Commit {
    pub(crate) id: String,
    /// When it was committed: RFC 3339, in UTC.
    pub(crate) date: String,
    pub(crate) subject: String,
    pub(crate) tags: Vec<String>,
}

/// Opens a note that outlives the run that made it, as the rows that it is about do.
const MIXED: &str = "not all rows were measured alike: ";

/// Ends a note that follows a share. Whoever ranks sizes must show it.
pub(crate) const TRAINED_ON: &str = "of the measured bytes are in the training data too, so a dictionary gains more than it would on new data";

impl RunInfo {
    /// The notes that say that dictionaries have seen what they were measured on.
    pub(crate) fn overlaps(&self) -> impl Iterator<Item = &String> {
        self.notes.iter().filter(|note| note.ends_with(TRAINED_ON))
    }

    /// Takes over what still holds of an earlier run, some of whose rows stand. If no job is to
    /// run, they keep their build, revision and settings.
    pub(crate) fn continue_from(&mut self, earlier: Self, nothing_new: bool) {
        self.notes.extend(earlier.notes.iter().filter(|note| note.starts_with(MIXED)).cloned());
        if nothing_new {
            (self.build, self.revision) = (earlier.build.clone(), earlier.revision.clone());
            self.commit.clone_from(&earlier.commit);
            self.config["run"] = earlier.config["run"].clone();
        }
        self.join(&earlier);
    }

    /// Takes in another run whose rows now stand beside ours, and notes how they were measured
    /// differently.
    pub(crate) fn join(&mut self, other: &Self) {
        let mut differences = Vec::new();
        for key in ["min_samples", "min_time", "rounds", "timing", "pin"] {
            let theirs = &other.config["run"][key];
            differences.extend(
                (self.config["run"][key] != *theirs).then(|| format!("some had {key} = {theirs}")),
            );
        }
        if self.revision != other.revision {
            differences.push(format!(
                "some are of revision {}",
                other.revision.as_deref().unwrap_or("unknown")
            ));
        }
        if self.build != other.build {
            let revision = other.build.git_revision.as_ref().unwrap_or(&other.build.version);
            differences.push(format!("some are from another build of the harness ({revision})"));
        }
        self.notes.extend(differences.into_iter().map(|difference| format!("{MIXED}{difference}")));
        let mut seen = HashSet::new();
        self.notes.retain(|note| seen.insert(note.clone()));

        for (name, machine) in &other.machines {
            self.machines.entry(name.clone()).or_insert_with(|| machine.clone());
        }
        other.loaded.iter().for_each(|(codec, files)| _ = self.add_loaded(codec, files.clone()));
        self.started = self.started.clone().min(other.started.clone());
        self.build.optimised &= other.build.optimised;
    }

    /// Whether that changed anything.
    pub(crate) fn add_loaded(&mut self, codec: &str, files: Loaded) -> bool {
        let mut is_new = false;
        for (path, sum) in files {
            let known: &mut Loaded = self.loaded.entry(codec.to_owned()).or_default();
            let sum: String =
                if known.get(&path).is_none_or(|it| *it == sum) { sum } else { String::new() };
            is_new |= known.insert(path, sum.clone()) != Some(sum);
        }
        is_new
    }

    /// The name of what was measured, for people: its label, its tag, or the start of its commit's id.
    pub(crate) fn label(&self) -> Option<String> {
        let revision: &str = self.revision.as_deref().or(self.build.git_revision.as_deref())?;
        let (id, rest) =
            revision.split_at(revision.bytes().take_while(u8::is_ascii_hexdigit).count());
        let tag =
            self.commit.as_ref().filter(|commit| commit.id == id).and_then(|it| it.tags.first());
        Some(match tag {
            Some(tag) => format!("{tag}{rest}"),
            None if id.len() >= 32 => format!("{}{rest}", &id[..8]),
            None => revision.to_owned(),
        })
    }

    /// The notes that say how rows differ in their making.
    pub(crate) fn mixtures(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().filter_map(|note| note.strip_prefix(MIXED))
    }
}

impl PlanInfo {
    /// The jobs that this run, which may be a shard, set out to do.
    pub(crate) fn own_jobs(&self) -> u64 {
        self.shard.map_or(self.jobs, |shard| shard.jobs)
    }
}

/// A computer that measured some rows.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Machine {
    pub(crate) cpu: String,
    pub(crate) arch: String,
    pub(crate) physical_cores: Option<usize>,
    pub(crate) logical_cores: usize,
    pub(crate) memory_bytes: u64,
    pub(crate) os: String,
    pub(crate) kernel: String,
}

/// The program that measured.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Build {
    pub(crate) version: String,
    pub(crate) compiler: String,
    pub(crate) target: String,
    pub(crate) profile: String,
    /// False if the times are not fit to publish.
    pub(crate) optimised: bool,
    /// Of the harness's own source; `None` outside a checkout.
    pub(crate) git_revision: Option<String>,
    pub(crate) libraries: BTreeMap<String, String>,
}

/// What the run set out to do, so that a reader can tell when rows are missing.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct PlanInfo {
    /// The same for every shard of one plan.
    pub(crate) digest: String,
    /// Jobs in the whole plan.
    pub(crate) jobs: u64,
    /// Files in each corpus.
    pub(crate) files: BTreeMap<String, usize>,
    pub(crate) shard: Option<ShardInfo>,
}

/// The part of a plan that one run took.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct ShardInfo {
    /// Counted from 1.
    pub(crate) index: u32,
    pub(crate) count: u32,
    pub(crate) jobs: u64,
}
