//! How predictable and how repetitive a text is, in time linear in its length.
//!
//! Nearly everything follows from the *tails*: for each prefix, the length of its longest suffix
//! that has occurred before. The substrings that end there are new exactly when they are longer
//! than the tail. The entropies come from a radix sort of the text's short substrings.

use crate::dawg::{Dawg, NodeId};

/// The longest text that can be evaluated, in bytes.
pub const MAX_TEXT: u64 = Dawg::MAX_TEXT;

/// Bounds the memory in use for each byte of text: 70 for the graph, 4 for counts, and the text.
pub const MEMORY_PER_BYTE: u64 = 80;

const TOP_ORDER: usize = 4;

/// The figures of one text. Those that are per byte, and `delta`, are 0 if it is empty.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    /// Empirical entropy at orders 0 to 4, in bits per byte. At order k the first k bytes are free.
    pub entropy: [f64; TOP_ORDER + 1],
    /// Of the whole DAWG, its source included.
    pub dawg_nodes: u64,
    /// Without the suffix links.
    pub dawg_edges: u64,
    /// Without the empty one.
    pub distinct_substrings: u64,
    /// The length of the longest substring that occurs twice, overlaps allowed.
    pub longest_repeat: u64,
    /// The mean over the non-empty prefixes.
    pub mean_tail: f64,
    /// Lempel and Ziv's complexity. A last phrase that is only a copy counts.
    pub lz76_phrases: u64,
    /// The greatest value, over k, of the number of distinct substrings of length k divided by k.
    pub delta: f64,
}

/// `None` if the text is longer than [`MAX_TEXT`].
///
/// ```
/// // The example of Lempel and Ziv: 0, 001, 10, 100, 1000, 101.
/// let figures = codecs::complexity::evaluate(b"0001101001000101").unwrap();
/// assert_eq!(figures.lz76_phrases, 6);
/// ```
pub fn evaluate(text: &[u8]) -> Option<Figures> {
    let bytes = Some(text.len() as u64).filter(|&bytes| bytes <= MAX_TEXT)?;
    let entropy = entropies(text);

    let mut dawg = Dawg::new();
    // How many prefixes have a tail of each length. A tail grows by at most 1 at a time.
    let mut tails: Vec<u32> = vec![0];
    let (mut whole_phrases, mut phrase) = (0, 0);
    for &byte in text {
        dawg.push(byte);
        let tail: usize = dawg.length(dawg.tail());
        if tail == tails.len() {
            tails.push(0);
        }
        tails[tail] += 1;
        phrase += 1;
        if phrase > tail {
            (whole_phrases, phrase) = (whole_phrases + 1, 0);
        }
    }
    let tail_sum: u64 = tails.iter().zip(0..).map(|(&count, tail)| u64::from(count) * tail).sum();
    let degrees = (0..dawg.node_count() as NodeId).map(|node| dawg.edges(node).count() as u64);
    Some(Figures {
        entropy,
        dawg_nodes: dawg.node_count() as u64,
        dawg_edges: degrees.sum(),
        distinct_substrings: bytes * (bytes + 1) / 2 - tail_sum,
        longest_repeat: tails.len() as u64 - 1,
        mean_tail: tail_sum as f64 / bytes.max(1) as f64,
        lz76_phrases: whole_phrases + u64::from(phrase > 0),
        delta: delta(&tails),
    })
}

/// A new substring of length k ends wherever the tail is under k, except in the first k - 1 bytes.
/// Past the longest tail, their number only falls.
fn delta(tails: &[u32]) -> f64 {
    let (mut under_k, mut greatest) = (0, 0.0);
    for (&count, k) in tails.iter().zip(1u32..) {
        under_k += count;
        greatest = f64::max(greatest, f64::from(under_k - (k - 1)) / f64::from(k));
    }
    greatest
}

/// Sorts each byte by itself, and then by each earlier one in turn. After the pass for k bytes back,
/// equal contexts of order k lie together, and so do equal bytes within them.
fn entropies(text: &[u8]) -> [f64; TOP_ORDER + 1] {
    const FULL: u64 = 1 << (8 * (TOP_ORDER + 1));
    // A byte and those before it, under a 1 that shows how many there are.
    let slide = |gram: &mut u64, &byte: &u8| {
        let longer: u64 = *gram << 8 | u64::from(byte);
        *gram = if longer < FULL { longer } else { FULL | (longer % FULL) };
        Some(*gram)
    };
    let mut grams: Vec<u64> = Vec::with_capacity(text.len());
    grams.extend(text.iter().scan(1, slide));
    let mut spare: Vec<u64> = vec![0; text.len()];
    std::array::from_fn(|order| {
        let end: u64 = 1 << (8 * (order + 1));
        grams.retain(|&gram| gram >= end);
        sort_by_byte(&mut grams, &mut spare, order);
        let contexts = grams.chunk_by(|a, b| (a ^ b) & (end - 1) < 256);
        let bits = contexts.flat_map(|context| {
            let counts = context.chunk_by(|a, b| *a as u8 == *b as u8).map(|run| run.len() as f64);
            counts.map(|count| count * (context.len() as f64 / count).log2())
        });
        // `sum` would make -0 of no terms.
        bits.fold(0.0, |sum, term| sum + term) / text.len().max(1) as f64
    })
}

