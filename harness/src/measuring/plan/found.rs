//! Finds the files that a `[[corpus]]` names.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use corpora::{Corpus, Manifest};

use super::part::Member;
use super::spool::{self, Spool};
use super::unpack;
use crate::config::{self, CorpusEntry, Glob, Origin};
use crate::results::Folder;
use crate::text;

/// An entry's files, before anything is made of them.
#[derive(Default)]
pub(crate) struct Found {
    pub(crate) members: Vec<Member>,
    /// What was passed over or is doubtful, a sentence each.
    pub(crate) notes: Vec<String>,
    spool: Spool,
}

impl Found {
    pub(super) fn of(corpus: Corpus) -> Self {
        let members: Vec<Member> = corpus.files.iter().map(Member::of).collect();
        Self { members, notes: corpus.skipped, spool: Spool::default() }
    }

    /// The outer error is a mistake in the config. The inner one says why the corpus is not to be had.
    pub(crate) fn named_by(entry: &CorpusEntry, folder: &Path) -> Result<Result<Self, String>> {
        let check = |names: Vec<&str>| {
            Glob::check(&entry.files, "file", &names).map_err(|e| entry.place.error(e))
        };
        let found: Result<Self, String> = match &entry.origin {
            Origin::BuiltIn {} => (corpora::built_in(&entry.name).map(Self::of))
                .ok_or_else(|| corpora::Error::Absent.to_string()),
            Origin::Paths { paths } => Self::at(paths, folder, entry.join)?,
            Origin::Listed { manifest, path } => {
                check(manifest.files().collect())?;
                let mut manifest: Manifest = manifest.clone();
                manifest.retain(|name| Glob::admits(&entry.files, name));
                let path = path.as_deref().map(|path| folder.join(config::expand_home(path)));
                let store = config::store_beside(path.as_deref());
                let name =
                    path.map_or(entry.name.clone(), |it| text::shell_word(&it.to_string_lossy()));
                (store.find(&manifest).map(Self::of))
                    .map_err(|why| format!("{why}; get it with `harness corpus fetch {name}`"))
            }
        };
        let Ok(mut found) = found else { return Ok(found) };
        check(found.members.iter().map(|it| it.name.as_str()).collect())?;
        found.members.retain(|it| Glob::admits(&entry.files, &it.name));
        if let Some(why) = found.emptiness() {
            return Ok(Err(why));
        }
        found.exclude(&entry.exclude);
        Ok(if found.members.is_empty() {
            Err("all its files are excluded".into())
        } else {
            Ok(found)
        })
    }

    /// Files, folders, globs and pipes. The inner error says why they are not to be had.
    pub(super) fn at(paths: &[PathBuf], folder: &Path, join: bool) -> Result<Result<Self, String>> {
        let (pipes, files): (Vec<PathBuf>, Vec<PathBuf>) =
            paths.iter().cloned().partition(|path| spool::is_pipe(path));
        ensure!(
            !join || pipes.is_empty() || files.is_empty(),
            "pipes can be joined only with other pipes"
        );
        let scan = if join { corpora::scan_in_order } else { corpora::scan };
        let mut found: Self = match scan(folder, &files) {
            Ok(corpus) => Self::of(corpus),
            Err(why) => return Ok(Err(why.to_string())),
        };
        for (nth, path) in pipes.iter().enumerate() {
            ensure!(!pipes[..nth].contains(path), "`{}` can be read only once", text::shown(path));
            found.members.push(found.spool.drain(path)?);
        }
        Ok(Ok(found))
    }

    /// Leaves out each file that a glob names, by its own name or by a folder that holds it.
    fn exclude(&mut self, globs: &[Glob]) {
        let is_named = |path: &Path| {
            let names = [Some(path.as_os_str()), path.file_name()].into_iter().flatten();
            names.flat_map(|it| it.to_str()).any(|name| globs.iter().any(|glob| glob.matches(name)))
        };
        self.members
            .retain(|it| globs.is_empty() || !Path::new(&it.name).ancestors().any(is_named));
    }

    pub(crate) fn unpack(
        &mut self,
        allowance: Option<unpack::Allowance>,
    ) -> Result<unpack::Unpacked> {
        unpack::unpack(&mut self.members, &mut self.spool, allowance, &mut self.notes)
    }

    pub(super) fn drop_output_of(&mut self, out: Option<&Path>) {
        let Some(out) = out else { return };
        let is_output =
            |path: &Path| path.canonicalize().is_ok_and(|path| Folder::owns(out, &path));
        let before: usize = self.members.len();
        self.members.retain(|it| !it.part.place().is_some_and(|(path, _)| is_output(path)));
        if self.members.len() < before {
            self.notes.push("skipped this run's own output files".to_owned());
        }
    }

    /// Why it has no files, if it has none.
    pub(crate) fn emptiness(&self) -> Option<String> {
        let cause: String = self.notes.last().map_or(String::new(), |note| format!(" ({note})"));
        self.members.is_empty().then(|| format!("it has no readable file{cause}"))
    }
}
