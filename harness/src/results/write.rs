//! The text of `results.csv`, `summary.csv` and `corpus stats`.

use std::fmt::Display;

use super::cell::guard;
use super::corpus_stats::Quantity;
use super::metrics::{Column, Direction, Measured, Metric};
use super::row::{mb_s, ns_per_record};
use super::{FileStats, Row, Setup, Summary, Total};

/// Released columns keep their places, for scripts that count them. These are in the order that
/// they had, and a metric that is in neither list goes after them.
const EARLY: [&[Metric]; 2] = [
    &[Metric::Time, Metric::MinTime, Metric::Spread, Metric::Samples],
    &[Metric::Resident, Metric::Heap, Metric::Instructions, Metric::Yardstick],
];
const LATE: [&[Metric]; 2] = [
    &[Metric::MaxTime, Metric::ProcessorTime],
    &[Metric::Threads, Metric::SetupTime, Metric::StartTime, Metric::StartInstructions],
];

/// A line's cells, each under its column's name, so that the header cannot drift from the data.
#[derive(Default)]
struct Line(Vec<(String, String)>);

/// The measured part of a line, which a failed job lacks.
struct MeasuredCells<'a> {
    measured: Option<&'a Measured>,
    input_bytes: u64,
    records: Option<u64>,
    /// The columns that the line does not have yet.
    left: Vec<Column>,
}

impl<'a> MeasuredCells<'a> {
    fn new(measured: Option<&'a Measured>, input_bytes: u64, records: Option<u64>) -> Self {
        Self { measured, input_bytes, records, left: Column::all().to_vec() }
    }

    fn put(&mut self, line: &mut Line, metrics: &[Metric], way: Direction) {
        for column in metrics.iter().map(|metric| metric.column(way)) {
            line.measured(column, self.measured);
            self.left.retain(|&other| other != column);
        }
    }

    fn size(&mut self, line: &mut Line) {
        self.put(line, &[Metric::Size], Direction::Compress);
    }

    /// For each direction: some metrics, a rate that follows from its time, and some more.
    fn around(
        &mut self,
        line: &mut Line,
        [before, after]: [&[Metric]; 2],
        name: &str,
        rate: impl Fn(u64) -> Option<f64>,
    ) {
        for way in Direction::BOTH {
            self.put(line, before, way);
            let value: Option<f64> = self.measured.and_then(|it| rate(it.figures(way).ns));
            line.real(&format!("{}_{name}", way.name()), value);
            self.put(line, after, way);
        }
    }

    fn early(&mut self, line: &mut Line) {
        let input_bytes: u64 = self.input_bytes;
        self.around(line, EARLY, "mb_s", |ns| mb_s(input_bytes, ns));
        line.value("includes_process_start", self.measured.map(|it| it.includes_process_start));
    }

    fn late(&mut self, line: &mut Line) {
        let records: Option<u64> = self.records;
        line.value("records", records);
        self.put(line, &[Metric::DictionarySize, Metric::DictionaryTime], Direction::Compress);
        self.around(line, LATE, "ns_per_record", |ns| ns_per_record(records, ns));
    }

    fn rest(self, line: &mut Line) {
        self.left.into_iter().for_each(|column| line.measured(column, self.measured));
    }
}

impl Line {
    fn text(&mut self, column: &str, text: &str) {
        self.0.push((column.to_owned(), guard(text).into_owned()));
    }

    fn value(&mut self, column: &str, value: Option<impl Display>) {
        self.0.push((column.to_owned(), value.map_or_else(String::new, |v| v.to_string())));
    }

    fn real(&mut self, column: &str, value: Option<f64>) {
        // Six decimals, and more for a small value, so that six digits always remain.
        let decimals = |v: f64| if v > 0.0 && v < 0.1 { 6 + (-v.log10()) as usize } else { 6 };
        self.value(column, value.map(|v| format!("{v:.*}", decimals(v))));
    }

    fn setup(&mut self, setup: &Setup) {
        self.text("codec", &setup.codec);
        self.text("params", &setup.params);
        self.value("block_bytes", setup.block_bytes);
    }

    fn measured(&mut self, column: Column, measured: Option<&Measured>) {
        self.value(&column.name(), measured.and_then(|measured| column.of(measured)));
    }

    fn header(&self) -> Vec<u8> {
        record(self.0.iter().map(|(column, _)| column))
    }

    fn cells(&self) -> Vec<u8> {
        record(self.0.iter().map(|(_, cell)| cell))
    }
}

fn record<'a>(cells: impl Iterator<Item = &'a String>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut builder = csv::WriterBuilder::new();
    let mut writer = builder.terminator(csv::Terminator::CRLF).from_writer(&mut bytes);
    writer.write_record(cells).expect("writing to memory cannot fail");
    drop(writer);
    bytes
}

