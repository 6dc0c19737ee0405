//! A setup that was verified on every file of its corpus.

use crate::results::{Direction, Figures, Metric, Row, Summary, Total};

#[derive(Clone, Copy)]
pub(super) struct Candidate<'s, 'a> {
    pub(super) summary: &'s Summary<'a>,
    pub(super) total: &'s Total,
    /// The measure of memory, which is the same for all that are ranked together.
    metric: Metric,
}

impl<'s, 'a> Candidate<'s, 'a> {
    pub(super) fn all(summaries: &'s [Summary<'a>]) -> impl Iterator<Item = Self> {
        let metric: Metric = Summary::memory(summaries);
        summaries
            .iter()
            .filter_map(move |it| Some(Self { summary: it, total: it.total.as_ref()?, metric }))
    }

    pub(super) fn size(self) -> u64 {
        self.total.measured.compressed_bytes
    }

    pub(super) fn is_deployable(self) -> bool {
        self.summary.rows[0].is_deployable()
    }

    pub(super) fn memory(self) -> Option<u64> {
        self.total.measured.peak(self.metric)
    }

    /// Its memory without the buffer that holds a whole result. A command has no such buffer, and the
    /// longest of many records is not stored.
    pub(super) fn codec_memory(self) -> Option<u64> {
        let of_row = |row: &Row, way: Direction| {
            let measured = row.measured()?;
            let is_whole: bool = row.records.is_none() && !measured.includes_process_start;
            let whole: u64 = match way {
                Direction::Compress => measured.compressed_bytes,
                Direction::Decompress => row.input_bytes,
            };
            let blocks: u64 =
                row.id.setup.block_bytes.map_or(1, |it| row.input_bytes.div_ceil(it.max(1)));
            let buffer: u64 = if is_whole { whole / blocks.max(1) } else { 0 };
            Some(self.metric.column(way).of(measured)?.saturating_sub(buffer))
        };
        let mut all =
            self.summary.rows.iter().flat_map(|row| Direction::BOTH.map(|way| of_row(row, way)));
        all.try_fold(0, |most, bytes| Some(bytes?.max(most)))
    }

    /// What the aims weigh. Each time is in seconds, and `None` if it cannot be ranked.
    pub(super) fn terms(self) -> Terms {
        let measured = &self.total.measured;
        let seconds = |of: fn(&Figures) -> u64| {
            let both: [u64; 2] = Direction::BOTH.map(|way| of(measured.figures(way)));
            both.iter().all(|&ns| ns > 0).then(|| both.map(|ns| ns as f64 / 1e9))
        };
        Terms {
            stream_bytes: self.size() as f64,
            dictionary_bytes: measured.dictionary_bytes.unwrap_or(0) as f64,
            wall: seconds(|it| it.ns),
            processor: seconds(|it| it.several_cores().and(it.cpu_ns).unwrap_or(it.ns)),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Terms {
    pub(super) stream_bytes: f64,
    pub(super) dictionary_bytes: f64,
    /// To compress, and to decompress.
    pub(super) wall: Option<[f64; 2]>,
    pub(super) processor: Option<[f64; 2]>,
}
