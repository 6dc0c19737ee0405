//! Context mixing: `dawg-mix`, and its control `markov-mix`.
//!
//! A byte is coded as eight decisions, high bit first. For each, a [`Mixer`] weighs evidence from
//! two sides:
//!
//! - **short contexts**: orders 0 to 2, and with `side_contexts` the word, skip and column contexts;
//! - **long contexts**: the DAWG's suffix chain, or for the control, eight more fixed orders.
//!
//! Many bits are all but certain from the long contexts alone. Those skip the mixer and the short
//! contexts, which saves most of the time on text.

mod chain;
mod histories;
mod mixer;
mod orders;
mod side;

use std::marker::PhantomData;

pub(super) use self::chain::Chain;
use self::histories::Histories;
pub(crate) use self::mixer::{Evidence, Mixer};
pub(super) use self::orders::Orders;
use self::side::Side;
use super::MEMORY;
use super::logistic::{boxed, for_coder};
use super::model::{Design, Model};
use crate::arena::{Checkpoint, Journal, State};
use crate::codec::Estimate;
use crate::cpu::Vectors;
use crate::param::{Param, Settings};
use crate::range::Coder;
use crate::registry::{Built, Family, Spec};

const PARAMS: &[Param] = &[
    Param::flag("side_contexts", true, "Whether word, skip and column contexts join the mix."),
    MEMORY,
];

pub(super) const DAWG: Spec = Spec {
    name: "dawg-mix",
    family: Family::Dawg,
    version: "1",
    summary: "The strong DAWG model: logistic mixing over the tail's suffix chain.",
    params: PARAMS,
    max_input: u64::MAX,
    build: |settings| build::<Chain>(settings, Vectors::best()),
};

pub(super) const MARKOV: Spec = Spec {
    name: "markov-mix",
    family: Family::Markov,
    version: "1",
    summary: "The control for dawg-mix: the same mixer, with fixed orders in place of the DAWG.",
    params: PARAMS,
    max_input: u64::MAX,
    build: |settings| build::<Orders>(settings, Vectors::best()),
};

/// The sources of evidence on the long side. They come first among the mixer's.
const LONG: usize = 8;

/// The values that [`Long::outlook`] may take.
const OUTLOOKS: usize = 4096;

/// A bit skips the mixer if its outlook has been wrong less often than this.
const SURE: f32 = 0.007;

/// The slowest rate at which an outlook's probability moves.
const OUTLOOK_RATE: f32 = 0.0005;

pub(super) fn build<L: Long>(settings: &Settings, vectors: Vectors) -> Built {
    let (memory, long) = (settings.int("memory"), PhantomData);
    if settings.flag("side_contexts") {
        Mix::<L, { side::CONTEXTS }, { LONG + side::CONTEXTS }> { memory, vectors, long }.build()
    } else {
        // The mixer takes its sources eight at a time.
        Mix::<L, { side::ORDERS }, { LONG + 8 }> { memory, vectors, long }.build()
    }
}

/// [`Coder::bit`] behind a pointer, so that the large model is compiled once for all coders.
pub(super) type Decide<'a> = &'a mut dyn FnMut(f32, bool) -> bool;

/// The long contexts, which are all that the two codecs differ in.
///
/// A `partial` byte is a one followed by the bits known so far.
pub(super) trait Long: State + 'static {
    /// Rough time for each byte of text, without the short contexts.
    const NANOS: u64;

    fn new(memory: u64) -> Self;

    /// An upper bound on its memory, less fixed tables.
    fn peak(memory: u64, input_bytes: u64) -> u64;

    /// May code a whole byte that is all but certain, and is not at odds with `expected`.
    fn shortcut(&mut self, decide: Decide, expected: Option<u8>, byte: u8) -> Option<u8>;

    /// Prepares for the first or the second half of a byte.
    fn begin(&mut self, partial: u32);

    /// A quick summary of what it expects of the next bit, below [`OUTLOOKS`].
    fn outlook(&mut self, partial: u32) -> usize;

    /// The full [`Evidence`] on that bit. The last source is the one trusted most at first.
    fn evidence(&self, partial: u32, states: &mut [u32; LONG], odds: &mut [f32; LONG]);

    fn learn_bit(&mut self, partial: u32, bit: bool);

    fn learn_byte(&mut self, byte: u8);
}

/// The place of a partial byte in the binary tree of its current half, from 1 to 15.
#[inline(always)]
fn branch(partial: u32) -> usize {
    let first = 1 << (partial.ilog2() % 4);
    (first | (partial % first)) as usize % 16
}

/// A mix of `ALL` sources, of which `SHORT` are short contexts. These get a third of the memory.
struct Mix<L, const SHORT: usize, const ALL: usize> {
    memory: u64,
    vectors: Vectors,
    long: PhantomData<fn() -> L>,
}

