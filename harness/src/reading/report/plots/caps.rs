//! How long a context has to be: each DAWG model's size at each cap that was run, and with none.

use super::shared::{FORGOT, MOST_LINES, SIZE, cut_note, size_axis};
use crate::reading::chart::{Axis, Lines, Panel, Series};
use crate::reading::page::Page;
use crate::reading::report::entry::Entry;
use crate::reading::report::rival::{self, Rival};
use crate::reading::report::study::Corpus;

/// The models that have no cap to vary are lines across, up to this many.
const MOST_LEVELS: usize = 3;

pub(in crate::reading::report) fn caps(page: &mut Page, corpus: &Corpus<'_>) {
    let unbounded = || corpus.ranked.iter().filter(|entry| entry.is_unbounded_dawg());
    let curves = unbounded().map(|ours| {
        let controls = rival::by_cap(corpus, ours).into_iter().map(|pair| pair.theirs);
        controls.chain([ours]).collect::<Vec<&Entry<'_>>>()
    });
    let mut curves: Vec<Vec<&Entry<'_>>> = curves.filter(|curve| curve.len() > 1).collect();
    // A single cap makes a pair, which the verdict gives.
    let Some(first) = curves.iter().find(|curve| curve.len() > 2).map(|curve| curve[0]) else {
        return;
    };
    let cut: Option<String> = cut_note(MOST_LINES, curves.len(), "lines, the best");
    curves.truncate(MOST_LINES);

    let has_no_curve = |it: &&Entry<'_>| curves.iter().flatten().all(|on| on.setup != it.setup);
    let others = unbounded().filter(has_no_curve).filter(|it| it.is_given_the_same(first));
    let rivals = [Rival::Practical, Rival::Reference].map(|it| it.candidates(corpus, first).next());
    let levels: Vec<&Entry<'_>> =
        others.take(MOST_LEVELS).chain(rivals.into_iter().flatten()).collect();

    // `None` sorts first, and belongs last.
    let mut caps: Vec<Option<u64>> = curves.iter().flatten().map(|entry| entry.cap()).collect();
    caps.sort_by_key(|cap| cap.unwrap_or(u64::MAX));
    caps.dedup();
    let place =
        |entry: &Entry<'_>| caps.iter().take_while(|&&cap| cap != entry.cap()).count() as f64;
    let line = |curve: &Vec<&Entry<'_>>| {
        let points = curve.iter().map(|entry| (entry.tag.clone(), (place(entry), entry.bits)));
        Series::of_setups(curve[curve.len() - 1].label(), points.collect())
    };
    let level = |entry: &&Entry<'_>| {
        Series::level(entry.label(), entry.tag.marker, entry.bits).tagged(Some(entry.tag.clone()))
    };
    let tick = |(cap, at): (&Option<u64>, u32)| {
        (f64::from(at), cap.map_or("none".into(), |it| it.to_string()))
    };
    let x = Axis::linear("The cap, in bytes of context (not to scale)");
    let y = size_axis(SIZE, curves.iter().flatten().chain(&levels).map(|entry| entry.bits));
    let mut chart = Lines::new(
        "Size against the cap on context".into(),
        corpus.summary(),
        x.with_ticks(caps.iter().zip(0..).map(tick).collect()),
        vec![Panel {
            y,
            series: curves.iter().map(line).chain(levels.iter().map(level)).collect(),
        }],
    );
    chart.notes.extend((!levels.is_empty()).then(|| "A line across ran with no cap.".to_owned()));
    chart.notes.extend(levels.iter().any(|it| it.forgot()).then(|| FORGOT.to_owned()));
    chart.notes.extend(cut);
    page.chart(&["caps", corpus.name], chart.draw());
}
