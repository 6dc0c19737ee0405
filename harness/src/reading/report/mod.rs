//! Turns stored results into `report.html`, `report.md` and `charts/`, or into a summary for a
//! terminal, or tables and charts for a paper.
//!
//! The answer comes first, then the evidence for each corpus, then how it was measured. The output
//! depends on the rows and `run.json` alone.

mod caveats;
mod comparison;
mod entry;
mod evidence;
mod fastest;
mod front;
mod lineup;
mod measure;
mod method;
mod over_files;
mod paper;
mod plots;
mod rival;
mod steps;
mod study;
mod tables;
mod terminal;
#[cfg(test)]
mod tests;
mod tuning;
mod verdict;

use std::path::Path;

use anyhow::Result;
use serde_json::{Map, Value, json};

use crate::reading::choose;
use crate::reading::page::{Block, Group, Page};
use crate::results::{Direction, Run, Summary};
use crate::text::{clip, printable};
use crate::units::count;
use lineup::{Lineup, Question, is_survey};
use plots::Charts;
use study::{Corpus, Study};
use tables::RATIO;
use tuning::Data;
use verdict::Verdict;

/// Any further corpora get tables only.
const MOST_CHARTED_CORPORA: usize = 12;

/// How much a page holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// Every table and every chart.
    Whole,
    /// Every table, but of a [survey](is_survey) only [a few charts](Charts::Few).
    Usual,
    /// Without the figures of single files, and with only a few charts of further corpora.
    Brief,
}

/// Draws the report of `run` into the folder `out`.
pub(crate) fn write(run: &Run, out: &Path, extent: Extent) -> Result<()> {
    with_study(run, |study| compose(study, extent).write(out, "report"))
}

/// Writes the report's tables as LaTeX, and its charts without their words, into the folder `out`.
pub(crate) fn write_for_paper(run: &Run, out: &Path, extent: Extent) -> Result<()> {
    with_study(run, |study| compose(study, extent).write_for_paper(out))
}

/// The verdict and each corpus's ranking, for a terminal.
pub(crate) fn summary(run: &Run, all_rows: bool) -> String {
    with_study(run, |study| terminal::text(study, all_rows))
}

/// Removes a report whose rows are about to change.
pub(crate) fn discard(out: &Path) {
    Page::remove(out, "report");
}

