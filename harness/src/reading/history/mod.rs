//! Each metric across a series of runs, and the steps in it.

mod plot;
mod steps;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::reading::page::{Block, Page, Table};
use crate::results::{Run, Setup, Summary};
use crate::text::printable;
use crate::units::count;
use steps::Event;

/// One run of the series.
pub(crate) struct Revision {
    /// Short, and unlike any other in the series.
    label: String,
    path: PathBuf,
    run: Run,
}

/// One setup on one corpus in each run that has it, by the run's place in the series.
type Track<'a> = Vec<(usize, Summary<'a>)>;

type Tracks<'a> = BTreeMap<(&'a str, &'a Setup), Track<'a>>;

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

/// Writes `history.html`, `history.md` and `charts/` in `out`, and returns the steps as text.
pub(crate) fn write(series: &[Revision], out: &Path) -> Result<String> {
    let mut tracks = Tracks::new();
    for (index, revision) in series.iter().enumerate() {
        for summary in revision.run.summaries() {
            tracks.entry((summary.corpus, summary.setup)).or_default().push((index, summary));
        }
    }
    let mut events: Vec<_> = tracks
        .iter()
        .flat_map(|(&key, track)| {
            steps::events(series, track).into_iter().map(move |event| (key, event))
        })
        .collect();
    events.sort_by_key(|(_, event)| event.to);
    let (steps, others): (Vec<_>, Vec<_>) =
        events.into_iter().partition(|(_, event)| event.is_step);

    let cells = |((corpus, setup), event): &((&str, &Setup), Event)| {
        let runs = format!("{} → {}", series[event.from].label, series[event.to].label);
        vec![runs, (*corpus).to_owned(), setup.to_string(), event.what.clone()]
    };
    let table = |events: &[_], what| {
        let table = Table::new(&["Revisions", "Corpus", "Setup", what], events.iter().map(cells));
        table.with_menus(&["Revisions", "Corpus"])
    };
    let answer = format!("{} in {}.", count(steps.len(), "step"), count(series.len(), "run"));
    let doubts = steps::doubts(series);
    let line = |event| printable(&cells(event).join(": ")).into_owned() + "\n";
    let mut text: String = steps.iter().map(line).collect();
    text.extend(others.iter().map(|event| format!("not a step: {}", line(event))));
    text.extend(doubts.iter().map(|doubt| format!("note: {}\n", printable(doubt))));

    let mut page = Page::new("Compression history".into());
    page.push(Block::Lead(answer.clone(), steps::rules()));
    page.push(Block::Warnings(doubts));
    page.push(Block::Table(table(&steps, "Step")));
    page.fold("Changes that are not steps", false, |page| {
        page.push(Block::Table(table(&others, "Change")))
    });
    plot::charts(&mut page, series, &tracks);
    page.push(Block::Section("Runs".into()));
    let run = |revision: &Revision| {
        let started = revision.run.info.as_ref().map_or("", |info| &info.started);
        vec![
            revision.label.clone(),
            started.to_owned(),
            revision.path.to_string_lossy().into_owned(),
        ]
    };
    page.push(Block::Table(Table::new(
        &["Revision", "Started", "Results"],
        series.iter().map(run),
    )));
    page.write(out, "history")?;
    Ok(text + &answer + "\n")
}
