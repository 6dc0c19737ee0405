//! The paper's argument: a fixed order gets worse and dearer as it grows, and the DAWG needs none.

use std::collections::BTreeMap;

use super::shared::{
    Charts, FORGOT, MOST_LINES, SIZE, cut_note, memory_axis, size_axis, unranked_note,
};
use crate::reading::chart::{Axis, Lines, Panel, Series};
use crate::reading::page::Page;
use crate::reading::report::entry::Entry;
use crate::reading::report::study::{Corpus, peak_title};
use crate::results::{Setup, split_params};

/// With more DAWG setups than this, only each codec's best gets a line.
const MOST_LEVELS: usize = 5;

pub(in crate::reading::report) fn order(page: &mut Page, corpus: &Corpus<'_>, charts: Charts) {
    let Some(best) = corpus.best(|entry| order_of(entry).is_some()) else { return };
    let peers = || corpus.ranked.iter().filter(|e| e.setup.block_bytes == best.setup.block_bytes);

    let mut groups: BTreeMap<Setup, Vec<(f64, &Entry<'_>)>> = BTreeMap::new();
    for (order, entry) in peers().filter_map(|entry| Some((order_of(entry)?, entry))) {
        groups.entry(without_order(entry.setup)).or_default().push((order, entry));
    }
    let mut curves: Vec<_> = groups.into_iter().collect();
    curves.sort_by(|a, b| a.1[0].1.bits.total_cmp(&b.1[0].1.bits));
    let mut notes: Vec<String> =
        cut_note(MOST_LINES, curves.len(), "Markov lines, the best").into_iter().collect();
    curves.truncate(MOST_LINES);
    curves.iter_mut().for_each(|curve| curve.1.sort_by(|a, b| a.0.total_cmp(&b.0)));

    let mut levels: Vec<&Entry<'_>> = peers().filter(|entry| entry.is_unbounded_dawg()).collect();
    if levels.len() > MOST_LEVELS {
        let all = levels.clone();
        levels.retain(|e| {
            all.iter().find(|o| o.setup.codec == e.setup.codec).is_some_and(|o| o.setup == e.setup)
        });
        levels.truncate(MOST_LEVELS);
        notes.push("Each DAWG codec is shown at its best setup.".into());
    }
    if levels.is_empty() && curves.iter().all(|curve| curve.1.len() < 2) {
        return;
    }
    levels.extend(peers().find(|entry| entry.is("markov-mix")));
    if !levels.is_empty() {
        notes.insert(0, "A line across is a model with no single order.".into());
    }
    notes.extend(peers().any(Entry::forgot).then(|| FORGOT.to_owned()));
    notes.extend(unranked_note(corpus));

    let mut orders: Vec<f64> =
        curves.iter().flat_map(|curve| &curve.1).map(|point| point.0).collect();
    orders.sort_by(f64::total_cmp);
    let ticks: Vec<_> = orders.into_iter().map(|order| (order, order.to_string())).collect();
    let draw = |title: &str, y: Axis, measure: fn(&Entry<'_>) -> Option<f64>| {
        let curve = |(setup, points): &(Setup, Vec<(f64, &Entry<'_>)>)| {
            let known = points
                .iter()
                .filter_map(|&(order, entry)| Some((entry.tag.clone(), (order, measure(entry)?))));
            Series::of_setups(setup.to_string(), known.collect())
        };
        let level = |entry: &&Entry<'_>| {
            let line = Series::level(entry.label(), entry.tag.marker, measure(entry)?);
            Some(line.tagged(Some(entry.tag.clone())))
        };
        let series = curves.iter().map(curve).chain(levels.iter().filter_map(level)).collect();
        let x = Axis::linear("Markov order (bytes of context)").with_ticks(ticks.clone());
        let title = format!("{title} against Markov order");
        let mut chart = Lines::new(title, corpus.summary(), x, vec![Panel { y, series }]);
        chart.notes.clone_from(&notes);
        chart.draw()
    };
    let drawn =
        curves.iter().flat_map(|curve| &curve.1).map(|point| point.1).chain(levels.iter().copied());
    let size =
        draw("Size", size_axis(SIZE, drawn.map(|entry| entry.bits)), |entry| Some(entry.bits));
    page.chart(&["order-size", corpus.name], size);
    if charts == Charts::Few {
        return;
    }
    let peak = |entry: &Entry<'_>| Some(entry.memory? as f64);
    page.chart(
        &["order-memory", corpus.name],
        draw(&peak_title(corpus.memory), memory_axis(corpus.memory), peak),
    );
}

fn order_of(entry: &Entry<'_>) -> Option<f64> {
    let order = entry.param("order").filter(|_| entry.is("markov") || entry.is("ppm"))?;
    order.parse::<u8>().ok().map(f64::from)
}

fn without_order(setup: &Setup) -> Setup {
    let rest = split_params(&setup.params).filter(|(key, _)| *key != "order");
    let params = rest.map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(";");
    Setup { params, ..setup.clone() }
}
