//! The kinds of headline figure: what each is made of, how files add up in it, and its words.

use super::study::Corpus;
use crate::results::{Direction, Row};
use crate::units;

/// A file is named if leaving it out moves a figure by more than this share of itself.
const MOST_SWAY: f64 = 0.2;

/// A change in size that moves by less than this tells the same story, even if it is halved.
const LEAST_UPSET: f64 = 0.02;

/// The two quantities that make a figure, of one file or of several.
pub(super) type Pair = [f64; 2];

/// A kind of figure. The first four hold one setup against another, and the rest are of one setup.
#[derive(Debug, Clone, Copy)]
pub(super) enum Measure {
    /// Either `-5%` or `5% less`.
    SizeChange {
        is_signed: bool,
    },
    /// Within the share `noise`, two times count as equal.
    Slowdown {
        way: Direction,
        noise: f64,
    },
    /// Peaks of `floor` bytes or less give no factor.
    MemoryFactor {
        floor: u64,
    },
    MemoryDifference,
    Ratio,
    Speed(Direction),
    Peak,
}

impl Measure {
    pub(super) fn sample(self, corpus: &Corpus<'_>, ours: &Row, theirs: &Row) -> Option<Pair> {
        let (input, both) = (ours.input_bytes, [ours.measured()?, theirs.measured()?]);
        let pair: [u64; 2] = match self {
            Self::SizeChange { .. } => both.map(|it| it.compressed_bytes),
            Self::Slowdown { way, .. } => both.map(|it| it.figures(way).ns),
            Self::MemoryFactor { .. } | Self::MemoryDifference | Self::Peak => {
                [both[0].peak(corpus.memory)?, both[1].peak(corpus.memory)?]
            }
            Self::Ratio => [input, both[0].compressed_bytes],
            Self::Speed(way) => [input, both[0].figures(way).ns],
        };
        Some(pair.map(|quantity| quantity as f64))
    }

    /// How files add up.
    pub(super) fn pool(self) -> fn(Pair, Pair) -> Pair {
        match self {
            Self::MemoryFactor { .. } | Self::MemoryDifference | Self::Peak => {
                |a, b| [a[0].max(b[0]), a[1].max(b[1])]
            }
            _ => |a, b| [a[0] + b[0], a[1] + b[1]],
        }
    }

    pub(super) fn value(self, [a, b]: Pair) -> Option<f64> {
        match self {
            Self::SizeChange { .. } => Some((a - b) / b.max(1.0)),
            Self::MemoryDifference => Some(a - b),
            Self::Peak => Some(a),
            Self::MemoryFactor { floor } => (a.min(b) > floor as f64).then(|| a / b),
            Self::Slowdown { .. } => (a.min(b) > 0.0).then(|| a / b),
            Self::Ratio | Self::Speed(_) => (b > 0.0).then(|| a / b),
        }
    }

    /// How far the figure as it is printed moves from `total` to `rest`, if that is too far.
    pub(super) fn sway(self, total: f64, rest: Pair) -> Option<f64> {
        let Some(value) = self.value(rest) else {
            return matches!(self, Self::MemoryFactor { .. }).then_some(f64::INFINITY);
        };
        let is_inverted =
            matches!(self, Self::Slowdown { .. } | Self::MemoryFactor { .. }) && total < 1.0;
        let [from, to] = [total, value].map(|it| if is_inverted { it.recip() } else { it });
        // The margin keeps rounding from turning exactly a fifth into more.
        let is_far = (to - from).abs() > (MOST_SWAY + 1e-12) * from.abs();
        (is_far && self.words(value) != self.words(total)).then_some(to - from)
    }

    /// The share of the figure `total` that remains in `rest`, if that is at most half. It is
    /// negative if the figure is reversed.
    pub(super) fn upset(self, total: f64, rest: Pair) -> Option<f64> {
        let value: f64 = self.value(rest)?;
        let remains: f64 = match self {
            Self::SizeChange { .. } if (value - total).abs() >= LEAST_UPSET => value / total,
            Self::Slowdown { .. } | Self::MemoryFactor { .. } => {
                let is_level = |factor: f64| self.words(factor) == self.words(1.0);
                let size = |factor: f64| factor.max(factor.recip());
                match (total > 1.0) == (value > 1.0) || is_level(value) {
                    _ if is_level(total) => return None,
                    true => size(value) / size(total),
                    false => -size(value) / size(total),
                }
            }
            Self::Ratio => value / total,
            _ => return None,
        };
        (remains <= 0.5).then_some(remains)
    }

    pub(super) fn words(self, value: f64) -> String {
        let signed = |size: String, [below, same, above]: [&str; 3]| match value {
            0.0 => same.to_owned(),
            ..0.0 => format!("{size} {below}"),
            _ => format!("{size} {above}"),
        };
        match self {
            Self::SizeChange { is_signed: true } => units::change(value),
            Self::SizeChange { .. } => signed(units::percent(value), ["less", "as much", "more"]),
            Self::Slowdown { noise, .. } => {
                factor(value, noise, ["faster", "about as fast", "slower"])
            }
            // "1.2 times less" is hard to read.
            Self::MemoryFactor { .. } if (0.5..0.95).contains(&value) => {
                format!("{} less", units::percent(1.0 - value))
            }
            Self::MemoryFactor { .. } => factor(value, 0.0, ["less", "about as much", "more"]),
            Self::MemoryDifference => {
                signed(units::bytes(value.abs() as u64), ["less", "as much", "more"])
            }
            Self::Ratio => units::number(value),
            Self::Speed(_) => units::speed(1e3 * value),
            Self::Peak => units::bytes(value as u64),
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
