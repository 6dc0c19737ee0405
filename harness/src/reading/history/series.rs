//! Runs in order, and each setup's way through them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::results::{Run, Setup, Summary};

/// One run of the series.
pub(crate) struct Revision {
    /// Short, and unlike any other in the series.
    pub(super) label: String,
    pub(super) path: PathBuf,
    pub(super) run: Run,
}

/// One setup on one corpus in each run that has it, by the run's place in the series.
pub(super) type Track<'a> = Vec<(usize, Summary<'a>)>;

pub(super) type Tracks<'a> = BTreeMap<(&'a str, &'a Setup), Track<'a>>;

/// Reads runs, oldest first. Each is named by its revision, or failing that by its path.
pub(crate) fn load(paths: &[PathBuf]) -> Result<Vec<Revision>> {
    let mut series: Vec<Revision> = Vec::new();
    for path in paths {
        let run = Run::load(path)?;
        let revision = run
            .info
            .as_ref()
            .and_then(|info| info.revision.as_deref().or(info.build.git_revision.as_deref()));
        let name = revision.map_or_else(|| name_of(path), abbreviate);
        let (mut label, mut copies) = (name.clone(), 1);
        while series.iter().any(|earlier| earlier.label == label) {
            copies += 1;
            label = format!("{name} ({copies})");
        }
        series.push(Revision { label, path: path.clone(), run });
    }
    Ok(series)
}

fn name_of(path: &Path) -> String {
    let named = path.iter().rfind(|part| *part != "results.csv");
    named.unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// Shortens a hash, and keeps what follows it, such as `-dirty`.
fn abbreviate(revision: &str) -> String {
    match revision.bytes().take_while(u8::is_ascii_hexdigit).count() {
        digits @ 32.. => format!("{}{}", &revision[..8], &revision[digits..]),
        _ => revision.to_owned(),
    }
}
