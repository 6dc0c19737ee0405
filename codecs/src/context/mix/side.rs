//! The short contexts: orders 0 to 2, then the side contexts, which are not suffixes of the text
//! and so are beyond any DAWG.

use crate::arena::{Checkpoint, State};
use crate::context::logistic::boxed;

/// The contexts in all, and the plain orders that come first among them.
pub(super) const CONTEXTS: usize = 16;
pub(super) const ORDERS: usize = 3;

const MAX_STRIDE: usize = 2048;
const WINDOW: usize = 2 * MAX_STRIDE;

/// The votes at which the data is taken to have fixed-length records.
const QUORUM: u32 = 256;

#[inline(always)]
pub(super) fn combine(hash: u32, value: u32) -> u32 {
    (hash.rotate_left(13) ^ value).wrapping_add(1).wrapping_mul(0x9e37_79b1)
}

pub(super) struct Side {
    /// The last four bytes, the latest lowest.
    recent: u32,
    /// For each byte, the last two that followed it.
    followers: [u16; 256],
    text: Text,
    records: Records,
}

impl Side {
    pub(super) fn new() -> Self {
        Self { recent: 0, followers: [0; 256], text: Text::default(), records: Records::new() }
    }

    #[inline(always)]
    pub(super) fn contexts(&self) -> [u32; CONTEXTS] {
        let (recent, text, records) = (self.recent, &self.text, &self.records);
        let last = recent & 0xff;
        let [word, previous, earlier] = text.words;
        let [above, above_that, above_next] =
            [records.stride, 2 * records.stride, records.stride - 1].map(|n| records.back(n));
        [
            0,
            last,
            recent & 0xffff,
            // Words.
            combine(word, last),
            combine(combine(word, previous), last),
            combine(word, earlier),
            // Skips, for the fields of instructions and structures.
            recent & 0x0000_ff00,
            recent & 0x00ff_ff00,
            recent & 0xffff_0000,
            recent & 0xf0f0_f0f0,
            last | u32::from(self.followers[last as usize]) << 8,
            // The layout of prose and programs.
            text.shape & 0xff_ffff,
            text.column | u32::from(text.line_start) << 8,
            last | (text.brackets as u32 & 0xff) << 8 | u32::from(text.mark) << 16,
            // Tables and images.
            (records.stride << 16 | records.field()) as u32,
            above | above_that << 8 | (last & 3) << 16 | above_next >> 6 << 18,
        ]
    }

    #[inline(always)]
    pub(super) fn last_two(&self) -> [u8; 2] {
        [self.recent as u8, (self.recent >> 8) as u8]
    }

    /// The field of a short record, or else the classes of the last three bytes.
    #[inline(always)]
    pub(super) fn situation(&self) -> u8 {
        if self.records.are_regular() && self.records.stride <= 32 {
            return 224 + self.records.field() as u8;
        }
        (self.text.shape % 512 % 223) as u8
    }

    /// The byte one record back, if that has mostly been the right guess.
    #[inline(always)]
    pub(super) fn above(&self) -> Option<u8> {
        let records = &self.records;
        (records.matches.count_ones() > 32).then(|| records.back(records.stride) as u8)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, byte: u8) {
        let followers = &mut self.followers[self.recent as usize % 256];
        *followers = *followers << 8 | u16::from(byte);
        self.recent = self.recent << 8 | u32::from(byte);
        self.text.push(byte);
        self.records.push(byte);
    }
}

impl State for Side {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.value(&mut self.recent);
        checkpoint.value(&mut self.followers);
        checkpoint.value(&mut self.text);
        self.records.visit(checkpoint);
    }
}

/// The data read as text. Every byte beyond ASCII counts as a letter.
#[derive(Clone, Default)]
struct Text {
    /// Hashes of the word so far and of the two before, ignoring case.
    words: [u32; 3],
    /// The class of each recent byte, in three bits.
    shape: u32,
    /// The last byte that was neither letter nor space.
    mark: u8,
    /// The open brackets, the innermost lowest.
    brackets: u64,
    column: u32,
    /// The first visible byte of the line.
    line_start: u8,
}

