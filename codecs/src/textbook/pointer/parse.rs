//! The two greedy parses. Each takes the longest match at the front of the text, and moves past it.

use crate::codec::Token;
use crate::textbook::parts::text::{Symbol, token};

/// The next `length` bytes repeat those that start `distance` back. The two may overlap.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Match {
    pub(super) distance: usize,
    pub(super) length: usize,
}

impl Match {
    pub(super) const NONE: Self = Self { distance: 0, length: 0 };
}

/// Searches one text, from left to right.
pub(super) trait Finder {
    /// The longest match at `at` of at most `most` bytes. `at` lies past the last search and its
    /// match.
    fn longest(&mut self, at: usize, most: usize) -> Match;
}

/// A match, perhaps empty, and the byte after it.
pub(super) struct Triple {
    pub(super) at: usize,
    pub(super) copy: Match,
    pub(super) next: u8,
}

impl Triple {
    /// The token, with the codec's own way of saying where the match is.
    pub(super) fn token(&self, place: usize) -> Token {
        let length = self.copy.length;
        token(length + 1, format!("({place},{length},{})", Symbol(self.next)))
    }
}

/// The parse of Lempel and Ziv, from `at`. No match takes the last byte, so every triple is whole.
pub(super) fn triples(
    text: &[u8],
    mut at: usize,
    mut finder: impl Finder,
) -> impl Iterator<Item = Triple> {
    std::iter::from_fn(move || {
        let copy = finder.longest(at, text.len().checked_sub(at + 1)?);
        let triple = Triple { at, copy, next: text[at + copy.length] };
        at += copy.length + 1;
        Some(triple)
    })
}

/// A byte or a match.
#[derive(Clone, Copy)]
pub(super) enum Item {
    Literal(u8),
    Copy(Match),
}

impl Item {
    pub(super) const LEGEND: &str = "(distance,length): copy length bytes from distance bytes back. A byte on its own is sent \
         as it is.";

    pub(super) fn covers(self) -> usize {
        match self {
            Self::Literal(_) => 1,
            Self::Copy(copy) => copy.length,
        }
    }

    pub(super) fn token(self) -> Token {
        match self {
            Self::Literal(byte) => token(1, Symbol(byte)),
            Self::Copy(Match { distance, length }) => {
                token(length, format!("({distance},{length})"))
            }
        }
    }
}

/// The parse of Storer and Szymanski: a byte is sent as itself only where no match is found.
pub(super) fn items(text: &[u8], mut finder: impl Finder) -> impl Iterator<Item = Item> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let &byte = text.get(at)?;
        let item = match finder.longest(at, text.len() - at) {
            Match::NONE => Item::Literal(byte),
            copy => Item::Copy(copy),
        };
        at += item.covers();
        Some(item)
    })
}

#[cfg(test)]
pub(super) mod oracle {
    use super::*;

    /// Checks a finder against every match, by brute force, at seeded places and limits.
    /// `choose` gets the longest match at each distance, nearest first.
    pub(crate) fn check(
        text: &[u8],
        mut finder: impl Finder,
        choose: impl Fn(Vec<Match>) -> Option<Match>,
    ) {
        let (mut rng, mut at) = (fastrand::Rng::with_seed(1), 0);
        while at < text.len() {
            let most = if rng.bool() { text.len() - at } else { rng.usize(..=text.len() - at) };
            let at_distance = |distance| {
                let length = (at..at + most).take_while(|&i| text[i] == text[i - distance]).count();
                Match { distance, length }
            };
            let all = (1..=at).map(at_distance).filter(|found| found.length > 0).collect();
            let found = finder.longest(at, most);
            assert_eq!(found, choose(all).unwrap_or(Match::NONE), "{text:?} at {at}");
            at += found.length.max(1) + rng.usize(..2);
        }
    }

    pub(crate) fn nearest_longest(all: Vec<Match>) -> Option<Match> {
        all.into_iter().rev().max_by_key(|found| found.length)
    }
}
