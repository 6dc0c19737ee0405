//! The best setup by each measure, for a corpus on which no DAWG model has a rival.

use super::study::{Corpus, Entry};
use crate::page::{Card, Fact};
use crate::results::Direction;
use crate::units::{self, or_unknown};

/// More setups than this in a tie are only counted.
const MOST_NAMED: usize = 3;

pub(super) fn cards(corpus: &Corpus<'_>) -> Vec<Card> {
    // Copying the input is always fastest, and is not compression.
    let shrinking: Vec<&Entry<'_>> =
        corpus.ranked.iter().filter(|entry| entry.bits < 8.0).collect();
    let ratio =
        |entry: &Entry<'_>| format!("ratio {}", or_unknown(entry.total.ratio(), units::number));
    let lightest =
        shrinking.iter().filter_map(|entry| Some((entry.memory?, entry))).min_by_key(|pair| pair.0);
    let all = [
        corpus.ranked.first().map(|entry| card("Smallest", entry, ratio(entry))),
        fastest("Fastest to compress", &shrinking, Direction::Compress),
        fastest("Fastest to decompress", &shrinking, Direction::Decompress),
        lightest.map(|(bytes, entry)| card("Least memory", entry, units::bytes(bytes))),
    ];
    all.into_iter().flatten().take(if shrinking.len() > 1 { 4 } else { 1 }).collect()
}

/// No winner is named on a difference that noise or process start could explain.
fn fastest(title: &str, entries: &[&Entry<'_>], way: Direction) -> Option<Card> {
    let timed = || entries.iter().copied().filter(|entry| entry.pass(way).ns > 0);
    let best = timed().min_by_key(|entry| entry.pass(way).ns)?;
    let card = card(title, best, speed(best, way));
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

fn card(title: &str, entry: &Entry<'_>, figure: String) -> Card {
    Card {
        title: title.to_owned(),
        subject: entry.label(),
        figure,
        facts: vec![
            Fact("Bits/byte", units::bits(entry.bits), None),
            Fact("Compress", speed(entry, Direction::Compress), None),
            Fact("Decompress", speed(entry, Direction::Decompress), None),
            Fact("Memory", or_unknown(entry.memory, units::bytes), None),
        ],
    }
}
