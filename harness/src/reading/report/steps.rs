//! The way from the naive model to the full DAWG model, one idea at a time.
//!
//! Each setup has a set of [ideas](IDEAS), and a path is a chain of setups whose sets grow. Of the
//! paths that a corpus's rows allow, the one with the most steps is taken, then the one that changes
//! the fewest other things, then the one nearest to the order of the list.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::comparison::Comparison;
use super::entry::Entry;
use super::rival::{Contest, Rival};
use super::study::Corpus;
use crate::text::{clip, listed};

/// Each idea's name, and all that comes with it. No setup has one part of a step without the rest.
const IDEAS: [(&str, &str); 5] = [
    (
        "back-off",
        "escapes to shorter contexts, with exclusions, in place of a prior over all bytes",
    ),
    (
        "better estimates",
        "a graph in place of a trie, a learnt estimator in place of PPMC's, and context-tree weighting",
    ),
    (
        "mixing",
        "a logistic mixer, a match model, a fourth node of the suffix chain, and orders 1 and 2",
    ),
    ("side contexts", "word, skip, layout and record contexts"),
    ("unbounded context", "no cap on the graph, on its weighting or on any match model"),
];

/// A bit for each of [`IDEAS`], the first lowest.
type Ideas = u8;

const BACK_OFF: Ideas = 1;
const ESTIMATES: Ideas = 2;
const MIXING: Ideas = 4;
const SIDE_CONTEXTS: Ideas = 8;
const UNBOUNDED: Ideas = 16;

/// Setups by their ideas, smallest first.
type Candidates<'s, 'a> = BTreeMap<Ideas, Vec<&'s Entry<'a>>>;

/// One setup of a path.
pub(super) struct Step<'s, 'a> {
    /// The ideas that it adds: several, where the run lacks the setups between.
    pub(super) name: String,
    pub(super) entry: &'s Entry<'a>,
    /// Against the setup before. The first has none.
    pub(super) change: Option<Comparison<'s, 'a>>,
    /// What else it changes: `order 2 to 5`.
    pub(super) confounders: Vec<String>,
    /// A smaller setup with the same ideas, which would have changed more.
    pub(super) passed_over: Option<&'s Entry<'a>>,
}

/// At least two setups, or none.
pub(super) fn path<'s, 'a>(corpus: &'s Corpus<'a>) -> Vec<Step<'s, 'a>> {
    let all = || corpus.ranked.iter().filter_map(|entry| Some((ideas(entry)?, entry)));
    // A restart would pass for the effect of a step.
    let all = || all().filter(|(_, entry)| !entry.forgot());
    // The end has the most ideas, even if one of them does harm, and a control if any has.
    let rank = |&(ideas, entry): &(Ideas, &Entry<'_>)| {
        let lacks_control = Contest::of(corpus, entry, Rival::Control).is_none();
        (Reverse(ideas.count_ones()), lacks_control)
    };
    let ends = all().filter(|(ideas, _)| ideas & ESTIMATES != 0);
    let Some(end) = ends.min_by_key(rank) else { return Vec::new() };
    let mut candidates = Candidates::new();
    for (ideas, entry) in all().filter(|(_, entry)| entry.is_given_the_same(end.1)) {
        candidates.entry(ideas).or_default().push(entry);
    }
    let chain = chain_to(end, &candidates);
    let step = |(index, &(ideas, entry)): (usize, &(Ideas, &'s Entry<'a>))| {
        let before = index.checked_sub(1).map(|index| chain[index]);
        Step {
            name: name(ideas, before.map(|before| before.0)),
            entry,
            change: before.map(|(_, theirs)| Comparison { corpus, ours: entry, theirs }),
            confounders: before.map_or(Vec::new(), |before| confounders(before.1, entry)),
            passed_over: Some(candidates[&ideas][0]).filter(|best| best.bits < entry.bits),
        }
    };
    if chain.len() < 2 { Vec::new() } else { chain.iter().enumerate().map(step).collect() }
}

