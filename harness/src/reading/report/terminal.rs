//! The report for a terminal: the verdict, then a small table or a short ranking for each corpus.

use std::collections::BTreeSet;

use super::fastest::Fastest;
use super::front::{self, Front};
use super::lineup::{Lineup, Question, is_survey};
use super::study::{Corpus, Study, lacks_spread};
use super::tables::RATIO;
use super::tuning::Data;
use super::verdict::Verdict;
use super::{caveats, rival};
use crate::reading::table::{self, Sizes, wrapped};
use crate::results::{Direction, Setup, Summary};
use crate::text::listed;
use crate::units::grouped;

/// The most for one corpus. The caller's two lines of paths bring it to 40.
const MOST_LINES: usize = 38;
/// So few setups are all shown.
const FEW_SETUPS: usize = 10;
const MOST_FAILURES: usize = 3;
/// A ranking has room for this many rows, however long the words above it.
const LEAST_ROWS: usize = 4;

pub(super) fn text(study: &Study<'_>, all_rows: bool) -> String {
    let mut text: String = wrapped(&Verdict::of(&study.corpora).text(), "");
    text.extend(caveats::of_coverage(study).iter().map(|it| wrapped(it, "Warning: ")));
    let Some(first) = study.corpora.first() else { return text };

    // On several corpora the small tables are the answer, and rankings would bury it.
    let is_brief: bool = is_survey(study) && !all_rows;
    let is_left_out =
        |it: &&Corpus<'_>| is_brief && it.data == Data::Generated && it.data != first.data;
    let (left_out, shown): (Vec<_>, Vec<_>) = study.corpora.iter().partition(is_left_out);
    let is_ranked = |lineup: &Lineup<'_, '_>| {
        lineup.question != Question::Dawg
            || !is_brief && lineup.members.len() < lineup.corpus.summaries.len()
    };
    let lineups: Vec<Lineup<'_, '_>> = shown.iter().map(|&corpus| Lineup::of(corpus)).collect();
    let key: String = key(study, lineups.iter().any(is_ranked), is_brief.then_some(&left_out));

    for (index, lineup) in lineups.iter().enumerate() {
        let mut part: String = format!("\n{}", wrapped(&lineup.caption(), ""));
        if lineup.question == Question::Dawg {
            part += &lineup.table().plain();
            part.extend(lineup.key().filter(|_| index == 0).map(|key| wrapped(&key, "")));
            part.extend(is_ranked(lineup).then_some("\n"));
        }
        if is_ranked(lineup) {
            let above: usize = if lineups.len() > 1 { 0 } else { text.lines().count() };
            // The table's heading and the line on what is left out take two more.
            let used: usize = above + part.lines().count() + key.lines().count() + 2;
            let rows: usize = MOST_LINES.saturating_sub(used).max(LEAST_ROWS);
            part += &ranking(lineup, (!all_rows).then_some(rows));
        }
        text += &part;
    }
    text + &key
}

/// The closing lines. `left_out` is set if there are no rankings, and has the corpora with no table.
fn key(study: &Study<'_>, has_ranking: bool, left_out: Option<&Vec<&Corpus<'_>>>) -> String {
    let entries = || study.corpora.iter().flat_map(|corpus| &corpus.ranked);
    let is_rough: bool = entries().any(|entry| lacks_spread(&entry.total.measured));
    let rough = is_rough.then(|| "Some timings are of one sample, so they are rough.".to_owned());
    let front = has_ranking.then(|| format!("* is on the front: {}.", front::DEFINITION));
    let more =
        left_out.map(|corpora| match corpora.iter().map(|it| it.label()).collect::<Vec<_>>() {
            names if names.is_empty() => "The report and --all-rows show every setup.".to_owned(),
            names => format!(
                "The report and --all-rows show every setup, and the generated data ({}).",
                listed(names)
            ),
        });
    let lines = [Some(RATIO.to_owned()), front, rough, more].into_iter().flatten();
    format!("\n{}", lines.map(|line| wrapped(&line, "")).collect::<String>())
}