fn with_study<T>(run: &Run, read: impl FnOnce(&Study<'_>) -> T) -> T {
    let comparable = run.with_like_times();
    read(&Study { timing_warnings: run.timing_warnings(), ..Study::of(&comparable) })
}

fn compose(study: &Study<'_>, extent: Extent) -> Page {
    let name =
        study.run.info.as_ref().map(|info| info.name.as_str()).filter(|name| !name.is_empty());
    let mut page = Page::new(match name {
        Some(name) => format!("Compression report: {}", clip(name)),
        None => "Compression report".to_owned(),
    });
    let has_few: bool = extent != Extent::Whole && is_survey(study);
    let charts: Charts = if has_few { Charts::Few } else { Charts::All };
    page.push(Block::Warnings(caveats::warnings(study)));
    match study.corpora.is_empty() {
        true => lead(&mut page, &Verdict::of(&[])),
        false => pane(&mut page, study, 0, extent, charts),
    }
    if study.corpora.len() > 1 {
        evidence::all_corpora(&mut page, &study.corpora);
    }
    for index in 1..study.corpora.len() {
        let charts: Charts = if extent == Extent::Brief { Charts::Few } else { charts };
        pane(&mut page, study, index, extent, charts);
    }
    plots::steps(&mut page, study);
    plots::repetitiveness(&mut page, study);
    plots::sweeps(&mut page, study, charts);
    plots::convergence(&mut page, study, charts);
    plots::growth(&mut page, study);
    tables::troubles(&mut page, study);
    method::describe(&mut page, study);
    page
}

fn lead(page: &mut Page, verdict: &Verdict) {
    page.push(Block::Lead(verdict.sentences[0].clone(), verdict.sentences[1..].join(" ")));
}

/// One corpus: its first screen, the ranking, and then the rest of the evidence. The first corpus
/// has the verdict of the whole run.
fn pane(page: &mut Page, study: &Study<'_>, index: usize, extent: Extent, charts: Charts) {
    let corpus: &Corpus<'_> = &study.corpora[index];
    let corpora = if index == 0 { &study.corpora[..] } else { &study.corpora[index..=index] };
    let (verdict, lineup) = (Verdict::of(corpora), Lineup::of(corpus));
    let title = (index > 0).then(|| corpus.summary());
    page.group(Group::Pane { corpus: corpus.name.to_owned(), title }, |page| {
        page.group(Group::Row, |page| {
            page.group(Group::Column, |page| {
                lead(page, &verdict);
                page.text(lineup.caption());
                page.push(Block::Table(lineup.table()));
                page.text(lineup.key().map_or(RATIO.to_owned(), |key| format!("{key} {RATIO}")));
            });
            if index == 0 {
                plots::answer(page, &corpora[..verdict.corpora]);
            }
        });
        page.push(Block::Heading("Ranking".into()));
        page.text(format!(
            "The smallest comes first. A setup is on the front if {}.",
            front::DEFINITION
        ));
        page.push(Block::Setups(setups(corpus)));
        page.push(Block::Table(tables::ranking(corpus)));

        page.push(Block::Heading("Behind the verdict".into()));
        let of_dawg = (lineup.question == Question::Own).then(|| Verdict::of_dawg(corpora));
        let further = verdict.further.iter().cloned().chain(of_dawg.flatten().map(|it| it.text()));
        further.for_each(|sentence| page.text(sentence));
        page.push(Block::Table(evidence::spreads(&lineup)));
        let of_times = if index == 0 { caveats::of_times(study) } else { Vec::new() };
        page.push(Block::Notes([caveats::of_verdict(corpus), of_times].concat()));

        let is_charted: bool = index < MOST_CHARTED_CORPORA;
        match is_charted {
            true => trade_offs(page, corpus, index, charts),
            false => {
                page.text(format!("Only the first {MOST_CHARTED_CORPORA} corpora have charts."))
            }
        }
        evidence::like_for_like(page, corpus);
        paper::table(page, corpus);
        if extent != Extent::Brief {
            page.push(Block::Heading("File by file".into()));
            if is_charted && (index == 0 || charts == Charts::All) {
                plots::files(page, corpus, &study.markers);
            }
            let jobs = tables::jobs(corpus, study.memory);
            let title = format!("Figures for each file ({})", count(jobs.rows.len(), "job"));
            page.fold(title, false, |page| page.push(Block::Table(jobs)));
        }
    });
}

/// The charts of what size costs on the corpus at `index`.
fn trade_offs(page: &mut Page, corpus: &Corpus<'_>, index: usize, charts: Charts) {
    // A total over unlike generated sources says little, and nothing of order or of a real link.
    let (is_telling, is_all) =
        (index == 0 || corpus.data != Data::Generated, charts == Charts::All);
    if !is_telling && !is_all {
        return;
    }
    plots::speed(page, corpus, Direction::Compress);
    // One setup has no trade-off to show, and one chart of it is enough.
    if corpus.ranked.len() > 1 {
        if is_all || index == 0 {
            plots::speed(page, corpus, Direction::Decompress);
        }
        // The verdict gives the memory of two corpora.
        if is_all || index <= 1 {
            plots::memory(page, corpus);
        }
    }
    plots::caps(page, corpus);
    if is_telling && (is_all || index == 0) {
        plots::order(page, corpus, charts);
    }
    if is_telling && is_all {
        plots::link(page, corpus);
    }
}

/// What `report.js` reads. Names are spelt as in the tables and charts.
fn setups(corpus: &Corpus<'_>) -> Value {
    let codec = |summary: &Summary<'_>| {
        (printable(&summary.name()).into_owned(), json!(printable(&summary.setup.codec)))
    };
    json!({
        "codecs": corpus.summaries.iter().map(codec).collect::<Map<_, _>>(),
        "own": corpus.own.map(printable),
        "candidates": choose::for_page(&corpus.summaries),
    })
}
