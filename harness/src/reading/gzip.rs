//! Which setup stands for gzip, the yardstick that most readers know.

use std::collections::BTreeMap;

use crate::results::{Row, Summary, UNAIDED, split_params};

/// For each block size, the setup that writes gzip's format and nothing else sets apart: one at the
/// usual level if that ran, or else the smallest. `summaries` are of one corpus, smallest first.
pub(crate) fn by_block_size<'s, 'a>(
    summaries: impl IntoIterator<Item = &'s Summary<'a>>,
) -> BTreeMap<Option<u64>, &'s Summary<'a>> {
    let mut all: Vec<&Summary<'_>> = summaries.into_iter().collect();
    all.retain(|it| it.total.is_some() && is_gzip(it.rows[0]));
    all.sort_by_key(|it| {
        let row: &Row = it.rows[0];
        (row.param("level").is_some_and(|level| level != "6"), row.family != "external")
    });
    all.into_iter().rev().map(|it| (it.setup.block_bytes, it)).collect()
}

fn is_gzip(row: &Row) -> bool {
    let is_plain = |pair: (&str, &str)| pair.0 == "level" || UNAIDED.contains(&pair);
    let level: Option<&str> = row.param("level");
    split_params(&row.id.setup.params).all(is_plain)
        && match (row.family.as_str(), row.id.setup.codec.as_str()) {
            // Below `gzip -1`, a setup would flatter whatever is held against it.
            ("reference", "deflate") => !matches!(level, Some("0" | "1")),
            ("reference", "libdeflate") => level != Some("0"),
            ("external", codec) => matches!(codec, "gzip" | "gzip-cli"),
            _ => false,
        }
}
