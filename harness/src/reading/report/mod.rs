//! Turns stored results into `report.html`, `report.md` and `charts/`.
//!
//! The answer comes first, then the evidence for each corpus, then how it was measured. The output
//! depends on the rows and `run.json` alone.

mod caveats;
mod comparison;
mod measure;
mod method;
mod over_files;
mod paper;
mod plots;
mod records;
mod rival;
mod steps;
mod study;
mod tables;
#[cfg(test)]
mod tests;
mod tuning;
mod verdict;

use std::path::Path;

use anyhow::Result;

use crate::reading::page::{Block, Page};
use crate::results::Run;
use crate::text;
use crate::units::count;
use study::{Corpus, Study};
use verdict::Verdict;

/// Any further corpora get tables only.
const MOST_CHARTED_CORPORA: usize = 12;

/// Draws the report of `run` into the folder `out`, and prints its verdict on the DAWG, if any.
pub(crate) fn write(run: &Run, out: &Path) -> Result<()> {
    let comparable = run.with_like_times();
    let study = Study { timing_warnings: run.timing_warnings(), ..Study::of(&comparable) };
    compose(&study).write(out, "report")?;
    text::print(&Verdict::of(&study.corpora).plain())
}

/// Removes a report whose rows are about to change.
pub(crate) fn discard(out: &Path) {
    Page::remove(out, "report");
}

fn compose(study: &Study<'_>) -> Page {
    let name =
        study.run.info.as_ref().map(|info| info.name.as_str()).filter(|name| !name.is_empty());
    let mut page = Page::new(match name {
        Some(name) => format!("Compression report: {}", study::clip(name)),
        None => "Compression report".to_owned(),
    });
    opening(&mut page, study);
    plots::steps(&mut page, study);
    plots::repetitiveness(&mut page, study);

    if !study.corpora.is_empty() {
        page.push(Block::Section("Corpora".into()));
    }
    for (index, corpus) in study.corpora.iter().enumerate() {
        page.fold(corpus.summary(), index == 0, |page| evidence(page, study, corpus, index));
    }
    plots::sweeps(&mut page, study);
    plots::convergence(&mut page, study);
    tables::troubles(&mut page, study);
    method::describe(&mut page, study);
    page
}

/// The verdict on every corpus, and the figures of the leading one.
fn opening(page: &mut Page, study: &Study<'_>) {
    let verdict = Verdict::of(&study.corpora);
    page.push(Block::Lead(verdict.answer.clone(), verdict.cost.clone()));
    verdict.qualifiers.iter().for_each(|sentence| page.text(sentence));
    page.push(Block::Warnings(caveats::warnings(study)));
    let Some(lead) = study.corpora.first() else { return };
    if study.corpora.len() > 1 {
        verdict.tables().into_iter().for_each(|table| page.push(Block::Table(table)));
        page.push(Block::Heading(format!("On {}", lead.label())));
    }
    page.push(Block::Cards(verdict::cards(lead)));
    page.push(Block::Notes([caveats::of_verdict(lead), caveats::of_times(study)].concat()));
    plots::order(page, lead);
}

fn evidence(page: &mut Page, study: &Study<'_>, corpus: &Corpus<'_>, index: usize) {
    let is_charted = index < MOST_CHARTED_CORPORA;
    if index > 0 {
        Verdict::of(std::slice::from_ref(corpus)).paragraphs().for_each(|text| page.text(text));
        page.push(Block::Cards(verdict::cards(corpus)));
        page.push(Block::Notes(caveats::of_verdict(corpus)));
    }
    if is_charted {
        if index > 0 {
            plots::order(page, corpus);
        }
        plots::trade_offs(page, corpus);
        plots::link(page, corpus);
    } else {
        page.text(format!("Only the first {MOST_CHARTED_CORPORA} corpora have charts."));
    }
    page.push(Block::Heading("Ranking".into()));
    page.push(Block::Table(tables::ranking(corpus)));
    verdict::like_for_like(page, corpus);
    paper::table(page, corpus);
    page.push(Block::Heading("File by file".into()));
    if is_charted {
        plots::files(page, corpus);
    }
    let jobs = tables::jobs(corpus, study.memory);
    let title = format!("Figures for each file ({})", count(jobs.rows.len(), "job"));
    page.fold(title, false, |page| page.push(Block::Table(jobs)));
}
