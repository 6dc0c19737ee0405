//! What more input does: to bits per byte, beside the true entropy rate, and to time and memory.

use std::collections::{BTreeMap, BTreeSet};

use super::shared::{cut_note, memory_axis, size_axis, time_notes};
use crate::reading::chart::{Axis, Dash, Lines, Look, Panel, Series};
use crate::reading::page::{Block, Page};
use crate::reading::report::study::{Study, clip};
use crate::results::{Row, Setup};
use crate::units;

const MOST_SOURCES: usize = 16;
const MOST_SETUPS: usize = 9;

/// Each setup's verified rows on one file, by input length.
type Source<'a> = BTreeMap<&'a Setup, BTreeMap<u64, &'a Row>>;

pub(in crate::reading::report) fn convergence(page: &mut Page, study: &Study<'_>) {
    let rows = || study.run.rows.iter().filter(|row| row.bits_per_byte().is_some());
    let mut sources: BTreeMap<(&str, &str), Source<'_>> = BTreeMap::new();
    for row in rows().filter(|row| row.prefix_bytes.is_some()) {
        let source = sources.entry((row.whole_corpus(), &row.id.file)).or_default();
        source.entry(&row.id.setup).or_default().insert(row.input_bytes, row);
    }
    for row in rows().filter(|row| row.prefix_bytes.is_none()) {
        let source = sources.get_mut(&(row.id.corpus.as_str(), row.id.file.as_str()));
        if let Some(lengths) = source.and_then(|source| source.get_mut(&row.id.setup)) {
            lengths.insert(row.input_bytes, row);
        }
    }
    if sources.is_empty() {
        return;
    }
    let mut sources: Vec<_> = sources.into_iter().collect();
    sources.sort_by_key(|(_, source)| {
        entropy_rate(source).is_none_or(|rate| rate <= 0.0 || rate >= 8.0)
    });

    page.push(Block::Section("Convergence".into()));
    page.text("Each point compresses the start of a file from nothing, so it includes the cost of learning.");
    page.push(Block::Notes(cut_note(MOST_SOURCES, sources.len(), "files").into_iter().collect()));
    for (index, ((corpus, file), source)) in sources.iter().take(MOST_SOURCES).enumerate() {
        let name = clip(&format!("{corpus}/{file}"));
        page.fold(name.clone(), index == 0, |page| {
            draw(page, [corpus, file], &name, source, study)
        });
    }
}

fn entropy_rate(source: &Source<'_>) -> Option<f64> {
    source.values().flat_map(BTreeMap::values).find_map(|row| row.entropy_rate)
}

/// The setups worth a line: if not all fit, each codec's best, with the context models first.
fn choose<'a>(source: &Source<'a>) -> Vec<Vec<&'a Row>> {
    let mut lines: Vec<Vec<&Row>> =
        source.values().map(|rows| rows.values().copied().collect()).collect();
    lines.sort_by_key(|rows| {
        let last = rows[rows.len() - 1];
        (u64::MAX - last.input_bytes, last.measured().map(|measured| measured.compressed_bytes))
    });
    let mut seen = BTreeSet::new();
    let mut keyed: Vec<_> = lines
        .into_iter()
        .map(|rows| {
            let is_model = matches!(rows[0].family.as_str(), "dawg" | "markov");
            // Outside the context models, a family's best speaks for it.
            let kind = if is_model { &rows[0].id.setup.codec } else { &rows[0].family };
            ((!seen.insert(kind), !is_model), rows)
        })
        .collect();
    keyed.sort_by_key(|line| line.0);
    if keyed.len() > MOST_SETUPS {
        keyed.retain(|((is_second, _), _)| !is_second);
    }
    keyed.into_iter().take(MOST_SETUPS).map(|line| line.1).collect()
}

fn draw(
    page: &mut Page,
    [corpus, file]: [&str; 2],
    name: &str,
    source: &Source<'_>,
    study: &Study<'_>,
) {
    let (lines, rate) = (choose(source), entropy_rate(source));
    let series = |measure: &dyn Fn(&Row) -> Option<f64>| -> Vec<Series> {
        let line = |rows: &Vec<&Row>| {
            let points =
                rows.iter().filter_map(|row| Some((row.input_bytes as f64, measure(row)?)));
            Series::new(rows[0].id.setup.to_string(), Look::of(&rows[0].family), points.collect())
        };
        lines.iter().map(line).collect()
    };
    let chart = |title: &str, panels, notes| {
        let x = Axis::bytes("Input length");
        let mut chart =
            Lines::new(format!("{title} against input length"), name.to_owned(), x, panels);
        chart.notes = notes;
        let what = "setups, the best of each context model and other family at the greatest length";
        chart.notes.extend(cut_note(lines.len(), source.len(), what));
        chart.draw()
    };

    let mut sizes = series(&Row::bits_per_byte);
    sizes.extend(rate.map(|rate| {
        let label = format!("true entropy rate, {}", units::bits(rate));
        Series::level(label, Look::GUIDE, rate).dashed(Dash::DASHED)
    }));
    let y = size_axis(lines.iter().flatten().filter_map(|row| row.bits_per_byte()).chain(rate));
    page.chart(
        &["convergence", corpus, file],
        chart("Size", vec![Panel { y, series: sizes }], Vec::new()),
    );

    let time = |row: &Row| Some(row.measured()?.compress.ns as f64 / row.input_bytes as f64);
    let peak = |row: &Row| Some(study.memory.peak(row.measured()?)? as f64);
    let costs = vec![
        Panel { y: Axis::log("Compress ns/byte (lower is better)"), series: series(&time) },
        Panel { y: memory_axis(study.memory), series: series(&peak) },
    ];
    let notes = time_notes(lines.iter().flatten().copied(), study.is_optimised);
    page.chart(&["growth", corpus, file], chart("Time and memory", costs, notes));
}
