//! A DAWG model against one rival: who counts as a rival, and the difference in words.

use std::cmp::Ordering;

use super::study::{Corpus, Entry};
use crate::page::{Card, Fact};
use crate::results::{Direction, RSS_NOISE};
use crate::units::{self, or_unknown};

/// Whom a DAWG model is held against.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Rival {
    /// One fixed order with no back-off.
    Naive,
    /// The nearest model of fixed orders, which shows best what the DAWG itself adds.
    Control,
    Reference,
    External,
}

impl Rival {
    pub(super) const ALL: [Self; 4] = [Self::Naive, Self::Control, Self::Reference, Self::External];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Naive => "the best naive Markov model",
            Self::Control => "its like-for-like control",
            Self::Reference => "the best reference codec",
            Self::External => "the best external program",
        }
    }

    /// One of its kind.
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Naive => "naive model",
            Self::Control => "control",
            Self::Reference => "reference setup",
            Self::External => "external setup",
        }
    }

    pub(super) fn admits(self, dawg: &Entry<'_>, other: &Entry<'_>) -> bool {
        let has_side_contexts = |entry: &Entry<'_>| entry.param("side_contexts") != Some("false");
        let is_of_kind = match (self, dawg.setup.codec.as_str()) {
            (Self::Naive, _) => other.is("markov") || other.is("arith"),
            (Self::Control, "dawg-mix") => {
                other.is("markov-mix") && has_side_contexts(dawg) == has_side_contexts(other)
            }
            (Self::Control, "dawg-ppm" | "dawg-arith") => other.is("ppm"),
            (Self::Control, _) => false,
            (Self::Reference, _) => other.family() == "reference",
            (Self::External, _) => other.family() == "external",
        };
        // A model is held against models that were given what it was given.
        let is_given_alike =
            matches!(self, Self::Reference | Self::External) || dawg.given() == other.given();
        is_of_kind && is_given_alike && dawg.setup.block_bytes == other.setup.block_bytes
    }
}

/// A DAWG model against the best rival of one kind. Every phrase is about the DAWG model.
#[derive(Clone, Copy)]
pub(super) struct Duel<'s, 'a> {
    pub(super) dawg: &'s Entry<'a>,
    pub(super) other: &'s Entry<'a>,
    pub(super) rival: Rival,
}

pub(super) fn champion<'s, 'a>(corpus: &'s Corpus<'a>) -> Option<&'s Entry<'a>> {
    corpus.best(|entry| entry.family() == "dawg")
}

/// The champion against every kind of rival that ran.
pub(super) fn duels<'s, 'a>(corpus: &'s Corpus<'a>) -> Vec<Duel<'s, 'a>> {
    let against = |rival| Duel::of(corpus, champion(corpus)?, rival);
    Rival::ALL.into_iter().filter_map(against).collect()
}

impl<'s, 'a> Duel<'s, 'a> {
    pub(super) fn of(corpus: &'s Corpus<'a>, dawg: &'s Entry<'a>, rival: Rival) -> Option<Self> {
        Some(Self { dawg, other: corpus.best(|other| rival.admits(dawg, other))?, rival })
    }

    pub(super) fn size_change(self) -> f64 {
        let [ours, theirs] =
            [self.dawg, self.other].map(|e| e.total.measured.compressed_bytes as f64);
        (ours - theirs) / theirs.max(1.0)
    }

    pub(super) fn size(self) -> String {
        match self.size_change() {
            0.0 => "the same size".to_owned(),
            change @ ..0.0 => format!("{} smaller", units::percent(change)),
            change => format!("{} larger", units::percent(change)),
        }
    }

    /// No difference is claimed that the two spreads could explain.
    pub(super) fn speed(self, direction: Direction) -> Option<String> {
        let [ours, theirs] = [self.dawg, self.other].map(|entry| entry.pass(direction));
        let slowdown = (ours.ns > 0 && theirs.ns > 0).then(|| ours.ns as f64 / theirs.ns as f64)?;
        if let Some(share) = theirs.much_start() {
            let share = units::percent(share);
            return Some(format!(
                "at a speed that does not compare ({share} of the rival's time is process start)"
            ));
        }
        let noise = ours.doubt() + theirs.doubt();
        Some(factor(slowdown, noise, ["faster", "about as fast", "slower"]))
    }

    pub(super) fn memory(self) -> Option<String> {
        let (ours, theirs) = (self.dawg.memory?, self.other.memory?);
        let noise =
            if self.dawg.total.measured.compress.peak_rss_bytes.is_some() { RSS_NOISE } else { 0 };
        Some(match ours.cmp(&theirs) {
            Ordering::Equal => "as much".to_owned(),
            // A factor over a figure that is mostly noise would be noise too.
            _ if ours.min(theirs) > 2 * noise => {
                factor(ours as f64 / theirs as f64, 0.0, ["less", "about as much", "more"])
            }
            Ordering::Less => format!("{} less", units::bytes(theirs - ours)),
            Ordering::Greater => format!("{} more", units::bytes(ours - theirs)),
        })
    }

    /// Files won, lost and tied. Both sides have a row for every file, in the same order.
    pub(super) fn files(self) -> String {
        let sizes = |entry: &'s Entry<'a>| {
            entry.rows.iter().map(|row| row.measured().map(|m| m.compressed_bytes))
        };
        let results: Vec<Ordering> =
            sizes(self.dawg).zip(sizes(self.other)).map(|(a, b)| a.cmp(&b)).collect();
        let [won, lost, tied] = [Ordering::Less, Ordering::Greater, Ordering::Equal]
            .map(|wanted| results.iter().filter(|&&result| result == wanted).count() as u64)
            .map(units::grouped);
        let ties = if tied == "0" { String::new() } else { format!(", {tied} tied") };
        format!("{won} won, {lost} lost{ties}")
    }

    pub(super) fn card(self) -> Card {
        let both = |show: &dyn Fn(&Entry<'_>) -> String| {
            format!("{} vs {}", show(self.dawg), show(self.other))
        };
        let cost = |label, finding: Option<String>, figures| match finding {
            Some(finding) => Fact(label, finding, Some(figures)),
            None => Fact(label, "unknown".into(), None),
        };
        let speed = |label, way| {
            let figures = both(&|entry| or_unknown(entry.total.mb_s(way), units::number));
            cost(label, self.speed(way), figures + " MB/s")
        };
        Card {
            title: format!("Against {}", self.rival.name()),
            subject: self.other.label(),
            figure: self.size(),
            facts: vec![
                Fact("Bits/byte", both(&|entry| units::bits(entry.bits)), None),
                Fact("Files", self.files(), None),
                speed("Compress", Direction::Compress),
                speed("Decompress", Direction::Decompress),
                cost(
                    "Memory",
                    self.memory(),
                    both(&|entry| or_unknown(entry.memory, units::bytes)),
                ),
            ],
        }
    }
}

/// `3.2× slower`, from a ratio and the words for below 1, about 1 and above 1.
fn factor(ratio: f64, noise: f64, [below, same, above]: [&str; 3]) -> String {
    let (size, word) = if ratio < 1.0 { (1.0 / ratio, below) } else { (ratio, above) };
    match size {
        _ if size < 1.0 + noise.max(0.05) => same.to_owned(),
        ..9.95 => format!("{size:.1}× {word}"),
        _ => format!("{}× {word}", units::grouped(size.round() as u64)),
    }
}
