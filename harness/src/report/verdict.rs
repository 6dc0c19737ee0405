//! The answer for one corpus: the best DAWG model against each kind of rival.

use super::duel::{Duel, Rival, champion, duels};
use super::records;
use super::study::{Corpus, Data, Entry};
use crate::page::{Block, Card, Page, Table};
use crate::results::Direction;
use crate::units::{self, count, or_unknown};

/// The answer in a sentence, and what qualifies it.
pub(super) fn headline(corpus: &Corpus<'_>) -> (String, String) {
    let aside = if corpus.data == Data::Generated { " (generated data)" } else { "" };
    let place = format!("On the {} corpus{aside}", corpus.label());
    let duels = duels(corpus);
    let Some(first) = duels.first() else {
        return (format!("{place}, {}.", general_answer(corpus)), String::new());
    };
    let versus = |duel: &Duel<'_, '_>| {
        format!("{} {}", duel.size(), if duel.size_change() == 0.0 { "as" } else { "than" })
    };
    let answer = format!(
        "{place}, the best DAWG model's output is {} {}'s.",
        versus(first),
        first.rival.name()
    );

    let speed = first.speed(Direction::Compress).map(|phrase| format!("compresses {phrase}"));
    let memory = first.memory().map(|phrase| format!("needs {phrase} memory"));
    let costs: Vec<String> = speed.into_iter().chain(memory).collect();
    let mut rest = format!("That model is {}.", first.dawg.label());
    if !costs.is_empty() {
        rest += &format!(" It {}.", costs.join(" and "));
    }
    // Much of the gain over a naive model is the estimator's, so that gain never stands alone.
    if let Some(control) = duels[1..].iter().find(|duel| duel.rival == Rival::Control) {
        let (size, name) = (versus(control), control.other.label());
        rest += &format!(
            " Like for like, its output is {size} that of {name}, which uses fixed orders."
        );
    }
    (answer, rest)
}

fn general_answer(corpus: &Corpus<'_>) -> String {
    match corpus.ranked.first() {
        Some(best) => format!(
            "{} {} {} bits per byte",
            best.label(),
            if corpus.ranked.len() > 1 { "is smallest, at" } else { "gives" },
            units::bits(best.bits),
        ),
        None if corpus.bytes == 0 => "every file is empty, so there is no ratio".into(),
        None => "no setup has a verified result for every file, so none is ranked".into(),
    }
}

/// The duels, or without any, the best setup by each measure.
pub(super) fn cards(corpus: &Corpus<'_>) -> Vec<Card> {
    match duels(corpus) {
        duels if duels.is_empty() => records::cards(corpus),
        duels => duels.into_iter().map(Duel::card).collect(),
    }
}

/// A line for each corpus, so that the headline can be checked against the rest.
pub(super) fn overview(corpora: &[Corpus<'_>]) -> Table {
    let all: Vec<_> = corpora.iter().map(duels).collect();
    let ran = |rival: &Rival| all.iter().flatten().any(|duel| duel.rival == *rival);
    let rivals: Vec<Rival> = Rival::ALL.into_iter().filter(ran).collect();
    let mut headings = vec!["Corpus"];
    headings.extend(rivals.iter().map(|rival| match rival {
        Rival::Naive => ">Size vs naive",
        Rival::Control => ">Size vs control",
        Rival::Reference => ">Size vs reference",
        Rival::External => ">Size vs external",
    }));
    headings.extend([">Bits/byte", if rivals.is_empty() { "Smallest" } else { "Best DAWG model" }]);
    let row = |(corpus, duels): (&Corpus<'_>, &Vec<Duel<'_, '_>>)| {
        let best = if rivals.is_empty() { corpus.ranked.first() } else { champion(corpus) };
        let aside = match corpus.data {
            Data::TunedOn if !rivals.is_empty() => " (tuned on)",
            Data::Generated => " (generated)",
            _ => "",
        };
        let against = |&rival: &Rival| {
            let duel = duels.iter().find(|duel| duel.rival == rival);
            or_unknown(duel, |duel| {
                format!("{} ({})", units::change(duel.size_change()), duel.files())
            })
        };
        let own =
            [or_unknown(best, |entry| units::bits(entry.bits)), or_unknown(best, Entry::label)];
        [corpus.label() + aside].into_iter().chain(rivals.iter().map(against)).chain(own).collect()
    };
    Table::new(&headings, corpora.iter().zip(&all).map(row))
}

/// Every DAWG setup against its control, losses included.
pub(super) fn like_for_like(page: &mut Page, corpus: &Corpus<'_>) {
    let models = corpus.ranked.iter().filter(|entry| entry.family() == "dawg");
    let row = |duel: Duel<'_, '_>| {
        let phrases =
            [duel.speed(Direction::Compress), duel.speed(Direction::Decompress), duel.memory()];
        let sizes = [
            duel.dawg.label(),
            units::change(duel.size_change()),
            duel.other.label(),
            duel.files(),
        ];
        sizes.into_iter().chain(phrases.map(|phrase| or_unknown(phrase, |text| text))).collect()
    };
    let table = Table::new(
        &["DAWG model", ">Size", "Control", "Files", "Compress", "Decompress", "Memory"],
        models.filter_map(|dawg| Duel::of(corpus, dawg, Rival::Control)).map(row),
    );
    if !table.rows.is_empty() {
        page.push(Block::Heading("Like for like".into()));
        page.text(format!(
            "{} against the nearest model of fixed orders: dawg-mix against markov-mix with the same \
             side contexts, and dawg-ppm and dawg-arith against the best ppm, whose estimator differs.",
            count(table.rows.len(), "DAWG setup"),
        ));
        page.push(Block::Table(table));
    }
}
