//! What more input does: to bits per byte, less the true entropy rate where that is known.

use std::collections::BTreeSet;

use super::shared::{Charts, SIZE, cut_note, size_axis};
use super::sources::{
    MOST_SETUPS, Source, entropy_rate, has_rate_to_approach, is_model, ranked, sources,
};
use crate::reading::chart::{Axis, Lines, Marker, Panel, Series};
use crate::reading::page::{Block, Page};
use crate::reading::report::study::Study;
use crate::results::Row;
use crate::text::clip;
use crate::units;

const MOST_SOURCES: usize = 16;

pub(in crate::reading::report) fn convergence(page: &mut Page, study: &Study<'_>, charts: Charts) {
    let mut sources = sources(study);
    if charts == Charts::Few && sources.iter().any(|it| has_rate_to_approach(&it.1)) {
        sources.retain(|it| has_rate_to_approach(&it.1));
    }
    if sources.is_empty() {
        return;
    }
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

/// The setups worth a line: if not all fit, each codec's best, with the user's own and the context
/// models first.
fn choose<'a>(source: &Source<'a>, study: &Study<'_>) -> Vec<Vec<&'a Row>> {
    let mut seen = BTreeSet::new();
    let mut keyed: Vec<_> = ranked(source)
        .into_iter()
        .map(|rows| {
            let (is_model, is_own) =
                (is_model(rows[0]), study.markers.marker(rows[0]) == Marker::OWN);
            // Among the rest, a family's best speaks for it.
            let kind = if is_model || is_own { &rows[0].id.setup.codec } else { &rows[0].family };
            ((!seen.insert(kind), !is_own, !is_model), rows)
        })
        .collect();
    keyed.sort_by_key(|line| line.0);
    if keyed.len() > MOST_SETUPS {
        keyed.retain(|((is_second, ..), _)| !is_second);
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
    let (lines, rate) = (choose(source, study), entropy_rate(source));
    let point =
        |row: &&Row| Some((row.input_bytes as f64, row.bits_per_byte()? - rate.unwrap_or(0.0)));
    let line = |rows: &Vec<&Row>| {
        Series::of_setup(study.markers.tag(rows[0]), rows.iter().filter_map(point).collect())
    };
    let heights = || lines.iter().flatten().filter_map(point).map(|point| point.1);
    let (title, subtitle, y) = match rate {
        Some(rate) => (
            "Excess over the entropy",
            format!("{name}; true entropy rate, {} bits per byte", units::bits(rate)),
            Axis::excess("Bits per byte above the entropy (lower is better)"),
        ),
        None => {
            ("Size", format!("{name}; its entropy rate is unknown"), size_axis(SIZE, heights()))
        }
    };
    let panels = vec![Panel { y, series: lines.iter().map(line).collect() }];
    let title: String = format!("{title} against input length");
    let mut chart = Lines::new(title, subtitle, Axis::bytes("Input length"), panels);
    if rate.is_some() && heights().any(|excess| excess <= 0.0) {
        let note = "Points at or below the rate lie beyond the break: one sample can cost less than \
                    its source's mean.";
        chart.notes.push(note.into());
    }
    let what = "setups, the best of each context model and other family at the greatest length";
    chart.notes.extend(cut_note(lines.len(), source.len(), what));
    page.chart(&["convergence", corpus, file], chart.draw());
}
