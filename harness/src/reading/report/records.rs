//! The best setup by each measure, for a corpus on which no DAWG model has a rival.

use super::measure::Measure;
use super::over_files::Finding;
use super::study::{Corpus, Entry};
use crate::reading::page::{Card, Fact};
use crate::results::Direction;
use crate::units::{self, or_unknown};

/// More setups than this in a tie are only counted.
const MOST_NAMED: usize = 3;

pub(super) fn cards(corpus: &Corpus<'_>) -> Vec<Card> {
    // Copying the input is always fastest, and is not compression.
    let shrinking: Vec<&Entry<'_>> =
        corpus.ranked.iter().filter(|entry| entry.bits < 8.0).collect();
    let lightest =
        shrinking.iter().filter_map(|entry| Some((entry.memory?, entry))).min_by_key(|pair| pair.0);
    let all = [
        corpus.ranked.first().map(|entry| card("Smallest", corpus, entry, Measure::Ratio)),
        fastest("Fastest to compress", corpus, &shrinking, Direction::Compress),
        fastest("Fastest to decompress", corpus, &shrinking, Direction::Decompress),
        lightest.map(|(_, entry)| card("Least memory", corpus, entry, Measure::Peak)),
    ];
    all.into_iter().flatten().take(if shrinking.len() > 1 { 4 } else { 1 }).collect()
}

/// No winner is named on a difference that noise or process start could explain.
fn fastest(
    title: &str,
    corpus: &Corpus<'_>,
    entries: &[&Entry<'_>],
    way: Direction,
) -> Option<Card> {
    let timed = || entries.iter().copied().filter(|entry| entry.pass(way).ns > 0);
    let best = timed().min_by_key(|entry| entry.pass(way).ns)?;
    let card = card(title, corpus, best, Measure::Speed(way));
    let starts = timed().filter_map(|entry| Some((entry.pass(way).much_start()?, entry)));
    if let Some((share, entry)) = starts.max_by(|a, b| a.0.total_cmp(&b.0)) {
        let subject =
            format!("process start is {} of the time of {}", units::percent(share), entry.label());
        let facts = card.facts.iter().map(|fact| Fact(fact.0, units::UNKNOWN.to_owned(), None));
        return Some(Card {
            subject,
            figure: "no winner".into(),
            facts: facts.collect(),
            title: card.title,
        });
    }
    let tied: Vec<String> = timed()
        .filter(|entry| entry.pass(way).ties_with(best.pass(way)))
        .map(Entry::label)
        .collect();
    let subject = match tied.len() {
        ..=1 => return Some(card),
        2..=MOST_NAMED => format!("a tie: {}", tied.join(", ")),
        all => format!("a tie: {} and {} more", tied[..MOST_NAMED].join(", "), all - MOST_NAMED),
    };
    Some(Card { subject, ..card })
}

fn speed(entry: &Entry<'_>, way: Direction) -> String {
    or_unknown(entry.total.mb_s(way), units::speed)
}

fn card(title: &str, corpus: &Corpus<'_>, entry: &Entry<'_>, measure: Measure) -> Card {
    let finding: Option<Finding> = Finding::of(corpus, measure, [entry, entry]);
    let noun = if matches!(measure, Measure::Ratio) { "ratio " } else { "" };
    Card {
        title: title.to_owned(),
        subject: entry.label(),
        figure: or_unknown(finding.as_ref(), |finding| format!("{noun}{}", finding.total)),
        facts: vec![
            Fact("Bits/byte", units::bits(entry.bits), None),
            Fact("Compress", speed(entry, Direction::Compress), None),
            Fact("Decompress", speed(entry, Direction::Decompress), None),
            Fact("Memory", or_unknown(entry.memory, units::bytes), None),
            Fact("By file", or_unknown(finding.and_then(|it| it.detail()), |text| text), None),
        ],
    }
}
