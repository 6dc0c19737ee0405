//! The mixer: many opinions on the next bit become one probability.
//!
//! Each source gives a *state* and its own log odds. An adaptive map learns what each state really
//! predicts. Several weight vectors, each picked by a different small context, add up all these
//! inputs, and one last vector adds up their results. Every weight follows the gradient of the
//! code length.
//!
//! The loops run over plain arrays with a place for each source, so they compile to vector code.

use std::array::from_fn;
use std::hint::black_box;

use super::LONG;
use crate::arena::{Checkpoint, Journal, State};
use crate::context::logistic::{Pace, boxed, clip, squash, stretch};
use crate::cpu::Vectors;

/// The states that one source may tell apart.
const STATES: usize = 1024;

/// The weight vectors in use at once, and the number that each is picked from.
const SELECTORS: usize = 4;
const SETS: usize = 256;

/// A map's entry moves by 1 / (visits + this).
const MAP_PATIENCE: f32 = 2.5;

/// Brings a probability to the scale of the log odds beside it.
const PROBABILITY_SCALE: f32 = 8.0;

/// The first weights: the totals for the maps and for the sources' own odds, and a head start for
/// the most trusted source.
const FIRST_MAPS: f32 = 2.0;
const FIRST_ODDS: f32 = 0.2;
const FIRST_TRUSTED: f32 = 0.3;

/// How fast the picked weights learn, and the last ones.
const PACE: Pace = Pace { floor: 0.001, boost: 0.5, patience: 50.0 };
const LAST_RATE: f32 = 0.0007;

/// An error below this is not worth the time to learn from.
const NEGLIGIBLE: f32 = 0.01;

/// What `N` sources know about the next bit.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub(crate) struct Evidence<const N: usize> {
    /// Below 1,024. The state 0 knows nothing.
    pub(crate) states: [u32; N],
    pub(crate) odds: [f32; N],
}

impl<const N: usize> Evidence<N> {
    /// The states and odds of `M` sources from `first`.
    #[inline(always)]
    pub(super) fn part<const M: usize>(&mut self, first: usize) -> (&mut [u32; M], &mut [f32; M]) {
        let part = self.states[first..].first_chunk_mut().zip(self.odds[first..].first_chunk_mut());
        part.expect("the mixer has a place for each source")
    }
}

/// Three numbers for each source: for its map's log odds, its map's probability and its own odds.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Vector<const N: usize>([[f32; N]; 3]);

pub(crate) struct Mixer<const N: usize> {
    /// A probability in the high 22 bits, and a count of visits in the low 10.
    maps: Box<[[u32; STATES]; N]>,
    maps_journal: Journal<u32>,
    weights: Box<[[Vector<N>; SETS]; SELECTORS]>,
    weights_journal: Journal<Vector<N>>,
    experience: [[f32; SETS]; SELECTORS],
    last_weights: [f32; SELECTORS],
    vectors: Vectors,

    // What `predict` leaves for `learn`.
    states: [u32; N],
    entries: [u32; N],
    mapped: [f32; N],
    inputs: Vector<N>,
    sets: [u8; SELECTORS],
    outputs: [f32; SELECTORS],
    probability: f32,
}

impl<const N: usize> Mixer<N> {
    pub(crate) fn new(vectors: Vectors) -> Self {
        let mut start = Vector([[FIRST_MAPS / N as f32; N], [0.0; N], [FIRST_ODDS / N as f32; N]]);
        start.0[2][LONG - 1] = FIRST_TRUSTED;
        Self {
            maps: boxed([0; STATES]),
            maps_journal: Journal::new(),
            weights: boxed([start; SETS]),
            weights_journal: Journal::new(),
            experience: [[0.0; SETS]; SELECTORS],
            last_weights: [1.0 / SELECTORS as f32; SELECTORS],
            vectors,
            states: [0; N],
            entries: [0; N],
            mapped: [0.0; N],
            inputs: start,
            sets: [0; SELECTORS],
            outputs: [0.0; SELECTORS],
            probability: 0.5,
        }
    }

    /// The probability of a one.
    #[inline(always)]
    pub(crate) fn predict(&mut self, evidence: &Evidence<N>, sets: [u8; SELECTORS]) -> f32 {
        self.states = evidence.states;
        for i in 0..N {
            self.entries[i] = self.maps[i][evidence.states[i] as usize % STATES];
        }
        black_box(&mut self.entries);
        for i in 0..N {
            let learnt = f32::from_bits(2f32.to_bits() | self.entries[i] >> 10) - 2.0;
            let p = if self.entries[i] == 0 { squash(evidence.odds[i]) } else { learnt };
            let known = if evidence.states[i] == 0 { 0.5 } else { p };
            self.mapped[i] = p;
            self.inputs.0[0][i] = clip(stretch(known), 12.0);
            self.inputs.0[1][i] = (known - 0.5) * PROBABILITY_SCALE;
            self.inputs.0[2][i] = evidence.odds[i];
        }
        black_box(&mut self.inputs);

        self.sets = sets;
        let chosen = from_fn(|i| self.weights[i][usize::from(sets[i])].0.as_flattened());
        self.outputs =
            self.vectors.dots(chosen, self.inputs.0.as_flattened()).map(|x| clip(x, 16.0));
        let [a, b, c, d] = from_fn(|i| self.outputs[i] * self.last_weights[i]);
        self.probability = squash((a + c) + (b + d));
        self.probability
    }

    #[inline(always)]
    pub(crate) fn learn(&mut self, bit: bool) {
        let target = if bit { 0.999_99 } else { 0.000_01 };
        let error = target - self.probability;
        if error.abs() < NEGLIGIBLE {
            return;
        }
        self.maps_journal.save_in_rows(&mut self.maps, |i| self.states[i] as usize % STATES);
        self.weights_journal.save_in_rows(&mut self.weights, |i| self.sets[i].into());

        for i in 0..N {
            let (visits, p) = (self.entries[i] % 1024, self.mapped[i]);
            let p = p + (target - p) / (visits as i32 as f32 + MAP_PATIENCE);
            self.entries[i] = (p + 2.0).to_bits() << 10 | (visits + 1).min(1023);
        }
        black_box(&mut self.entries);
        let maps = &mut *self.maps;
        for i in 0..N {
            maps[i][self.states[i] as usize % STATES] = self.entries[i];
        }

        let errors = black_box(self.outputs.map(|output| target - squash(output)));
        let inputs = self.inputs;
        for (i, own_error) in errors.into_iter().enumerate() {
            self.last_weights[i] += LAST_RATE * error * self.outputs[i];
            let set = usize::from(self.sets[i]);
            self.experience[i][set] += own_error * own_error;
            let step = own_error * PACE.rate(self.experience[i][set]);
            let weights = self.weights[i][set].0.as_flattened_mut();
            for (weight, input) in weights.iter_mut().zip(inputs.0.as_flattened()) {
                *weight += step * input;
            }
        }
    }
}

impl<const N: usize> State for Mixer<N> {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        self.maps_journal.visit(self.maps.as_flattened_mut(), checkpoint);
        self.weights_journal.visit(self.weights.as_flattened_mut(), checkpoint);
        checkpoint.value(&mut self.experience);
        checkpoint.value(&mut self.last_weights);
    }
}
