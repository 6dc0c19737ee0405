//! Tables for a terminal.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use crate::reading::gzip;
use crate::reading::markup::Align;
use crate::results::{Direction, Metric, Summary, Total};
use crate::text::printable;
use crate::units;

const TERMINAL_COLUMNS: usize = 100;

/// Columns of plain text, padded to line up.
pub(crate) fn aligned(columns: &[(&str, Align)], rows: &[Vec<String>]) -> String {
    let heading: Vec<String> = columns.iter().map(|(title, _)| title.to_string()).collect();
    let lines = || std::iter::once(&heading).chain(rows);
    let width = |column: usize| lines().map(|line| printable(&line[column]).width()).max();
    // One very long name should not push every other line out.
    let widths: Vec<usize> =
        (0..columns.len()).map(|column| width(column).unwrap_or(0).min(72)).collect();
    let mut table = String::new();
    for line in lines() {
        let cells = line.iter().zip(columns).zip(&widths).map(|((cell, (_, align)), &width)| {
            let cell = printable(cell);
            let padding: String = " ".repeat(width.saturating_sub(cell.width()));
            match align {
                Align::Left => format!("{cell}{padding}"),
                Align::Right => format!("{padding}{cell}"),
            }
        });
        let _ = writeln!(table, "{}", cells.collect::<Vec<_>>().join("  ").trim_end());
    }
    table
}

/// Lines that fit a terminal, the first after `label` and the rest indented as far.
pub(crate) fn wrapped(text: &str, label: &str) -> String {
    let (mut out, mut used) = (label.to_owned(), label.len());
    for (index, word) in printable(text).split(' ').enumerate() {
        let length = word.width();
        if index > 0 && used + 1 + length > TERMINAL_COLUMNS {
            out += &format!("\n{:1$}", "", label.len());
            used = label.len();
        } else if index > 0 {
            out.push(' ');
            used += 1;
        }
        out += word;
        used += length;
    }
    out + "\n"
}

/// The figures that only some corpora have.
pub(crate) struct RecordColumns {
    records: bool,
    dictionaries: bool,
}

impl RecordColumns {
    pub(crate) fn of<'t>(mut totals: impl Iterator<Item = &'t Total> + Clone) -> Self {
        let records = totals.clone().any(|total| total.records.is_some());
        Self {
            records,
            dictionaries: totals.any(|total| total.measured.dictionary_bytes.is_some()),
        }
    }

    /// Those of `all` that apply: for the time per record each way, and a dictionary's size and time.
    pub(crate) fn pick<T>(&self, all: [T; 4]) -> impl Iterator<Item = T> {
        let wanted = [self.records, self.records, self.dictionaries, self.dictionaries];
        all.into_iter().zip(wanted).filter_map(|(item, is_wanted)| is_wanted.then_some(item))
    }

    pub(crate) fn cells(&self, total: Option<&Total>) -> impl Iterator<Item = String> {
        let each =
            |way: Direction| total?.ns_per_record(way).map(|ns| units::duration(ns.round() as u64));
        let cells = [
            each(Direction::Compress),
            each(Direction::Decompress),
            total.and_then(|it| it.measured.dictionary_bytes).map(units::bytes),
            total.and_then(|it| it.measured.dictionary_ns).map(units::duration),
        ];
        self.pick(cells.map(|cell| units::or_unknown(cell, |text| text)))
    }
}

/// What a caller adds to a setup's row.
#[derive(Default)]
pub(crate) struct Mark {
    /// In place of its rank by size.
    pub(crate) rank: Option<usize>,
    /// It goes before the rank.
    pub(crate) sign: &'static str,
    pub(crate) note: Option<&'static str>,
}

/// How a ranking gives sizes.
#[derive(Clone, Copy)]
pub(crate) enum Sizes {
    /// And against gzip, if that is among the setups.
    InBytes,
    /// Per byte, as papers do.
    InBits,
}

