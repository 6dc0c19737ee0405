//! Prefix codes over numbered symbols, and Huffman's: the shortest for given counts.
//!
//! A *canonical* code hands out its words in order of length, then of symbol, so the lengths alone
//! describe it. They are sent in a small canonical code of their own, whose lengths go in gamma.
//! No length is capped: counts that total under 2^35 cannot make a word of more than 50 bits.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::bits::{BitReader, BitWriter, MAX_WIDTH};
use super::integers::Code;
use crate::codec::CodeWord;
use crate::error::Error;

/// Words up to this long decode by one look-up, in a table that fits the first-level cache.
const TABLE_WIDTH: u32 = 12;

const BAD_TABLE: Error = Error::Corrupt("the code table describes no prefix code");

/// The first `length` binary places of `fraction` / 2^64. A length of 0 marks an unused symbol.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Word {
    pub(crate) fraction: u64,
    pub(crate) length: u32,
}

/// Writes symbols. Each word is kept reversed, so that its first bit goes out first.
pub(crate) struct Encoder(Vec<(u64, u32)>);

impl Encoder {
    pub(crate) fn new(words: &[Word]) -> Self {
        Self(words.iter().map(|word| (word.fraction.reverse_bits(), word.length)).collect())
    }

    /// Makes the Huffman code for `counts`, and writes its description.
    pub(crate) fn send_huffman(bits: &mut BitWriter, counts: &[impl Copy + Into<u64>]) -> Self {
        let canonical = |lengths: &[u32]| Self::new(&canonical(lengths).expect("Huffman's fit"));
        let lengths = huffman_lengths(counts);
        let length_lengths = huffman_lengths(&count(lengths.iter().map(|&n| n as usize)));
        Code::Gamma.put(bits, length_lengths.len());
        length_lengths.iter().for_each(|&length| Code::Gamma.put(bits, length as usize));
        let length_code = canonical(&length_lengths);
        Code::Gamma.put(bits, lengths.len());
        lengths.iter().for_each(|&length| length_code.put(bits, length as usize));
        canonical(&lengths)
    }

    #[inline]
    pub(crate) fn put(&self, bits: &mut BitWriter, symbol: usize) {
        let (word, length) = self.0[symbol];
        bits.put_wide(word, length);
    }
}

/// Reads symbols.
pub(crate) struct Decoder {
    /// The symbol and length that the next few bits give; a length of 0 if the word is longer.
    table: Vec<(u32, u32)>,
    /// The longer words and their symbols, in dictionary order.
    long: Vec<(Word, u32)>,
}

impl Decoder {
    pub(crate) fn new(words: &[Word]) -> Self {
        let width = words.iter().map(|word| word.length).max().unwrap_or(0).min(TABLE_WIDTH);
        let (mut table, mut long) = (vec![(0, 0); 1 << width], Vec::new());
        for (symbol, &word) in (0..).zip(words).filter(|(_, word)| word.length > 0) {
            if word.length > width {
                long.push((word, symbol));
            } else {
                let from_first = &mut table[word.fraction.reverse_bits() as usize..];
                let entries = from_first.iter_mut().step_by(1 << word.length);
                entries.for_each(|entry| *entry = (symbol, word.length));
            }
        }
        long.sort_unstable_by_key(|(word, _)| word.fraction);
        Self { table, long }
    }

    /// Reads the description of a Huffman code for at most `symbols` symbols.
    pub(crate) fn receive_huffman(bits: &mut BitReader, symbols: usize) -> Result<Self, Error> {
        let length_code =
            Self::receive(bits, MAX_WIDTH as usize + 1, |bits| Code::Gamma.get(bits))?;
        Self::receive(bits, symbols, |bits| length_code.get(bits))
    }

    fn receive(
        bits: &mut BitReader,
        most: usize,
        get_length: impl Fn(&mut BitReader) -> Result<usize, Error>,
    ) -> Result<Self, Error> {
        let symbols = Code::Gamma.get(bits)?;
        if symbols > most {
            return Err(BAD_TABLE);
        }
        let lengths: Result<Vec<_>, _> =
            (0..symbols).map(|_| Ok(get_length(bits)? as u32)).collect();
        Ok(Self::new(&canonical(&lengths?).ok_or(BAD_TABLE)?))
    }

    #[inline]
    pub(crate) fn get(&self, bits: &mut BitReader) -> Result<usize, Error> {
        let ahead = bits.peek();
        let (symbol, length) = match self.table[ahead as usize & (self.table.len() - 1)] {
            (_, 0) => self.find_long(ahead.reverse_bits())?,
            entry => entry,
        };
        bits.skip(length)?;
        Ok(symbol as usize)
    }

    fn find_long(&self, ahead: u64) -> Result<(u32, u32), Error> {
        let before = &self.long[..self.long.partition_point(|(word, _)| word.fraction <= ahead)];
        match before.last() {
            Some(&(word, symbol)) if (word.fraction ^ ahead).leading_zeros() >= word.length => {
                Ok((symbol, word.length))
            }
            _ => Err(Error::Corrupt("the bits spell no code word")),
        }
    }
}

/// The most memory that it takes to make or read a code for so many symbols, with their counts.
pub(crate) fn memory(symbols: u64) -> u64 {
    (64 << 10) + 128 * symbols
}

/// How often each symbol occurs, up to the highest that does.
pub(crate) fn count(symbols: impl IntoIterator<Item = usize>) -> Vec<u32> {
    let mut counts = Vec::new();
    for symbol in symbols {
        if symbol >= counts.len() {
            counts.resize(symbol + 1, 0);
        }
        counts[symbol] += 1;
    }
    counts
}

