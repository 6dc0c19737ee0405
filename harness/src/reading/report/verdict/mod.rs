//! The answer, in words: how the user's codec does, or else what the DAWG buys, or else which setups
//! are best.
//!
//! A [`Verdict`] is plain text with no layout, so the page and the terminal say the same.

mod general;
mod layout;
mod own;

pub(super) use layout::{cards, like_for_like};

use super::comparison::Comparison;
use super::measure::Measure;
use super::over_files::Finding;
use super::rival::{Contest, Rival, contests};
use super::study::{Corpus, clip};
use super::tuning::{self, Data};
use crate::results::Direction;

/// A sentence names at most this many corpora. The tables have the rest.
const MOST_NAMED: usize = 3;

/// What some corpora show.
pub(super) struct Verdict {
    pub(super) words: Words,
    /// For each corpus, the size against each kind of rival.
    gains: Vec<Gain>,
    /// For each corpus that has no such comparison.
    winners: Vec<Winner>,
}

#[derive(Default)]
pub(super) struct Words {
    /// What to read if one reads nothing else.
    pub(super) answer: String,
    /// The setups behind its first figure, and their difference in time and memory. May be empty.
    pub(super) cost: String,
    /// The sentences that must follow those.
    pub(super) qualifiers: Vec<String>,
}

struct Gain {
    /// `mine`, or `DAWG`.
    subject: String,
    corpus: String,
    model: String,
    rival: String,
    size: Finding,
    files: String,
}

struct Winner {
    corpus: String,
    /// The smallest setup, and its bits per byte.
    best: Option<(String, Finding)>,
}

impl Verdict {
    /// `corpora` are in the order of a study, the most telling first.
    pub(super) fn of(corpora: &[Corpus<'_>]) -> Self {
        let all: Vec<Vec<Contest<'_, '_>>> = corpora.iter().map(contests).collect();
        let gains = all.iter().flatten().map(Gain::of).collect();
        let unopposed = corpora.iter().zip(&all).filter(|(_, contests)| contests.is_empty());
        let winners = unopposed.map(|(corpus, _)| Winner::of(corpus)).collect();
        let Some(lead) = corpora.first() else {
            let answer = "This run has no result for a whole file.".to_owned();
            return Self { words: Words { answer, ..Words::default() }, gains, winners };
        };
        let of_dawg: Vec<&Contest<'_, '_>> =
            all[0].iter().filter(|contest| !contest.rival.is_for_own()).collect();
        let question = of_dawg.first().filter(|contest| contest.rival.asks_a_question());
        let words = match (own::words(corpora, &all), question) {
            (None, Some(first)) => {
                // A gain over the control says nothing of whether another design does as well.
                let mixer = of_dawg[1..].iter().find(|it| it.pair.theirs.is("markov-mix"));
                let mixer = mixer.map(|contest| across_corpora(&all, contest.rival));
                let qualifiers = mixer.into_iter().chain(tuning(corpora)).collect();
                Words { answer: across_corpora(&all, first.rival), cost: cost(first), qualifiers }
            }
            (own, _) => {
                let mut words = own.unwrap_or_else(|| general::words(lead));
                words.qualifiers.extend(question.map(|it| across_corpora(&all, it.rival)));
                words.qualifiers.extend(of_dawg.first().and_then(|_| tuning(corpora)));
                words
            }
        };
        Self { words, gains, winners }
    }

    /// All its sentences, in paragraphs.
    pub(super) fn paragraphs(&self) -> impl Iterator<Item = &String> {
        let Words { answer, cost, qualifiers } = &self.words;
        [answer, cost].into_iter().chain(qualifiers).filter(|it| !it.is_empty())
    }
}

impl Gain {
    fn of(&Contest { rival, pair }: &Contest<'_, '_>) -> Self {
        let subject = if rival.is_for_own() { clip(&pair.ours.setup.codec) } else { "DAWG".into() };
        let rival = match pair.theirs.cap().filter(|_| rival == Rival::Control) {
            Some(order) => format!("itself, capped at {order}"),
            None if rival == Rival::PlainMixer => "mixer, no match model".to_owned(),
            None if rival == Rival::Practical => rival.noun().to_owned(),
            None => format!("best {}", rival.noun()),
        };
        let corpus = pair.corpus.label() + &in_brackets(caveats(pair));
        Self {
            subject,
            corpus,
            model: pair.ours.label(),
            rival,
            size: pair.signed_size(),
            files: pair.files(),
        }
    }
}

impl Winner {
    fn of(corpus: &Corpus<'_>) -> Self {
        let best = corpus.ranked.first().and_then(|entry| {
            Some((entry.label(), Finding::of(corpus, Measure::Bits, [entry, entry])?))
        });
        let aside = if corpus.data == Data::Generated { " (generated)" } else { "" };
        Self { corpus: corpus.label() + aside, best }
    }
}

/// The sizes against one kind of rival, which the first corpus has, on the most telling corpora.
/// With them comes the rivals' cap, if they share one.
fn sizes(all: &[Vec<Contest<'_, '_>>], rival: Rival) -> (String, Option<u64>) {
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

fn across_corpora(all: &[Vec<Contest<'_, '_>>], rival: Rival) -> String {
    let (sizes, cap) = sizes(all, rival);
    match (rival, cap) {
        (Rival::Control, Some(order)) => {
            format!("Like for like, context beyond order {order} leaves the output {sizes}.")
        }
        (Rival::Control, _) => {
            format!("Like for like, unbounded context leaves the output {sizes}.")
        }
        (Rival::Practical, _) => format!(
            "Against the practical rival, markov-mix with its match model, the best DAWG model's \
             output is {sizes}."
        ),
        _ => format!("Against {}, the best DAWG model's output is {sizes}.", rival.name()),
    }
}

/// Names the two setups behind the answer's first figure, and what the difference costs.
fn cost(&Contest { pair, rival }: &Contest<'_, '_>) -> String {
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

/// Which of the data the models' constants were chosen on.
fn tuning(corpora: &[Corpus<'_>]) -> Option<String> {
    let whole = corpora.iter().filter(|corpus| corpus.data == Data::TunedOn).map(Corpus::label);
    let copies = corpora.iter().filter_map(|corpus| {
        let (file, original) = corpus.tuned_files.first_key_value()?;
        Some(match corpus.tuned_files.len() {
            1 => format!("{}/{} (a copy of {original})", corpus.label(), clip(file)),
            files => format!("{files} files of {}", corpus.label()),
        })
    });
    let tuned: Vec<String> = whole.chain(copies).collect();
    let mut lines = Vec::new();
    if !tuned.is_empty() {
        lines.push(format!("The models were tuned on {}.", listed(tuned)));
    }
    // Version 1 of each model is older than that use.
    let has_seen_its_kind = |corpus: &&Corpus<'_>| {
        tuning::origin(corpus.name) == "synthetic"
            && corpus.rows().any(|row| row.family == "dawg" && row.codec_version != "1")
    };
    if let Some(corpus) = corpora.iter().find(has_seen_its_kind) {
        let name = corpus.label();
        lines.push(format!("Sources like those of {name}, with other seeds, served for tuning."));
    }
    (!lines.is_empty()).then(|| lines.join(" "))
}

/// Why a gain on this corpus may not carry over to other data.
fn caveats(Comparison { corpus, ours, theirs }: Comparison<'_, '_>) -> Vec<String> {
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

fn in_brackets(asides: Vec<String>) -> String {
    if asides.is_empty() { String::new() } else { format!(" ({})", asides.join("; ")) }
}

/// `a, b and c`.
pub(super) fn listed(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
