//! Reads `results.csv`: ours, one that a crash cut short, or one that a spreadsheet saved again.
//!
//! Columns that derive from others (`ratio`, `bits_per_byte`, `*_mb_s`) are computed afresh.

use std::collections::HashMap;

use anyhow::{Context, Result, anyhow, bail, ensure};
use csv::StringRecord;

use super::metrics::{Column, Measured, Stored};
use super::{Fault, JobId, Row, Setup, cell};
use crate::text::{self, printable};

/// With the metrics that are [`Stored::Required`].
const REQUIRED: [&str; 6] = ["corpus", "file", "codec", "params", "status", "input_bytes"];
/// How far down to look for the header, past a title or a `sep=` line.
const HEADER_SEARCH: usize = 20;

pub(super) struct Table {
    /// Sorted by id.
    pub(super) rows: Vec<Row>,
    /// Whether a half-written last line was left out.
    pub(super) torn: bool,
    /// The id on a last line that has every cell but no line end, so may lack part of one.
    pub(super) unterminated: Option<JobId>,
}

pub(super) fn parse(mut bytes: Vec<u8>) -> Result<Table> {
    // A crash can cut a character in two.
    if let Err(error) = std::str::from_utf8(&bytes)
        && error.error_len().is_none()
    {
        bytes.truncate(error.valid_up_to());
    }
    let text = text::decode(bytes)?;
    let (columns, records) = find_header(&text)?;
    let mut records = records.peekable();
    let mut table = Table { rows: Vec::new(), torn: false, unterminated: None };
    while let Some(record) = records.next() {
        let record = record?;
        if record.iter().all(|cell| cell.trim_matches([' ', '\u{1a}']).is_empty()) {
            continue;
        }
        let start = record.position().map_or(0, |at| at.byte() as usize);
        let last = records.peek().is_none();
        let unterminated = last && !text.ends_with(['\n', '\r']);
        let open_quote = last && text[start..].matches('"').count() % 2 == 1;
        if record.len() < columns.width && (unterminated || open_quote) {
            table.torn = true;
            break;
        }
        let row = Cells { columns: &columns, record: &record }.row().with_context(|| {
            let before = text.len() - text[start..].trim_start_matches(['\r', '\n']).len();
            format!("line {}", 1 + text[..before].matches('\n').count())
        })?;
        table.unterminated = unterminated.then(|| row.id.clone());
        table.rows.push(row);
    }
    table.rows.sort_by(|a, b| a.id.cmp(&b.id));
    if let Some(pair) = table.rows.windows(2).find(|pair| pair[0].id == pair[1].id) {
        bail!("two rows are both for {}; remove one", printable(&pair[0].id.to_string()));
    }
    Ok(table)
}

struct Columns {
    index: HashMap<String, Vec<usize>>,
    width: usize,
    /// What follows each delimiter: a space, if the header shows that someone put one there.
    padding: &'static str,
}

type Records<'a> = csv::StringRecordsIntoIter<&'a [u8]>;

/// The header is the first line that, split at some delimiter, names a `codec` column.
fn find_header(text: &str) -> Result<(Columns, Records<'_>)> {
    for delimiter in *b",;\t|" {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(delimiter).has_headers(false).flexible(true);
        let mut records = builder.from_reader(text.as_bytes()).into_records();
        for record in records.by_ref().take(HEADER_SEARCH).flatten() {
            let mut index: HashMap<String, Vec<usize>> = HashMap::new();
            for (at, name) in record.iter().enumerate() {
                let name = name.trim().to_lowercase().replace([' ', '-'], "_");
                index.entry(name).or_default().push(at);
            }
            if record.len() > 1 && index.contains_key("codec") {
                if let Some(absent) = required().find(|name| !index.contains_key(name)) {
                    bail!("it has no `{absent}` column, so it is not a results file");
                }
                let padding =
                    if record.iter().skip(1).all(|name| name.starts_with(' ')) { " " } else { "" };
                return Ok((Columns { index, width: record.len(), padding }, records));
            }
        }
    }
    bail!("no header names a `codec` column, so it is not a results file")
}

fn required() -> impl Iterator<Item = String> {
    let measured = Column::all().iter().filter(|column| column.policy().stored == Stored::Required);
    REQUIRED.map(String::from).into_iter().chain(measured.map(|column| column.name()))
}

