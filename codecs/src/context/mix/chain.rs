//! The DAWG's long contexts: all that `dawg-ppm` knows about a byte, asked one bit at a time.
//!
//! For each half byte, the counts and probabilities of its 16 values become the leaves of a binary
//! tree of sums. A bit's evidence is then the two children of one branch.

use std::array::from_fn;
use std::hint::black_box;

use super::{Decide, LONG, Long, branch};
use crate::arena::{Checkpoint, State};
use crate::context::classes::{degree_class, length_class};
use crate::context::dawg_ppm::{self, Blend, Guess, Guesser};
use crate::context::logistic::{clip, log2, round, stretch};
use crate::dawg::counted::{Graph, Limits};

/// The nodes in the blend.
const PARTS: usize = 4;

// The first sources are the counts at the blend's nodes. These are the others.
/// The guess, by the tail's length.
const BY_LENGTH: usize = PARTS;
/// The guess, by the tail's record.
const BY_RECORD: usize = PARTS + 1;
/// The blend, as if the guess were wrong.
const BLEND: usize = PARTS + 2;
/// The guess and the blend together.
const WHOLE: usize = PARTS + 3;

/// A guess that fails less often than this is coded as one decision, without the mixer.
const SURE_GUESS: f32 = 0.1;

/// Added to both sides of a node's odds.
const COUNT_PRIOR: f32 = 1.4;

/// The levels of a count in a state, for each doubling.
const COUNT_LEVELS: f32 = 1.1;

/// Keeps the odds finite when a side has no probability at all.
const TINY: f32 = 1e-12;

pub(in crate::context) struct Chain {
    graph: Graph,
    guesser: Guesser,
    blend: Blend<PARTS>,
    guess: Guess,
    /// The guess's probability, or 0 once the shortcut has ruled it out.
    chance: f32,
    /// The probability of one of the blend's shares.
    unit: f32,
    /// Each source's favourite as a whole partial byte, or 0.
    favourites: [u32; LONG],
    /// The states of the two sources that back the guess, less the bit.
    backing: [u32; 2],
    tree: [[f32; LONG]; 32],
}

impl Long for Chain {
    const NANOS: u64 = 600;

    fn new(memory: u64) -> Self {
        let graph = dawg_ppm::graph(Limits { memory, max_order: Limits::UNBOUNDED });
        let guesser = Guesser::new(Limits::UNBOUNDED);
        Self {
            guess: guesser.guess(&graph),
            graph,
            guesser,
            blend: Blend::new(),
            chance: 0.0,
            unit: 0.0,
            favourites: [0; LONG],
            backing: [0; 2],
            tree: [[0.0; LONG]; 32],
        }
    }

    fn peak(memory: u64, input_bytes: u64) -> u64 {
        Limits { memory, max_order: Limits::UNBOUNDED }.peak(input_bytes)
    }

    #[inline(always)]
    fn shortcut(&mut self, decide: Decide, expected: Option<u8>, byte: u8) -> Option<u8> {
        self.guess = self.guesser.guess(&self.graph);
        let guess = self.guess.byte;
        self.chance = self.guess.probability;
        if self.chance > 1.0 - SURE_GUESS && expected.is_none_or(|expected| expected == guess) {
            if decide(self.chance, byte == guess) {
                return Some(guess);
            }
            self.chance = 0.0;
        }
        None
    }

