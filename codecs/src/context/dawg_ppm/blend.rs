//! The second step: a blend of the suffix chain's counts, for every byte but the guess.
//!
//! The blend takes the first `PARTS` nodes at which the set of followers widens. Each has a *gate*:
//! the fraction that it keeps of the probability that longer contexts passed on, and spreads by its
//! counts. What passes every gate is spread by order-0 counts. PPM's escapes play the same role, but
//! here shorter contexts also have a say on the bytes that longer ones know.
//!
//! A gate's log odds are a formula in the node's counts, plus biases learnt by gradient descent.

use crate::arena::{Checkpoint, State};
use crate::context::classes::{degree_class, length_class};
use crate::context::logistic::{Biases, Pace, log2, squash};
use crate::dawg::counted::{Graph, Node};
use crate::range::Coder;

/// The nodes searched for a wider one. Without a cap, runs would take quadratic time.
const MAX_STEPS: usize = 32;

/// A gate's log odds before its biases, and their slopes in the logarithms of the node's counts.
const GATE_START: f32 = -3.1;
const GATE_BY_TOTAL: f32 = 1.2;
const GATE_BY_DEGREE: f32 = -1.3;

const PACE: Pace = Pace { floor: 0.039, boost: 2.0, patience: 5.6 };

/// What a byte adds to the order-0 counts if no node offered it, and the total that halves them.
const BASE_STEP: f32 = 8.0;
const BASE_LIMIT: u32 = 6000;

/// The shares add up to no more than about this.
const SCALE: f32 = (1 << 30) as f32;

/// A count for every byte, in 16 groups by the high four bits, so that two short scans find one.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(in crate::context) struct Counts {
    groups: [[u16; 16]; 16],
    sums: [u16; 16],
}

impl Counts {
    const ZERO: Self = Self { groups: [[0; 16]; 16], sums: [0; 16] };

    /// The counts in one group, or without one, the groups' sums.
    #[inline(always)]
    pub(in crate::context) fn row(&self, group: Option<usize>) -> &[u16; 16] {
        group.map_or(&self.sums, |group| &self.groups[group])
    }

    #[inline(always)]
    fn of(&mut self, byte: u8) -> &mut u16 {
        &mut self.groups.as_flattened_mut()[usize::from(byte)]
    }

    #[inline(always)]
    fn add(&mut self, byte: u8, count: u16) {
        *self.of(byte) += count;
        self.sums[usize::from(byte / 16)] += count;
    }

    #[inline(always)]
    fn remove(&mut self, byte: u8) -> u16 {
        let count = std::mem::take(self.of(byte));
        self.sums[usize::from(byte / 16)] -= count;
        count
    }
}

/// One node of the blend.
#[derive(Clone, Copy)]
pub(in crate::context) struct Part {
    pub(in crate::context) counts: Counts,
    /// The count that the guess had.
    pub(in crate::context) guessed: u16,
    pub(in crate::context) latest: u8,
    /// The share for each count. It is 0 in a part that the chain was too short to fill.
    weight: u32,
    gate: f32,
    features: [usize; 3],
}

impl Part {
    /// Takes the node's counts, favouring its last two bytes, and returns their total without `guess`.
    #[inline(always)]
    fn read(&mut self, graph: &Graph, node: &Node, guess: u8) -> f32 {
        self.counts = Counts::ZERO;
        graph.edges(node).for_each(|edge| {
            *self.counts.of(edge.label) = edge.count.into();
            self.counts.sums[usize::from(edge.label / 16)] += u16::from(edge.count);
        });
        let [first, second] = node.latest();
        let bonuses = [3 + node.total / 16, 1 + node.total / 32];
        self.counts.add(first.label, bonuses[0]);
        self.counts.add(second.label, bonuses[1]);
        (self.latest, self.guessed) = (first.label, self.counts.remove(guess));
        f32::from(node.total) + f32::from(bonuses[0] + bonuses[1]) - f32::from(self.guessed)
    }
}

pub(in crate::context) struct Blend<const PARTS: usize> {
    parts: [Part; PARTS],
    used: usize,
    base: Part,
    base_total: u32,
    guess: u8,
    biases: Biases<3, 1024>,
}

impl<const PARTS: usize> Blend<PARTS> {
    pub(in crate::context) fn new() -> Self {
        let empty = Part {
            counts: Counts::ZERO,
            guessed: 0,
            latest: 0,
            weight: 0,
            gate: 0.0,
            features: [0; 3],
        };
        let mut base = empty;
        (0..=255).for_each(|byte| base.counts.add(byte, 1));
        Self {
            parts: [empty; PARTS],
            used: 0,
            base,
            base_total: 256,
            guess: 0,
            biases: Biases::new(),
        }
    }

    #[inline(always)]
    pub(in crate::context) fn parts(&self) -> &[Part] {
        &self.parts[..self.used.min(PARTS)]
    }

