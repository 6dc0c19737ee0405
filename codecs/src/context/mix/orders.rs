//! The control's long contexts: eight fixed orders, hashed, as PAQ and zpaq keep theirs.

use super::histories::Histories;
use super::side::combine;
use super::{Decide, LONG, Long};
use crate::arena::{Checkpoint, State};

const LONGEST: usize = 24;
const ORDERS: [usize; LONG] = [3, 5, 6, 8, 12, 16, LONGEST, 4];

pub(in crate::context) struct Orders {
    histories: Histories<LONG>,
    /// The hash of the last byte, of the last two, and so on.
    hashes: [u32; LONGEST],
    states: [u32; LONG],
    odds: [f32; LONG],
}

impl Long for Orders {
    const NANOS: u64 = 2000;

    fn new(memory: u64) -> Self {
        let histories = Histories::new(memory);
        Self { histories, hashes: [0; LONGEST], states: [0; LONG], odds: [0.0; LONG] }
    }

    fn peak(memory: u64, input_bytes: u64) -> u64 {
        Histories::<LONG>::peak(memory, input_bytes)
    }

    /// Tables of bits have no guess at a whole byte.
    #[inline(always)]
    fn shortcut(&mut self, _: Decide, _: Option<u8>, _: u8) -> Option<u8> {
        None
    }

    #[inline(always)]
    fn begin(&mut self, partial: u32) {
        self.histories.request(&ORDERS.map(|order| self.hashes[order - 1]), partial);
    }

    /// The state of the lowest order, and how many orders lean the same way.
    #[inline(always)]
    fn outlook(&mut self, partial: u32) -> usize {
        self.histories.evidence(partial, &mut self.states, &mut self.odds);
        let agreeing = self.odds.iter().filter(|&&odds| odds * self.odds[0] > 0.0).count();
        self.states[0] as usize * (LONG + 1) + agreeing
    }

    #[inline(always)]
    fn evidence(&self, _: u32, states: &mut [u32; LONG], odds: &mut [f32; LONG]) {
        (*states, *odds) = (self.states, self.odds);
    }

    #[inline(always)]
    fn learn_bit(&mut self, partial: u32, bit: bool) {
        self.histories.learn(partial, bit);
    }

    #[inline(always)]
    fn learn_byte(&mut self, byte: u8) {
        self.hashes.copy_within(..LONGEST - 1, 1);
        self.hashes[0] = 0;
        self.hashes = self.hashes.map(|hash| combine(hash, byte.into()));
    }
}

impl State for Orders {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        self.histories.visit(checkpoint);
        checkpoint.value(&mut self.hashes);
    }
}
