//! The counts that a blend adds up, kept so that a sum over a range of bytes takes a few instructions.

use std::array::from_fn;

use crate::dawg::counted::{Graph, LANES, Node, Row};

/// The total at which the order-0 counts are halved.
const BASE_LIMIT: u16 = 6000;

/// A node's followers, less the guess.
#[derive(Clone, Copy, Default)]
pub(super) struct Followers {
    first: Row,
    rest: [Row; 8],
    /// The rows of `rest` in use: none for up to 30 followers.
    more: usize,
}

impl Followers {
    /// Takes the node's counts, favouring its last two bytes, and returns the one that `guess` had.
    #[inline(always)]
    pub(super) fn read(&mut self, graph: &Graph, node: &Node, guess: u8) -> u32 {
        let bonuses = [3 + node.total / 16, 1 + node.total / 32].map(|bonus| bonus.min(255) as u8);
        (self.first, self.more) = graph.rows(node, bonuses, &mut self.rest);
        let guessed = self.sum(|label| label == guess);
        let exclude = |row: &mut Row| row.counts = masked(row, |label| label != guess);
        exclude(&mut self.first);
        for row in self.rest.iter_mut().take(self.more) {
            exclude(row);
        }
        guessed
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        (self.first.counts, self.more) = ([0; LANES], 0);
    }

    /// The counts of the labels that pass a test.
    #[inline(always)]
    pub(super) fn sum(&self, test: impl Fn(u8) -> bool + Copy) -> u32 {
        let mut sum = sum_of(masked(&self.first, test));
        for row in self.rest.iter().take(self.more) {
            sum += sum_of(masked(row, test));
        }
        sum
    }
}

#[inline(always)]
fn masked(row: &Row, test: impl Fn(u8) -> bool) -> [u8; LANES] {
    let mut counts = row.counts;
    for (count, &label) in counts.iter_mut().zip(&row.labels) {
        *count &= u8::from(test(label)).wrapping_neg();
    }
    counts
}

#[inline(always)]
fn sum_of(counts: [u8; LANES]) -> u32 {
    counts.into_iter().map(u32::from).sum()
}

/// Order-0 counts, none below 1, as running totals: of 16 groups by the high four bits, and within each.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Base {
    /// The counts before each group.
    groups: [u16; 16],
    /// The counts in a group up to each byte, and with it.
    within: [[u16; 16]; 16],
}

impl Base {
    pub(super) fn new() -> Self {
        Self { groups: from_fn(|group| 16 * group as u16), within: [from_fn(|i| i as u16 + 1); 16] }
    }

    /// The counts of `byte` and all below it.
    #[inline(always)]
    pub(super) fn up_to(&self, byte: u8) -> u32 {
        let byte = usize::from(byte);
        u32::from(self.groups[byte / 16] + self.within.as_flattened()[byte])
    }

    #[inline(always)]
    pub(super) fn count(&self, byte: u8) -> u32 {
        self.up_to(byte) - self.up_to(byte.wrapping_sub(1)) * u32::from(byte > 0)
    }

    #[inline(always)]
    pub(super) fn add(&mut self, byte: u8, amount: u16) {
        const STEP: [[u16; 16]; 2] = [[0; 16], [u16::MAX; 16]];
        let (group, place) = (usize::from(byte / 16), usize::from(byte % 16));
        let raise = |totals: &mut [u16; 16], from: usize| {
            for (total, step) in totals.iter_mut().zip(&STEP.as_flattened()[16 - from..]) {
                *total += amount & step;
            }
        };
        raise(&mut self.groups, group + 1);
        raise(&mut self.within[group], place);
        if self.up_to(u8::MAX) > BASE_LIMIT.into() {
            self.halve();
        }
    }

    #[cold]
    fn halve(&mut self) {
        let old = std::mem::replace(self, Self::new());
        (0..=u8::MAX).for_each(|byte| self.add(byte, (old.count(byte) as u16 - 1) / 2));
    }
}
