//! Copies of a git repository's files at a revision, or as they are now. The repository itself, its
//! index and its working tree are only read.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::platform;
use crate::text::{self, printable, shown};

/// A hook sets these for its own repository, and they would follow us into a submodule.
const LOCATION_VARIABLES: [&str; 4] =
    ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR"];
const SUBMODULE_MODE: &[u8] = b"160000 ";

pub(crate) struct Repository {
    pub(crate) top: PathBuf,
}

fn git(folder: &Path) -> Command {
    let mut git = Command::new("git");
    LOCATION_VARIABLES.iter().for_each(|name| _ = git.env_remove(name));
    git.args(["--no-optional-locks", "-c", "core.splitIndex=false", "-c", "core.fsmonitor=false"]);
    git.current_dir(folder).stdin(Stdio::null());
    git
}

fn output(git: &mut Command) -> Result<Vec<u8>> {
    let output = git.output().context("cannot run git")?;
    ensure!(output.status.success(), "git says: {}", text::one_line(&output.stderr));
    Ok(output.stdout)
}

fn path(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes.strip_suffix(b"\n").unwrap_or(bytes)))
}

fn entries(list: &[u8]) -> impl Iterator<Item = &[u8]> {
    list.split(|&byte| byte == 0).filter(|entry| !entry.is_empty())
}

/// The commit that is checked out around `folder`, with `-dirty` if a tracked file was edited.
pub(crate) fn current(folder: &Path) -> Option<String> {
    let commit = text::one_line(&output(git(folder).args(["rev-parse", "HEAD"])).ok()?);
    let edits = output(git(folder).args(["status", "--porcelain", "--untracked-files=no"]));
    Some(if edits.is_ok_and(|edits| !edits.is_empty()) { commit + "-dirty" } else { commit })
}

impl Repository {
    pub(crate) fn around(folder: &Path) -> Result<Self> {
        let top = output(git(folder).args(["rev-parse", "--show-toplevel"]));
        let top = top.with_context(|| format!("{} must be in a git repository", shown(folder)))?;
        Ok(Self { top: path(&top).canonicalize()? })
    }

    /// The commit that a revision names.
    pub(crate) fn resolve(&self, revision: &str) -> Result<String> {
        let name = format!("{revision}^{{commit}}");
        let found = output(git(&self.top).args([
            "rev-parse",
            "--verify",
            "--quiet",
            "--end-of-options",
            &name,
        ]));
        found.map(|commit| text::one_line(&commit)).map_err(|_| {
            let shallow = output(git(&self.top).args(["rev-parse", "--is-shallow-repository"]));
            let advice = match shallow.is_ok_and(|answer| answer.starts_with(b"true")) {
                true => "this clone is shallow, so run `git fetch --unshallow`, or set `fetch-depth: 0` for actions/checkout",
                false => "check its name, which may need `origin/` before it, or get it with `git fetch`",
            };
            anyhow!("there is no revision `{}` here; {advice}", printable(revision))
        })
    }

    /// Writes a commit's files into `to`, those of its submodules included.
    pub(crate) fn export(&self, commit: &str, to: &Path, notes: &mut Vec<String>) -> Result<()> {
        let git_dir = output(git(&self.top).args(["rev-parse", "--absolute-git-dir"]))?;
        export(path(&git_dir), &self.top, commit, to, notes)
    }

    /// Copies into `to` the files that are tracked, and those that are new and not ignored.
    pub(crate) fn copy_working_tree(&self, to: &Path) -> Result<()> {
        fs::create_dir_all(to)?;
        let list = output(git(&self.top).args([
            "ls-files",
            "-z",
            "--cached",
            "--others",
            "--exclude-standard",
        ]))?;
        for name in entries(&list).map(|name| Path::new(OsStr::from_bytes(name))) {
            ensure!(!platform::interrupted(), "interrupted");
            let (from, to) = (self.top.join(name), to.join(name));
            // A tracked file may have been deleted, and one in conflict is listed thrice.
            let (Ok(kind), Err(_)) = (from.symlink_metadata(), to.symlink_metadata()) else {
                continue;
            };
            let copy = || -> Result<()> {
                fs::create_dir_all(to.parent().unwrap_or(&to))?;
                if kind.is_symlink() {
                    std::os::unix::fs::symlink(from.read_link()?, &to)?;
                } else if kind.is_file() {
                    fs::copy(&from, &to)?;
                } else if from.join(".git").exists() {
                    Self { top: from.clone() }.copy_working_tree(&to)?;
                }
                Ok(())
            };
            copy().with_context(|| format!("cannot copy {}", shown(&from)))?;
        }
        Ok(())
    }
}

/// `top` is where the user has the repository of `git_dir` checked out, if anywhere.
fn export(
    git_dir: &Path,
    top: &Path,
    commit: &str,
    to: &Path,
    notes: &mut Vec<String>,
) -> Result<()> {
    fs::create_dir_all(to)?;
    let private = tempfile::tempdir()?;
    let run = |args: &[&str]| {
        let mut git = git(to);
        git.env("GIT_DIR", git_dir)
            .env("GIT_WORK_TREE", to)
            .env("GIT_INDEX_FILE", private.path().join("index"));
        output(
            git.args(["-c", "core.sparseCheckout=false", "-c", "submodule.recurse=false"])
                .args(args),
        )
    };
    run(&["read-tree", commit])?;
    run(&["checkout-index", "--all"])?;
    let names =
        run(&["config", "-z", "--file", ".gitmodules", "--get-regexp", r"^submodule\..*\.path$"])
            .unwrap_or_default();
    for entry in entries(&run(&["ls-files", "-z", "--stage"])?)
        .filter_map(|it| it.strip_prefix(SUBMODULE_MODE))
    {
        let Some(tab) = entry.iter().position(|&byte| byte == b'\t') else { continue };
        let (commit, place) = (text::one_line(&entry[..tab]), path(&entry[tab + 1..]));
        let (commit, top) = (commit.split(' ').next().unwrap_or_default(), top.join(place));
        let checked_out = top
            .join(".git")
            .exists()
            .then(|| output(git(&top).args(["rev-parse", "--absolute-git-dir"])));
        // One that has since been moved or removed is still kept under its name.
        let kept = entries(&names).find_map(|entry| {
            let (key, value) = entry.split_at(entry.iter().position(|&byte| byte == b'\n')?);
            let name = key.strip_prefix(b"submodule.")?.strip_suffix(b".path")?;
            Some(git_dir.join("modules").join(path(name)))
                .filter(|kept| path(&value[1..]) == place && kept.is_dir())
        });
        let Some(git_dir) = checked_out.transpose()?.map(|found| path(&found).to_owned()).or(kept)
        else {
            notes.push(format!("submodule `{}` is left empty; if a build needs it, run `git submodule update --init --recursive`", shown(place)));
            continue;
        };
        if let Err(error) = export(&git_dir, &top, commit, &to.join(place), notes) {
            bail!(
                "cannot get commit {commit} of submodule `{}`; run `git fetch` in it, with `--unshallow` if it is shallow ({error:#})",
                shown(place)
            );
        }
    }
    Ok(())
}
