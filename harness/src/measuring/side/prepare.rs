//! Copies a revision, gives it the shim that it lacks, builds it and plans its jobs.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::SystemTime;

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::{Deserialize, Serialize};

use super::built::Side;
use crate::config::{CodecEntry, Config, Engine, Glob, Threshold};
use crate::measuring::plan::{self, Building, Plan, Selection};
use crate::measuring::revision::{self, Repository};
use crate::measuring::worker::remove_tree;
use crate::results::Metric;
use crate::text::{printable, shown};

/// Times taken in turns can carry a tighter threshold than `compare`'s.
const TIME_PERCENT: f64 = 5.0;

const ADVICE: &str = "Each revision must hold or `build` its codecs, from files that git does not \
    ignore. If this one is older than the glue that they need, list that under `shim` in the config; \
    or choose another revision, or leave a codec out with --codec";

/// A config in a git repository, and the part of it that is to be compared.
pub(crate) struct Project {
    pub(crate) repository: Repository,
    /// With only the user's own codecs, since built-in ones are the same in every revision.
    pub(crate) config: Config,
    /// The built-in codecs that were left out.
    pub(crate) left_out: Vec<String>,
    path: PathBuf,
    /// The config's folder, from the top of the repository.
    home: PathBuf,
    codecs: Vec<Glob>,
    corpora: Vec<Glob>,
}

/// What is kept beside a copy that has been built, so that it never is again.
#[derive(Serialize, Deserialize)]
struct Build {
    during: Range<SystemTime>,
    /// The optional codecs that did not build.
    failed: Vec<String>,
    notes: Vec<String>,
}

impl Project {
    pub(crate) fn open(
        path: &Path,
        thresholds: &[Threshold],
        [codecs, corpora]: [&[Glob]; 2],
    ) -> Result<Self> {
        let mut config = Config::load(path)?;
        let is_own = |entry: &CodecEntry| matches!(entry.engine, Engine::User(_));
        let mut left_out: Vec<String> =
            config.codecs.extract_if(.., |it| !is_own(it)).map(|it| it.name).collect();
        left_out.dedup();
        ensure!(
            !config.codecs.is_empty(),
            "{} has only built-in codecs, which are the same in every revision; add a `library`, `python` or commands",
            shown(path)
        );
        let names: Vec<&str> = config.codecs.iter().map(|codec| codec.name.as_str()).collect();
        Glob::check(codecs, "codec in the config", &names)
            .map_err(|why| anyhow!("--codec: {why}"))?;
        config.run.jobs = 1;
        config.compare.set_default(Metric::Time, TIME_PERCENT);
        config.compare.extend(thresholds.to_vec());
        let repository = Repository::around(&config.folder)?;
        let home: PathBuf = config.folder.canonicalize()?.strip_prefix(&repository.top)?.to_owned();
        let (path, codecs, corpora) = (path.to_owned(), codecs.to_vec(), corpora.to_vec());
        Ok(Self { repository, config, left_out, path, home, codecs, corpora })
    }

    /// Builds `commit`, or else the working tree, in the folder `copy`, unless that has been done.
    pub(crate) fn prepare(&self, name: &str, commit: Option<&str>, copy: &Path) -> Result<Side> {
        self.attempt(name, commit, &std::path::absolute(copy)?)
            .with_context(|| printable(name).into_owned())
    }

    /// Removes what [`Self::prepare`] made.
    pub(crate) fn discard(copy: &Path) {
        let _ = fs::remove_file(copy.with_extension("built"));
        let _ = remove_tree(copy);
    }

