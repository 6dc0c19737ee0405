//! The answer, in words: what the DAWG buys on each corpus, against each kind of rival.
//!
//! A [`Verdict`] is plain text with no layout, so the page and the terminal say the same.

mod layout;

pub(super) use layout::{cards, like_for_like};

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
    /// The sentence to read if one reads nothing else.
    pub(super) answer: String,
    /// The setups behind its first figure, and their difference in time and memory. May be empty.
    pub(super) cost: String,
    /// The sentences that must follow those.
    pub(super) qualifiers: Vec<String>,
    /// For each corpus, a DAWG model's size against each kind of rival.
    gains: Vec<Gain>,
    /// For each corpus that has no such comparison.
    winners: Vec<Winner>,
}

struct Gain {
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
        let (answer, cost, qualifiers) = match (corpora.first(), all.first().map(Vec::as_slice)) {
            (_, Some([first, rest @ ..])) => {
                // A gain over the control says nothing of whether another design does as well.
                let mixer = rest.iter().find(|contest| contest.pair.theirs.is("markov-mix"));
                let mixer = mixer.map(|contest| across_corpora(&all, contest.rival));
                let qualifiers = mixer.into_iter().chain(tuning(corpora)).collect();
                (across_corpora(&all, first.rival), cost(first), qualifiers)
            }
            (Some(corpus), _) => (general_answer(corpus), String::new(), Vec::new()),
            (None, _) => {
                ("This run has no result for a whole file.".to_owned(), String::new(), Vec::new())
            }
        };
        Self { answer, cost, qualifiers, gains, winners }
    }

    /// All its sentences, in paragraphs.
    pub(super) fn paragraphs(&self) -> impl Iterator<Item = &String> {
        [&self.answer, &self.cost].into_iter().chain(&self.qualifiers).filter(|it| !it.is_empty())
    }
}

impl Gain {
    fn of(&Contest { rival, pair }: &Contest<'_, '_>) -> Self {
        let rival = match pair.theirs.cap() {
            Some(order) => format!("itself, capped at {order}"),
            None if rival == Rival::PlainMixer => "mixer, no match model".to_owned(),
            None if rival == Rival::Practical => rival.noun().to_owned(),
            None => format!("best {}", rival.noun()),
        };
        let corpus = pair.corpus.label() + &in_brackets(caveats(pair.corpus));
        Self {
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
fn across_corpora(all: &[Vec<Contest<'_, '_>>], rival: Rival) -> String {
    let of_kind = all.iter().flatten().filter(|contest| contest.rival == rival);
    let mut pairs: Vec<_> = of_kind.map(|contest| contest.pair).collect();
    let is_generated = |corpus: &Corpus<'_>| corpus.data == Data::Generated;
    let has_real = !is_generated(pairs[0].corpus);
    pairs.retain(|pair| !(has_real && is_generated(pair.corpus)));
    pairs.truncate(MOST_NAMED);

    let sizes = pairs.iter().enumerate().map(|(index, pair)| {
        let (size, name) = (pair.size(), pair.corpus.label());
        let place = if index == 0 { format!("the {name} corpus") } else { name };
        let asides = in_brackets([caveats(pair.corpus), size.exceptions].concat());
        format!("{} on {place}{asides}", size.total)
    });
    let sizes = listed(sizes.collect());
    match (rival, pairs[0].theirs.cap()) {
        (Rival::Control, Some(order)) if pairs.iter().all(|it| it.theirs.cap() == Some(order)) => {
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
fn cost(&Contest { pair, .. }: &Contest<'_, '_>) -> String {
    let speed = pair.speed(Direction::Compress).map(|it| format!("compresses {}", it.in_full("")));
    let memory = pair.memory().map(|it| format!("needs {}", it.in_full(" memory")));
    let costs: Vec<String> = speed.into_iter().chain(memory).collect();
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

fn general_answer(corpus: &Corpus<'_>) -> String {
    let answer = match Winner::of(corpus).best {
        Some((setup, bits)) => {
            let verb = if corpus.ranked.len() > 1 { "is smallest, at" } else { "gives" };
            format!("{setup} {verb} {}", bits.in_full(" bits per byte"))
        }
        None if corpus.bytes == 0 => "every file is empty, so there is no ratio".into(),
        None => "no setup has a verified result for every file, so none is ranked".into(),
    };
    let aside = if corpus.data == Data::Generated { " (generated data)" } else { "" };
    format!("On the {} corpus{aside}, {answer}.", corpus.label())
}

/// Why a gain on this corpus may not carry over to other data.
fn caveats(corpus: &Corpus<'_>) -> Vec<String> {
    let is_single = corpus.files.values().filter(|&&bytes| bytes > 0).count() == 1;
    let all = corpus.data.caveat().into_iter().chain(is_single.then_some("one file"));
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