impl Text {
    #[inline(always)]
    fn push(&mut self, byte: u8) {
        let [word, previous, _] = self.words;
        if byte.is_ascii_alphabetic() || !byte.is_ascii() {
            self.words[0] = combine(word, byte.to_ascii_lowercase().into());
        } else {
            if word != 0 {
                self.words = [0, word, previous];
            }
            if byte != b' ' {
                self.mark = byte;
            }
        }
        let class = match byte {
            b'a'..=b'z' => 0,
            b'A'..=b'Z' => 1,
            b'0'..=b'9' => 2,
            b' ' => 3,
            b'\n' | 0 => 4,
            b'.' | b',' | b';' | b'!' | b'?' | b':' => 5,
            128.. => 6,
            _ => 7,
        };
        self.shape = self.shape << 3 | class;
        match byte {
            b'(' | b'[' | b'{' | b'<' => self.brackets = self.brackets << 8 | u64::from(byte),
            b')' | b']' | b'}' | b'>' => self.brackets >>= 8,
            _ => {}
        }
        self.column = (self.column + 1).min(80);
        if byte == b'\n' {
            (self.column, self.line_start) = (0, 0);
        } else if self.line_start == 0 && byte > b' ' {
            self.line_start = byte;
        }
    }
}

/// The data read as records of one length, the *stride*. A byte that recurs at the same distance
/// twice running votes for that distance, and old votes fade.
struct Records {
    window: Box<[u8; WINDOW]>,
    position: u64,
    /// The last two positions of each byte.
    seen: [[u64; 2]; 256],
    votes: Box<[u32; MAX_STRIDE]>,
    stride: usize,
    /// A bit for each recent byte: whether it equalled the one a record back.
    matches: u64,
}

impl Records {
    fn new() -> Self {
        Self {
            window: boxed(0),
            position: 0,
            seen: [[0; 2]; 256],
            votes: boxed(0),
            stride: 4,
            matches: 0,
        }
    }

    #[inline(always)]
    fn are_regular(&self) -> bool {
        self.votes[self.stride] > QUORUM
    }

    #[inline(always)]
    fn field(&self) -> usize {
        (self.position % self.stride as u64) as usize
    }

    #[inline(always)]
    fn back(&self, distance: usize) -> u32 {
        self.window[(self.position as usize).wrapping_sub(distance) % WINDOW].into()
    }

    #[inline(always)]
    fn push(&mut self, byte: u8) {
        self.matches = self.matches << 1 | u64::from(self.back(self.stride) == byte.into());
        self.window[self.position as usize % WINDOW] = byte;
        self.position += 1;
        let [last, before] = self.seen[usize::from(byte)];
        self.seen[usize::from(byte)] = [self.position, last];
        let gap = self.position - last;
        if gap == last - before && (2..MAX_STRIDE as u64).contains(&gap) {
            // Long gaps seldom repeat by chance, so they count for more.
            self.votes[gap as usize] += 1 + gap.ilog2();
            if self.votes[gap as usize] > self.votes[self.stride] + self.votes[self.stride] / 4 {
                self.stride = gap as usize;
            }
        }
        if self.position.is_multiple_of(MAX_STRIDE as u64) {
            self.votes.iter_mut().for_each(|votes| *votes -= *votes / 4);
        }
    }
}

impl State for Records {
    fn visit(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.value(&mut self.window);
        checkpoint.value(&mut self.position);
        checkpoint.value(&mut self.seen);
        checkpoint.value(&mut self.votes);
        checkpoint.value(&mut self.stride);
        checkpoint.value(&mut self.matches);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stride_follows_the_length_of_the_records() {
        let (mut records, mut rng) = (Records::new(), fastrand::Rng::with_seed(1));
        for stride in [13, 700, 4] {
            let record: Vec<u8> = (0..stride).map(|_| rng.u8(..)).collect();
            for &byte in record.iter().cycle().take(40_000) {
                records.push(if rng.u8(..4) == 0 { rng.u8(..) } else { byte });
            }
            assert_eq!((records.stride, records.are_regular()), (stride, true));
        }
        (0..100_000).for_each(|_| records.push(rng.u8(..)));
        assert!(!records.are_regular());
    }

    #[test]
    fn chance_regularity_expects_no_byte() {
        let (mut side, mut rng) = (Side::new(), fastrand::Rng::with_seed(1));
        // Words of three letters, as many in English are.
        (0..20_000).for_each(|n| side.push(if n % 4 == 0 { b' ' } else { rng.u8(b'a'..=b'z') }));
        assert_eq!((side.records.are_regular(), side.above()), (true, None));
        b"row\n".repeat(20).into_iter().for_each(|byte| side.push(byte));
        assert_eq!(side.above(), Some(b'r'));
    }
}
