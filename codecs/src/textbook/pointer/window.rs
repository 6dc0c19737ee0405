//! The nearest of the longest matches in a sliding window.
//!
//! There is a hash chain for each of a few string lengths. The chain for long strings is short, and
//! holds every long match; only if it has none is the next one tried, which can stop at its first
//! match of the greatest length still possible.
//!
//! A search tries at most `depth` places in each chain, so a byte costs at most that many steps
//! times a constant. The result is exact whenever `depth` is at least the window.

use super::chain::Chain;
use super::parse::{Finder, Match};
use crate::codec::Estimate;
use crate::param::{Param, Settings};
use crate::textbook::parts::text::common_length;

const MAX_WINDOW: i64 = 16 << 20;

pub(super) const fn window_param(default: i64) -> Param {
    Param::size("window", 2, MAX_WINDOW, default, "How far back a match may start.")
}

pub(super) const fn lookahead_param(default: i64) -> Param {
    Param::size("lookahead", 2, 64 << 10, default, "The most bytes that one token covers.")
}

pub(super) const DEPTH: Param = Param::int(
    "depth",
    1,
    MAX_WINDOW,
    4096,
    "The most places tried in one hash chain. The search is exact if this is at least the window.",
);

/// The lengths that get a chain, besides the shortest. More chains shorten searches and slow
/// updates.
const GRAMS: [usize; 3] = [6, 3, 2];

/// A chain for each length of string, longest first.
pub(super) type Chains = Vec<Chain>;

/// What a codec can send, and how hard it looks.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub(super) size: usize,
    pub(super) shortest: usize,
    pub(super) longest: usize,
    depth: usize,
}

impl Window {
    /// From the parameters `window` and `depth`, and the lengths that a match may have.
    pub(super) fn of(settings: &Settings, shortest: usize, longest: usize) -> Self {
        Self { size: settings.int("window"), shortest, longest, depth: settings.int("depth") }
    }

    pub(super) fn finder<'a>(self, chains: &'a mut Chains, text: &'a [u8]) -> impl Finder {
        chains.resize_with(self.grams().count(), Chain::default);
        for (chain, gram) in chains.iter_mut().zip(self.grams()) {
            chain.start(gram, self.size, text.len());
        }
        WindowFinder { window: self, text, chains, listed: 0 }
    }

    /// The cost of a pass that holds `extra` bytes besides the finder.
    pub(super) fn estimate(self, input_bytes: u64, extra: u64) -> Estimate {
        let chains = self.grams().count() as u64 * Chain::memory(self.size as u64, input_bytes);
        let nanos = 25 + (self.size as u64).min(input_bytes).isqrt() / 10;
        Estimate::new(input_bytes, nanos, chains.saturating_add(extra))
    }

    fn grams(self) -> impl Iterator<Item = usize> {
        GRAMS.into_iter().filter(move |&gram| gram > self.shortest).chain([self.shortest])
    }
}

struct WindowFinder<'a> {
    window: Window,
    text: &'a [u8],
    chains: &'a mut [Chain],
    /// The places before this are in the chains.
    listed: usize,
}

impl WindowFinder<'_> {
    /// The best match in one chain, if it is as long as the chain's strings.
    #[inline]
    fn search(&self, chain: &Chain, at: usize, most: usize) -> Option<Match> {
        let (mut best, mut to_beat) = (None, chain.gram - 1);
        for place in chain.candidates(at).take(self.window.depth) {
            // Most places fail at the one byte that would make them better.
            if self.text[place + to_beat] != self.text[at + to_beat] {
                continue;
            }
            let length = common_length(self.text, place, at, most);
            if length > to_beat {
                (best, to_beat) = (Some(Match { distance: at - place, length }), length);
                if length == most {
                    break;
                }
            }
        }
        best
    }
}

impl Finder for WindowFinder<'_> {
    fn longest(&mut self, at: usize, most: usize) -> Match {
        let unlisted = self.listed.max(at.saturating_sub(self.window.size))..at + 1;
        self.chains.iter_mut().for_each(|chain| chain.insert(self.text, unlisted.clone()));
        self.listed = at + 1;

        let mut most = most.min(self.window.longest);
        for chain in &*self.chains {
            if chain.gram <= most {
                match self.search(chain, at, most) {
                    Some(found) => return found,
                    None => most = chain.gram - 1,
                }
            }
        }
        Match::NONE
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::textbook::pointer::parse::oracle::{check, nearest_longest};

    #[test]
    fn it_finds_the_nearest_longest_match_as_the_window_wraps() {
        for (size, shortest, longest) in
            [(2, 1, 9), (9, 1, 8), (16, 2, 5), (64, 3, 999), (100, 4, 7), (999, 1, 999), (32, 8, 2)]
        {
            let window = Window { size, shortest, longest, depth: size };
            for text in crate::dawg::oracle::texts(400) {
                check(&text, window.finder(&mut Chains::new(), &text), |mut all| {
                    all.iter_mut().for_each(|found| found.length = found.length.min(longest));
                    all.retain(|found| found.distance <= size && found.length >= shortest);
                    nearest_longest(all)
                });
            }
        }
    }

    #[test]
    fn depth_cuts_the_search_short() {
        let text = b"abcdefgh abcdef. abcdefgh";
        let at_depth = |depth| Window { size: 99, shortest: 2, longest: 99, depth };
        assert_eq!(
            at_depth(1).finder(&mut Chains::new(), text).longest(17, 8),
            Match { distance: 8, length: 6 }
        );
        assert_eq!(
            at_depth(2).finder(&mut Chains::new(), text).longest(17, 8),
            Match { distance: 17, length: 8 }
        );
    }
}