fn ideas(entry: &Entry<'_>) -> Option<Ideas> {
    let unbounded = if entry.cap().is_none() { UNBOUNDED } else { 0 };
    let side = if entry.param("side_contexts") == Some("false") { 0 } else { SIDE_CONTEXTS };
    let models = [
        ("arith", 0),
        ("markov", 0),
        ("ppm", BACK_OFF),
        ("dawg-ppm", BACK_OFF | ESTIMATES | unbounded),
        ("dawg-mix", BACK_OFF | ESTIMATES | MIXING | side | unbounded),
    ];
    models.into_iter().find(|(codec, _)| entry.is(codec)).map(|model| model.1)
}

/// The best path to `end`. There are ten sets of ideas at most, so every order of them is tried.
fn chain_to<'s, 'a>(
    end: (Ideas, &'s Entry<'a>),
    candidates: &Candidates<'s, 'a>,
) -> Vec<(Ideas, &'s Entry<'a>)> {
    let fewer = candidates.iter().filter(|&(&ideas, _)| ideas != end.0 && ideas & !end.0 == 0);
    let chains = fewer.filter_map(|(&ideas, entries)| {
        // A naive model of the next one's order would be a straw man, so it is always the best.
        let entries = if ideas == 0 { &entries[..1] } else { entries };
        let distance = |it: &&&Entry<'_>| (confounders(it, end.1).len(), Reverse(it.reach));
        let nearest = entries.iter().min_by_key(distance)?;
        Some([chain_to((ideas, nearest), candidates), vec![end]].concat())
    });
    let rank = |chain: &Vec<(Ideas, &Entry<'_>)>| {
        let steps = chain.windows(2).filter(|pair| pair[0].0 != 0);
        let others: usize = steps.map(|pair| confounders(pair[0].1, pair[1].1).len()).sum();
        (Reverse(chain.len()), others, chain.iter().map(|link| link.0).collect::<Vec<_>>())
    };
    chains.min_by_key(rank).unwrap_or_else(|| vec![end])
}

fn confounders(before: &Entry<'_>, after: &Entry<'_>) -> Vec<String> {
    let orders = order(before).zip(order(after)).filter(|(from, to)| from != to);
    let order = orders.map(|(from, to)| format!("order {from} to {to}"));
    let is_other = |[key, ..]: &[&str; 3]| !["order", "max_order", "side_contexts"].contains(key);
    let others = before.differences(after).into_iter().filter(is_other);
    let others = others.map(|[key, from, to]| clip(&format!("{key} {from} to {to}")));
    order.into_iter().chain(others).collect()
}

/// The longest context, if there is a longest.
fn order(entry: &Entry<'_>) -> Option<u64> {
    let fixed = || entry.param("order")?.parse().ok();
    if entry.is("arith") { Some(0) } else { entry.cap().or_else(fixed) }
}

fn name(ideas: Ideas, before: Option<Ideas>) -> String {
    let Some(before) = before else {
        return if ideas == 0 { "naive" } else { "start" }.to_owned();
    };
    listed(each(ideas & !before).map(|(name, _)| name.to_owned()).collect())
}

fn each(ideas: Ideas) -> impl Iterator<Item = (&'static str, &'static str)> {
    IDEAS.into_iter().enumerate().filter(move |(bit, _)| ideas >> bit & 1 == 1).map(|it| it.1)
}

/// A sentence for each idea that some of these steps add, saying all that it changes.
pub(super) fn definitions<'p>(steps: impl Iterator<Item = &'p Step<'p, 'p>>) -> Vec<String> {
    let added = |step: &Step<'_, '_>| Some(ideas(step.entry)? & !ideas(step.change?.theirs)?);
    let all: Ideas = steps.filter_map(added).fold(0, |all, added| all | added);
    each(all).map(|(name, parts)| format!("“{name}” brings {parts}.")).collect()
}
