//! One setup against another on a corpus, in size, speed and memory.

use std::cmp::Ordering;

use super::entry::Entry;
use super::measure::Measure;
use super::over_files::Statistic;
use super::study::Corpus;
use crate::results::{Direction, Figures, Overhead};
use crate::units;

/// A busy machine cannot explain a factor of more than this, if it remains without the time lost.
const FAR_APART: f64 = 2.0;

/// Every phrase is about `ours`.
#[derive(Clone, Copy)]
pub(super) struct Comparison<'s, 'a> {
    pub(super) corpus: &'s Corpus<'a>,
    pub(super) ours: &'s Entry<'a>,
    pub(super) theirs: &'s Entry<'a>,
}

impl<'s, 'a> Comparison<'s, 'a> {
    fn statistic(self, measure: Measure) -> Option<Statistic> {
        Statistic::of(self.corpus, measure, [self.ours, self.theirs])
    }

    pub(super) fn reversed(self) -> Self {
        Self { ours: self.theirs, theirs: self.ours, ..self }
    }

    /// For a sentence: `5% less`.
    pub(super) fn size(self) -> Statistic {
        self.size_change(false)
    }

    /// For a table: `-5%`.
    pub(super) fn signed_size(self) -> Statistic {
        self.size_change(true)
    }

    fn size_change(self, is_signed: bool) -> Statistic {
        let statistic = self.statistic(Measure::SizeChange { is_signed });
        statistic.expect("a ranked setup has a size for every file")
    }

    /// No difference is claimed that the two spreads could explain.
    pub(super) fn speed(self, way: Direction) -> Option<Statistic> {
        let [ours, theirs] = [self.ours, self.theirs].map(|entry| entry.figures(way));
        if ours.ns == 0 || theirs.ns == 0 {
            return None;
        }
        if let Some((Overhead { share, cause }, whose)) = self.overhead(way) {
            let share = units::percent(share);
            let total = format!("does not compare ({share} of {whose} time is {cause})");
            return Some(Statistic::bare(total));
        }
        self.statistic(Measure::Slowdown { way, noise: ours.doubt() + theirs.doubt() })
    }

    /// The speed, if it is a figure. Where the machine was busy, that is an estimate without the time
    /// lost, and only for setups that are far apart.
    pub(super) fn rough_speed(self, way: Direction) -> Option<Statistic> {
        if self.overhead(way).is_none() {
            return self.speed(way);
        }
        let [ours, theirs] = [self.ours, self.theirs].map(|entry| entry.figures(way));
        let measure = Measure::Slowdown { way, noise: 0.0 };
        let factor =
            |time: fn(&Figures) -> u64| measure.value([ours, theirs].map(|it| time(it) as f64));
        let (whole, quiet) = (factor(|it| it.ns)?, factor(Figures::quiet_ns)?);
        let is_far: bool = whole.min(quiet) > FAR_APART || whole.max(quiet) < FAR_APART.recip();
        (is_far && ours.much_start().or(theirs.much_start()).is_none())
            .then(|| Statistic::bare(format!("roughly {}", measure.words(quiet))))
    }

    /// What keeps the two speeds from being compared, and whose it is.
    pub(super) fn overhead(self, way: Direction) -> Option<(Overhead, &'static str)> {
        let mut sides = [(self.ours, "its"), (self.theirs, "the rival's")].into_iter();
        sides.find_map(|(entry, whose)| Some((entry.figures(way).overhead()?, whose)))
    }

    pub(super) fn memory(self) -> Option<Statistic> {
        // A factor over a figure that is mostly noise would be noise too.
        let floor: u64 = 2 * self.corpus.memory.policy().noise.floor();
        (self.statistic(Measure::MemoryFactor { floor }))
            .or_else(|| self.statistic(Measure::MemoryDifference))
    }

    /// Files won, lost and tied. Both sides have a row for every file, in the same order.
    pub(super) fn files(self) -> String {
        let sizes = |entry: &'s Entry<'a>| {
            entry.rows.iter().map(|row| row.measured().map(|m| m.compressed_bytes))
        };
        let results: Vec<Ordering> =
            sizes(self.ours).zip(sizes(self.theirs)).map(|(a, b)| a.cmp(&b)).collect();
        let [won, lost, tied] = [Ordering::Less, Ordering::Greater, Ordering::Equal]
            .map(|wanted| results.iter().filter(|&&result| result == wanted).count() as u64)
            .map(units::grouped);
        let ties = if tied == "0" { String::new() } else { format!(", {tied} tied") };
        format!("{won} won, {lost} lost{ties}")
    }
}
