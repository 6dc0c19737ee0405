//! The leading chart: the sizes that the verdict speaks of, each with its cost.

use super::shared::caveat_notes;
use crate::reading::chart::{Bar, Bars};
use crate::reading::page::Page;
use crate::reading::report::lineup::{Lineup, Member, Question, Role};
use crate::reading::report::study::Corpus;
use crate::results::Direction;
use crate::units::{self, or_unknown};

pub(in crate::reading::report) fn answer(page: &mut Page, corpora: &[Corpus<'_>]) {
    let mut lineups: Vec<Lineup<'_, '_>> = corpora.iter().map(Lineup::of).collect();
    for lineup in lineups.iter_mut().filter(|lineup| lineup.question == Question::Dawg) {
        lineup.members.retain(|member| member.roles != [Role::Library]);
    }
    lineups.retain(|lineup| lineup.members.len() > 1);
    let Some(first) = lineups.first() else { return };
    let group = |lineup: &Lineup<'_, '_>| {
        let name: String = match lineup.question {
            Question::Dawg => lineup.corpus.label_with_caveat(),
            _ => lineup.corpus.label(),
        };
        let bars: Vec<Bar> = lineup.members.iter().map(|member| bar(lineup, member)).collect();
        (format!("{name}: {}", units::bytes(lineup.corpus.bytes)), bars)
    };
    let members = lineups.iter().flat_map(|lineup| &lineup.members);
    let rows = members.flat_map(|member| member.entry.rows.iter().copied());
    let colours: &str =
        if first.question == Question::Dawg { "DAWG models are orange. " } else { "" };
    let chart = Bars {
        title: "Compressed size (shorter is better)".into(),
        subtitle: format!(
            "{colours}In grey: compression speed and peak {}.",
            first.corpus.memory.noun()
        ),
        groups: lineups.iter().map(group).collect(),
        notes: caveat_notes(rows, first.corpus.is_optimised),
    };
    page.chart(&["answer"], Some(chart.draw()));
}

fn bar(lineup: &Lineup<'_, '_>, member: &Member<'_, '_>) -> Bar {
    let entry = member.entry;
    let label: String = match lineup.question {
        // The verdict knows this one by name.
        _ if member.roles[0] == Role::FastDawg => {
            format!("{} ({})", Role::FastDawg.name(), entry.setup.codec)
        }
        Question::Dawg => member.roles[0].name().to_owned(),
        _ if member.roles.contains(&Role::Gzip) => format!("{} (gzip)", entry.label()),
        _ => entry.label(),
    };
    let change: String = lineup.change(entry).map_or(String::new(), |it| format!(", {it}"));
    let speed: String = or_unknown(entry.total.mb_s(Direction::Compress), units::speed);
    Bar {
        label,
        tag: entry.tag.clone(),
        value: entry.bits,
        figure: units::bytes(entry.size()) + &change,
        aside: format!("{speed}, {}", or_unknown(entry.memory, units::bytes)),
    }
}
