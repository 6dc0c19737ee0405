//! Limits of speed and memory, and when a figure is too uncertain to be held to one.

use std::fmt;

use super::candidate::Candidate;
use crate::results::{Direction, Metric, NOISY, Overhead};
use crate::units;

/// A figure this near its limit could fall on the other side in another run.
const NEAR: f64 = 0.10;
/// The same, of a single sample.
const NEAR_ONE_SAMPLE: f64 = 0.5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Limit {
    /// The least, in MB/s.
    Speed(Direction, f64),
    /// The most, in bytes.
    Memory(u64),
}

/// Why a figure cannot be trusted to be on the side of its limit where it was found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Doubt {
    Near,
    Noisy(f64),
    OneSample,
    Overhead(Overhead),
    Unknown,
}

impl Limit {
    /// The limit itself, in its unit.
    fn value(self) -> f64 {
        match self {
            Self::Speed(_, least) => least,
            Self::Memory(most) => most as f64,
        }
    }

    /// A setup's figure, in this limit's unit.
    pub(super) fn figure(self, it: Candidate<'_, '_>) -> Option<f64> {
        match self {
            Self::Speed(way, _) => it.total.mb_s(way),
            Self::Memory(_) => it.memory().map(|bytes| bytes as f64),
        }
    }

    /// How many times over a setup meets it, so that below 1 it does not.
    pub(super) fn margin(self, it: Candidate<'_, '_>) -> Option<f64> {
        let figure = self.figure(it)?;
        Some(match self {
            Self::Speed(_, least) => figure / least,
            Self::Memory(most) => most as f64 / figure,
        })
    }

    pub(super) fn is_met(self, it: Candidate<'_, '_>) -> bool {
        self.margin(it).is_some_and(|margin| margin >= 1.0)
    }

    /// Each doubt about a setup's figure, the gravest first, with the limits of this kind between
    /// which it holds. The terminal and the page's script both go by these.
    pub(super) fn zones(self, it: Candidate<'_, '_>) -> Vec<(Doubt, [f64; 2])> {
        let Some(figure) = self.figure(it) else {
            return vec![(Doubt::Unknown, [f64::MIN, f64::MAX])];
        };
        let Self::Speed(way, _) = self else {
            let noise = Metric::Resident.policy().noise.floor() as f64;
            return vec![(Doubt::Near, [figure - noise, figure + noise])];
        };
        let figures = it.total.measured.figures(way);
        let around = |share: f64| [figure / (1.0 + share), figure * (1.0 + share)];
        let overhead = figures.overhead().map(|overhead| {
            let quiet: f64 = figure * (1.0 + NEAR) / (1.0 - overhead.share);
            let highest: f64 = if figures.much_start().is_some() { f64::MAX } else { quiet };
            (Doubt::Overhead(overhead), [figure, highest.min(f64::MAX)])
        });
        let near = (Doubt::Near, around(NEAR));
        let sampling = match figures.spread().map(|it| (it, (Doubt::Noisy(it), around(3.0 * it)))) {
            Some((spread, noisy)) if spread > NOISY => [noisy, near],
            Some((_, noisy)) => [near, noisy],
            None => [near, (Doubt::OneSample, around(NEAR_ONE_SAMPLE))],
        };
        overhead.into_iter().chain(sampling).collect()
    }

    pub(super) fn doubt(self, it: Candidate<'_, '_>) -> Option<Doubt> {
        let holds =
            |(_, [low, high]): &(Doubt, [f64; 2])| *low < self.value() && self.value() < *high;
        self.zones(it).into_iter().find(holds).map(|zone| zone.0)
    }

    pub(super) fn flag(self) -> &'static str {
        match self {
            Self::Speed(Direction::Compress, _) => "--min-compress",
            Self::Speed(Direction::Decompress, _) => "--min-decompress",
            Self::Memory(_) => "--max-memory",
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Speed(way, least) => {
                write!(f, "{} at {} or more", way.name(), units::speed(least))
            }
            Self::Memory(most) => write!(f, "at most {} of memory", units::bytes(most)),
        }
    }
}
