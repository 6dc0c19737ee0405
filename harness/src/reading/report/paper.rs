//! The table from Blumer's "Noiseless compression using non-Markov models", on this run's files.

use std::collections::BTreeMap;

use super::study::Corpus;
use crate::reading::markup::Align;
use crate::reading::page::{Block, Page, Table};
use crate::results::{Row, Summary, Total};
use crate::text::clip;
use crate::units::{self, or_unknown};

/// The paper's columns, and the codec behind each.
const COLUMNS: [(&str, &str); 4] =
    [("ARITH", "arith"), ("LZW", "lzc"), ("GRL", "grl"), ("DAWGARITH", "dawg-arith")];

/// Enough for all of DAWGARITH's estimators. Of a longer sweep, only the best is shown.
const MOST_VARIANTS: usize = 3;

/// Adds the table if all four codecs ran on the corpus.
pub(super) fn table(page: &mut Page, corpus: &Corpus<'_>) {
    let mut table = Table::new(&["File", ">Bytes"], []);
    let mut caption =
        "Bits per byte. LZW is lzc, the Unix compress format. GRL and DAWGARITH fill \
        gaps in the paper's account, and on its own text they write less than it reports."
            .to_owned();
    let mut shown: Vec<&Summary<'_>> = Vec::new();
    for (heading, codec) in COLUMNS {
        let is_it = |s: &&Summary<'_>| s.setup.codec == codec && s.rows[0].family != "external";
        let mut variants: Vec<_> = corpus.summaries.iter().filter(is_it).collect();
        match variants.len() {
            0 => return,
            1..=MOST_VARIANTS => variants.sort_by_key(|summary| summary.setup),
            all => {
                caption +=
                    &format!(" {heading} is the best of {all} setups, picked after the fact.");
                variants.truncate(1);
            }
        }
        let name = |s: &&Summary<'_>| clip(&s.name().replacen(codec, heading, 1));
        table.columns.extend(variants.iter().map(|summary| (name(summary), Align::Right)));
        shown.extend(variants);
    }

    let by_file: Vec<BTreeMap<&str, &Row>> = shown
        .iter()
        .map(|s| s.rows.iter().map(|&row| (row.id.file.as_str(), row)).collect())
        .collect();
    for (&file, &bytes) in &corpus.files {
        let cell = |rows: &BTreeMap<&str, &Row>| match rows.get(file) {
            Some(row) if row.outcome.is_err() => row.status().to_owned(),
            row => or_unknown(row.and_then(|row| row.bits_per_byte()), units::bits),
        };
        let start = [file.to_owned(), units::grouped(bytes)];
        table.rows.push(start.into_iter().chain(by_file.iter().map(cell)).collect());
    }
    let footer = |name: &str, bytes: String, bits: fn(&Total) -> Option<f64>| {
        let cells = shown.iter().map(|s| or_unknown(s.total.as_ref().and_then(bits), units::bits));
        [name.to_owned(), bytes].into_iter().chain(cells).collect()
    };
    table.footer = vec![
        footer("All bytes", units::grouped(corpus.bytes), Total::bits_per_byte),
        footer("Mean of files", String::new(), |total| total.mean_bits_per_byte),
    ];
    page.push(Block::Heading("The paper's table".into()));
    page.text(caption);
    page.push(Block::Table(table));
}
