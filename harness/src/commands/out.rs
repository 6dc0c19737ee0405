//! What `run`, `merge` and `submit` share: choosing a run's folder, and presenting what is in it.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};

use super::{Exit, failure};
use crate::measuring::provenance;
use crate::reading::report::{self, Extent};
use crate::results::{Folder, Run};
use crate::text::{self, printable, shown};
use crate::units;

/// Warnings past this many are only in `run.json` and the report.
const NOTES_SHOWN: usize = 50;

/// How a finished run is presented.
#[derive(clap::Args)]
pub(super) struct Presentation {
    /// Write the CSV and JSON files only
    #[arg(long)]
    no_report: bool,
    /// Print every setup on every corpus
    #[arg(long)]
    all_rows: bool,
}

/// Claims `out`, or a new folder named after the config.
pub(super) fn claim(out: Option<&Path>, name: &str, resume: bool) -> Result<Folder> {
    let folder = Folder::claim(&out.map_or_else(|| new_folder(name), |out| Ok(out.to_owned()))?)?;
    check_unused(folder.path(), resume)?;
    Ok(folder)
}

pub(super) fn check_unused(out: &Path, resume: bool) -> Result<()> {
    let used = Folder::occupant(out).filter(|_| !resume);
    ensure!(
        used.is_none(),
        "{} already holds results ({}); continue them with --resume, or choose another --out",
        shown(out),
        used.unwrap_or_default()
    );
    Ok(())
}

/// A folder under `reports/runs`, named after a config.
pub(super) fn folder_named(name: &str, ending: &str) -> PathBuf {
    let safe = |c: char| if c.is_alphanumeric() || c == '_' { c } else { '-' };
    let name: String = name.chars().take(48).map(safe).collect();
    Path::new("reports/runs").join(format!("{name}-{ending}"))
}

pub(super) fn default_folder(name: &str) -> PathBuf {
    let time =
        humantime::format_rfc3339_seconds(SystemTime::now()).to_string().replace(['-', ':'], "");
    folder_named(name, &time)
}

/// Makes a folder that no other run has.
pub(super) fn new_folder(name: &str) -> Result<PathBuf> {
    let path = default_folder(name);
    let complaint = || format!("cannot make {}; give --out", shown(&path));
    fs::create_dir_all(path.parent().unwrap_or(&path)).with_context(complaint)?;
    let numbered = (2..1000).map(|n| PathBuf::from(format!("{}-{n}", path.display())));
    let mut candidates = std::iter::once(path.clone()).chain(numbered);
    candidates.find(|path| fs::create_dir(path).is_ok()).with_context(complaint)
}

pub(super) fn warn_of_build() {
    const WARNING: &str =
        "warning: this build is not fully optimised, so its times are not fit to publish";
    if cfg!(debug_assertions) {
        text::note(format!(
            "{WARNING}; `cargo test` leaves such a build, and `cargo build -p harness` replaces it"
        ));
    } else if !provenance::build().optimised {
        text::note(WARNING);
    }
}

pub(super) fn warn(notes: &[String]) {
    for note in notes.iter().take(NOTES_SHOWN) {
        text::note(format!("warning: {}", printable(note)));
    }
    if notes.len() > NOTES_SHOWN {
        text::note(format!(
            "warning: and {} more, which a run lists in run.json",
            notes.len() - NOTES_SHOWN
        ));
    }
}

/// Prints the verdict and the rankings.
pub(super) fn summarise(run: &Run, all_rows: bool) -> Result<()> {
    warn(&run.timing_warnings());
    text::print(&report::summary(run, all_rows))
}

/// Prints the verdict and the rankings, draws the report and says where things are.
pub(super) fn present(run: &Run, folder: &Path, how: &Presentation) -> Exit {
    let show = || {
        summarise(run, how.all_rows)?;
        text::print(&format!("results: {}\n", shown(&folder.join("results.csv"))))?;
        if !how.no_report && !run.rows.is_empty() {
            report::write(run, folder, Extent::Usual)?;
            text::print(&format!("report:  {}\n", shown(&folder.join("report.html"))))?;
        }
        anyhow::Ok(())
    };
    match (show(), run.rows.iter().filter(|row| row.outcome.is_err()).count()) {
        (Err(error), _) => failure(format!("{error:#}. The results are saved")),
        (Ok(()), 0) => Exit::Success,
        (Ok(()), failed) => {
            failure(format!("{failed} of {} failed", units::count(run.rows.len(), "job")))
        }
    }
}
