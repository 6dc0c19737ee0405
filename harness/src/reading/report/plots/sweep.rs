//! One chart for each swept parameter: what it does to size and to both speeds.
//!
//! A line joins setups that differ in that parameter alone. The block size counts as one.
//! Values that are words have no order, and are not joined.

use std::collections::{BTreeMap, BTreeSet};

use super::shared::{Charts, MOST_LINES, caveat_notes, cut_note, size_axis, unranked_note};
use crate::reading::chart::{Axis, Figure, Lines, Panel, Series};
use crate::reading::page::{Block, Page};
use crate::reading::report::entry::Entry;
use crate::reading::report::study::{Corpus, Study};
use crate::results::{Direction, split_params};
use crate::text::clip;

const MOST_SWEEPS: usize = 60;
/// The charts of trade-offs, of order and of caps have these.
const DRAWN_ELSEWHERE: [&str; 3] = ["level", "order", "max_order"];
const BLOCK_SIZE: &str = "block_size";
/// `all_params` leaves this default unsaid.
const ONE_THREAD: (&str, &str) = ("threads", "1");

/// Everything that tells a setup from the others of its codec, defaults included.
type Settings<'a> = BTreeMap<&'a str, String>;

/// The setups on one line, each under its value of the swept parameter.
type Line<'s, 'a> = BTreeMap<String, &'s Entry<'a>>;

/// A sweep's lines, each under its codec and its other settings.
type Sweep<'s, 'a> = BTreeMap<(&'a str, Settings<'a>), Line<'s, 'a>>;

/// Each sweep is drawn once, on the first corpus that has it.
pub(in crate::reading::report) fn sweeps(page: &mut Page, study: &Study<'_>, charts: Charts) {
    let mut all = BTreeMap::new();
    for corpus in &study.corpora {
        for (name, sweep) in find(corpus) {
            all.entry(name).or_insert((corpus, sweep));
        }
    }
    if charts == Charts::Few {
        let has_curve = |sweep: &Sweep<'_, '_>| sweep.values().any(|line| line.len() > 2);
        all.retain(|(_, param), (_, sweep)| !DRAWN_ELSEWHERE.contains(param) && has_curve(sweep));
    }
    if all.is_empty() {
        return;
    }
    page.push(Block::Section("Parameters".into()));
    page.push(Block::Notes(cut_note(MOST_SWEEPS, all.len(), "sweeps").into_iter().collect()));
    for (&(codec, param), (corpus, sweep)) in all.iter().take(MOST_SWEEPS) {
        let title = format!("{} by {}", clip(codec.unwrap_or("Every codec")), clip(param));
        let parts: Vec<&str> = ["sweep"].into_iter().chain(codec).chain([param]).collect();
        let figure = draw(title.clone(), corpus, (codec, param), sweep);
        page.fold(title, all.len() <= 3, |page| page.chart(&parts, figure));
    }
}

/// The sweeps on a corpus, by codec and parameter. That of the block size spans all codecs.
fn find<'s, 'a>(corpus: &'s Corpus<'a>) -> BTreeMap<(Option<&'a str>, &'a str), Sweep<'s, 'a>> {
    let mut sweeps: BTreeMap<_, Sweep<'s, 'a>> = BTreeMap::new();
    for entry in &corpus.ranked {
        let (codec, all) = (entry.setup.codec.as_str(), settings(entry));
        for (&param, value) in &all {
            let mut others = all.clone();
            others.remove(param);
            let sweep = sweeps.entry(((param != BLOCK_SIZE).then_some(codec), param)).or_default();
            sweep.entry((codec, others)).or_default().entry(value.clone()).or_insert(entry);
        }
    }
    sweeps.retain(|_, sweep| {
        sweep.retain(|_, line| line.len() > 1);
        !sweep.is_empty()
    });
    sweeps
}

fn settings<'a>(entry: &Entry<'a>) -> Settings<'a> {
    let unsaid = (entry.family() != "external").then_some(ONE_THREAD).into_iter();
    let pairs = unsaid
        .chain(split_params(&entry.rows[0].all_params))
        .chain(split_params(&entry.setup.params));
    let block = entry.setup.block_bytes.map_or("whole".to_owned(), codecs::format_size);
    let spell = |(key, value): (&'a str, &str)| {
        let is_free: bool = key == "max_order" && entry.is_unbounded_dawg();
        (key, if is_free { "unbounded" } else { value }.to_owned())
    };
    pairs.map(spell).chain([(BLOCK_SIZE, block)]).collect()
}

