//! Splits a plan into parts of about equal cost, the same way on every machine.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::str::FromStr;

use super::Job;
use crate::results::ShardInfo;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shard {
    /// Counted from 1.
    index: u32,
    count: u32,
}

impl Shard {
    pub(crate) const MAX_COUNT: u32 = 100_000;

    /// Drops other shards' jobs from a list that is sorted longest first.
    pub(super) fn keep(self, jobs: &mut Vec<Job>) -> ShardInfo {
        self.keep_share(jobs, |job| job.cost);
        ShardInfo { index: self.index, count: self.count, jobs: jobs.len() as u64 }
    }

    /// Drops other shards' part of any work that is sorted longest first.
    pub(super) fn keep_share<T>(self, work: &mut Vec<T>, cost: impl Fn(&T) -> u64) {
        let mut owners = deal(work.iter().map(cost), self.count).into_iter();
        work.retain(|_| owners.next() == Some(self.index));
    }
}

/// Gives each job in turn to the shard with least work so far.
fn deal(costs: impl Iterator<Item = u64>, count: u32) -> Vec<u32> {
    let mut loads: BinaryHeap<Reverse<(u128, u32)>> =
        (1..=count).map(|index| Reverse((0, index))).collect();
    let give = |cost: u64| {
        let Reverse((load, index)) = &mut *loads.peek_mut()?;
        *load += u128::from(cost);
        Some(*index)
    };
    costs.filter_map(give).collect()
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse = |(index, count): (&str, &str)| {
            Some(Self { index: index.trim().parse().ok()?, count: count.trim().parse().ok()? })
        };
        let valid = |shard: &Self| {
            (1..=shard.count).contains(&shard.index) && shard.count <= Self::MAX_COUNT
        };
        let advice = || format!("write I/N, with I from 1 to N and N at most {}", Self::MAX_COUNT);
        text.split_once('/').and_then(parse).filter(valid).ok_or_else(advice)
    }
}

#[test]
fn one_long_job_is_balanced_by_many_short_ones() {
    assert_eq!(deal([9, 4, 3, 2, 1, 1].into_iter(), 2), [1, 2, 2, 2, 1, 2]);
}
