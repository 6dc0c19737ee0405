//! A headline figure, with what keeps it from resting on one file in silence: its median and range
//! over the files, and its value without any file that carries it.

use super::entry::Entry;
use super::measure::{Measure, Pair};
use super::study::Corpus;
use crate::results::Row;
use crate::stats;
use crate::text::clip;
use crate::units::count;

/// One figure, in words.
#[derive(Debug, Clone, Default)]
pub(super) struct Statistic {
    pub(super) total: String,
    /// `None` without two files to spread over.
    spread: Option<Spread>,
    /// `-37% without kennedy.xls`, for the file that moves it most each way, and those tuned on.
    exceptions: Vec<String>,
    /// Further files that move it by over a fifth, though less far.
    unnamed: usize,
    /// Whether leaving some file out moves it by over a fifth.
    pub(super) rests_on_a_file: bool,
    /// `5% more without a.txt`, if leaving one file out halves or reverses it.
    upset: Option<String>,
}

/// A figure over the files.
#[derive(Debug, Clone)]
struct Spread {
    median: String,
    range: String,
}

impl Statistic {
    /// For all but the first of its [cells](Self::cells).
    pub(super) const HEADINGS: [&str; 3] = ["Median of files", "Range", "Leaving files out"];

    /// A total of which nothing more can be said.
    pub(super) fn bare(total: String) -> Self {
        Self { total, ..Self::default() }
    }

    /// `None` if the figure is unknown. A measure of one setup reads only the first.
    pub(super) fn of(
        corpus: &Corpus<'_>,
        measure: Measure,
        setups: [&Entry<'_>; 2],
    ) -> Option<Self> {
        // Both have a row for every file, in the same order.
        let rows: &[&Row] = &setups[0].rows;
        let sample = |(ours, theirs): (&&Row, &&Row)| measure.sample(corpus, ours, theirs);
        let pairs: Vec<Pair> =
            rows.iter().zip(&setups[1].rows).map(sample).collect::<Option<_>>()?;
        let total: f64 = measure.value(pairs.iter().copied().fold([0.0; 2], measure.pool()))?;
        let mut statistic = Self::bare(measure.words(total));
        let filled: Vec<usize> = (0..rows.len()).filter(|&at| rows[at].input_bytes > 0).collect();
        if filled.len() < 2 {
            return Some(statistic);
        }
        let values = filled.iter().filter_map(|&at| measure.value(pairs[at])).collect();
        statistic.spread = Spread::of(measure, values, filled.len());

        let is_tuned = |at: &usize| corpus.tuned_files.contains_key(&*rows[*at].id.file);
        let tuned: Vec<usize> = (0..rows.len()).filter(is_tuned).collect();
        // Only a gain in size is flattered by tuning.
        let tuned = if matches!(measure, Measure::SizeChange { .. }) { tuned } else { Vec::new() };
        let without = |rest: Pair, what: String| {
            let words = measure.value(rest).map(|value| measure.words(value));
            // What is left of a factor of memory may be too little to have one.
            let words = words.unwrap_or_else(|| Measure::MemoryDifference.words(rest[0] - rest[1]));
            format!("{words} without {what}")
        };

        let rests: Vec<Pair> = leaving_each_out(&pairs, measure.pool());
        let sway = |&at: &usize| Some((measure.sway(total, rests[at])?, at));
        let mut carriers: Vec<(f64, usize)> = filled.iter().filter_map(sway).collect();
        statistic.rests_on_a_file = !carriers.is_empty();
        carriers.retain(|&(_, at)| tuned != [at]);
        carriers.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
        let opposite = carriers.iter().find(|it| (it.0 < 0.0) != (carriers[0].0 < 0.0));
        for &(_, at) in carriers.first().into_iter().chain(opposite) {
            statistic.exceptions.push(without(rests[at], clip(&rows[at].id.file)));
        }
        statistic.unnamed = carriers.len() - statistic.exceptions.len();
        if !tuned.is_empty() {
            let untuned = (0..rows.len()).filter(|at| !is_tuned(at)).map(|at| pairs[at]);
            let files = match tuned[..] {
                [only] => format!("tuned-on {}", clip(&rows[only].id.file)),
                _ => count(tuned.len(), "tuned-on file"),
            };
            statistic.exceptions.push(without(untuned.fold([0.0; 2], measure.pool()), files));
        }
        let upsets = filled.iter().filter_map(|&at| Some((measure.upset(total, rests[at])?, at)));
        let worst: Option<(f64, usize)> = upsets.min_by(|a, b| a.0.total_cmp(&b.0));
        statistic.upset = worst.map(|(_, at)| without(rests[at], clip(&rows[at].id.file)));
        Some(statistic)
    }

    /// The total, for a sentence: `3.2 times slower`.
    pub(super) fn spoken(&self) -> String {
        self.total.replace('×', " times")
    }

    /// Whether it finds no difference.
    pub(super) fn is_level(&self) -> bool {
        self.total.contains("as ")
    }

    /// `5% less than xz`, or `about as fast as xz`.
    pub(super) fn than(&self, rival: &str) -> String {
        format!("{} {} {rival}", self.spoken(), if self.is_level() { "as" } else { "than" })
    }

    /// What must follow it in a sentence, if anything: ` (5% more without a.txt)`.
    pub(super) fn caveat(&self) -> String {
        self.upset.as_deref().map_or(String::new(), |upset| format!(" ({})", spoken(upset)))
    }

    pub(super) fn cells(&self) -> [String; 4] {
        let spread = self.spread.clone().map(|spread| [spread.median, spread.range]);
        let [median, range] = spread.unwrap_or_default();
        let more = format!("{} would move it over a fifth too", count(self.unnamed, "other file"));
        let left_out = self.exceptions.iter().cloned().chain((self.unnamed > 0).then_some(more));
        [self.total.clone(), median, range, left_out.collect::<Vec<_>>().join("; ")]
    }
}

/// `words` start with a figure.
fn spoken(words: &str) -> String {
    match words.split_once(' ') {
        Some((figure, rest)) => format!("{} {rest}", figure.replace('×', " times")),
        None => words.to_owned(),
    }
}

impl Spread {
    fn of(measure: Measure, mut values: Vec<f64>, files: usize) -> Option<Self> {
        let median = (values.len() > 1).then(|| stats::median(&mut values))?;
        let [low, high] = [values[0], values[values.len() - 1]].map(|value| measure.words(value));
        let mut range = match (low.rsplit_once(' '), high.rsplit_once(' ')) {
            _ if low == high => format!("all {low}"),
            (Some((start, a)), Some((_, b))) if a == b => format!("{start} to {high}"),
            _ => format!("{low} to {high}"),
        };
        if values.len() < files {
            range += &format!(", in the {} with a figure", count(values.len(), "file"));
        }
        Some(Self { median: measure.words(median), range })
    }
}

/// For each pair, all the others pooled. A peak cannot be subtracted, so this goes from both ends.
fn leaving_each_out(pairs: &[Pair], pool: fn(Pair, Pair) -> Pair) -> Vec<Pair> {
    let mut rests: Vec<Pair> = Vec::with_capacity(pairs.len());
    let (mut before, mut after) = ([0.0; 2], [0.0; 2]);
    for &pair in pairs {
        rests.push(before);
        before = pool(before, pair);
    }
    for (rest, &pair) in rests.iter_mut().zip(pairs).rev() {
        *rest = pool(*rest, after);
        after = pool(after, pair);
    }
    rests
}
