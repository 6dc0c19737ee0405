//! Each metric across a series of runs, and the steps in it.

mod plot;
mod series;
mod steps;

use std::path::Path;

use anyhow::Result;

use crate::reading::page::{Block, Page, Table};
use crate::results::Setup;
use crate::text::printable;
use crate::units::count;
use series::{Revision, Tracks};
use steps::Event;

pub(crate) use series::load;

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
