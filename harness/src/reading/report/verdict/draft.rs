//! What every kind of verdict is written from: sentences, each needed more or less, and caveats.
//!
//! A caveat belongs in a verdict only if it changes the conclusion: a restart, a failure, or one file
//! without which a figure is halved or reversed. Everything else is in the tables.

use crate::reading::report::entry::Entry;
use crate::reading::report::study::Corpus;
use crate::results::Summary;
use crate::text::{clip, listed};
use crate::units::count;

/// More setups than this in a caveat are only counted.
const MOST_NAMED: usize = 2;

/// Where room is short, the sentences that are least needed go first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    Slight,
    Some,
    Great,
    Absolute,
}

pub(super) type Draft = Vec<(Need, Option<String>)>;

/// The caveat for those of the compared setups that forgot their history.
pub(super) fn restarts<'s>(compared: impl IntoIterator<Item = &'s Entry<'s>>) -> Option<String> {
    let forgetful = compared.into_iter().filter(|entry| entry.forgot());
    let (names, _) = names(forgetful.map(|entry| clip(&entry.setup.codec)), "model")?;
    Some(format!("The memory limit made {names} restart, which costs size."))
}

/// The caveat for setups that might have won, had they a total.
pub(super) fn failures(
    corpora: &[Corpus<'_>],
    could_matter: impl Fn(&Summary<'_>) -> bool,
) -> Option<String> {
    let summaries = corpora.iter().flat_map(|corpus| &corpus.summaries);
    let unranked: Vec<_> = summaries.filter(|it| it.total.is_none() && could_matter(it)).collect();
    let (names, is_one) = names(unranked.iter().map(|it| clip(&it.name())), "setup")?;
    let failed = |it: &&Summary<'_>| it.rows.iter().any(|row| row.outcome.is_err());
    let why: &str = if unranked.iter().all(failed) { "failed" } else { "did not finish" };
    Some(format!("{names} {why}, and {} left out.", if is_one { "is" } else { "are" }))
}

/// The distinct names or their number, and whether there is only one.
fn names(all: impl Iterator<Item = String>, noun: &str) -> Option<(String, bool)> {
    let mut all: Vec<String> = all.collect();
    all.sort();
    all.dedup();
    match all.len() {
        0 => None,
        few @ ..=MOST_NAMED => Some((listed(all), few == 1)),
        many => Some((count(many, noun), false)),
    }
}