/// With at most `rows` setups, if that is set.
fn ranking(lineup: &Lineup<'_, '_>, rows: Option<usize>) -> String {
    let corpus: &Corpus<'_> = lineup.corpus;
    let (front, all) = (Front::of(corpus), corpus.summaries.len());
    let shown = rows.map(|rows| pick(lineup, &front, rows));
    let is_shown = |setup: &Setup| shown.as_ref().is_none_or(|shown| shown.contains(setup));
    let mark = |summary: &Summary<'_>| {
        let sign = if front.holds(summary.setup) { "*" } else { "" };
        let note = corpus.is_own(summary.rows[0]).then_some("your codec");
        is_shown(summary.setup).then_some(table::Mark { rank: None, sign, note })
    };
    let sizes: Sizes = if corpus.speaks_in_bytes() { Sizes::InBytes } else { Sizes::InBits };
    let table = table::setups(&corpus.summaries.iter().collect::<Vec<_>>(), sizes, mark);
    let left_out: Vec<&Summary<'_>> =
        corpus.summaries.iter().filter(|summary| !is_shown(summary.setup)).collect();
    let among = |is_so: &dyn Fn(&Summary<'_>) -> bool, what: &str| {
        let some = left_out.iter().filter(|summary| is_so(summary)).count() as u64;
        if some == 0 { String::new() } else { format!(", {} of them {what}", grouped(some)) }
    };
    match left_out.len() {
        0 => table,
        some => format!(
            "{table}--all-rows shows the other {} of {} setups{}{}.\n",
            grouped(some as u64),
            grouped(all as u64),
            among(&|summary| front.holds(summary.setup), "on the front"),
            among(&|summary| summary.total.is_none(), "with no total"),
        ),
    }
}

/// What the verdict names, then some failures, then the front, thinned evenly if it is too long.
fn pick<'a>(lineup: &Lineup<'_, 'a>, front: &Front<'_>, rows: usize) -> BTreeSet<&'a Setup> {
    let corpus: &Corpus<'a> = lineup.corpus;
    let setups = |is_so: &dyn Fn(&Summary<'_>) -> bool| -> Vec<&'a Setup> {
        corpus.summaries.iter().filter(|it| is_so(it)).map(|it| it.setup).collect()
    };
    let mut shown: BTreeSet<&Setup> = BTreeSet::new();
    let add = |shown: &mut BTreeSet<&'a Setup>, setups: Vec<&'a Setup>| {
        for setup in setups {
            shown.extend((shown.len() < rows).then_some(setup));
        }
    };
    add(&mut shown, named(lineup));
    add(&mut shown, setups(&|it| it.total.is_none()).into_iter().take(MOST_FAILURES).collect());
    let rest = setups(&|it| front.holds(it.setup) && !shown.contains(it.setup));
    let kept = rest.len().min(rows.saturating_sub(shown.len()));
    add(&mut shown, (1..=kept).map(|nth| rest[nth * rest.len() / kept - 1]).collect());
    let is_few = corpus.summaries.len() <= FEW_SETUPS;
    add(&mut shown, setups(&|it| is_few || corpus.is_own(it.rows[0])));
    shown
}

/// The setups of the corpus's verdict, the most telling first.
fn named<'a>(lineup: &Lineup<'_, 'a>) -> Vec<&'a Setup> {
    let corpus: &Corpus<'a> = lineup.corpus;
    let members = lineup.members.iter().rev().map(|member| member.entry);
    let pairs = rival::contests(corpus).into_iter().flat_map(|it| [it.pair.ours, it.pair.theirs]);
    let is_general: bool = lineup.question == Question::General;
    let fastest = Direction::BOTH.map(|way| Fastest::of(corpus, way).filter(|_| is_general));
    let fastest = fastest.iter().flatten().flat_map(Fastest::named);
    let smallest = corpus.summaries.first().map(|summary| summary.setup);
    smallest.into_iter().chain(members.chain(pairs).chain(fastest).map(|it| it.setup)).collect()
}
