//! Orders 0 to 2, and the side contexts, which are not suffixes of the text and so are beyond any DAWG.

mod contexts;
mod records;
mod text;

use self::records::Records;
use self::text::Text;
use super::hash::combine;
use super::setup::Setup;
use crate::arena::{Checkpoint, State};
use crate::context::logistic::boxed;

const PAIRS: usize = 4096;

pub(super) struct Side {
    /// The last eight bytes, the latest lowest.
    recent: u64,
    /// Those of them that a plain order may see.
    visible: u32,
    /// Whether there are side contexts at all, and whether there are those of level 3.
    is_on: bool,
    is_deep: bool,
    /// For each byte, the last four that followed it, and for each hash of two, the last two.
    followers: [u32; 256],
    pair_followers: Box<[u16; PAIRS]>,
    text: Text,
    records: Records,
}

impl Side {
    pub(super) fn new(setup: &Setup) -> Self {
        let visible = ((1u64 << (8 * setup.max_order.min(4))) - 1) as u32;
        let (followers, pair_followers) = ([0; 256], boxed(0));
        Self {
            recent: 0,
            visible,
            is_on: setup.has_side,
            is_deep: setup.level.sparse > 1,
            followers,
            pair_followers,
            text: Text::default(),
            records: Records::new(),
        }
    }

    /// The last four bytes, or as many as the longest context.
    #[inline(always)]
    fn recent(&self) -> u32 {
        self.recent as u32 & self.visible
    }

    #[inline(always)]
    fn pair(&self) -> usize {
        (combine(0, self.recent as u32 & 0xffff) >> 20) as usize % PAIRS
    }

    #[inline(always)]
    pub(super) fn line_ends(&self) -> Option<bool> {
        self.text.line_ends().filter(|_| self.is_on)
    }

    /// What the layout says of a guess: 0 for nothing, 1 for right and 2 for wrong. The byte one record
    /// back counts only if that has mostly been right.
    #[inline(always)]
    pub(super) fn opinion(&self, guess: u8) -> usize {
        let records = &self.records;
        if self.line_ends().is_some_and(|ends| ends != (guess == b'\n')) {
            2
        } else if self.is_on && records.matches.count_ones() > 32 {
            1 + usize::from(records.back(records.stride) != guess.into())
        } else {
            0
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, byte: u8) {
        if self.is_deep {
            let followers = &mut self.pair_followers[self.pair()];
            *followers = *followers << 8 | u16::from(byte);
            self.text.push_deep(byte);
        }
        let followers = &mut self.followers[self.recent as usize % 256];
        *followers = *followers << 8 | u32::from(byte);
        self.recent = self.recent << 8 | u64::from(byte);
        self.text.push(byte);
        self.records.push(byte);
    }
}

impl State for Side {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.value(&mut self.recent);
        checkpoint.value(&mut self.followers);
        checkpoint.value(&mut self.pair_followers);
        checkpoint.value(&mut self.text);
        self.records.visit(checkpoint);
    }
}

#[test]
fn chance_regularity_has_no_opinion() {
    let level = super::level::LEVELS[1];
    let setup = Setup { level, has_side: true, has_match: true, max_order: 2, memory: 1 << 20 };
    let (mut side, mut rng) = (Side::new(&setup), fastrand::Rng::with_seed(1));
    // Words of three letters, as many in English are.
    (0..20_000).for_each(|n| side.push(if n % 4 == 0 { b' ' } else { rng.u8(b'a'..=b'z') }));
    assert_eq!((side.records.are_regular(), side.opinion(b' ')), (true, 0));
    b"row\n".repeat(20).into_iter().for_each(|byte| side.push(byte));
    assert_eq!([side.opinion(b'r'), side.opinion(b'o')], [1, 2]);
}
