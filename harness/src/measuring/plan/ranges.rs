//! Sets of positions, as ranges that are in order and do not overlap.

use std::ops::Range;

pub(crate) type Ranges = Vec<Range<u64>>;

/// All positions below `end`.
pub(crate) fn below(end: u64) -> Ranges {
    std::iter::once(0..end).collect()
}

pub(crate) fn total(ranges: &[Range<u64>]) -> u64 {
    ranges.iter().map(|range| range.end - range.start).sum()
}

/// The `n`th number below `end` of a Weyl sequence, which is evenly spread at any length and has no
/// period that data could share.
pub(crate) fn scattered(n: u64, end: u64) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    ((u128::from(n.wrapping_mul(GOLDEN_RATIO)) * u128::from(end)) >> 64) as u64
}

/// A stratified sample of exactly `wanted` positions of `pool`, or all of it. The pool is cut into
/// equal strata, and each gives one run of about `piece` positions.
pub(crate) fn spread(pool: &[Range<u64>], wanted: u64, piece: u64) -> Ranges {
    let all: u64 = total(pool);
    if wanted >= all {
        return pool.to_vec();
    }
    let runs: u64 = wanted.div_ceil(piece.max(1));
    let share = |whole: u64, n: u64| (u128::from(whole) * u128::from(n) / u128::from(runs)) as u64;
    let run = |n: u64| {
        let [skipped, next_skipped] = [n, n + 1].map(|n| share(all - wanted, n));
        let gap: u64 = skipped + scattered(n + 1, next_skipped - skipped + 1);
        gap + share(wanted, n)..gap + share(wanted, n + 1)
    };
    let mut taken: Ranges = Vec::new();
    let lengths = pool.iter().map(|range| range.end - range.start);
    overlaps(lengths, &(0..runs).map(run).collect::<Ranges>(), |index, within| {
        taken.push(pool[index].start + within.start..pool[index].start + within.end);
    });
    taken
}

/// What is left of `pool` without `holes`.
pub(crate) fn without(pool: &[Range<u64>], holes: &[Range<u64>]) -> Ranges {
    let mut left: Ranges = Vec::new();
    for range in pool {
        let mut start: u64 = range.start;
        let ahead = &holes[holes.partition_point(|hole| hole.end <= range.start)..];
        for hole in ahead.iter().take_while(|hole| hole.start < range.end) {
            left.push(start..hole.start);
            start = hole.end;
        }
        left.push(start..range.end);
    }
    left.retain(|range| !range.is_empty());
    left
}

/// Lays items of these `lengths` end to end. For each overlap with `ranges`, it tells `visit` the
/// item's index and the positions within that item.
pub(super) fn overlaps(
    lengths: impl Iterator<Item = u64>,
    mut ranges: &[Range<u64>],
    mut visit: impl FnMut(usize, Range<u64>),
) {
    let mut start: u64 = 0;
    for (index, length) in lengths.enumerate() {
        let end: u64 = start + length;
        while let [range, later @ ..] = ranges
            && range.start < end
        {
            let (from, to): (u64, u64) = (range.start.max(start), range.end.min(end));
            if from < to {
                visit(index, from - start..to - start);
            }
            if range.end > end {
                break;
            }
            ranges = later;
        }
        start = end;
    }
}

#[test]
fn a_spread_is_exact_even_and_parts_its_pool_in_two() {
    let mut rng = fastrand::Rng::with_seed(24);
    let positions = |ranges: &[Range<u64>]| ranges.iter().cloned().flatten().collect::<Vec<u64>>();
    for _ in 0..500 {
        let pool = without(&below(rng.u64(..300)), &spread(&below(300), rng.u64(..200), 9));
        let (wanted, piece) = (rng.u64(..200), rng.u64(1..20));
        let taken = spread(&pool, wanted, piece);
        let (all, some) = (positions(&pool), positions(&taken));
        assert_eq!(some.len(), all.len().min(wanted as usize));
        assert!(some.is_sorted_by(|a, b| a < b) && some.iter().all(|it| all.contains(it)));
        let rest: Vec<u64> = all.iter().copied().filter(|it| !some.contains(it)).collect();
        assert_eq!(positions(&without(&pool, &taken)), rest);
        let early = some.iter().filter(|it| all[..all.len() / 2].contains(it)).count();
        assert!(early.abs_diff(some.len() / 2) as u64 <= piece + 1, "{pool:?} {taken:?}");
    }
}
