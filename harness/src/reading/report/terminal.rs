//! The report for a terminal: the verdict, then a short ranking for each corpus.

use std::collections::BTreeSet;

use super::front::{self, Front};
use super::records::Fastest;
use super::study::{Corpus, Study};
use super::tables::RATIO;
use super::verdict::Verdict;
use super::{caveats, rival};
use crate::reading::table::{self, wrapped};
use crate::results::{Direction, Setup, Summary};
use crate::units::grouped;

/// The most for one corpus. The caller's two lines of paths bring it to 40.
const MOST_LINES: usize = 38;
/// So few setups are all shown.
const FEW_SETUPS: usize = 10;
/// The first kinds of rival say the most.
const MOST_RIVALS: usize = 3;
const MOST_FAILURES: usize = 3;
/// Rivals' sizes give way to this many rows.
const LEAST_ROWS: usize = 8;

pub(super) fn text(study: &Study<'_>, all_rows: bool) -> String {
    let verdict = Verdict::of(&study.corpora);
    let paragraphs = verdict.paragraphs().map(|paragraph| wrapped(paragraph, ""));
    let warnings = caveats::of_coverage(study).into_iter().map(|it| wrapped(&it, "Warning: "));
    let words: String = paragraphs.chain(warnings).collect();
    if study.corpora.is_empty() {
        return words;
    }
    let key = format!("{}\n* is on the front: {}.\n", RATIO, front::DEFINITION);
    let shared = if study.corpora.len() > 1 { 0 } else { words.lines().count() };
    let room = MOST_LINES.saturating_sub(shared + key.lines().count() + 1);
    let rankings = study.corpora.iter().map(|corpus| ranking(corpus, (!all_rows).then_some(room)));
    format!("{words}{}\n{key}", rankings.collect::<String>())
}

/// In at most `room` lines, if that is set.
fn ranking(corpus: &Corpus<'_>, room: Option<usize>) -> String {
    let title = format!("\n{}", wrapped(&corpus.summary(), ""));
    // The table's heading and the line on what is left out take two.
    let room = room.map(|room| room.saturating_sub(title.lines().count() + 2));
    let mut rivals: Vec<String> = Verdict::of(std::slice::from_ref(corpus)).size_lines();
    let lines = |rivals: &[String]| rivals.iter().map(|it| it.lines().count()).sum::<usize>();
    while room.is_some_and(|room| rivals.len() > MOST_RIVALS || lines(&rivals) + LEAST_ROWS > room)
        && rivals.pop().is_some()
    {}

    let (front, all) = (Front::of(corpus), corpus.summaries.len());
    let shown = room.map(|room| pick(corpus, &front, room - lines(&rivals)));
    let is_shown = |setup: &Setup| shown.as_ref().is_none_or(|shown| shown.contains(setup));
    let mark = |summary: &Summary<'_>| {
        let sign = if front.holds(summary.setup) { "*" } else { "" };
        let note = corpus.is_own(summary.rows[0]).then_some("your codec");
        is_shown(summary.setup).then_some(table::Mark { rank: None, sign, note })
    };
    let table = table::setups(&corpus.summaries.iter().collect::<Vec<_>>(), mark);
    let left_out: Vec<&Summary<'_>> =
        corpus.summaries.iter().filter(|summary| !is_shown(summary.setup)).collect();
    let among = |is_so: &dyn Fn(&Summary<'_>) -> bool, what: &str| {
        let some = left_out.iter().filter(|summary| is_so(summary)).count() as u64;
        if some == 0 { String::new() } else { format!(", {} of them {what}", grouped(some)) }
    };
    let rest = match left_out.len() {
        0 => String::new(),
        some => format!(
            "--all-rows shows the other {} of {} setups{}{}.\n",
            grouped(some as u64),
            grouped(all as u64),
            among(&|summary| front.holds(summary.setup), "on the front"),
            among(&|summary| summary.total.is_none(), "with no total"),
        ),
    };
    [title, rivals.concat(), table, rest].concat()
}

/// What the verdict names, then some failures, then the front, thinned evenly if it is too long.
fn pick<'a>(corpus: &Corpus<'a>, front: &Front<'_>, rows: usize) -> BTreeSet<&'a Setup> {
    let setups = |is_so: &dyn Fn(&Summary<'_>) -> bool| -> Vec<&'a Setup> {
        corpus.summaries.iter().filter(|it| is_so(it)).map(|it| it.setup).collect()
    };
    let mut shown: BTreeSet<&Setup> = BTreeSet::new();
    let add = |shown: &mut BTreeSet<&'a Setup>, setups: Vec<&'a Setup>| {
        for setup in setups {
            shown.extend((shown.len() < rows.max(1)).then_some(setup));
        }
    };
    add(&mut shown, named(corpus));
    add(&mut shown, setups(&|it| it.total.is_none()).into_iter().take(MOST_FAILURES).collect());
    let rest = setups(&|it| front.holds(it.setup) && !shown.contains(it.setup));
    let kept = rest.len().min(rows.saturating_sub(shown.len()));
    add(&mut shown, (1..=kept).map(|nth| rest[nth * rest.len() / kept - 1]).collect());
    let is_few = corpus.summaries.len() <= FEW_SETUPS;
    add(&mut shown, setups(&|it| is_few || corpus.is_own(it.rows[0])));
    shown
}

/// The setups of the corpus's verdict, the most telling first.
fn named<'a>(corpus: &Corpus<'a>) -> Vec<&'a Setup> {
    let contests = rival::contests(corpus);
    let pairs = contests.iter().flat_map(|it| [it.pair.ours, it.pair.theirs]);
    let is_general = contests.first().is_none_or(|it| it.rival.is_off_the_shelf());
    let fastest = Direction::BOTH.map(|way| Fastest::of(corpus, way).filter(|_| is_general));
    let fastest = fastest.iter().flatten().flat_map(Fastest::named);
    let smallest = corpus.summaries.first().map(|summary| summary.setup);
    smallest.into_iter().chain(pairs.chain(fastest).map(|entry| entry.setup)).collect()
}