/// A stable counting sort by the byte `place` places from the low end.
fn sort_by_byte(grams: &mut Vec<u64>, spare: &mut Vec<u64>, place: usize) {
    let digit = |gram: u64| usize::from((gram >> (8 * place)) as u8);
    let mut next = [0usize; 256];
    grams.iter().for_each(|&gram| next[digit(gram)] += 1);
    let mut start: usize = 0;
    for slot in &mut next {
        start += std::mem::replace(slot, start);
    }
    spare.truncate(grams.len());
    for &gram in grams.iter() {
        spare[next[digit(gram)]] = gram;
        next[digit(gram)] += 1;
    }
    std::mem::swap(grams, spare);
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::dawg::oracle;

    /// Each figure straight from its definition.
    fn brute_force(text: &[u8]) -> Figures {
        let (n, per_byte) = (text.len(), 1.0 / text.len().max(1) as f64);
        let mut ends: BTreeMap<&[u8], Vec<usize>> = BTreeMap::new();
        for end in 0..=n {
            (0..=end).for_each(|start| ends.entry(&text[start..end]).or_default().push(end));
        }
        // A node is a set of ends, and has an edge for each byte that follows one of them.
        let followers = |ends: &[usize]| -> Vec<u8> {
            let mut bytes: Vec<u8> =
                ends.iter().filter_map(|&end| text.get(end).copied()).collect();
            bytes.sort_unstable();
            bytes
        };
        let nodes: BTreeMap<&[usize], usize> = (ends.values())
            .map(|ends| (&ends[..], followers(ends).chunk_by(u8::eq).count()))
            .collect();
        let entropy = |k: usize| {
            let cost = |at: usize| {
                let seen: usize = followers(&ends[&text[at - k..at]]).len();
                (seen as f64 / ends[&text[at - k..=at]].len() as f64).log2()
            };
            (k..n).map(cost).sum::<f64>() * per_byte
        };
        let (mut start, mut lz76_phrases) = (0, 0);
        while start < n {
            let is_new = |&end: &usize| ends[&text[start..end]][0] == end;
            (start, lz76_phrases) = ((start + 1..=n).find(is_new).unwrap_or(n), lz76_phrases + 1);
        }
        let mut of_length: Vec<f64> = vec![0.0; n + 1];
        ends.keys().for_each(|string| of_length[string.len()] += 1.0);
        let repeats = ends.iter().filter(|(_, ends)| ends.len() > 1);
        let tails = (1..=n).map(|end| oracle::tail_length(&text[..end]));
        Figures {
            entropy: std::array::from_fn(entropy),
            dawg_nodes: nodes.len() as u64,
            dawg_edges: nodes.values().sum::<usize>() as u64,
            distinct_substrings: ends.len() as u64 - 1,
            longest_repeat: repeats.map(|(string, _)| string.len() as u64).max().unwrap_or(0),
            mean_tail: tails.sum::<usize>() as f64 / n.max(1) as f64,
            lz76_phrases,
            delta: (1..=n).map(|k| of_length[k] / k as f64).fold(0.0, f64::max),
        }
    }

    #[test]
    fn every_figure_matches_its_definition() {
        let all_bytes: Vec<u8> = (0..=255).collect();
        let special = [
            vec![],
            vec![0],
            vec![255],
            vec![0; 70],
            vec![1; 70],
            [[255; 30], [0; 30], [255; 30]].concat(),
            [&all_bytes[..], &all_bytes[..40]].concat(),
            all_bytes,
        ];
        for text in oracle::texts(60).chain(special) {
            let (found, expected) = (evaluate(&text).unwrap(), brute_force(&text));
            for (found, expected) in found.entropy.iter().zip(expected.entropy) {
                assert!((found - expected).abs() < 1e-12 && found.is_sign_positive(), "{text:?}");
            }
            assert_eq!(Figures { entropy: expected.entropy, ..found }, expected, "{text:?}");
        }
    }

    #[test]
    fn a_long_run_has_its_closed_forms() {
        let n: u64 = 200_000;
        let expected = Figures {
            entropy: [0.0; 5],
            dawg_nodes: n + 1,
            dawg_edges: n,
            distinct_substrings: n,
            longest_repeat: n - 1,
            mean_tail: (n - 1) as f64 / 2.0,
            lz76_phrases: 2,
            delta: 1.0,
        };
        assert_eq!(evaluate(&vec![7; n as usize]), Some(expected));
    }

    #[test]
    fn a_text_past_the_limit_is_refused() {
        assert_eq!(evaluate(&vec![0; MAX_TEXT as usize + 1]), None);
    }
}
