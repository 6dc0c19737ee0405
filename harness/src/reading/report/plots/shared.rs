//! Axes and footnotes that several charts share.

use crate::reading::chart::Axis;
use crate::reading::report::study::{self, Corpus, peak_title};
use crate::results::{Figures, Measured, Metric, Row};
use crate::units::{self, count};

/// More lines than this in one plot cannot be followed.
pub(super) const MOST_LINES: usize = 10;

pub(super) const SIZE: &str = "Bits per byte (lower is better)";

pub(super) const FORGOT: &str = "Some models restarted at their memory limit, which costs size.";

/// Which charts are drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::reading::report) enum Charts {
    All,
    /// Each question is answered once, on the corpus that answers it best.
    Few,
}

/// Linear, unless the sizes span so much that the smaller ones would merge.
pub(super) fn size_axis(title: &str, bits: impl Iterator<Item = f64>) -> Axis {
    let (low, high) =
        bits.fold((f64::MAX, 0.0), |(low, high), bits| (bits.min(low), bits.max(high)));
    if high > 5.0 * low { Axis::log(title) } else { Axis::linear(title) }
}

pub(super) fn memory_axis(memory: Metric) -> Axis {
    Axis::bytes(format!("{} (lower is better)", peak_title(memory)))
}

/// What a reader must know of these rows' figures. A chart travels without its page's warnings.
pub(super) fn caveat_notes<'a>(
    rows: impl Iterator<Item = &'a Row>,
    is_optimised: bool,
) -> Vec<String> {
    let rows: Vec<&Row> = rows.collect();
    let any =
        |is_so: fn(&Measured) -> bool| rows.iter().filter_map(|row| row.measured()).any(is_so);
    let all =
        rows.iter().filter_map(|row| row.measured()).flat_map(|it| [&it.compress, &it.decompress]);
    let start = all.filter_map(Figures::much_start).reduce(f64::max);
    let start =
        start.map_or(String::new(), |share| format!(", up to {} of a time", units::percent(share)));
    let start = format!("External programs' times include process start{start}.");
    let notes = [
        (rows.iter().any(|row| row.forgot()), FORGOT),
        (!is_optimised, "The build was not optimised."),
        (rows.iter().any(|row| row.machine != rows[0].machine), "Times are from several machines."),
        (any(|measured| measured.includes_process_start), &start),
        (any(Measured::has_idle_threads), "Some jobs with threads kept only one core busy."),
        (any(study::lacks_spread), "Some timings are of one sample."),
        (any(|it| it.contention().is_some()), "The machine was busy during some times."),
        (any(Measured::is_noisy), "Some timings are noisy."),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned()).collect()
}

/// Says that only `shown` of `all` things are drawn, if so.
pub(super) fn cut_note(shown: usize, all: usize, what: &str) -> Option<String> {
    (shown < all).then(|| format!("Shown: {shown} of {} {what}.", units::grouped(all as u64)))
}

/// Says how many setups a chart of totals cannot show.
pub(super) fn unranked_note(corpus: &Corpus<'_>) -> Option<String> {
    let unranked = corpus.summaries.len() - corpus.ranked.len();
    (unranked > 0)
        .then(|| format!("Not shown, for a failed or missing file: {}.", count(unranked, "setup")))
}