fn result_line(row: &Row) -> Line {
    let mut measured = MeasuredCells::new(row.measured(), row.input_bytes, row.records);
    let mut line = Line::default();
    line.text("corpus", &row.id.corpus);
    line.text("file", &row.id.file);
    line.setup(&row.id.setup);
    line.text("family", &row.family);
    line.text("codec_version", &row.codec_version);
    line.value("input_bytes", Some(row.input_bytes));
    line.text("input_sha256", &row.input_sha256);
    line.text("status", row.status());
    line.text("error", row.outcome.as_ref().err().map_or("", |failure| &failure.cause));
    measured.size(&mut line);
    line.real("ratio", row.ratio());
    line.real("bits_per_byte", row.bits_per_byte());
    measured.early(&mut line);
    line.text("all_params", &row.all_params);
    line.value("prefix_bytes", row.prefix_bytes);
    line.real("entropy_rate", row.entropy_rate);
    line.value("concurrency", Some(row.concurrency).filter(|&jobs| jobs > 0));
    line.value("reuse", Some(row.reuse));
    measured.late(&mut line);
    line.text("train_sha256", &row.train_sha256);
    line.text("code_sha256", &row.code_sha256);
    measured.rest(&mut line);
    line.value("sampled_from_bytes", row.sampled_from_bytes);
    // It stays last, where it shows that a line was written whole.
    line.text("machine", &row.machine);
    line
}

fn summary_line(summary: &Summary<'_>) -> Line {
    let total = summary.total.as_ref();
    let mut measured = match total {
        Some(total) => MeasuredCells::new(Some(&total.measured), total.input_bytes, total.records),
        None => MeasuredCells::new(None, 0, None),
    };
    let verified = summary.rows.iter().filter(|row| row.outcome.is_ok()).count();
    let mut line = Line::default();
    line.text("corpus", summary.corpus);
    line.setup(summary.setup);
    line.text("family", &summary.rows[0].family);
    line.value("files", Some(summary.files));
    line.value("files_ok", Some(verified));
    line.value("input_bytes", total.map(|total| total.input_bytes));
    measured.size(&mut line);
    line.real("ratio", total.and_then(Total::ratio));
    line.real("bits_per_byte", total.and_then(Total::bits_per_byte));
    line.real("mean_bits_per_byte", total.and_then(|total| total.mean_bits_per_byte));
    measured.early(&mut line);
    let reuse = summary.rows[0].reuse;
    line.value("reuse", summary.rows.iter().all(|row| row.reuse == reuse).then_some(reuse));
    measured.late(&mut line);
    measured.rest(&mut line);
    line.value("sampled_from_bytes", summary.rows[0].sampled_from_bytes);
    line
}

fn results_header() -> Vec<u8> {
    result_line(&Row::blank()).header()
}

/// One line of `results.csv`.
pub(super) fn result_record(row: &Row) -> Vec<u8> {
    result_line(row).cells()
}

pub(super) fn results_csv(rows: &[Row]) -> impl Iterator<Item = Vec<u8>> {
    std::iter::once(results_header()).chain(rows.iter().map(result_record))
}

pub(super) fn summary_csv(summaries: &[Summary<'_>]) -> impl Iterator<Item = Vec<u8>> {
    let row = Row::blank();
    let blank =
        Summary { corpus: "", setup: &row.id.setup, rows: vec![&row], files: 0, total: None };
    let lines = summaries.iter().map(|summary| summary_line(summary).cells());
    std::iter::once(summary_line(&blank).header()).chain(lines)
}

pub(crate) fn corpus_stats_csv(files: &[FileStats]) -> String {
    let line = |stats: &FileStats| {
        let mut line = Line::default();
        line.text("corpus", &stats.corpus);
        line.text("file", &stats.file);
        for (column, figure) in stats.figures() {
            match figure {
                Quantity::Bits(value) | Quantity::Real(value) => line.real(column, value),
                Quantity::Count(value) => line.value(column, value),
            }
        }
        line
    };
    let mut bytes: Vec<u8> = line(&FileStats::default()).header();
    bytes.extend(files.iter().flat_map(|stats| line(stats).cells()));
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Whether a header line names only columns that we write.
pub(super) fn is_our_header(line: &[u8]) -> bool {
    let ours = result_line(&Row::blank());
    let mut names = line.trim_ascii_end().split(|&byte| byte == b',');
    names.all(|name| ours.0.iter().any(|(column, _)| column.as_bytes() == name))
}

/// A file of rows with `rows` added. It gains the columns that it lacks, and loses no cell.
pub(super) fn extended_csv(before: &[u8], rows: &[Row]) -> csv::Result<Vec<u8>> {
    let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(before);
    let mut columns: Vec<Vec<u8>> = reader.byte_headers()?.iter().map(<[u8]>::to_vec).collect();
    for (column, _) in result_line(&Row::blank()).0 {
        if !columns.iter().any(|known| known == column.as_bytes()) {
            columns.push(column.into_bytes());
        }
    }
    let mut bytes = Vec::new();
    let mut builder = csv::WriterBuilder::new();
    let mut writer =
        builder.flexible(true).terminator(csv::Terminator::CRLF).from_writer(&mut bytes);
    writer.write_record(&columns)?;
    for record in reader.byte_records() {
        let mut record = record?;
        (record.len()..columns.len()).for_each(|_| record.push_field(b""));
        writer.write_byte_record(&record)?;
    }
    for Line(cells) in rows.iter().map(result_line) {
        let cell = |name: &Vec<u8>| cells.iter().find(|(column, _)| column.as_bytes() == name);
        writer.write_record(columns.iter().map(|name| cell(name).map_or("", |it| &it.1)))?;
    }
    drop(writer);
    Ok(bytes)
}
