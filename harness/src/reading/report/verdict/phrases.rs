//! The parts that every kind of verdict is written from.

use crate::reading::report::comparison::Comparison;
use crate::reading::report::measure::Measure;
use crate::reading::report::over_files::Finding;
use crate::reading::report::rival::{Contest, Rival};
use crate::reading::report::study::Corpus;
use crate::reading::report::tuning::Data;
use crate::results::Direction;

/// A sentence names at most this many corpora. The tables have the rest.
const MOST_NAMED: usize = 3;

#[derive(Default)]
pub(in crate::reading::report) struct Words {
    /// What to read if one reads nothing else.
    pub(in crate::reading::report) answer: String,
    /// The setups behind its first figure, and their difference in time and memory. May be empty.
    pub(in crate::reading::report) cost: String,
    /// The sentences that must follow those.
    pub(in crate::reading::report) qualifiers: Vec<String>,
}

pub(super) struct Winner {
    pub(super) corpus: String,
    /// The smallest setup, and its bits per byte.
    pub(super) best: Option<(String, Finding)>,
}

impl Winner {
    pub(super) fn of(corpus: &Corpus<'_>) -> Self {
        let best = corpus.ranked.first().and_then(|entry| {
            Some((entry.label(), Finding::of(corpus, Measure::Bits, [entry, entry])?))
        });
        let aside = if corpus.data == Data::Generated { " (generated)" } else { "" };
        Self { corpus: corpus.label() + aside, best }
    }
}

/// The sizes against one kind of rival, which the first corpus has, on the most telling corpora.
/// With them comes the rivals' cap, if they share one.
pub(super) fn sizes(all: &[Vec<Contest<'_, '_>>], rival: Rival) -> (String, Option<u64>) {
    let of_kind = all.iter().flatten().filter(|contest| contest.rival == rival);
    let mut pairs: Vec<_> = of_kind.map(|contest| contest.pair).collect();
    let is_generated = |corpus: &Corpus<'_>| corpus.data == Data::Generated;
    let has_real = !is_generated(pairs[0].corpus);
    pairs.retain(|pair| !(has_real && is_generated(pair.corpus)));
    pairs.truncate(MOST_NAMED);

    let sizes = pairs.iter().enumerate().map(|(index, pair)| {
        let (size, name) = (pair.size(), pair.corpus.label());
        let place = if index == 0 { format!("the {name} corpus") } else { name };
        let asides = in_brackets([caveats(*pair), size.exceptions].concat());
        format!("{} on {place}{asides}", size.total)
    });
    let is_shared = |order: &u64| pairs.iter().all(|pair| pair.theirs.cap() == Some(*order));
    (listed(sizes.collect()), pairs[0].theirs.cap().filter(is_shared))
}

/// Names the two setups behind the answer's first figure, and what the difference costs.
pub(super) fn cost(&Contest { pair, rival }: &Contest<'_, '_>) -> String {
    let speed = |way: Direction| Some(format!("{}es {}", way.name(), pair.speed(way)?.in_full("")));
    // A model decodes as it codes, so its memory says more than its other speed.
    let second = match rival.is_for_own() {
        true => speed(Direction::Decompress),
        false => pair.memory().map(|it| format!("needs {}", it.in_full(" memory"))),
    };
    let costs: Vec<String> = speed(Direction::Compress).into_iter().chain(second).collect();
    let costs = if costs.is_empty() { String::new() } else { format!(" It {}.", listed(costs)) };
    let (place, ours, theirs) = (pair.corpus.label(), pair.ours.label(), pair.theirs.label());
    format!("On {place}, that is {ours} against {theirs}.{costs}")
}

/// Why a gain on this corpus may not carry over to other data.
pub(super) fn caveats(Comparison { corpus, ours, theirs }: Comparison<'_, '_>) -> Vec<String> {
    let is_single = corpus.files.values().filter(|&&bytes| bytes > 0).count() == 1;
    let data = match corpus.data {
        Data::TunedOn if ours.family() == "external" => {
            matches!(theirs.family(), "dawg" | "markov").then_some("the models were tuned on it")
        }
        data => data.caveat(),
    };
    let all = data.into_iter().chain(is_single.then_some("one file"));
    all.map(String::from).collect()
}

pub(super) fn in_brackets(asides: Vec<String>) -> String {
    if asides.is_empty() { String::new() } else { format!(" ({})", asides.join("; ")) }
}

/// `a, b and c`.
pub(in crate::reading::report) fn listed(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