/// Setups of one corpus, which are smallest first. `show` marks a setup's row, or leaves it out.
pub(crate) fn setups(
    summaries: &[&Summary<'_>],
    sizes: Sizes,
    show: impl Fn(&Summary<'_>) -> Option<Mark>,
) -> String {
    let more = RecordColumns::of(summaries.iter().filter_map(|summary| summary.total.as_ref()));
    let memory: Metric = Summary::memory(summaries.iter().copied());
    let peak: &str = if memory == Metric::Heap { "peak heap" } else { "memory" };
    let gzips = gzip::by_block_size(summaries.iter().copied());
    let titles: &[&str] = match sizes {
        Sizes::InBytes if gzips.is_empty() => &["size", "ratio"],
        Sizes::InBytes => &["size", "ratio", "vs gzip"],
        Sizes::InBits => &["bits/byte", "file mean", "ratio"],
    };
    let figures = titles
        .iter()
        .copied()
        .chain(["comp MB/s", "decomp MB/s", peak])
        .chain(more.pick(["comp/record", "decomp/record", "dictionary", "made in"]));
    let mut columns = vec![("#", Align::Right), ("setup", Align::Left)];
    columns.extend(figures.map(|title| (title, Align::Right)));
    columns.push(("", Align::Left));
    let size =
        |summary: &Summary<'_>| summary.total.as_ref().map(|total| total.measured.compressed_bytes);
    let line = |summary: &&Summary<'_>| {
        let Mark { rank, sign, note } = show(summary)?;
        let total = summary.total.as_ref();
        let speed = |direction: Direction| {
            units::or_unknown(total.and_then(|t| t.mb_s(direction)), units::number)
        };
        let peak = total.and_then(|total| total.measured.peak(memory));
        let by_size = size(summary)
            .map(|own| 1 + summaries.partition_point(|s| size(s).is_some_and(|other| other < own)));
        let ratio: String = units::or_unknown(total.and_then(Total::ratio), units::number);
        let gzip =
            gzips.get(&summary.setup.block_bytes).filter(|_| matches!(sizes, Sizes::InBytes));
        let is_gzip: bool = gzip.is_some_and(|gzip| gzip.setup == summary.setup);
        let change =
            |(ours, gzip): (u64, u64)| units::change(ours as f64 / gzip.max(1) as f64 - 1.0);
        let sizes: [String; 3] = match sizes {
            Sizes::InBytes => [
                units::or_unknown(size(summary), units::bytes),
                ratio,
                units::or_unknown(size(summary).zip(gzip.and_then(|it| size(it))), change),
            ],
            Sizes::InBits => [
                units::or_unknown(total.and_then(Total::bits_per_byte), units::bits),
                units::or_unknown(total.and_then(|total| total.mean_bits_per_byte), units::bits),
                ratio,
            ],
        };
        let rank: String = units::or_unknown(rank.or(by_size), |rank| format!("{sign}{rank}"));
        let [compress, decompress] = Direction::BOTH.map(speed);
        let notes = note.into_iter().chain(is_gzip.then_some("stands for gzip")).map(String::from);
        let notes: String = notes.chain(remarks(summary)).collect::<Vec<_>>().join("; ");
        let cells = [rank, summary.name()].into_iter().chain(sizes.into_iter().take(titles.len()));
        let cells = cells.chain([compress, decompress, units::or_unknown(peak, units::bytes)]);
        Some(cells.chain(more.cells(total)).chain([notes]).collect())
    };
    aligned(&columns, &summaries.iter().filter_map(line).collect::<Vec<_>>())
}

fn remarks(summary: &Summary<'_>) -> Vec<String> {
    let failed = summary.rows.iter().filter(|row| row.outcome.is_err()).count();
    match &summary.total {
        Some(total) => total.measured.remarks(&summary.rows),
        None if failed > 0 => vec![format!("no total: failed on {failed} of {}", summary.files)],
        None => vec![format!("no total: ran on {} of {}", summary.rows.len(), summary.files)],
    }
}

#[test]
fn wide_and_combining_characters_line_up() {
    let rows = [["文書", "1"], ["e\u{301}", "22"]].map(|row| row.map(String::from).to_vec());
    let table = aligned(&[("name", Align::Left), ("n", Align::Right)], &rows);
    assert_eq!(table, "name   n\n文書   1\ne\u{301}     22\n");
}
