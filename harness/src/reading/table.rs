//! Tables for a terminal.

use std::fmt::Write;

use crate::reading::markup::Align;
use crate::results::{Direction, Run, Summary, Total};
use crate::text::printable;
use crate::units;

/// Columns of plain text, padded to line up.
pub(crate) fn aligned(columns: &[(&str, Align)], rows: &[Vec<String>]) -> String {
    let heading: Vec<String> = columns.iter().map(|(title, _)| title.to_string()).collect();
    let lines = || std::iter::once(&heading).chain(rows);
    let width = |column: usize| lines().map(|line| printable(&line[column]).chars().count()).max();
    // One very long name should not push every other line out.
    let widths: Vec<usize> =
        (0..columns.len()).map(|column| width(column).unwrap_or(0).min(72)).collect();
    let mut table = String::new();
    for line in lines() {
        let cells =
            line.iter().zip(columns).zip(&widths).map(|((cell, (_, align)), &width)| match align {
                Align::Left => format!("{:<width$}", printable(cell)),
                Align::Right => format!("{:>width$}", printable(cell)),
            });
        let _ = writeln!(table, "{}", cells.collect::<Vec<_>>().join("  ").trim_end());
    }
    table
}

/// Each corpus's setups, smallest first. Prefixes are left to the charts.
pub(crate) fn ranking(run: &Run) -> String {
    let run = run.with_like_times();
    let mut summaries = run.summaries();
    summaries.retain(|summary| summary.rows[0].prefix_bytes.is_none());
    summaries.chunk_by(|a, b| a.corpus == b.corpus).map(corpus_ranking).collect()
}

fn corpus_ranking(summaries: &[Summary<'_>]) -> String {
    let first = &summaries[0];
    let size = first.total.as_ref().map_or_else(String::new, |total| {
        let records = total
            .records
            .map(|records| format!(" in {}", units::count(records as usize, "record")));
        format!(", {}{}", units::bytes(total.input_bytes), records.unwrap_or_default())
    });
    let table = setups(&summaries.iter().collect::<Vec<_>>());
    format!("{}: {}{size}\n{table}\n", printable(first.corpus), units::count(first.files, "file"))
}

/// The figures that only some corpora have.
pub(crate) struct RecordColumns {
    records: bool,
    dictionaries: bool,
}

impl RecordColumns {
    pub(crate) fn of<'t>(mut totals: impl Iterator<Item = &'t Total> + Clone) -> Self {
        let records = totals.clone().any(|total| total.records.is_some());
        Self { records, dictionaries: totals.any(|total| total.measured.dictionary.is_some()) }
    }

    /// Those of `all` that apply: for the time per record each way, and a dictionary's size and time.
    pub(crate) fn pick<T>(&self, all: [T; 4]) -> impl Iterator<Item = T> {
        let wanted = [self.records, self.records, self.dictionaries, self.dictionaries];
        all.into_iter().zip(wanted).filter_map(|(item, is_wanted)| is_wanted.then_some(item))
    }

    pub(crate) fn cells(&self, total: Option<&Total>) -> impl Iterator<Item = String> {
        let each =
            |way: Direction| total?.ns_per_record(way).map(|ns| units::duration(ns.round() as u64));
        let dictionary = total.and_then(|total| total.measured.dictionary);
        let cells = [
            each(Direction::Compress),
            each(Direction::Decompress),
            dictionary.map(|it| units::bytes(it.bytes)),
            dictionary.map(|it| units::duration(it.ns)),
        ];
        self.pick(cells.map(|cell| units::or_unknown(cell, |text| text)))
    }
}

/// Setups of one corpus, which are smallest first.
pub(crate) fn setups(summaries: &[&Summary<'_>]) -> String {
    let more = RecordColumns::of(summaries.iter().filter_map(|summary| summary.total.as_ref()));
    let figures = ["bits/byte", "file mean", "ratio", "comp MB/s", "decomp MB/s", "peak RSS"];
    let figures = figures.into_iter().chain(more.pick([
        "comp/record",
        "decomp/record",
        "dictionary",
        "made in",
    ]));
    let mut columns = vec![("#", Align::Right), ("codec", Align::Left)];
    columns.extend(figures.map(|title| (title, Align::Right)));
    columns.push(("", Align::Left));
    let size =
        |summary: &Summary<'_>| summary.total.as_ref().map(|total| total.measured.compressed_bytes);
    let line = |summary: &&Summary<'_>| {
        let total = summary.total.as_ref();
        let speed = |direction: Direction| {
            units::or_unknown(total.and_then(|t| t.mb_s(direction)), units::number)
        };
        let peak = total.and_then(|t| {
            t.measured.compress.peak_rss_bytes.max(t.measured.decompress.peak_rss_bytes)
        });
        let rank = size(summary)
            .map(|own| 1 + summaries.partition_point(|s| size(s).is_some_and(|other| other < own)));
        let cells = [
            units::or_unknown(rank, |rank| rank.to_string()),
            summary.setup.to_string(),
            units::or_unknown(total.and_then(Total::bits_per_byte), units::bits),
            units::or_unknown(total.and_then(|total| total.mean_bits_per_byte), units::bits),
            units::or_unknown(total.and_then(Total::ratio), units::number),
            speed(Direction::Compress),
            speed(Direction::Decompress),
            units::or_unknown(peak, units::bytes),
        ];
        cells.into_iter().chain(more.cells(total)).chain([remark(summary)]).collect()
    };
    aligned(&columns, &summaries.iter().map(line).collect::<Vec<_>>())
}

fn remark(summary: &Summary<'_>) -> String {
    let failed = summary.rows.iter().filter(|row| row.outcome.is_err()).count();
    match &summary.total {
        Some(total) => total.measured.remarks(summary.rows[0]).join("; "),
        None if failed > 0 => format!("no total: failed on {failed} of {}", summary.files),
        None => format!("no total: ran on {} of {}", summary.rows.len(), summary.files),
    }
}
