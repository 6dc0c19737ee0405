//! What more input does to time and memory, among setups that are given the same job.
//!
//! Each codec's smallest setup would set a model of order 2 against one of unbounded order.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::shared::{caveat_notes, cut_note, memory_axis};
use super::sources::{MOST_SETUPS, Source, is_model, ranked, sources};
use crate::reading::chart::{Axis, Lines, Marker, Panel, Series};
use crate::reading::page::{Block, Page};
use crate::reading::report::study::Study;
use crate::results::{Row, split_params};
use crate::text::clip;

/// Growth differs little between files, so the longest of a corpus speaks for it.
const MOST_CORPORA: usize = 2;

pub(in crate::reading::report) fn growth(page: &mut Page, study: &Study<'_>) {
    let sources = sources(study);
    if sources.is_empty() {
        return;
    }
    let mut longest: Vec<_> = sources.iter().collect();
    longest.sort_by_key(|(_, source)| Reverse(source.values().flat_map(|it| it.keys()).max()));
    let mut corpora: BTreeSet<&str> = BTreeSet::new();
    longest.retain(|((corpus, _), _)| corpora.insert(corpus));

    page.push(Block::Section("Growth".into()));
    for ((corpus, file), source) in longest.into_iter().take(MOST_CORPORA) {
        let lines: Vec<Vec<&Row>> = alike(source, study);
        let panel = |y: Axis, measure: &dyn Fn(&Row) -> Option<f64>| {
            let point = |row: &&Row| Some((row.input_bytes as f64, measure(row)?));
            let line = |rows: &Vec<&Row>| {
                Series::of_setup(
                    study.markers.tag(rows[0]),
                    rows.iter().filter_map(point).collect(),
                )
            };
            Panel { y, series: lines.iter().map(line).collect() }
        };
        let time = |row: &Row| {
            let ns = Some(row.measured()?.compress.ns).filter(|&ns| ns > 0)?;
            Some(ns as f64 / row.input_bytes as f64)
        };
        let peak = |row: &Row| Some(row.measured()?.peak(study.memory)? as f64);
        let mut chart = Lines::new(
            "Time and memory against input length".into(),
            format!(
                "{}; time per byte is level if time is linear",
                clip(&format!("{corpus}/{file}"))
            ),
            Axis::bytes("Input length"),
            vec![
                panel(Axis::log("Compress ns/byte (lower is better)"), &time),
                panel(memory_axis(study.memory), &peak),
            ],
        );
        let what = "setups, one of each codec: models agree in their settings where the run allows, \
                    and a fixed order is the highest measured";
        chart.notes.extend(cut_note(lines.len(), source.len(), what));
        chart.notes.extend(caveat_notes(lines.iter().flatten().copied(), study.is_optimised));
        page.chart(&["growth", corpus, file], chart.draw());
    }
}

/// Of each codec, the setup most like the leader: the user's own best, or else the best DAWG model.
fn alike<'a>(source: &Source<'a>, study: &Study<'_>) -> Vec<Vec<&'a Row>> {
    let mut lines: Vec<Vec<&Row>> = ranked(source);
    let precedence = |row: &Row| {
        (study.markers.marker(row) != Marker::OWN, row.family != "dawg", !is_model(row))
    };
    lines.sort_by_key(|rows| precedence(rows[0]));
    let model: Option<&Row> = lines.iter().map(|rows| rows[0]).find(|row| is_model(row));
    let aids = |row: &'a Row| {
        let aid = |key| row.param(key).filter(|value| !["0", "none"].contains(value));
        (row.id.setup.block_bytes, aid("dictionary"), aid("filter"))
    };
    let leaders_aids = aids(lines[0][0]);
    lines.retain(|rows| aids(rows[0]) == leaders_aids);
    lines.sort_by_cached_key(|rows| {
        let row: &Row = rows[0];
        let differs = |&(key, _): &(&str, &str)| {
            let theirs = model.filter(|_| is_model(row)).and_then(|model| model.param(key));
            key != "order" && theirs.is_some_and(|theirs| Some(theirs) != row.param(key))
        };
        let settings = split_params(&row.id.setup.params).chain(split_params(&row.all_params));
        let order: Option<u64> = row.param("order").and_then(|order| order.parse().ok());
        (precedence(row), settings.filter(differs).count(), Reverse(order))
    });
    let mut codecs: BTreeSet<&str> = BTreeSet::new();
    lines.retain(|rows| codecs.insert(&rows[0].id.setup.codec));
    lines.truncate(MOST_SETUPS);
    lines
}
