//! The fastest setup, for a corpus on which no one codec is in question.

use super::entry::Entry;
use super::study::Corpus;
use crate::results::{Direction, Figures};
use crate::text::listed;
use crate::units::count;

/// More setups than this in a tie are only counted.
const MOST_NAMED: usize = 2;

/// The fastest setup. No winner is named on a difference that noise or overhead could explain.
pub(super) struct Fastest<'s, 'a> {
    pub(super) best: &'s Entry<'a>,
    pub(super) tie: Option<Vec<&'s Entry<'a>>>,
    /// The overhead that keeps the times from being compared.
    pub(super) doubt: Option<&'static str>,
}

impl<'s, 'a> Fastest<'s, 'a> {
    /// `None` without two setups to choose from.
    pub(super) fn of(corpus: &'s Corpus<'a>, way: Direction) -> Option<Self> {
        shrinking(corpus).nth(1)?;
        let timed = || shrinking(corpus).filter(|entry| entry.figures(way).ns > 0);
        let best = timed().min_by_key(|entry| entry.figures(way).ns)?;
        // A busy machine matters only where the setup might have won on a quiet one.
        let could_win =
            |it: &Figures| it.much_start().is_some() || it.quiet_ns() <= best.figures(way).ns;
        let doubtful = timed().filter(|entry| could_win(entry.figures(way)));
        let overheads = doubtful.filter_map(|entry| entry.figures(way).overhead());
        let doubt = overheads.max_by(|a, b| a.share.total_cmp(&b.share)).map(|it| it.cause);
        let tie: Vec<&Entry<'_>> =
            timed().filter(|entry| entry.figures(way).ties_with(best.figures(way))).collect();
        Some(Self { best, tie: (tie.len() > 1).then_some(tie), doubt })
    }

    pub(super) fn named(&self) -> Vec<&'s Entry<'a>> {
        self.tie.as_ref().map_or(vec![self.best], |tie| tie[..tie.len().min(MOST_NAMED)].to_vec())
    }

    pub(super) fn subject(&self) -> String {
        let names = self.named().into_iter().map(Entry::label);
        let others: usize = self.tie.as_ref().map_or(0, |tie| tie.len().saturating_sub(MOST_NAMED));
        listed(names.chain((others > 0).then(|| count(others, "other"))).collect())
    }
}

/// Copying the input is always fastest, and is not compression.
fn shrinking<'s, 'a>(corpus: &'s Corpus<'a>) -> impl Iterator<Item = &'s Entry<'a>> {
    corpus.ranked.iter().filter(|entry| entry.bits < 8.0)
}
