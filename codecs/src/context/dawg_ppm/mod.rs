//! The fast DAWG model. A byte takes one step or two:
//!
//! 1. Is it the tail's guess? On English it is, two times in three, and that is all.
//! 2. If not, it is coded from a blend of the counts along the suffix chain.

mod blend;
mod guess;

pub(super) use self::blend::Blend;
pub(super) use self::guess::{Guess, Guesser};
use super::logistic::for_coder;
use super::model::{Design, MEMORY, Model};
use crate::arena::{Checkpoint, State};
use crate::codec::Estimate;
use crate::cpu::Vectors;
use crate::dawg::counted::{Counting, Graph, Limits};
use crate::param::Param;
use crate::range::Coder;
use crate::registry::{Family, Spec};

pub(super) const SPEC: Spec = Spec {
    name: "dawg-ppm",
    family: Family::Dawg,
    version: "1",
    summary: "The fast DAWG model: one guess from the tail, then a blend of its suffix chain.",
    params: &[
        Param::int(
            "max_order",
            0,
            Limits::UNBOUNDED as i64,
            Limits::UNBOUNDED as i64,
            "The longest context in bytes. The default is unbounded: no context is that long.",
        ),
        MEMORY,
    ],
    max_input: u64::MAX,
    build: |settings| {
        let limits =
            Limits { memory: settings.int("memory"), max_order: settings.int("max_order") };
        DawgPpm { limits, vectors: Vectors::best() }.build()
    },
};

/// The nodes in a blend. A fourth saves 0.4% of the size and adds an eighth to the time.
const PARTS: usize = 3;

const COUNTING: Counting = Counting { first: 2, step: 4, echo: 2, inherited: 4 };

pub(super) struct DawgPpm {
    pub(super) limits: Limits,
    pub(super) vectors: Vectors,
}

impl Design for DawgPpm {
    fn model(&self) -> impl Model {
        Predictor::new(self.limits, self.vectors)
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        Estimate::new(input_bytes, 300, self.limits.peak(input_bytes) + (1 << 20))
    }
}

/// A graph in which every node has an edge to guess, as its text starts with a zero.
pub(super) fn graph(limits: Limits) -> Graph {
    let mut graph = Graph::new(COUNTING, limits);
    graph.push(0);
    graph
}

struct Predictor {
    graph: Graph,
    guesser: Guesser,
    blend: Blend<PARTS>,
    vectors: Vectors,
}

impl Predictor {
    pub(super) fn new(limits: Limits, vectors: Vectors) -> Self {
        Self {
            graph: graph(limits),
            guesser: Guesser::new(limits.max_order),
            blend: Blend::new(),
            vectors,
        }
    }
}

impl State for Predictor {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        self.graph.visit(checkpoint);
        self.guesser.visit(checkpoint);
        self.blend.visit(checkpoint);
    }
}

impl Model for Predictor {
    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, mut byte: u8) -> u8 {
        self.vectors.run(
            #[inline(always)]
            || {
                let guess = self.guesser.guess(&self.graph);
                if coder.bit(for_coder(guess.probability), byte == guess.byte) {
                    byte = guess.byte;
                } else {
                    self.blend.gather(&self.graph, guess.byte);
                    byte = self.blend.code(coder, byte);
                }
                self.graph.push(byte);
                if byte != guess.byte {
                    self.blend.learn(byte);
                }
                self.guesser.learn(&guess, byte);
                byte
            },
        )
    }
}