    fn attempt(&self, name: &str, commit: Option<&str>, copy: &Path) -> Result<Side> {
        let mark: PathBuf = copy.with_extension("built");
        let earlier: Option<Build> =
            fs::read(&mark).ok().and_then(|it| serde_json::from_slice(&it).ok());
        let mut notes: Vec<String> = Vec::new();
        if earlier.is_none() {
            Self::discard(copy);
            match commit {
                Some(commit) => self.repository.export(commit, copy, &mut notes)?,
                None => self.repository.copy_working_tree(copy, &mut notes)?,
            }
        }
        let copy: PathBuf = copy.canonicalize()?;
        fs::create_dir_all(copy.join(&self.home))?;
        let mut config: Config = self.config.clone();
        let theirs: PathBuf = copy.join(&self.home).join(self.path.file_name().unwrap_or_default());
        let known: Vec<bool> = config.move_code(&theirs, &mut notes);
        let advise = |error: anyhow::Error, notes: &[String]| {
            let notes: String =
                notes.iter().map(|note| format!(" Note: {}.", printable(note))).collect();
            anyhow!("{error:#}. {ADVICE}.{notes}")
        };
        let mut build: Build = match earlier {
            Some(build) => build,
            None => {
                self.add_shims(&known, &copy)?;
                let start = SystemTime::now();
                let failed = plan::build(&config, &self.codecs, &mut notes);
                let failed: Vec<String> = failed.map_err(|error| advise(error, &notes))?;
                let build = Build { during: start..SystemTime::now(), failed, notes };
                fs::write(&mark, serde_json::to_vec(&build)?)?;
                build
            }
        };
        config.settle_interpreters(&self.config);
        config
            .codecs
            .retain(|it| Glob::admits(&self.codecs, &it.name) && !build.failed.contains(&it.name));
        let selection =
            Selection { corpora: &self.corpora, building: Building::Skip, ..Selection::default() };
        let plan = Plan::new(&config, &selection).map_err(|error| advise(error, &build.notes))?;
        plan.check_cores()?;
        if let Some(pointer) = plan.left_out.lfs_pointers.first() {
            bail!("{}", printable(pointer));
        }
        build.notes.extend(plan.left_out.notes.iter().cloned());
        Ok(Side {
            name: name.to_owned(),
            revision: commit.map(str::to_owned).or_else(|| revision::current(&self.config.folder)),
            commit: revision::describe(&self.repository.top, commit.unwrap_or("HEAD")),
            config,
            plan,
            notes: build.notes,
            copy,
            checkout: self.repository.top.clone(),
            built: build.during,
            own_code: OnceLock::new(),
        })
    }

    /// The files of today's tree under each path that some codec lists as its `shim`.
    pub(crate) fn shim_files(&self) -> Result<Vec<PathBuf>> {
        let all =
            self.config.codecs.iter().map(|entry| self.shims(entry)).collect::<Result<Vec<_>>>()?;
        Ok(all.into_iter().flatten().flat_map(|(_, files)| files).collect())
    }

    /// Each path of an entry's `shim` with the files under it, all from the top of the repository.
    fn shims(&self, entry: &CodecEntry) -> Result<Vec<(PathBuf, Vec<PathBuf>)>> {
        let Engine::User(user) = &entry.engine else { return Ok(Vec::new()) };
        let find = |name: &String| {
            let fail = |why: &str| user.place.error(format!("`shim`: `{name}` {why}"));
            let path =
                self.config.folder.join(name).canonicalize().map_err(|_| fail("was not found"))?;
            let path =
                path.strip_prefix(&self.repository.top).ok().filter(|it| it.file_name().is_some());
            let path: &Path = path.ok_or_else(|| fail("must lie inside the repository"))?;
            Ok((path.to_owned(), self.repository.files_under(path)?))
        };
        user.shim.iter().map(find).collect()
    }

    /// A revision whose config has the codec keeps any folder of that name as it is, so that none of
    /// today's changes leak into it. In an older one, the folder may be there for another purpose.
    fn add_shims(&self, known: &[bool], copy: &Path) -> Result<()> {
        for (entry, &is_known) in self.config.codecs.iter().zip(known) {
            for (path, files) in self.shims(entry)? {
                if !(is_known && copy.join(path).exists()) {
                    files.iter().try_for_each(|file| self.repository.copy_if_absent(file, copy))?;
                }
            }
        }
        Ok(())
    }
}