/// [`count`] for bytes. Four tallies take turns, so that on a run no count waits for the last.
pub(crate) fn count_bytes(bytes: &[u8]) -> Vec<u32> {
    let mut tallies = [[0u32; 256]; 4];
    for (index, &byte) in bytes.iter().enumerate() {
        tallies[index % 4][usize::from(byte)] += 1;
    }
    let total = |byte: usize| tallies.iter().map(|tally| tally[byte]).sum::<u32>();
    let end = (0..256).rfind(|&byte| total(byte) > 0).map_or(0, |highest| highest + 1);
    (0..end).map(total).collect()
}

/// The code that `make` gives for the counts of the input's whole blocks.
pub(crate) fn table(
    input: &[u8],
    block: usize,
    make: fn(&[u32]) -> Vec<Word>,
) -> Vec<CodeWord<'_>> {
    let mut counts: BTreeMap<&[u8], u32> = BTreeMap::new();
    input.chunks_exact(block).for_each(|symbol| *counts.entry(symbol).or_default() += 1);
    let words: Vec<Word> = make(&counts.values().copied().collect::<Vec<_>>());
    let entry = |((symbol, count), Word { fraction, length })| CodeWord {
        symbol,
        count,
        bits: fraction >> (64 - length),
        length,
    };
    counts.into_iter().zip(words).map(entry).collect()
}

/// The words that [`Encoder::send_huffman`] uses.
pub(crate) fn huffman_words(counts: &[u32]) -> Vec<Word> {
    canonical(&huffman_lengths(counts)).expect("Huffman's fit")
}

/// Huffman's algorithm: join the two lightest trees until one is left. A lone symbol gets one bit.
fn huffman_lengths(counts: &[impl Copy + Into<u64>]) -> Vec<u32> {
    let weights = || counts.iter().map(|&count| count.into());
    let used = weights().zip(0usize..).filter(|&(count, _)| count > 0);
    let mut trees: BinaryHeap<_> = used.map(Reverse).collect();
    let mut joins = Vec::new();
    while let (Some(Reverse(a)), Some(Reverse(b))) = (trees.pop(), trees.pop()) {
        trees.push(Reverse((a.0 + b.0, counts.len() + joins.len())));
        joins.push([a.1, b.1]);
    }
    let mut depths = vec![0; counts.len() + joins.len()];
    for (join, children) in joins.iter().enumerate().rev() {
        children.iter().for_each(|&child| depths[child] = depths[counts.len() + join] + 1);
    }
    weights().zip(depths).map(|(count, depth)| depth.max(u32::from(count > 0))).collect()
}

/// The canonical code with these lengths, if Kraft's inequality allows one.
fn canonical(lengths: &[u32]) -> Option<Vec<Word>> {
    let mut used: Vec<_> = (0..lengths.len()).filter(|&symbol| lengths[symbol] > 0).collect();
    used.sort_by_key(|&symbol| lengths[symbol]);
    let mut words = vec![Word::default(); lengths.len()];
    let mut next = Some(0u64);
    for symbol in used {
        let length = Some(lengths[symbol]).filter(|&length| length <= MAX_WIDTH)?;
        words[symbol] = Word { fraction: next?, length };
        next = next?.checked_add(1 << (64 - length));
    }
    Some(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cost of the best tree, by trying every way to split the symbols in two.
    fn least_cost(counts: &[u32]) -> u32 {
        let side = |split: u32, bit| -> Vec<u32> {
            (0..counts.len()).filter(|i| split >> i & 1 == bit).map(|i| counts[i]).collect()
        };
        let splits = 1..1 << (counts.len() - 1);
        let best = splits.map(|split| least_cost(&side(split, 0)) + least_cost(&side(split, 1)));
        best.min().map_or(0, |cost| cost + counts.iter().sum::<u32>())
    }

    #[test]
    fn no_prefix_code_is_shorter_than_huffmans() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let counts: Vec<_> = (0..rng.usize(2..=6)).map(|_| rng.u32(1..40)).collect();
            let cost: u32 = huffman_lengths(&counts).iter().zip(&counts).map(|(l, c)| l * c).sum();
            assert_eq!(cost, least_cost(&counts), "{counts:?}");
        }
    }

    #[test]
    fn canonical_words_follow_length_then_symbol() {
        let words = canonical(&[2, 1, 3, 3]).unwrap();
        let values: Vec<_> = words.iter().map(|word| word.fraction >> (64 - word.length)).collect();
        assert_eq!(values, [0b10, 0b0, 0b110, 0b111]);
        assert!(canonical(&[1, 2, 2, 3]).is_none() && canonical(&[1, 57]).is_none());
    }

    #[test]
    fn the_deepest_tree_reads_back() {
        let mut counts: Vec<u64> = vec![1, 1];
        // Their total is just under 2^35, the bits of the longest text.
        (2..50).for_each(|n| counts.push(counts[n - 1] + counts[n - 2]));
        assert_eq!(huffman_lengths(&counts)[0], 49);
        let mut writer = BitWriter::after(Vec::new());
        let encoder = Encoder::send_huffman(&mut writer, &counts);
        (0..50).for_each(|symbol| encoder.put(&mut writer, symbol));
        let stream = writer.finish();
        let mut reader = BitReader::new(&stream);
        let decoder = Decoder::receive_huffman(&mut reader, 50).unwrap();
        (0..50).for_each(|symbol| assert_eq!(decoder.get(&mut reader), Ok(symbol)));
    }
}