fn draw(
    title: String,
    corpus: &Corpus<'_>,
    (codec, param): (Option<&str>, &str),
    sweep: &Sweep<'_, '_>,
) -> Option<Figure> {
    let least =
        |line: &Line<'_, '_>| line.values().map(|entry| entry.bits).fold(f64::MAX, f64::min);
    let mut lines: Vec<_> = sweep.iter().collect();
    lines.sort_by(|a, b| least(a.1).total_cmp(&least(b.1)));
    lines.sort_by_key(|(_, line)| !line.values().any(|entry| corpus.is_own(entry.rows[0])));
    lines.truncate(MOST_LINES);
    let entries = || lines.iter().flat_map(|(_, line)| line.values().copied());
    let values: BTreeSet<&str> =
        lines.iter().flat_map(|(_, line)| line.keys()).map(String::as_str).collect();
    let (x, places) = axis(codec, param, &values);

    // A line is named by the settings in which it differs from another line of its codec.
    let name = |(own, settings): &(&str, Settings<'_>)| {
        let kin = || lines.iter().map(|line| line.0).filter(|other| other.0 == *own);
        let differing =
            settings.iter().filter(|(key, value)| kin().any(|k| k.1.get(*key) != Some(value)));
        let pairs: Vec<String> = differing.map(|(key, value)| format!("{key}={value}")).collect();
        format!("{} {}", if codec.is_some() { "" } else { own }, pairs.join(":")).trim().to_owned()
    };
    let is_word = |value: &str| number(value).is_none() && param != BLOCK_SIZE;
    let words: Vec<f64> = places.iter().filter(|it| is_word(it.0)).map(|it| *it.1).collect();
    let panel = |y: Axis, measure: &dyn Fn(&Entry<'_>) -> Option<f64>| {
        let series = lines.iter().map(|(key, line)| {
            let point = |(value, entry): (&String, &&Entry<'_>)| {
                Some((entry.tag.clone(), (places[value.as_str()], measure(entry)?)))
            };
            let mut points: Vec<_> = line.iter().filter_map(point).collect();
            points.sort_by(|(_, a), (_, b)| a.0.total_cmp(&b.0));
            Series::of_setups(name(key), points).broken_before(words.clone())
        });
        Panel { y, series: series.collect() }
    };
    let speed = |title: &str, way| panel(Axis::log(title), &|entry| entry.total.mb_s(way));
    let panels = vec![
        panel(size_axis("Bits per byte", entries().map(|entry| entry.bits)), &|entry| {
            Some(entry.bits)
        }),
        speed("Compress MB/s", Direction::Compress),
        speed("Decompress MB/s", Direction::Decompress),
    ];
    let subtitle = format!("{}; fewer bits and more MB/s are better", corpus.summary());
    let mut chart = Lines::new(title, subtitle, x, panels);
    chart.notes.extend(cut_note(lines.len(), sweep.len(), "lines, the best"));
    let is_threaded = |way: Direction| entries().any(|entry| entry.figures(way).is_threaded());
    if Direction::BOTH.map(is_threaded) == [true, false] {
        chart.notes.push("Decompression uses one thread.".to_owned());
    }
    let rows = entries().flat_map(|entry| entry.rows.iter().copied());
    chart
        .notes
        .extend(caveat_notes(rows, corpus.is_optimised).into_iter().chain(unranked_note(corpus)));
    chart.draw()
}

fn number(value: &str) -> Option<f64> {
    let plain = value.parse::<f64>().ok().filter(|number| number.abs() < 1e30);
    plain.or_else(|| Some(codecs::parse_size(value)? as f64))
}

/// An axis for a parameter's values, and each one's place on it. Words are evenly spaced.
fn axis<'v>(
    codec: Option<&str>,
    param: &str,
    values: &BTreeSet<&'v str>,
) -> (Axis, BTreeMap<&'v str, f64>) {
    let mut sorted: Vec<(f64, &str)> =
        values.iter().map(|&v| (number(v).unwrap_or(f64::INFINITY), v)).collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (low, high) = (sorted[0].0, sorted[sorted.len() - 1].0);
    let is_log = low > 1e-30 && high > 25.0 * low;
    let length = |from: f64, to: f64| if is_log { (to / from).ln() } else { to - from };
    // A huge value that stands for "no limit" would squeeze the rest into a corner.
    let has_outlier = matches!(sorted[..], [_, _, .., (next, _), _] if length(next, high) > 0.7 * length(low, high));
    let axis = if high.is_infinite() || has_outlier {
        sorted.iter_mut().zip(0..).for_each(|(value, index)| value.0 = f64::from(index));
        Axis::linear(if has_outlier && high.is_finite() {
            format!("{param} (not to scale)")
        } else {
            param.into()
        })
    } else if is_log {
        Axis::log(format!("{param} (logarithmic)"))
    } else {
        Axis::linear(param)
    };
    let spec = codec.and_then(|codec| codecs::find(codec).ok()?.param(param).ok());
    let is_size = spec.is_some_and(|spec| matches!(spec.kind, codecs::Kind::Size(..)));
    let tick = |&(place, value): &(f64, &str)| match value.parse() {
        Ok(bytes) if is_size => (place, codecs::format_size(bytes)),
        _ => (place, value.to_owned()),
    };
    (
        axis.with_ticks(sorted.iter().map(tick).collect()),
        sorted.iter().map(|&(at, v)| (v, at)).collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn places(values: &[&str]) -> Vec<f64> {
        let (_, places) = axis(None, "p", &values.iter().copied().collect());
        values.iter().map(|value| places[value]).collect()
    }

    #[test]
    fn numbers_are_to_scale_unless_one_means_no_limit() {
        assert_eq!(places(&["2", "10", "16", "20"]), [2.0, 10.0, 16.0, 20.0]);
        assert_eq!(places(&["2", "10", "16", "1000000000"]), [0.0, 1.0, 2.0, 3.0]);
        assert_eq!(places(&["4KiB", "32KiB", "whole"]), [0.0, 1.0, 2.0]);
    }
}
