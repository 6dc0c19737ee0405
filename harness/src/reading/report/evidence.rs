//! The tables behind the verdict: how each figure varies over the files, and over the corpora.

use std::collections::BTreeSet;

use super::comparison::Comparison;
use super::lineup::{Lineup, Question, Role};
use super::measure::Measure;
use super::over_files::Statistic;
use super::rival::{self, Contest};
use super::steps;
use super::study::Corpus;
use crate::reading::page::{Block, Page, Table};
use crate::results::{Direction, Setup};
use crate::units::{self, or_unknown};

/// Every figure that the page gives for a corpus's verdict, controls and steps, with its spread.
pub(super) fn spreads(lineup: &Lineup<'_, '_>) -> Table {
    let corpus: &Corpus<'_> = lineup.corpus;
    let mut rows: Vec<Vec<String>> = Vec::new();
    let mut add = |names: [String; 2],
                   figure: &str,
                   statistic: Option<Statistic>,
                   files: String| {
        let cells = statistic.map(|statistic| statistic.cells());
        rows.extend(cells.map(|cells| [&names[..], &[figure.into()], &cells, &[files]].concat()));
    };

    let contests = rival::contests(corpus).into_iter().map(|it| (it.pair, it.rival.name()));
    let roles = [Role::Own, Role::Smallest, Role::BestDawg].map(|role| (role, Role::Gzip));
    let roles = roles.into_iter().chain([(Role::FastDawg, Role::Mixer)]);
    let named =
        roles.filter_map(|(ours, theirs)| Some((lineup.pair(ours, theirs)?, theirs.name())));
    let steps = steps::path(corpus).into_iter().filter_map(|step| step.change);
    let sizes = controls(corpus).chain(steps).map(|pair| (pair, None));
    let mut seen: BTreeSet<[&Setup; 2]> = BTreeSet::new();
    for (pair, kind) in contests.chain(named).map(|(it, kind)| (it, Some(kind))).chain(sizes) {
        if !seen.insert([pair.ours.setup, pair.theirs.setup]) {
            continue;
        }
        let rival: String =
            pair.theirs.label() + &kind.map_or(String::new(), |it| format!(", {it}"));
        let names = || [pair.ours.tag.setup.clone(), rival.clone()];
        add(names(), "size", Some(pair.signed_size()), pair.files());
        if kind.is_some() {
            for way in Direction::BOTH {
                add(names(), way.name(), pair.speed(way), String::new());
            }
            add(names(), "memory", pair.memory(), String::new());
        }
    }

    for member in lineup.members.iter().filter(|_| lineup.question != Question::Dawg) {
        let speeds = Direction::BOTH.map(|way| (way.name(), Measure::Speed(way)));
        let all = [("ratio", Measure::Ratio), speeds[0], speeds[1], ("memory", Measure::Peak)];
        for (figure, measure) in all {
            let statistic = Statistic::of(corpus, measure, [member.entry; 2]);
            add([member.entry.tag.setup.clone(), String::new()], figure, statistic, String::new());
        }
    }
    let headings = [&["Setup", "Against", "Figure", "Total"][..], &Statistic::HEADINGS, &["Files"]];
    Table::new(&headings.concat(), rows).without_empty_columns().with_menus(&["Figure"])
}

/// Every DAWG setup against each of its controls.
fn controls<'s, 'a>(corpus: &'s Corpus<'a>) -> impl Iterator<Item = Comparison<'s, 'a>> {
    let models = corpus.ranked.iter().filter(|entry| entry.is_unbounded_dawg());
    models.flat_map(|ours| rival::by_cap(corpus, ours))
}

/// What context beyond each cap gains and costs, losses included.
pub(super) fn like_for_like(page: &mut Page, corpus: &Corpus<'_>) {
    let row = |pair: Comparison<'_, '_>| {
        let names = [pair.ours.label(), or_unknown(pair.theirs.cap(), units::grouped)];
        let [compress, decompress] = Direction::BOTH.map(|way| pair.speed(way));
        let figures = [Some(pair.signed_size()), compress, decompress, pair.memory()];
        names.into_iter().chain(figures.map(|it| or_unknown(it, |it| it.total))).collect()
    };
    let headings = ["DAWG model", ">Cap", ">Size", "Compress", "Decompress", "Memory"];
    let table = Table::new(&headings, controls(corpus).map(row));
    if !table.rows.is_empty() {
        page.push(Block::Heading("Like for like".into()));
        page.text(
            "Each DAWG model against itself with its context capped at so many bytes (max_order), and \
             every other parameter equal. A pair in which either restarted is left out.",
        );
        page.push(Block::Table(table));
    }
}

/// The sizes on every corpus, so that the answer can be checked against those that it does not name.
pub(super) fn all_corpora(page: &mut Page, corpora: &[Corpus<'_>]) {
    let gain = |Contest { rival, pair }: Contest<'_, '_>| {
        let (ours, theirs) =
            (pair.ours.label(), format!("{}, {}", pair.theirs.label(), rival.name()));
        vec![pair.corpus.label_with_caveat(), ours, theirs, pair.signed_size().total, pair.files()]
    };
    let winner = |corpus: &Corpus<'_>| {
        let best = corpus.ranked.first();
        let ratio: Option<f64> = best.and_then(|entry| entry.total.ratio());
        let bits: String = or_unknown(best, |entry| units::bits(entry.bits));
        vec![
            corpus.label_with_caveat(),
            or_unknown(best, |it| it.label()),
            bits,
            or_unknown(ratio, units::number),
        ]
    };
    let gains = corpora.iter().flat_map(rival::contests).map(gain);
    page.push(Block::Section("All corpora".into()));
    page.push(Block::Table(Table::new(&["Corpus", "Setup", "Against", ">Size", "Files"], gains)));
    let headings = ["Corpus", "Smallest", ">Bits/byte", ">Ratio"];
    page.push(Block::Table(Table::new(&headings, corpora.iter().map(winner))));
}