impl<L: Long, const SHORT: usize, const ALL: usize> Design for Mix<L, SHORT, ALL> {
    fn model(&self) -> impl Model {
        Mixing::<L, SHORT, ALL> {
            long: L::new(self.memory / 3 * 2),
            side: Side::new(),
            short: Histories::new(self.memory / 3),
            outlooks: boxed(Outlook { probability: 0.5, rate: 0.5 }),
            outlooks_journal: Journal::new(),
            evidence: Evidence { states: [0; ALL], odds: [0.0; ALL] },
            mixer: Mixer::new(self.vectors),
            vectors: self.vectors,
        }
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        let long = L::peak(self.memory / 3 * 2, input_bytes);
        let short = Histories::<SHORT>::peak(self.memory / 3, input_bytes);
        Estimate::new(input_bytes, L::NANOS + 60 * SHORT as u64, long + short + (1 << 20))
    }
}

/// How often a one has followed some summary from the long side.
#[derive(Clone, Copy)]
struct Outlook {
    probability: f32,
    rate: f32,
}

impl Outlook {
    #[inline(always)]
    fn learn(&mut self, bit: bool) {
        self.probability += (if bit { 0.999_98 } else { 0.000_02 } - self.probability) * self.rate;
        self.rate = (self.rate - self.rate * self.rate).max(OUTLOOK_RATE);
    }
}

struct Mixing<L, const SHORT: usize, const ALL: usize> {
    long: L,
    side: Side,
    short: Histories<SHORT>,
    outlooks: Box<[Outlook; OUTLOOKS]>,
    outlooks_journal: Journal<Outlook>,
    evidence: Evidence<ALL>,
    mixer: Mixer<ALL>,
    vectors: Vectors,
}

impl<L: Long, const SHORT: usize, const ALL: usize> Mixing<L, SHORT, ALL> {
    const HAS_SIDE: bool = SHORT > side::ORDERS;

    #[inline(never)]
    fn code_byte(&mut self, decide: Decide, byte: u8) -> u8 {
        self.vectors.run(
            #[inline(always)]
            || {
                let expected = self.side.above().filter(|_| Self::HAS_SIDE);
                let byte = match self.long.shortcut(decide, expected, byte) {
                    Some(byte) => byte,
                    None => self.code_bits(decide, byte),
                };
                self.long.learn_byte(byte);
                self.side.push(byte);
                byte
            },
        )
    }

    #[inline(always)]
    fn code_bits(&mut self, decide: Decide, byte: u8) -> u8 {
        let contexts = self.side.contexts();
        let mut partial = 1;
        for place in (0..8).rev() {
            if place % 4 == 3 {
                self.short.request(&contexts, partial);
                self.long.begin(partial);
            }
            let outlook = self.long.outlook(partial) % OUTLOOKS;
            let quick = self.outlooks[outlook].probability;
            let mut bit = byte >> place & 1 == 1;
            if (quick - 0.5).abs() > 0.5 - SURE {
                bit = decide(quick, bit);
            } else {
                bit = decide(self.predict(partial), bit);
                self.short.learn(partial, bit);
                self.mixer.learn(bit);
            }
            self.outlooks_journal.save(&mut self.outlooks[..], outlook, 1);
            self.outlooks[outlook].learn(bit);
            self.long.learn_bit(partial, bit);
            partial = 2 * partial + u32::from(bit);
        }
        partial as u8
    }

    #[inline(always)]
    fn predict(&mut self, partial: u32) -> f32 {
        let (states, odds) = self.evidence.part(0);
        self.long.evidence(partial, states, odds);
        let (states, odds) = self.evidence.part(LONG);
        self.short.evidence(partial, states, odds);

        // Which of order 2 and a few side contexts have been here before.
        let known =
            |bits, &source: &usize| 2 * bits + u8::from(self.evidence.states[LONG + source] != 0);
        let known = [2, 3, 4, 5, 7].iter().fold(0, known);
        let [last, before] = self.side.last_two();
        let selectors = [
            partial as u8,
            last,
            known * 8 + partial.ilog2() as u8,
            if Self::HAS_SIDE { self.side.situation() } else { before },
        ];
        self.mixer.predict(&self.evidence, selectors)
    }
}

impl<L: Long, const SHORT: usize, const ALL: usize> State for Mixing<L, SHORT, ALL> {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        self.long.visit(checkpoint);
        self.side.visit(checkpoint);
        self.short.visit(checkpoint);
        self.outlooks_journal.visit(&mut self.outlooks[..], checkpoint);
        self.mixer.visit(checkpoint);
    }
}

impl<L: Long, const SHORT: usize, const ALL: usize> Model for Mixing<L, SHORT, ALL> {
    fn code(&mut self, coder: &mut impl Coder, byte: u8) -> u8 {
        self.code_byte(&mut |probability, bit| coder.bit(for_coder(probability), bit), byte)
    }
}
