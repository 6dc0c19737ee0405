//! A codec's levels: its setups that differ in one number alone.

use std::collections::{BTreeMap, BTreeSet};

use crate::reading::report::entry::Entry;
use crate::reading::report::study::Corpus;
use crate::results::{Setup, split_params};

/// For each setup on a line, the line's number and the setup's value of what varies along it.
///
/// That is `level`, or for a library or a user's codec the number that takes the most values.
pub(super) fn levels<'a>(corpus: &Corpus<'a>) -> BTreeMap<&'a Setup, (usize, f64)> {
    let mut values: BTreeMap<&str, BTreeMap<&str, BTreeSet<&str>>> = BTreeMap::new();
    for entry in &corpus.ranked {
        for (key, value) in settings(entry).filter(|it| it.0 == "level" || is_named(entry)) {
            let known = values.entry(&entry.setup.codec).or_default().entry(key).or_default();
            known.extend(number(value).map(|_| value));
        }
    }
    let mut lines: BTreeMap<_, Vec<(&Setup, f64)>> = BTreeMap::new();
    for entry in &corpus.ranked {
        let swept = values.get(&*entry.setup.codec).into_iter().flatten();
        let swept = swept.filter(|(key, values)| values.len() > 1 && **key != "dictionary");
        let Some((key, _)) = swept.max_by_key(|(key, all)| (**key == "level", all.len())) else {
            continue;
        };
        let mut others: BTreeMap<&str, &str> = settings(entry).collect();
        if let Some(value) = others.remove(key).and_then(number) {
            let line = lines.entry((&entry.setup.codec, entry.setup.block_bytes, others));
            line.or_default().push((entry.setup, value));
        }
    }
    let lines = lines.into_values().filter(|line| line.len() > 1).zip(0..);
    lines.flat_map(|(line, n)| line.into_iter().map(move |(it, value)| (it, (n, value)))).collect()
}

/// Whether its codec has a marker of its own.
pub(super) fn is_named(entry: &Entry<'_>) -> bool {
    matches!(entry.family(), "reference" | "external")
}

fn settings<'a>(entry: &Entry<'a>) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
    split_params(&entry.setup.params).chain(split_params(&entry.rows[0].all_params))
}

fn number(value: &str) -> Option<f64> {
    let plain: Option<f64> = value.parse().ok().filter(|number: &f64| number.is_finite());
    plain.or_else(|| Some(codecs::parse_size(value)? as f64))
}
