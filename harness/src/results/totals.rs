//! Per-corpus totals. A setup that failed on a file, or missed one, gets none, so that a failure
//! can never improve a rank.

use std::collections::{BTreeMap, BTreeSet};

use super::Run;
use super::metrics::{Direction, Measured, Metric};
use super::row::{self, Row, Setup};

/// One setup on one corpus.
#[derive(Debug, Clone)]
pub(crate) struct Summary<'a> {
    pub(crate) corpus: &'a str,
    pub(crate) setup: &'a Setup,
    /// Never empty.
    pub(crate) rows: Vec<&'a Row>,
    /// Files in the corpus, whether this setup has a row for them or not.
    pub(crate) files: usize,
    pub(crate) total: Option<Total>,
}

/// The figures of a set of verified rows.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Total {
    pub(crate) input_bytes: u64,
    pub(crate) records: Option<u64>,
    pub(crate) measured: Measured,
    /// The unweighted mean over the files that are not empty, as papers publish it.
    pub(crate) mean_bits_per_byte: Option<f64>,
}

impl Summary<'_> {
    /// See [`Row::setup_name`].
    pub(crate) fn name(&self) -> String {
        self.rows[0].setup_name()
    }

    /// The [measure of memory](Metric::of_memory) for setups that are ranked together.
    pub(crate) fn memory<'s>(all: impl IntoIterator<Item = &'s Self, IntoIter: Clone>) -> Metric
    where
        Self: 's,
    {
        Metric::of_memory(all.into_iter().filter_map(|it| Some(&it.total.as_ref()?.measured)))
    }
}

impl Total {
    /// `None` if there are no rows, or any failed.
    pub(crate) fn of(rows: &[&Row]) -> Option<Self> {
        rows.first()?;
        let files: Vec<&Measured> = rows.iter().map(|row| row.measured()).collect::<Option<_>>()?;
        let mut measured = Measured::over_files(&files);
        for way in Direction::BOTH {
            let is_unknown = |row: &&Row| row.measured().is_some_and(|it| it.figures(way).ns == 0);
            if rows.iter().any(|row| row.reuse != rows[0].reuse || is_unknown(row)) {
                measured.forget_time(way);
            }
        }
        let each: Vec<f64> = rows.iter().filter_map(|row| row.bits_per_byte()).collect();
        Some(Self {
            input_bytes: rows.iter().fold(0, |sum, row| row.input_bytes.saturating_add(sum)),
            records: rows.iter().try_fold(0, |sum, row| Some(row.records?.saturating_add(sum))),
            measured,
            mean_bits_per_byte: (!each.is_empty())
                .then(|| each.iter().sum::<f64>() / each.len() as f64),
        })
    }

    pub(crate) fn ratio(&self) -> Option<f64> {
        row::ratio(self.input_bytes, self.measured.compressed_bytes)
    }

    pub(crate) fn bits_per_byte(&self) -> Option<f64> {
        row::bits_per_byte(self.input_bytes, self.measured.compressed_bytes)
    }

    pub(crate) fn mb_s(&self, direction: Direction) -> Option<f64> {
        row::mb_s(self.input_bytes, self.measured.figures(direction).ns)
    }

    pub(crate) fn ns_per_record(&self, direction: Direction) -> Option<f64> {
        row::ns_per_record(self.records, self.measured.figures(direction).ns)
    }
}

impl Run {
    /// Every setup on every corpus: by corpus, then smallest first, then those without a total.
    pub(crate) fn summaries(&self) -> Vec<Summary<'_>> {
        let mut files: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
        let mut groups: BTreeMap<(&str, &Setup), Vec<&Row>> = BTreeMap::new();
        for row in &self.rows {
            files.entry(&row.id.corpus).or_default().insert(&row.id.file);
            groups.entry((&row.id.corpus, &row.id.setup)).or_default().push(row);
        }
        let mut summaries: Vec<Summary<'_>> = groups
            .into_iter()
            .map(|((corpus, setup), rows)| {
                let planned = self.info.as_ref().and_then(|info| info.plan.files.get(corpus));
                let files = files[corpus].len().max(planned.copied().unwrap_or(0));
                let total = Total::of(&rows).filter(|_| rows.len() == files);
                Summary { corpus, setup, rows, files, total }
            })
            .collect();
        summaries.sort_by_key(|summary| {
            let size = summary.total.as_ref().map(|total| total.measured.compressed_bytes);
            (summary.corpus, size.is_none(), size)
        });
        summaries
    }
}
