//! The files that were measured at several lengths.

use std::collections::BTreeMap;

use crate::reading::report::study::Study;
use crate::results::{Row, Setup};

/// The lines in a chart of one file.
pub(super) const MOST_SETUPS: usize = 9;

/// Each setup's verified rows on one file, by input length.
pub(super) type Source<'a> = BTreeMap<&'a Setup, BTreeMap<u64, &'a Row>>;

/// Each under its corpus and name. Those with an entropy rate worth approaching come first.
pub(super) fn sources<'a>(study: &Study<'a>) -> Vec<((&'a str, &'a str), Source<'a>)> {
    let rows = || study.run.rows.iter().filter(|row| row.bits_per_byte().is_some());
    let mut sources: BTreeMap<(&str, &str), Source<'_>> = BTreeMap::new();
    for row in rows().filter(|row| row.prefix_bytes.is_some()) {
        let source = sources.entry((row.whole_corpus(), &row.id.file)).or_default();
        source.entry(&row.id.setup).or_default().insert(row.input_bytes, row);
    }
    for row in rows().filter(|row| row.prefix_bytes.is_none()) {
        let source = sources.get_mut(&(row.id.corpus.as_str(), row.id.file.as_str()));
        if let Some(lengths) = source.and_then(|source| source.get_mut(&row.id.setup)) {
            lengths.insert(row.input_bytes, row);
        }
    }
    sources.retain(|_, source| source.values().any(|lengths| lengths.len() > 1));
    let mut sources: Vec<_> = sources.into_iter().collect();
    sources.sort_by_key(|(_, source)| !has_rate_to_approach(source));
    sources
}

/// Every model soon reaches the rate of a constant or of noise.
pub(super) fn has_rate_to_approach(source: &Source<'_>) -> bool {
    entropy_rate(source).is_some_and(|rate| 0.0 < rate && rate < 8.0)
}

pub(super) fn entropy_rate(source: &Source<'_>) -> Option<f64> {
    source.values().flat_map(BTreeMap::values).find_map(|row| row.entropy_rate)
}

/// Each setup's rows by length: those that reach furthest first, and of them the smallest.
pub(super) fn ranked<'a>(source: &Source<'a>) -> Vec<Vec<&'a Row>> {
    let mut lines: Vec<Vec<&Row>> =
        source.values().map(|rows| rows.values().copied().collect()).collect();
    lines.sort_by_key(|rows| {
        let last = rows[rows.len() - 1];
        (u64::MAX - last.input_bytes, last.measured().map(|measured| measured.compressed_bytes))
    });
    lines
}

pub(super) fn is_model(row: &Row) -> bool {
    matches!(row.family.as_str(), "dawg" | "markov")
}
