//! Whom a user's codec or a DAWG model is held against.

use std::collections::BTreeSet;

use super::comparison::Comparison;
use super::entry::Entry;
use super::study::Corpus;
use crate::results::{Direction, Setup};

/// A kind of rival.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Rival {
    /// For a user's codec.
    BuiltIn,
    /// The same, if no slower than that codec beyond the noise.
    AsFast(Direction),
    /// The same model capped by `max_order`, which shows what unbounded context alone adds, unless
    /// either restarted.
    Control,
    /// `markov-mix` with its match model: what one would build without a DAWG.
    Practical,
    /// `markov-mix` without one, as in its first version. It stands in for the practical rival.
    PlainMixer,
    /// One fixed order with no back-off.
    Naive,
    Reference,
    External,
}

impl Rival {
    /// In the order in which the verdict and its tables give them.
    const ALL: [Self; 9] = [
        Self::BuiltIn,
        Self::AsFast(Direction::Compress),
        Self::AsFast(Direction::Decompress),
        Self::Naive,
        Self::Practical,
        Self::PlainMixer,
        Self::Control,
        Self::Reference,
        Self::External,
    ];

    pub(super) fn is_for_own(self) -> bool {
        matches!(self, Self::BuiltIn | Self::AsFast(_))
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::BuiltIn => "the smallest built-in setup",
            Self::AsFast(Direction::Compress) => "the smallest that compresses as fast",
            Self::AsFast(Direction::Decompress) => "the smallest that decompresses as fast",
            Self::Control => "the same model, capped",
            Self::Practical => "a fixed-order mixer",
            Self::PlainMixer => "a fixed-order mixer with no match model",
            Self::Naive => "the best naive model",
            Self::Reference => "the best library",
            Self::External => "the best external program",
        }
    }

    /// One of its kind.
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::BuiltIn => "built-in setup",
            Self::AsFast(Direction::Compress) => "that compresses as fast",
            Self::AsFast(Direction::Decompress) => "that decompresses as fast",
            Self::Control => "control",
            Self::Practical | Self::PlainMixer => "fixed-order mixer",
            Self::Naive => "naive model",
            Self::Reference => "library setup",
            Self::External => "external setup",
        }
    }

    pub(super) fn admits(self, ours: &Entry<'_>, other: &Entry<'_>) -> bool {
        let is_of_kind = match self {
            Self::BuiltIn => other.family() != "external",
            Self::AsFast(way) => {
                let (figures, rival) = (ours.figures(way), other.figures(way));
                let keeps_up = rival.ns > 0 && (rival.ns <= figures.ns || rival.ties_with(figures));
                other.family() != "external" && keeps_up && figures.overhead().is_none()
            }
            Self::Control => other.is_capped_twin_of(ours) && !ours.forgot() && !other.forgot(),
            Self::Practical => other.is("markov-mix") && other.has_match_model(),
            Self::PlainMixer => other.is("markov-mix") && !other.has_match_model(),
            Self::Naive => other.is("markov") || other.is("arith"),
            Self::Reference => other.family() == "reference",
            Self::External => other.family() == "external",
        };
        // A model is held against models that were given what it was given.
        is_of_kind
            && match self {
                Self::BuiltIn | Self::AsFast(_) | Self::Reference | Self::External => {
                    ours.setup.block_bytes == other.setup.block_bytes
                }
                _ => ours.is_given_the_same(other),
            }
    }

    /// Those that the rival is picked from, smallest first. Of controls they are the ones that ran on
    /// the most corpora, so that a sentence about several corpora is about one cap.
    pub(super) fn candidates<'s, 'a>(
        self,
        corpus: &'s Corpus<'a>,
        ours: &'s Entry<'a>,
    ) -> impl Iterator<Item = &'s Entry<'a>> {
        let all = move || corpus.ranked.iter().filter(move |other| self.admits(ours, other));
        let widest =
            (self == Self::Control).then(|| all().map(|other| other.reach).max()).flatten();
        all().filter(move |other| widest.is_none_or(|widest| other.reach == widest))
    }
}

/// A setup against the smallest rival of one kind.
#[derive(Clone, Copy)]
pub(super) struct Contest<'s, 'a> {
    pub(super) rival: Rival,
    pub(super) pair: Comparison<'s, 'a>,
}

impl<'s, 'a> Contest<'s, 'a> {
    pub(super) fn of(corpus: &'s Corpus<'a>, ours: &'s Entry<'a>, rival: Rival) -> Option<Self> {
        let theirs = rival.candidates(corpus, ours).next()?;
        Some(Self { rival, pair: Comparison { corpus, ours, theirs } })
    }
}

/// A DAWG setup against each of its controls, the lowest cap first.
pub(super) fn by_cap<'s, 'a>(
    corpus: &'s Corpus<'a>,
    ours: &'s Entry<'a>,
) -> Vec<Comparison<'s, 'a>> {
    let controls = corpus.ranked.iter().filter(|other| Rival::Control.admits(ours, other));
    let mut pairs: Vec<_> = controls.map(|theirs| Comparison { corpus, ours, theirs }).collect();
    pairs.sort_by_key(|pair| pair.theirs.cap());
    pairs
}

/// The smallest DAWG setup. A capped one is a control, and stands in only if there is no other.
pub(super) fn champion<'s, 'a>(corpus: &'s Corpus<'a>) -> Option<&'s Entry<'a>> {
    (corpus.best(|entry| entry.is_unbounded_dawg()))
        .or_else(|| corpus.best(|entry| entry.family() == "dawg"))
}

/// The contest that a verdict on the DAWG opens with. Beside libraries alone, a DAWG model is only
/// one more codec to choose from, and there is none.
pub(super) fn leading<'s, 'a>(corpus: &'s Corpus<'a>) -> Option<Contest<'s, 'a>> {
    let rivals = [Rival::Naive, Rival::Practical, Rival::PlainMixer, Rival::Control];
    rivals.into_iter().find_map(|rival| against(corpus, rival))
}

/// The smallest setup of the user's codec against built-in ones, the smallest DAWG setup that has a
/// control against it, or the champion against any other kind.
fn against<'s, 'a>(corpus: &'s Corpus<'a>, rival: Rival) -> Option<Contest<'s, 'a>> {
    match rival {
        Rival::Control => (corpus.ranked.iter().filter(|entry| entry.is_unbounded_dawg()))
            .find_map(|dawg| Contest::of(corpus, dawg, rival)),
        _ if rival.is_for_own() => {
            Contest::of(corpus, corpus.best(|entry| corpus.is_own(entry.rows[0]))?, rival)
        }
        _ => Contest::of(corpus, champion(corpus)?, rival),
    }
}

/// One for each kind of rival that ran.
pub(super) fn contests<'s, 'a>(corpus: &'s Corpus<'a>) -> Vec<Contest<'s, 'a>> {
    let mut all: Vec<Contest<'s, 'a>> =
        Rival::ALL.into_iter().filter_map(|it| against(corpus, it)).collect();
    if all.iter().any(|contest| contest.rival == Rival::Practical) {
        all.retain(|contest| contest.rival != Rival::PlainMixer);
    }
    // One setup may be the best of several kinds.
    let mut seen: BTreeSet<&Setup> = BTreeSet::new();
    all.retain(|contest| !contest.rival.is_for_own() || seen.insert(contest.pair.theirs.setup));
    all
}
