//! Size against each speed and against memory.

use std::collections::BTreeMap;

use super::levels::{is_named, levels};
use super::shared::{SIZE, caveat_notes, memory_axis, unranked_note};
use crate::reading::chart::{Axis, Dot, Interest, Scatter};
use crate::reading::page::Page;
use crate::reading::report::entry::Entry;
use crate::reading::report::rival;
use crate::reading::report::study::{Corpus, peak_title};
use crate::results::Direction;
use crate::text::clip;
use crate::units::{self, count};

pub(in crate::reading::report) fn speed(page: &mut Page, corpus: &Corpus<'_>, way: Direction) {
    let noun: &str = if way == Direction::Compress { "Compression" } else { "Decompression" };
    let x = Axis::log(format!("{noun} speed, MB/s (higher is better)"));
    let speed = |entry: &Entry<'_>| entry.total.mb_s(way).map(|mb_s| (mb_s, units::speed(mb_s)));
    let mut chart = scatter(corpus, &format!("{} speed", noun.to_lowercase()), x, speed);
    chart.notes.extend(caveat_notes(corpus.rows(), corpus.is_optimised));
    page.chart(&[way.name(), corpus.name], chart.draw());
}

pub(in crate::reading::report) fn memory(page: &mut Page, corpus: &Corpus<'_>) {
    let peak = |entry: &Entry<'_>| entry.memory.map(|bytes| (bytes as f64, units::bytes(bytes)));
    let name: String = peak_title(corpus.memory).to_lowercase();
    let chart = scatter(corpus, &name, memory_axis(corpus.memory), peak);
    page.chart(&["memory", corpus.name], Scatter { higher_x_is_better: false, ..chart }.draw());
}

/// `measure` gives an entry's place on the axis `x`, and the same in words.
fn scatter(
    corpus: &Corpus<'_>,
    name: &str,
    x: Axis,
    measure: impl Fn(&Entry<'_>) -> Option<(f64, String)>,
) -> Scatter {
    let (contests, levels) = (rival::contests(corpus), levels(corpus));
    let best_of_codec: BTreeMap<_, _> =
        corpus.ranked.iter().rev().map(|entry| (entry.setup.codec.as_str(), entry.setup)).collect();
    let dot = |entry: &Entry<'_>| {
        let ((x, words), label) = (measure(entry)?, clip(&entry.tag.setup));
        let port: Option<String> = entry.rows[0].port().map(|port| format!(" ({port})"));
        let codec: String = entry.setup.codec.clone() + &port.unwrap_or_default();
        let is_best_of_codec = best_of_codec[entry.setup.codec.as_str()] == entry.setup;
        let level: Option<(usize, f64)> = levels.get(entry.setup).copied();
        let interest = match is_best_of_codec {
            _ if contests.iter().any(|it| it.pair.theirs.setup == entry.setup) => Interest::High,
            false if level.is_some() => Interest::Level,
            _ if corpus.is_own(entry.rows[0]) => Interest::High,
            true if entry.family() == "dawg" || is_named(entry) => Interest::High,
            true => Interest::Some,
            false if is_named(entry) => Interest::Some,
            false => Interest::Low,
        };
        let tip = format!("{} bits per byte, {words}", units::bits(entry.bits));
        Some(Dot {
            label,
            codec,
            tag: entry.tag.clone(),
            level,
            at: (x, entry.bits),
            interest,
            tip,
        })
    };
    // A copy is so much faster than any codec that it would squeeze them all into a corner.
    let has_others: bool = corpus.ranked.iter().any(|entry| !entry.is("store"));
    let (copies, codecs): (Vec<&Entry<'_>>, Vec<_>) =
        corpus.ranked.iter().partition(|entry| has_others && entry.is("store"));
    let dots: Vec<Dot> = codecs.iter().copied().filter_map(dot).collect();
    let copies = copies.first().map(|_| "Not shown: store, which only copies.".to_owned());
    let unknown = codecs.len() - dots.len();
    let unknown =
        (unknown > 0).then(|| format!("Not shown: {} of unknown {name}.", count(unknown, "setup")));
    Scatter {
        title: format!("Size against {name}"),
        subtitle: format!("{}; both axes are logarithmic", corpus.summary()),
        x,
        higher_x_is_better: true,
        y: Axis::log(SIZE),
        dots,
        notes: unranked_note(corpus).into_iter().chain(unknown).chain(copies).collect(),
    }
}
