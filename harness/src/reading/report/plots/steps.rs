//! Where the gain comes from: one chart and one table of each corpus's steps.

use super::shared::{caveat_notes, cut_note};
use crate::reading::chart::{Cascade, Figure, Stage, Waterfall};
use crate::reading::page::{Block, Page, Table};
use crate::reading::report::over_files::Statistic;
use crate::reading::report::steps::{self, Step};
use crate::reading::report::study::{Corpus, Study, peak_title};
use crate::results::Direction;
use crate::units::{self, or_unknown};

const TITLE: &str = "Where the gain comes from";
const ORDER_MATTERS: &str = "Each step is measured against the one above it, so the shares depend \
                             on this order.";

/// The chart leaves further corpora to the table.
const MOST_CORPORA: usize = 8;

type Path<'s, 'a> = (&'s Corpus<'a>, Vec<Step<'s, 'a>>);

pub(in crate::reading::report) fn steps(page: &mut Page, study: &Study<'_>) {
    let paths = study.corpora.iter().map(|corpus| (corpus, steps::path(corpus)));
    let paths: Vec<Path<'_, '_>> = paths.filter(|(_, path)| !path.is_empty()).collect();
    let Some((first, path)) = paths.first() else { return };
    let names =
        |path: &[Step<'_, '_>]| path.iter().map(|it| &*it.name).collect::<Vec<_>>().join(" → ");
    let is_shared = paths.iter().all(|other| names(&other.1) == names(path));
    let place = if is_shared { String::new() } else { format!(" on {}", first.label()) };

    page.push(Block::Section(TITLE.into()));
    page.text(format!("The order of the steps{place} is: {}. {ORDER_MATTERS}", names(path)));
    page.push(Block::Notes(steps::definitions(paths.iter().flat_map(|path| &path.1))));
    page.chart(&["steps"], Some(chart(&paths, study)));
    let memory: String = peak_title(study.memory);
    let headings = [
        ["Corpus", "Step", ">Bits/byte", ">Share of gain", ">Size"],
        ["Compress", "Decompress", &memory, "Setup", "Note"],
    ];
    let rows = paths.iter().flat_map(|(corpus, path)| path.iter().map(|it| row(corpus, path, it)));
    page.push(Block::Table(Table::new(&headings.concat(), rows).with_menus(&["Corpus", "Step"])));
}

fn chart(paths: &[Path<'_, '_>], study: &Study<'_>) -> Figure {
    let shown = &paths[..paths.len().min(MOST_CORPORA)];
    let cascade = |(corpus, path): &Path<'_, '_>| {
        let files = units::count(corpus.files.len(), "file");
        let title =
            format!("{}: {files}, {}", corpus.label_with_caveat(), units::bytes(corpus.bytes));
        Cascade { title, stages: path.iter().map(stage).collect() }
    };
    let cascades: Vec<Cascade> = shown.iter().map(cascade).collect();
    let stages = || cascades.iter().flat_map(|cascade| &cascade.stages);
    let keys = [
        ('*', "* The step also changes something else, such as the order."),
        ('†', "† Leaving out one file moves this figure by over a fifth."),
    ];
    let is_used =
        |mark: char| stages().any(|it| it.label.contains(mark) || it.cells[1].contains(mark));
    let mut notes: Vec<String> =
        keys.into_iter().filter(|key| is_used(key.0)).map(|key| key.1.to_owned()).collect();
    notes.extend(steps::definitions(shown.iter().flat_map(|path| &path.1)));
    notes.push("The report's tables have the setups and the details.".into());
    notes.extend(cut_note(shown.len(), paths.len(), "corpora"));
    let rows = shown.iter().flat_map(|path| &path.1).flat_map(|it| it.entry.rows.iter().copied());
    notes.extend(caveat_notes(rows, study.is_optimised));
    let headings = ["Bits/byte", "Size", "Compress", &peak_title(study.memory)].map(String::from);
    Waterfall { title: TITLE.into(), subtitle: ORDER_MATTERS.into(), headings, cascades, notes }
        .draw()
}

fn stage(step: &Step<'_, '_>) -> Stage {
    let entry = step.entry;
    let total = |statistic: Option<Statistic>| or_unknown(statistic, |statistic| statistic.total);
    let [size, speed, memory] = match step.change {
        Some(change) => {
            let size: Statistic = change.size();
            let mark = if size.rests_on_a_file { "† " } else { "" };
            let speed = total(change.speed(Direction::Compress));
            [format!("{mark}{}", size.total), speed, total(change.memory())]
        }
        None => [
            String::new(),
            or_unknown(entry.total.mb_s(Direction::Compress), units::speed),
            or_unknown(entry.memory, units::bytes),
        ],
    };
    let lifted =
        step.change.and_then(|change| change.theirs.cap()).filter(|_| entry.cap().is_none());
    let past = lifted.map_or(String::new(), |order| format!(" (past order {order})"));
    let label =
        format!("{}{past}{}", step.name, if step.confounders.is_empty() { "" } else { " *" });
    let tip: String =
        format!("{} bits per byte, at the step “{}”", units::bits(entry.bits), step.name);
    Stage {
        label,
        tag: entry.tag.clone(),
        tip,
        value: entry.bits,
        cells: [units::bits(entry.bits), size, speed, memory],
    }
}

fn row(corpus: &Corpus<'_>, path: &[Step<'_, '_>], step: &Step<'_, '_>) -> Vec<String> {
    let entry = step.entry;
    let gain = path[0].entry.bits - path[path.len() - 1].entry.bits;
    let share = step.change.filter(|_| gain > 0.0).map(|it| (it.theirs.bits - entry.bits) / gain);
    let share = or_unknown(share, |share| units::change(share).replace('+', ""));
    let size: String = or_unknown(step.change, |change| change.signed_size().total);

    let cost = |own: String, change: Option<Statistic>| match change {
        Some(change) => format!("{own}, {}", change.total),
        None => own,
    };
    let speeds = Direction::BOTH.map(|way| {
        let own = or_unknown(entry.total.mb_s(way), units::speed);
        cost(own, step.change.and_then(|change| change.speed(way)))
    });
    let peak = or_unknown(entry.memory, units::bytes);
    let memory = cost(peak, step.change.and_then(|change| change.memory()));

    let others = (!step.confounders.is_empty())
        .then(|| format!("also changes {}", step.confounders.join(", ")));
    let smaller = (step.passed_over)
        .map(|best| format!("{} is smaller, at {}", best.label(), units::bits(best.bits)));
    let note = others.into_iter().chain(smaller).collect::<Vec<_>>().join("; ");
    let start = [corpus.label(), step.name.clone(), units::bits(entry.bits), share, size];
    start.into_iter().chain(speeds).chain([memory, entry.label(), note]).collect()
}