struct Cells<'a> {
    columns: &'a Columns,
    record: &'a StringRecord,
}

impl Cells<'_> {
    fn row(&self) -> Result<Row> {
        ensure!(
            self.record.iter().skip(self.columns.width).all(|cell| cell.trim().is_empty()),
            "it has {} cells under {} columns; a delimiter inside a cell needs quotes",
            self.record.len(),
            self.columns.width
        );
        let setup = Setup {
            codec: self.name("codec")?.trim().to_owned(),
            params: self.text("params")?,
            block_bytes: self.whole("block_bytes")?,
        };
        let corpus = self.name("corpus")?.trim().to_owned();
        Ok(Row {
            id: JobId { corpus, file: self.name("file")?, setup },
            family: self.text("family")?.to_lowercase(),
            codec_version: self.text("codec_version")?,
            all_params: self.text("all_params")?,
            input_bytes: self.required("input_bytes")?,
            input_sha256: self.text("input_sha256")?.to_lowercase(),
            prefix_bytes: self.whole("prefix_bytes")?,
            sampled_from_bytes: self.whole("sampled_from_bytes")?,
            entropy_rate: self.parsed("entropy_rate", cell::real)?,
            records: self.whole("records")?,
            train_sha256: self.text("train_sha256")?.to_lowercase(),
            code_sha256: self.text("code_sha256")?.to_lowercase(),
            reuse: self.parsed("reuse", cell::flag)?.unwrap_or(false),
            outcome: match self.fault()? {
                Some(fault) => Err(fault.because(self.text("error")?)),
                None => Ok(self.measured()?),
            },
            concurrency: self.whole("concurrency")?.unwrap_or(0).try_into()?,
            machine: self.text("machine")?,
        })
    }

    fn fault(&self) -> Result<Option<Fault>> {
        let status = self.text("status")?.to_lowercase();
        let fault = Fault::ALL.into_iter().find(|fault| fault.name() == status);
        ensure!(fault.is_some() || status == "ok", "`{}` is not a status", printable(&status));
        Ok(fault)
    }

    fn measured(&self) -> Result<Measured> {
        // In a language that we do not know, the family says much the same.
        let external = self.text("family")?.eq_ignore_ascii_case("external");
        let marked = self.parsed("includes_process_start", cell::flag).ok().flatten();
        let mut measured =
            Measured { includes_process_start: marked.unwrap_or(external), ..Measured::default() };
        for &column in Column::all() {
            let name: String = column.name();
            let value: Option<u64> = match column.policy().stored {
                Stored::Required => Some(self.required(&name)?),
                Stored::Optional | Stored::CompressOnly => self.whole(&name)?,
                Stored::OrOne => self.whole(&name)?.or(Some(1)),
                Stored::OrTime => self.whole(&name)?.or(Some(measured.figures(column.way()).ns)),
            };
            column.set(&mut measured, value);
        }
        Ok(measured)
    }

    fn raw(&self, column: &str) -> Result<&str> {
        match self.columns.index.get(column).map(Vec::as_slice) {
            None => Ok(""),
            Some(&[at]) => {
                let cell = self.record.get(at).unwrap_or("");
                Ok(cell.strip_prefix(self.columns.padding).unwrap_or(cell))
            }
            Some(_) => bail!("several columns are named `{column}`; keep one"),
        }
    }

    fn text(&self, column: &str) -> Result<String> {
        Ok(cell::unguard(self.raw(column)?.trim()).to_owned())
    }

    /// Not trimmed: `a` and `a ` are two files.
    fn name(&self, column: &str) -> Result<String> {
        let name = cell::unguard(self.raw(column)?);
        ensure!(!name.is_empty(), "`{column}` is empty");
        Ok(name.to_owned())
    }

    fn parsed<T>(
        &self,
        column: &str,
        parse: fn(&str) -> Result<T, &'static str>,
    ) -> Result<Option<T>> {
        let cell = self.raw(column)?.trim();
        let value = (!cell.is_empty()).then(|| parse(cell)).transpose();
        value.map_err(|why| anyhow!("`{}` under `{column}` {why}", printable(cell)))
    }

    fn whole(&self, column: &str) -> Result<Option<u64>> {
        self.parsed(column, cell::whole)
    }

    fn required(&self, column: &str) -> Result<u64> {
        self.whole(column)?.with_context(|| format!("`{column}` is empty"))
    }
}
