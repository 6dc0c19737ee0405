//! The rules that pick each setup that a search follows: the choice, and its alternatives.

use super::round::Round;
use crate::reading::choose::{Aim, Limit, Rule};
use crate::results::{Direction, Row, Setup, Summary};

/// How much faster or slower a setup may prove than it first seemed.
pub(super) const SPEED_MARGIN: f64 = 0.4;
/// An alternative is faster if it compresses this many times as fast.
const FASTER: f64 = 3.0;

pub(super) fn best(rule: &Rule, round: &Round) -> Option<Setup> {
    let summaries: Vec<Summary<'_>> = round.projected.summaries();
    rule.choose(&summaries).first()?.best().map(|it| it.setup.clone())
}

/// The rule that picks the faster alternative to a choice.
pub(super) fn faster_than(choice: &Row, rule: &Rule) -> Rule {
    let least: f64 = FASTER * choice.mb_s(Direction::Compress).unwrap_or(0.0);
    Rule {
        limits: [&rule.limits[..], &[Limit::Speed(Direction::Compress, least)]].concat(),
        ..rule.clone()
    }
}

pub(super) fn with_headroom(rule: &Rule) -> Rule {
    let tighter = |limit: &Limit| match *limit {
        Limit::Speed(way, least) => Limit::Speed(way, least * (1.0 + SPEED_MARGIN)),
        Limit::Memory(_) => *limit,
    };
    Rule { limits: rule.limits.iter().map(tighter).collect(), ..rule.clone() }
}

pub(super) fn smallest(rule: &Rule) -> Rule {
    Rule { aim: Aim::Size { with_dictionary: true }, limits: Vec::new(), ..rule.clone() }
}
