//! Secondary estimation (SSE): how often a one has really followed some log odds, in a small context.

use crate::arena::{Checkpoint, Journal, State};
use crate::context::logistic::{boxed, clip, round, squash};

/// The contexts, and the steps of the log odds in each.
pub(super) const CONTEXTS: usize = 128;
const LEVELS: usize = 64;

/// An estimate starts from this part of the log odds.
const FIRST_CONFIDENCE: f32 = 0.8;

/// The rates at which an estimate moves at first, and in the end.
const FIRST_RATE: f32 = 0.01;
const LAST_RATE: f32 = 0.0005;

#[derive(Clone, Copy, Default)]
struct Estimate {
    probability: f32,
    /// 0 until it is first used.
    rate: f32,
}

pub(super) struct Sse {
    estimates: Box<[Estimate; CONTEXTS * LEVELS]>,
    journal: Journal<Estimate>,
    place: usize,
    current: Estimate,
}

impl Sse {
    pub(super) fn new() -> Self {
        let current = Estimate::default();
        Self { estimates: boxed(current), journal: Journal::new(), place: 0, current }
    }

    /// A probability that the coder can tell from 0 and 1.
    #[inline(always)]
    pub(super) fn predict(&mut self, odds: f32, context: usize) -> f32 {
        let level = round(2.0 * clip(odds, 15.5) + 31.5) as usize;
        self.place = (context * LEVELS + level) % (CONTEXTS * LEVELS);
        self.current = self.estimates[self.place];
        if self.current.rate == 0.0 {
            self.current =
                Estimate { probability: squash(odds * FIRST_CONFIDENCE), rate: FIRST_RATE };
        }
        self.current.probability
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, bit: bool) {
        let Estimate { probability, rate } = self.current;
        let probability = probability + (f32::from(bit) * 0.999_96 + 0.000_02 - probability) * rate;
        let rate = rate - rate * rate;
        let rate = if rate > LAST_RATE { rate } else { LAST_RATE };
        self.journal.save(&mut self.estimates[..], self.place, 1);
        self.estimates[self.place % (CONTEXTS * LEVELS)] = Estimate { probability, rate };
    }
}

impl State for Sse {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        self.journal.visit(&mut self.estimates[..], checkpoint);
    }
}