    /// Reads the chain. `guess` must have followed the tail.
    #[inline(always)]
    pub(in crate::context) fn gather(&mut self, graph: &Graph, guess: u8) {
        self.base.counts.add(self.guess, self.base.guessed);
        (self.guess, self.base.guessed) = (guess, self.base.counts.remove(guess));

        let tail = graph.tail();
        let mut next = if tail.degree() > 1 { Some(tail) } else { wider(graph, tail) };
        let (mut odds, mut totals) = ([0.0; PARTS], [1.0; PARTS]);
        let (mut used, mut before) = (0, 1);
        while let Some(node) = next {
            next = if used + 1 < PARTS { wider(graph, node) } else { None };
            let part = &mut self.parts[used];
            totals[used] = part.read(graph, node, guess);
            let offered = node.degree() - 1;
            let width = degree_class(offered);
            let gained = degree_class(node.degree() - before + 1);
            let to_gain = degree_class(next.unwrap_or(node).degree() - offered);
            part.features = [
                (length_class(node.length) * 8 + width) * 4 + used,
                (width * 8 + to_gain) * 8 + gained,
                ((part.guessed | 1).ilog2() as usize * 16 + (node.total | 1).ilog2() as usize) * 4
                    + used,
            ];
            odds[used] = GATE_START
                + GATE_BY_TOTAL * log2(totals[used])
                + GATE_BY_DEGREE * log2(offered as f32)
                + self.biases.sum(part.features);
            (used, before) = (used + 1, node.degree());
        }

        self.used = used;
        let mut rest = SCALE;
        for (index, part) in self.parts.iter_mut().enumerate() {
            part.gate = if index < used { squash(odds[index]) } else { 0.0 };
            part.weight = (rest * part.gate / totals[index]) as u32;
            rest -= rest * part.gate;
        }
        self.base.weight =
            (rest / (self.base_total - u32::from(self.base.guessed)) as f32) as u32 + 1;
    }

    /// The shares of the bytes in one group, or without one, of the groups.
    #[inline(always)]
    pub(in crate::context) fn shares(&self, group: Option<usize>) -> [u32; 16] {
        let mut shares = [0; 16];
        for part in self.parts.iter().chain([&self.base]) {
            for (share, &count) in shares.iter_mut().zip(part.counts.row(group)) {
                *share += part.weight * u32::from(count);
            }
        }
        std::hint::black_box(shares)
    }

    /// Codes a byte other than the guess.
    #[inline(always)]
    pub(super) fn code(&self, coder: &mut impl Coder, byte: u8) -> u8 {
        let groups = starts(self.shares(None));
        let point = coder.open(groups[16].into()).map(|point| point as u32);
        let find = |starts: &[u32; 17], point: u32| {
            starts[1..].iter().map(|&end| u32::from(end <= point)).sum::<u32>() as usize % 16
        };
        let group = point.map_or(usize::from(byte / 16), |point| find(&groups, point));
        let bytes = starts(self.shares(Some(group)));
        let index =
            point.map_or(usize::from(byte % 16), |point| find(&bytes, point - groups[group]));
        coder
            .close((groups[group] + bytes[index]).into(), (bytes[index + 1] - bytes[index]).into());
        (16 * group + index) as u8
    }

    /// Opens each gate that would have made `byte`, which is not the guess, more likely.
    #[inline(always)]
    pub(in crate::context) fn learn(&mut self, byte: u8) {
        let share =
            |part: &mut Part| (part.weight * u32::from(*part.counts.of(byte))) as i32 as f32;
        let shares = self.parts.each_mut().map(share);
        let inverse = 1.0 / (shares.iter().sum::<f32>() + share(&mut self.base));
        // The chance, in hindsight, that the byte came from this part or a later one.
        let mut remaining = 1.0;
        for (part, share) in self.parts[..self.used].iter().zip(shares) {
            let credit = share * inverse;
            self.biases.learn(part.features, credit - part.gate * remaining, PACE);
            remaining -= credit;
        }

        // Rounding almost up lets counts that had no say earn one.
        let amount = (remaining * BASE_STEP + 0.9) as u16;
        self.base.counts.add(byte, amount);
        self.base_total += u32::from(amount);
        if self.base_total > BASE_LIMIT {
            self.base_total = self.base.guessed.into();
            for byte in 0..=255 {
                let count = self.base.counts.remove(byte).div_ceil(2);
                self.base.counts.add(byte, count);
                self.base_total += u32::from(count);
            }
        }
    }
}

impl<const PARTS: usize> State for Blend<PARTS> {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.value(&mut self.base);
        checkpoint.value(&mut self.base_total);
        checkpoint.value(&mut self.guess);
        self.biases.visit(checkpoint);
    }
}

/// The next node of the chain with more edges, if one comes soon and before the
/// source. Its memory is requested now, to arrive while the one before is read.
#[inline(always)]
fn wider<'a>(graph: &'a Graph, from: &'a Node) -> Option<&'a Node> {
    let mut node = from;
    for _ in 0..MAX_STEPS {
        node = graph.link(node);
        if node.is_source() {
            break;
        } else if node.degree() > from.degree() {
            graph.prefetch_link(node);
            graph.prefetch_edges(node);
            return Some(node);
        }
    }
    None
}

/// Where each share starts, and their total.
#[inline(always)]
fn starts(shares: [u32; 16]) -> [u32; 17] {
    let mut starts = [0; 17];
    for index in 0..16 {
        starts[index + 1] = starts[index] + shares[index];
    }
    starts
}