    #[inline(always)]
    fn begin(&mut self, partial: u32) {
        let group = (partial > 1).then_some(partial as usize % 16);
        if group.is_none() {
            self.read_chain();
        }
        let shares = self.blend.shares(group);
        if group.is_none() {
            self.unit = (1.0 - self.chance) / shares.iter().sum::<u32>() as f32;
        }

        let leaves = &mut self.tree[16..];
        for (leaf, share) in leaves.iter_mut().zip(shares) {
            *leaf = [0.0; LONG];
            leaf[BLEND] = share as i32 as f32 * self.unit;
            leaf[WHOLE] = leaf[BLEND];
        }
        let guess = usize::from(self.guess.byte);
        let guessed = match group {
            None => Some(guess / 16),
            Some(group) => (group == guess / 16).then_some(guess % 16),
        }
        .filter(|_| self.chance > 0.0);
        for (source, part) in self.blend.parts().iter().enumerate() {
            for (leaf, &count) in leaves.iter_mut().zip(part.counts.row(group)) {
                leaf[source] = count.into();
            }
            if let Some(guessed) = guessed {
                leaves[guessed][source] += f32::from(part.guessed);
            }
        }
        if let Some(guessed) = guessed {
            leaves[guessed][WHOLE] += self.chance;
        }
        let tree = black_box(&mut self.tree);
        for branch in (2..16).rev() {
            tree[branch] = from_fn(|i| tree[2 * branch][i] + tree[2 * branch + 1][i]);
        }
    }

    #[inline(always)]
    fn outlook(&mut self, partial: u32) -> usize {
        let side = |bit: usize| log2(self.tree[2 * branch(partial) + bit][WHOLE] + TINY);
        (round(2.0 * clip(side(1) - side(0), 15.5) + 31.5) * 8 + partial.ilog2()) as usize
    }

    #[inline(always)]
    fn evidence(&self, partial: u32, states: &mut [u32; LONG], odds: &mut [f32; LONG]) {
        let done = partial.ilog2();
        let (zeros, ones) = (self.tree[2 * branch(partial)], self.tree[2 * branch(partial) + 1]);
        let level = |count: f32| round(log2(count + 1.0) * COUNT_LEVELS).min(15);
        for i in 0..LONG {
            let prior = if i < PARTS { COUNT_PRIOR } else { TINY };
            odds[i] = clip(log2(ones[i] + prior) - log2(zeros[i] + prior), 12.0);
            // 1 or 2 for the favourite's next bit, or 0 if it is out of the running.
            let favourite = self.favourites[i] >> (7 - done);
            let backed = if favourite >> 1 == partial { 1 + favourite % 2 } else { 0 };
            states[i] = (backed * 16 + level(zeros[i])) * 16 + level(ones[i]);
        }
        black_box((&mut *states, &mut *odds));

        let backed = states[BY_LENGTH] / 256;
        if backed > 0 {
            states[BY_LENGTH] += self.backing[0];
            states[BY_RECORD] += self.backing[1];
        }
        let level = |odds: f32| round(2.0 * odds + 25.0);
        states[BLEND] = level(odds[BLEND]) * 3 + backed;
        states[WHOLE] = level(odds[WHOLE]) * 8 + done;
    }

    #[inline(always)]
    fn learn_bit(&mut self, _: u32, _: bool) {}

    #[inline(always)]
    fn learn_byte(&mut self, byte: u8) {
        self.graph.push(byte);
        if byte != self.guess.byte {
            self.blend.learn(byte);
        }
        self.guesser.learn(&self.guess, byte);
    }
}

impl State for Chain {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        self.graph.visit(checkpoint);
        self.guesser.visit(checkpoint);
        self.blend.visit(checkpoint);
    }
}

impl Chain {
    #[inline(always)]
    fn read_chain(&mut self) {
        self.blend.gather(&self.graph, self.guess.byte);
        self.favourites = [0; LONG];
        for (favourite, part) in self.favourites.iter_mut().zip(self.blend.parts()) {
            *favourite = 256 + u32::from(part.latest);
        }
        if self.chance > 0.0 {
            self.favourites[BY_LENGTH..=BY_RECORD].fill(256 + u32::from(self.guess.byte));
        }
        let tail = self.graph.tail();
        let confidence = round(clip(stretch(self.guess.probability) - 2.0, 5.0) + 5.0);
        let record = u32::from(tail.repeats % 8) * 4 + log2(tail.total.into()).min(7.0) as u32 / 2;
        self.backing = [
            length_class(tail.length) as u32 * 16 + confidence,
            record * 8 + degree_class(tail.degree()) as u32,
        ];
    }
}
