//! Several sets of figures as one: a job's rounds, or a corpus's files.

use super::column::Column;
use super::policy::Merge;
use super::table::{Measured, Metric};
use crate::stats::{median, median_and_deviation};

impl Measured {
    /// A job's figures. The first `untimed` of its rounds only checked, and at least one follows.
    pub(crate) fn over_rounds(rounds: &[Self], untimed: usize) -> Self {
        let all: Vec<&Self> = rounds.iter().collect();
        Self::merged(&all, |column| match column.policy().rounds {
            rule @ (Merge::First | Merge::MaxSeen) => rule.apply(column, &all),
            rule => rule.apply(column, &all[untimed..]),
        })
    }

    /// The total of some files' figures.
    pub(crate) fn over_files(files: &[&Self]) -> Self {
        Self::merged(files, |column| {
            let rule: Merge = column.policy().files;
            let is_whole = rule == Merge::MaxSeen || files.iter().all(|it| column.of(it).is_some());
            if is_whole { rule.apply(column, files) } else { None }
        })
    }

    /// The total of `files` files with these figures, which need not be a whole number.
    pub(crate) fn scaled(&self, files: f64) -> Self {
        Self::merged(&[self], |column| {
            let factor: f64 = if column.policy().files == Merge::Sum { files } else { 1.0 };
            Some((column.of(self)? as f64 * factor).round() as u64)
        })
    }

    fn merged(parts: &[&Self], value: impl Fn(Column) -> Option<u64>) -> Self {
        let includes_process_start: bool = parts.iter().any(|it| it.includes_process_start);
        let mut merged = Self { includes_process_start, ..Self::default() };
        Column::all().iter().for_each(|&column| column.set(&mut merged, value(column)));
        merged
    }
}

impl Merge {
    /// Of the values that are known.
    fn apply(self, column: Column, parts: &[&Measured]) -> Option<u64> {
        let known = |column: Column| parts.iter().filter_map(move |part| column.of(part));
        let reals = |column: Column| -> Vec<f64> { known(column).map(|it| it as f64).collect() };
        match self {
            Self::First => column.of(parts.first()?),
            Self::Min => known(column).min(),
            Self::Max | Self::MaxSeen => known(column).max(),
            Self::Sum => known(column).reduce(u64::saturating_add),
            Self::Median => {
                let mut values: Vec<f64> = reals(column);
                (!values.is_empty()).then(|| median(&mut values).round() as u64)
            }
            Self::Deviation => {
                let mut times: Vec<f64> = reals(Metric::Time.column(column.way()));
                let between = (times.len() > 1).then(|| median_and_deviation(&mut times).1);
                Self::Median.apply(column, parts).max(between.map(|it| it.round() as u64))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::metrics::table::Figures;

    fn timed(ns: u64) -> Measured {
        let compress =
            Figures { ns, ns_min: ns - 1, ns_mad: Some(2), samples: 9, ..Figures::default() };
        Measured { compress, ..Measured::default() }
    }

    #[test]
    fn the_spread_between_rounds_shows() {
        let it = Measured::over_rounds(&[9000, 100, 150, 120].map(timed), 1).compress;
        assert_eq!((it.ns, it.ns_min, it.ns_mad, it.samples), (120, 99, Some(20), 27));
    }

    #[test]
    fn the_untimed_round_gives_memory_and_may_give_threads() {
        let mut rounds = [9000, 100].map(timed);
        (rounds[0].compress.peak_heap_bytes, rounds[0].compress.threads) = (Some(7), Some(3));
        (rounds[1].compress.peak_heap_bytes, rounds[1].compress.threads) = (Some(9), Some(1));
        let it = Measured::over_rounds(&rounds, 1).compress;
        assert_eq!((it.peak_heap_bytes, it.threads), (Some(7), Some(3)));
    }

    #[test]
    fn a_total_lacks_what_any_file_lacks_but_for_threads() {
        let [mut a, mut b] = [100, 150].map(timed);
        (a.compress.instructions, a.compress.threads) = (Some(5), Some(2));
        (a.compress.restarts, b.compress.restarts) = (Some(1), Some(2));
        (a.compress.peak_heap_bytes, b.compress.peak_heap_bytes) = (Some(7), Some(9));
        let it = Measured::over_files(&[&a, &b]).compress;
        assert_eq!((it.ns, it.samples, it.peak_heap_bytes), (250, 9, Some(9)));
        assert_eq!((it.instructions, it.threads, it.restarts), (None, Some(2), Some(3)));
    }
}
