//! The tables of figures: per corpus, per file, and of jobs that went wrong.

use super::front::Front;
use super::study::{Corpus, Study, peak_title};
use crate::reading::page::{Block, Page, Table};
use crate::reading::table::RecordColumns;
use crate::results::{Direction, Measured, Metric, NOISY, Row, Summary};
use crate::units::{self, UNKNOWN, count, or_unknown};

pub(super) const RATIO: &str = "Ratio is input size over compressed size, so higher is better.";

const SPEEDS: [&str; 2] = [">Compress MB/s", ">Decompress MB/s"];

/// Every setup's total, smallest first.
pub(super) fn ranking(corpus: &Corpus<'_>) -> Table {
    let memory = format!(">{}", peak_title(corpus.memory));
    // The figures come first, as a phone shows only the first few columns.
    let more = RecordColumns::of(corpus.ranked.iter().map(|entry| &entry.total));
    let mut headings =
        [&[">Rank", "Setup", ">Bits/byte", ">Ratio"][..], &SPEEDS, &[&memory]].concat();
    headings.extend(more.pick([
        ">Compress a record",
        ">Decompress a record",
        ">Dictionary",
        ">Made in",
    ]));
    headings.extend([">Mean of files", ">Bytes", "Front", "Family", "Note"]);
    let front = Front::of(corpus);
    let size = |summary: &Summary<'_>| summary.total.as_ref().map(|t| t.measured.compressed_bytes);
    let row = |summary: &Summary<'_>| {
        let total = summary.total.as_ref();
        let is_smaller = |other: &Summary<'_>| size(other).is_some() && size(other) < size(summary);
        let mut row = vec![
            or_unknown(total, |_| (1 + corpus.summaries.partition_point(is_smaller)).to_string()),
            summary.name(),
            or_unknown(total.and_then(|total| total.bits_per_byte()), units::bits),
            or_unknown(total.and_then(|total| total.ratio()), units::number),
        ];
        row.extend(costs(total.map(|t| &t.measured), |way| total?.mb_s(way), corpus.memory));
        row.extend(more.cells(total));
        row.extend([
            or_unknown(total.and_then(|total| total.mean_bits_per_byte), units::bits),
            or_unknown(size(summary), units::grouped),
            front.cell(summary.setup).to_owned(),
            summary.rows[0].family.clone(),
            total.map_or_else(
                || shortfall(summary),
                |total| remarks(&total.measured, &summary.rows),
            ),
        ]);
        row
    };
    let mut table = Table::new(&headings, corpus.summaries.iter().map(row));
    let is_own = |&at: &usize| corpus.is_own(corpus.summaries[at].rows[0]);
    table.standouts = (0..table.rows.len()).filter(is_own).collect();
    table.with_menus(&["Family"])
}

/// Every job, by file and then smallest first.
pub(super) fn jobs(corpus: &Corpus<'_>, memory: Metric) -> Table {
    let peak = format!(">{}", peak_title(memory));
    let rest = [&peak, ">Input bytes", ">Bytes", "Family", "Note"];
    let headings = [&["File", "Setup", ">Bits/byte"][..], &SPEEDS, &rest].concat();
    let size = |row: &Row| row.measured().map(|measured| measured.compressed_bytes);
    let mut rows: Vec<&Row> = corpus.rows().collect();
    rows.sort_by_key(|row| (&row.id.file, size(row).is_none(), size(row)));
    let line = |row: &Row| {
        let bits = or_unknown(row.bits_per_byte(), units::bits);
        let mut line = vec![row.id.file.clone(), row.setup_name(), bits];
        line.extend(costs(row.measured(), |way| row.mb_s(way), memory));
        line.extend([
            units::grouped(row.input_bytes),
            or_unknown(size(row), units::grouped),
            row.family.clone(),
            row.measured().map_or_else(|| row.status().to_owned(), |it| remarks(it, &[row])),
        ]);
        line
    };
    Table::new(&headings, rows.into_iter().map(line)).with_menus(&["File", "Family"])
}

/// Failed and noisy jobs, prefixes included.
pub(super) fn troubles(page: &mut Page, study: &Study<'_>) {
    let job = |row: &Row| vec![row.id.corpus.clone(), row.id.file.clone(), row.setup_name()];
    let failure = |row: &Row| {
        let cause = row.outcome.as_ref().err()?.cause.clone();
        Some([job(row), vec![row.status().to_owned(), cause]].concat())
    };
    let noise = |row: &Row| {
        let measured = row.measured().filter(|measured| measured.is_noisy())?;
        let [compress, decompress, _] = costs(Some(measured), |way| row.mb_s(way), study.memory);
        let samples = measured.compress.samples.min(measured.decompress.samples);
        Some([job(row), vec![compress, decompress, units::grouped(samples)]].concat())
    };
    let (rows, place) = (&study.run.rows, ["Corpus", "File", "Setup"]);
    let failed =
        Table::new(&[&place[..], &["Status", "Cause"]].concat(), rows.iter().filter_map(failure));
    let noisy =
        Table::new(&[&place[..], &SPEEDS, &[">Samples"]].concat(), rows.iter().filter_map(noise));

    page.push(Block::Section("Failures and noise".into()));
    page.text(match failed.rows.len() {
        0 => "No job failed.".to_owned(),
        jobs => format!(
            "{} failed. A setup gets no total for a corpus on which it failed.",
            count(jobs, "job")
        ),
    });
    page.push(Block::Table(failed.with_menus(&["Corpus", "Status"])));
    let title =
        format!("{} with a spread above {}", count(noisy.rows.len(), "job"), units::percent(NOISY));
    page.fold(title, false, |page| page.push(Block::Table(noisy.with_menus(&["Corpus"]))));
}

/// Both speeds, each with its spread, and the memory.
fn costs(
    measured: Option<&Measured>,
    mb_s: impl Fn(Direction) -> Option<f64>,
    memory: Metric,
) -> [String; 3] {
    let [compress, decompress] = Direction::BOTH.map(|way| {
        let Some((measured, mb_s)) = measured.zip(mb_s(way)) else { return UNKNOWN.to_owned() };
        let spread = measured.figures(way).spread().map(|it| format!(" ±{}", units::percent(it)));
        units::number(mb_s) + &spread.unwrap_or_default()
    });
    [compress, decompress, or_unknown(measured.and_then(|m| m.peak(memory)), units::bytes)]
}

fn remarks(measured: &Measured, rows: &[&Row]) -> String {
    let noisy = measured.is_noisy().then(|| "noisy".to_owned());
    noisy.into_iter().chain(measured.remarks(rows)).collect::<Vec<_>>().join("; ")
}

/// Why a setup has no total.
pub(super) fn shortfall(summary: &Summary<'_>) -> String {
    let failed = summary.rows.iter().filter(|row| row.outcome.is_err()).count();
    let parts = [("failed on", failed), ("lacks", summary.files - summary.rows.len())];
    let phrase = |(verb, files): &(&str, usize)| format!("{verb} {}", count(*files, "file"));
    parts.iter().filter(|part| part.1 > 0).map(phrase).collect::<Vec<_>>().join(", ")
}
