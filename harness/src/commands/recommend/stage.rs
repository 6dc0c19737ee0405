//! The rounds of a search, and the share of the time left that each gets.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// It picks a filter or a size of dictionary, and gives a first answer.
    Pilot,
    /// Counted from 1.
    Narrowing(usize),
    Final,
    /// For the smaller alternative, which may be too slow to go with the choice.
    Alternatives,
}

impl Stage {
    /// The share that its sample is sized for.
    pub(super) fn planned(self) -> f64 {
        self.shares()[0]
    }

    /// The share at which its unfinished jobs are dropped.
    pub(super) fn cut_off(self) -> f64 {
        self.shares()[1]
    }

    fn shares(self) -> [f64; 2] {
        match self {
            Self::Pilot => [0.1, 0.25],
            Self::Narrowing(1) => [0.22, 0.5],
            Self::Narrowing(_) => [0.35, 0.55],
            Self::Final | Self::Alternatives => [0.6, 0.97],
        }
    }

    /// Whether it takes data that no round has chosen on, where there is enough.
    pub(super) fn confirms(self) -> bool {
        matches!(self, Self::Final | Self::Alternatives)
    }
}

/// The name of its corpus in the results.
impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pilot => write!(f, "pilot"),
            Self::Narrowing(number) => write!(f, "round {number}"),
            Self::Final => write!(f, "final"),
            Self::Alternatives => write!(f, "alternatives"),
        }
    }
}
