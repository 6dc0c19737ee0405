//! When a model forgot its history at its `memory` limit, and which limit to try.

use codecs::{Kind, format_size, parse_size};

use super::{Row, Run, Summary};
use crate::text::listed;
use crate::units::count;

/// More setups than this are only counted.
const MOST_NAMED: usize = 3;

impl Row {
    /// Whether its model is known to have restarted.
    pub(crate) fn forgot(&self) -> bool {
        self.restarts() > Some(0)
    }

    fn restarts(&self) -> Option<u64> {
        self.measured()?.compress.restarts
    }

    fn memory(&self) -> Option<u64> {
        parse_size(self.param("memory")?)
    }

    /// A `memory` that should hold all of one block; `None` if there is no higher one.
    fn enough_memory(&self) -> Option<u64> {
        let spec = codecs::find(&self.id.setup.codec).ok()?.param("memory").ok()?;
        let Kind::Size(_, most) = spec.kind else { return None };
        let most = u64::try_from(most).ok()?;
        let block: u64 = self.id.setup.block_bytes.unwrap_or(u64::MAX).max(1);
        let blocks: u64 = self.records.unwrap_or(self.input_bytes.div_ceil(block)).max(1);
        let fills: u64 = self.restarts()?.div_ceil(blocks).saturating_add(1);
        // Half as much again, as a graph grows faster on the repeats that it then remembers.
        let needed: u64 = (self.memory()? / 2).saturating_mul(3).saturating_mul(fills);
        Some(needed.min(most).next_power_of_two().min(most)).filter(|&it| Some(it) > self.memory())
    }

    /// Whether a model came near its limit under a release that did not count restarts.
    fn may_have_forgotten(&self) -> bool {
        let heap: Option<u64> = self.measured().and_then(|it| it.compress.peak_heap_bytes);
        // A mixer gives a third of its memory to tables that never restart.
        let is_near = heap.zip(self.memory()).is_some_and(|(heap, limit)| heap >= limit / 3 * 2);
        is_near && self.restarts().is_none() && matches!(&*self.family, "dawg" | "markov")
    }
}

/// `restarted 3 times; try memory=4GiB`, if any of one setup's rows did.
pub(super) fn remark(rows: &[&Row]) -> Option<String> {
    let forgetful = || rows.iter().filter(|row| row.forgot());
    let restarts: u64 = forgetful().filter_map(|row| row.restarts()).reduce(u64::saturating_add)?;
    let advice: String = match forgetful().filter_map(|row| row.enough_memory()).max() {
        Some(bytes) => format!("; try memory={}", format_size(bytes)),
        None => String::new(),
    };
    let times: String =
        if restarts == 1 { "once".into() } else { count(restarts as usize, "time") };
    Some(format!("restarted {times}{advice}"))
}

impl Run {
    /// What the terminal and the report both say of models that forgot.
    pub(crate) fn restart_warnings(&self) -> Vec<String> {
        if !self.rows.iter().any(|row| row.forgot() || row.may_have_forgotten()) {
            return Vec::new();
        }
        let summaries: Vec<Summary<'_>> = self.summaries();
        let names = |aside: &dyn Fn(&[&Row]) -> Option<String>| {
            let name = |it: &Summary<'_>| {
                Some(format!("{} on {}{}", it.name(), it.corpus, aside(&it.rows)?))
            };
            let mut names: Vec<String> = summaries.iter().filter_map(name).collect();
            let more: usize = names.len().saturating_sub(MOST_NAMED);
            names.truncate(MOST_NAMED);
            names.extend((more > 0).then(|| count(more, "other")));
            (!names.is_empty()).then(|| listed(names))
        };
        let known = names(&|rows| Some(format!(" ({})", remark(rows)?))).map(|names| {
            format!(
                "A model that reaches its memory limit forgets its history, which can cost much of \
                 its ratio. That happened to {names}."
            )
        });
        let suspected =
            names(&|rows| rows.iter().any(|it| it.may_have_forgotten()).then(String::new));
        let suspected = suspected.map(|names| {
            format!(
                "These results do not count restarts, and {names} came near the memory limit at \
                 which a model forgets its history. Measure again before you trust a gain or a loss."
            )
        });
        known.into_iter().chain(suspected).collect()
    }
}

#[test]
fn the_advice_is_for_the_file_that_restarted_most_and_within_the_parameter_s_range() {
    let row = |memory: &str, restarts, records| {
        let mut row = Row::example("a", "dawg-ppm", 1);
        (row.all_params, row.records) = (format!("memory={memory}"), records);
        row.outcome.as_mut().unwrap().compress.restarts = Some(restarts);
        row
    };
    let said = |rows: &[Row]| remark(&Vec::from_iter(rows)).unwrap_or_default();
    let files = [0, 1, 4].map(|restarts| row("671088640", restarts, None));
    assert_eq!(said(&files[..1]), "");
    assert_eq!(said(&files[..2]), "restarted once; try memory=2GiB");
    assert_eq!(said(&files), "restarted 5 times; try memory=8GiB");
    assert_eq!(said(&[row("1MiB", 50, Some(50))]), "restarted 50 times; try memory=4MiB");
    assert_eq!(said(&[row("8GiB", 9, None)]), "restarted 9 times; try memory=16GiB");
    assert_eq!(said(&[row("16GiB", 2, None)]), "restarted 2 times");
}
