//! The paper's DAWGARITH: arithmetic coding by the counts of what has followed the tail.
//!
//! The paper does not say how a byte that is new to the tail is coded. Here it escapes down the
//! suffix links, with exclusions, as in PPM. Construction visits the same nodes, so the walk is
//! linear overall. The estimators differ only in the chance of an escape:
//!
//! - `counts` takes it from the node's counts, as PPMC does. In a run the tail has always occurred
//!   just once, so every byte costs a bit: the failure that the paper reports.
//! - `learnt` learns it from earlier nodes with about the same counts, which cures that.
//! - `tail` also tells those nodes apart by length, as the paper's cure does.
//!
//! The weights, and how the graph keeps its counts, are ours too: see `docs/models.md`.

use super::classes::{degree_class, length_class};
use super::exclusion::Excluded;
use super::model::{MEMORY, Model, ModelConfig};
use crate::arena::{Checkpoint, State};
use crate::codec::Estimate;
use crate::dawg::counted::{Counting, Edge, Graph, Limits};
use crate::param::Param;
use crate::range::{Coder, ONE};
use crate::spec::{Family, Spec};

pub(super) const SPEC: Spec = Spec {
    name: "dawg-arith",
    family: Family::Dawg,
    version: "1",
    summary: "The paper's DAWGARITH: arithmetic coding by the counts at the tail.",
    params: &[
        Param::choice(
            "estimator",
            &["tail", "counts", "learnt"],
            "The chance of a new byte: taken from the `counts`, `learnt` from contexts with like \
             counts, or learnt by the `tail`'s length too.",
        ),
        MEMORY,
    ],
    max_input: u64::MAX,
    build: |settings| {
        let limits = Limits { memory: settings.int("memory"), max_order: Limits::UNBOUNDED };
        let length_classes: usize = match settings.choice("estimator") {
            "counts" => 0,
            "learnt" => 1,
            _ => 16,
        };
        DawgArith { length_classes, limits }.build()
    },
};

/// A repeat counts for more than a first sight, and a clone keeps half of the repeats.
const COUNTING: Counting = Counting { first: 2, step: 3, echo: 0, inherited: 8 };

/// The most trials that a learnt probability remembers.
const MAX_TRIALS: u32 = 200;

/// The trials that the estimate by counts is worth.
const PRIOR_TRIALS: u32 = 5;

struct DawgArith {
    /// How many lengths of context learn their escapes apart. With none, nothing is learnt.
    length_classes: usize,
    limits: Limits,
}

impl ModelConfig for DawgArith {
    fn model(&self) -> impl Model {
        let escapes = vec![Default::default(); self.length_classes];
        Escaper { graph: Graph::new(COUNTING, self.limits), escapes }
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        Estimate::new(input_bytes, 200, self.limits.peak(input_bytes) + (32 << 10))
    }
}

/// How often nodes of one kind have escaped.
#[derive(Clone, Copy, Default)]
struct Escapes {
    /// In units of 2^-30.
    probability: u32,
    trials: u32,
}

impl Escapes {
    /// `by_counts` stands in until there is experience.
    fn code(&mut self, coder: &mut impl Coder, by_counts: u32, escape: bool) -> bool {
        if self.trials == 0 {
            *self = Self { probability: by_counts << 14, trials: PRIOR_TRIALS };
        }
        let escape = coder.bit((self.probability >> 14).clamp(1, ONE - 1), escape);
        self.trials = (self.trials + 1).min(MAX_TRIALS);
        self.probability -= self.probability / self.trials;
        self.probability += (u32::from(escape) << 30) / self.trials;
        escape
    }
}

struct Escaper {
    graph: Graph,
    /// By length, bytes on offer, their mean count, and whether a longer context has escaped.
    escapes: Vec<[[[Escapes; 2]; 6]; 8]>,
}

impl Escaper {
    #[inline(always)]
    fn code_byte(&mut self, coder: &mut impl Coder, byte: u8) -> u8 {
        let (mut excluded, mut ruled_out) = (Excluded::default(), 0);
        let mut node = self.graph.tail();
        loop {
            let offered = node.degree() - ruled_out;
            if offered > 0 {
                let edges = self.graph.edges(node);
                self.graph.prefetch(node.latest()[0]);
                let share = |edge: Edge| excluded.mask(edge.label, edge.count.into());
                let total: u64 = edges.clone().map(share).sum();
                let novelty = u64::from(COUNTING.first) * offered as u64;
                let by_counts = (u64::from(ONE) * novelty / (total + novelty)) as u32;
                let is_new = edges.clone().all(|edge| edge.label != byte);
                let escape = match &mut self.escapes[..] {
                    _ if node.degree() == 256 => false,
                    [] => coder.bit(by_counts, is_new),
                    escapes => {
                        let mean =
                            (2 * total / novelty).saturating_sub(1).max(1).ilog2().min(5) as usize;
                        let length: usize = length_class(node.length).min(escapes.len() - 1);
                        let kind = &mut escapes[length][degree_class(offered)];
                        kind[mean][usize::from(ruled_out > 0)].code(coder, by_counts, is_new)
                    }
                };
                if !escape {
                    let shares = edges.clone().map(|edge| (edge.label, share(edge)));
                    return coder.choose(total, shares, byte);
                }
                edges.clone().for_each(|edge| excluded.insert(edge.label));
                ruled_out = node.degree();
            }
            if node.is_source() {
                return excluded.code_other(coder, byte);
            }
            node = self.graph.link(node);
        }
    }
}

impl State for Escaper {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        self.graph.visit(checkpoint);
        checkpoint.value(&mut self.escapes);
    }
}

impl Model for Escaper {
    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, byte: u8) -> u8 {
        let byte = self.code_byte(coder, byte);
        self.graph.push(byte);
        byte
    }

    fn restarts(&self) -> u64 {
        self.graph.restarts().into()
    }
}
