//! The Pareto front: the setups that no other beats in both size and one of the two speeds.

use std::collections::BTreeSet;

use super::entry::Entry;
use super::study::Corpus;
use crate::results::{Direction, Row, Setup};
use crate::text::clip;

pub(super) const DEFINITION: &str =
    "no other setup is both smaller and faster, judging the two speeds separately";

/// Compressed bytes and nanoseconds.
type Cost = [u64; 2];

/// A corpus's front for each direction.
pub(super) struct Front<'a>([BTreeSet<&'a Setup>; 2]);

impl<'a> Front<'a> {
    pub(super) fn of(corpus: &Corpus<'a>) -> Self {
        Self(Direction::BOTH.map(|way| {
            let mut all: Vec<(Cost, &Setup)> =
                timed(corpus, way).map(|entry| (cost(entry, way), entry.setup)).collect();
            all.sort_by_key(|pair| pair.0);
            let mut fastest: Cost = [0, u64::MAX];
            all.retain(|&(cost, _)| {
                fastest = if cost[1] < fastest[1] { cost } else { fastest };
                cost == fastest
            });
            all.into_iter().map(|pair| pair.1).collect()
        }))
    }

    pub(super) fn holds(&self, setup: &Setup) -> bool {
        self.0.iter().any(|front| front.contains(setup))
    }

    /// For which speed a setup is on it, if any.
    pub(super) fn cell(&self, setup: &Setup) -> &'static str {
        match self.0.each_ref().map(|front| front.contains(setup)) {
            [true, true] => "both",
            [true, false] => "compress",
            [false, true] => "decompress",
            [false, false] => "",
        }
    }
}

/// Whether one setup is on the front for one direction.
pub(super) struct Place<'s, 'a> {
    pub(super) way: Direction,
    /// The smallest setup that keeps it off.
    pub(super) beaten_by: Option<&'s Entry<'a>>,
    /// Why it could as well be the other way.
    pub(super) doubt: Option<String>,
}

impl<'s, 'a> Place<'s, 'a> {
    /// `None` if its time is unknown.
    pub(super) fn of(corpus: &'s Corpus<'a>, ours: &Entry<'_>, way: Direction) -> Option<Self> {
        let (own, figures) =
            (cost(ours, way), Some(ours.figures(way)).filter(|figures| figures.ns > 0)?);
        let others = || timed(corpus, way).filter(|other| other.setup != ours.setup);
        let winners = || others().filter(|other| beats(cost(other, way), own));
        let smaller = || others().filter(|other| cost(other, way)[0] < own[0]);
        let is_tied = |other: &Entry<'_>| other.figures(way).ties_with(figures);
        let beaten_by = winners().next();
        let (is_noise, overhead) = match beaten_by {
            Some(_) => (winners().all(is_tied), figures.overhead()),
            None => (smaller().any(is_tied), smaller().find_map(|it| it.figures(way).overhead())),
        };
        let flips = |&file: &usize| {
            let rest = |entry: &Entry<'_>| without(cost(entry, way), entry.rows[file], way);
            others().any(|other| beats(rest(other), rest(ours))) != beaten_by.is_some()
        };
        let filled: Vec<usize> =
            (0..ours.rows.len()).filter(|&file| ours.rows[file].input_bytes > 0).collect();
        let doubt = match (overhead, is_noise) {
            (Some(overhead), _) => Some(format!("{} may be the reason", overhead.cause)),
            (_, true) => Some("within the noise of the times".to_owned()),
            _ if filled.len() < 2 => None,
            _ => (filled.into_iter().find(flips))
                .map(|file| format!("the reverse without {}", clip(&ours.rows[file].id.file))),
        };
        Some(Self { way, beaten_by, doubt })
    }
}

fn timed<'s, 'a>(corpus: &'s Corpus<'a>, way: Direction) -> impl Iterator<Item = &'s Entry<'a>> {
    corpus.ranked.iter().filter(move |entry| entry.figures(way).ns > 0)
}

fn cost(entry: &Entry<'_>, way: Direction) -> Cost {
    [entry.total.measured.compressed_bytes, entry.figures(way).ns]
}

fn without([bytes, ns]: Cost, row: &Row, way: Direction) -> Cost {
    let file = row.measured().map_or([0; 2], |it| [it.compressed_bytes, it.figures(way).ns]);
    [bytes.saturating_sub(file[0]), ns.saturating_sub(file[1])]
}

fn beats(one: Cost, other: Cost) -> bool {
    one != other && one[0] <= other[0] && one[1] <= other[1]
}
