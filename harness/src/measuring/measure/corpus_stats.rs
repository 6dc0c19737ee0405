//! Evaluates inputs across the cores, within the memory budget.

use std::cmp::Reverse;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use codecs::complexity::{self, MAX_TEXT, MEMORY_PER_BYTE};
use rayon::iter::{ParallelBridge, ParallelIterator};
use sha2::{Digest, Sha256};

use super::budget::Budget;
use crate::config::Settings;
use crate::measuring::plan::Input;
use crate::results::FileStats;
use crate::{text, units};

/// Each input's figures, in order. One that cannot be evaluated has none, and a sentence on why.
pub(crate) fn evaluate(
    inputs: &[Arc<Input>],
    settings: &Settings,
) -> Result<Vec<(FileStats, Option<String>)>> {
    let threads: usize = inputs.len().clamp(1, settings.jobs as usize);
    let budget = Budget::new(settings.memory_budget, threads, threads);
    let one = |index: usize| {
        let Input { corpus, file, bytes, .. } = &*inputs[index];
        let unknown = FileStats::unknown(corpus, file, *bytes);
        let outcome = match figures(&inputs[index], settings.memory_limit, &budget) {
            Ok((sha256, figures)) => (unknown.with(sha256, &figures), None),
            Err(why) => (unknown, Some(format!("no statistics for {corpus}/{file}: {why:#}"))),
        };
        (index, outcome)
    };
    let mut longest_first: Vec<usize> = (0..inputs.len()).collect();
    longest_first.sort_by_key(|&index| Reverse(inputs[index].bytes));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let mut outcomes: Vec<_> = pool
        .context("cannot start threads")?
        .install(|| longest_first.into_iter().par_bridge().map(one).collect());
    outcomes.sort_by_key(|(index, _)| *index);
    Ok(outcomes.into_iter().map(|(_, outcome)| outcome).collect())
}

/// With the checksum of the bytes that they are of.
fn figures(input: &Input, limit: u64, budget: &Budget) -> Result<(String, complexity::Figures)> {
    ensure!(
        input.bytes <= MAX_TEXT,
        "it has {} bytes, and the limit is {}; evaluate a part of it",
        units::grouped(input.bytes),
        units::bytes(MAX_TEXT)
    );
    // What a graph takes is known only once it is built, so the worst case is reserved.
    let too_large = || {
        let limit: String = units::bytes(limit);
        format!(
            "it and its graph need more memory than the limit of {limit}; evaluate a part of it"
        )
    };
    let for_graph: u64 = limit.checked_sub(input.bytes).with_context(too_large)?;
    let _reservation = budget.reserve(limit.min(input.bytes * MEMORY_PER_BYTE), 1);
    let bytes: Vec<u8> = input.data.read().context("cannot read it")?;
    let figures = complexity::evaluate_within(&bytes, for_graph).with_context(too_large)?;
    Ok((text::hex(&Sha256::digest(&bytes)), figures))
}
