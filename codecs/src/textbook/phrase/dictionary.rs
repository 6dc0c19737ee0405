//! The dictionary of LZ78 and LZW: each step learns the longest known phrase plus the next byte.
//!
//! The two differ only in that byte. LZ78 sends it. LZW starts the next phrase with it, and so must
//! know every single byte from the start.
//!
//! The encoder keeps a trie. The decoder keeps only where each phrase lies in its output. It can
//! note a phrase before the last byte has arrived, so the famous case of a phrase used as soon as
//! it is made needs no code: it is a copy that overlaps itself.

use super::trie::{MAX_BITS, Trie};
use crate::error::Error;
use crate::param::{Param, Settings};
use crate::textbook::parts::output::{Output, Span, UNKNOWN_PHRASE};

pub(super) const fn bits_param(least: i64, default: i64) -> Param {
    Param::int("bits", least, MAX_BITS, default, "The dictionary holds 2 to this power phrases.")
}

pub(super) const HUFFMAN: Param =
    Param::flag("huffman", false, "Code the phrase numbers again, in a second pass.");

/// The size that the parameter `bits` gives.
pub(super) fn capacity(settings: &Settings) -> usize {
    1 << settings.int::<u32>("bits")
}

/// For tokens that are phrase numbers, of which `first` is the first to be learnt.
pub(super) fn lzw_legend(first: usize) -> String {
    format!(
        "Each token is a phrase's number. 0 to 255 are the single bytes, so 97 is a. A token's \
         phrase and the byte after it make a new phrase, numbered from {first}."
    )
}

/// For a dictionary that is not rebuilt.
pub(super) const RESET_OR_FREEZE: Param = Param::choice(
    "when_full",
    &["reset", "freeze"],
    "What a full dictionary does: start empty, or stop learning.",
);

pub(super) const WHEN_FULL: Param = Param::choice(
    "when_full",
    &["reset", "freeze", "rebuild"],
    "What a full dictionary does: start empty, stop learning, or start from the recent text.",
);

/// What happens at a step that finds no room for its phrase.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum WhenFull {
    #[default]
    Reset,
    Freeze,
    /// Reset, then parse the latest bytes again: half as many as there are free numbers.
    Rebuild,
}

impl WhenFull {
    pub(super) fn of(settings: &Settings) -> Self {
        match settings.choice("when_full") {
            "freeze" => Self::Freeze,
            "rebuild" => Self::Rebuild,
            _ => Self::Reset,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Rules {
    /// The first number to be learnt: 1 after LZ78's empty phrase, or 256 or more after LZW's
    /// bytes.
    pub(super) first: usize,
    /// All numbers are under this.
    pub(super) capacity: usize,
    pub(super) when_full: WhenFull,
}

impl Rules {
    /// From the parameters `bits` and `when_full`.
    pub(super) fn of(settings: &Settings, first: usize) -> Self {
        Self { first, capacity: capacity(settings), when_full: WhenFull::of(settings) }
    }

    /// The decoder needs a trie too when it rebuilds.
    pub(super) fn memory(self, input_bytes: u64) -> u64 {
        let phrases = input_bytes.min(self.capacity as u64);
        Trie::memory(phrases) + phrases * 2 * size_of::<Span>() as u64
    }

    #[inline]
    fn sends_next_byte(self) -> bool {
        self.first == 1
    }
}

/// The longest known phrase at some position.
#[derive(Clone, Copy)]
pub(super) struct Phrase {
    pub(super) number: usize,
    /// The numbers in use when it was chosen.
    pub(super) known: usize,
    pub(super) start: usize,
    pub(super) length: usize,
}

/// The encoder's side: an iterator over the phrases of a text.
pub(super) struct Parser<'a> {
    rules: Rules,
    text: &'a [u8],
    at: usize,
    trie: &'a mut Trie,
    known: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(rules: Rules, trie: &'a mut Trie, text: &'a [u8]) -> Self {
        Self { rules, text, at: 0, trie: trie.start(rules.first as u32), known: rules.first }
    }

    pub(super) fn is_full(&self) -> bool {
        self.known == self.rules.capacity
    }

    pub(super) fn reset(&mut self) {
        self.trie.clear();
        self.known = self.rules.first;
    }

    /// Starts again from the text just before `end`, and reports each phrase that it learns.
    #[cold]
    fn rebuild(&mut self, end: usize, mut learnt: impl FnMut(Span)) {
        let whole = self.text;
        self.reset();
        (self.text, self.at) = (&whole[..end], end - (self.rules.capacity - self.rules.first) / 2);
        while self.at < end {
            let Phrase { start, length, .. } = self.step();
            if start + length < end {
                learnt(Span::new(start, length + 1));
            }
        }
        (self.text, self.at) = (whole, end);
    }

    #[inline(always)]
    fn step(&mut self) -> Phrase {
        let (rest, sends_next_byte) = (&self.text[self.at..], self.rules.sends_next_byte());
        let (node, length) =
            if sends_next_byte { self.trie.walk(0, rest) } else { self.trie.longest(rest) };
        let phrase = Phrase { number: node as usize, known: self.known, start: self.at, length };
        if !self.is_full() && length < rest.len() {
            self.trie.insert(node, rest[length], self.known as u32);
            self.known += 1;
        }
        self.at += length + usize::from(sends_next_byte);
        phrase
    }
}

impl Iterator for Parser<'_> {
    type Item = Phrase;

    #[inline(always)]
    fn next(&mut self) -> Option<Phrase> {
        if self.at >= self.text.len() {
            return None;
        }
        let phrase = self.step();
        if phrase.known == self.rules.capacity && self.at < self.text.len() {
            match self.rules.when_full {
                WhenFull::Reset => self.reset(),
                WhenFull::Freeze => {}
                WhenFull::Rebuild => self.rebuild(self.at, |_| {}),
            }
        }
        Some(phrase)
    }
}

/// The decoder's side.
pub(super) struct Table<'a> {
    rules: Rules,
    learnt: &'a mut Vec<Span>,
}

impl<'a> Table<'a> {
    pub(super) fn new(rules: Rules, learnt: &'a mut Vec<Span>) -> Self {
        learnt.clear();
        Self { rules, learnt }
    }

    /// The numbers in use, as in [`Phrase::known`].
    #[inline]
    pub(super) fn known(&self) -> usize {
        self.rules.first + self.learnt.len()
    }

    pub(super) fn reset(&mut self) {
        self.learnt.clear();
    }

    /// Writes out a phrase, and returns its span with the byte that is to follow.
    #[inline(always)]
    pub(super) fn write(&self, number: usize, output: &mut Output) -> Result<Span, Error> {
        let start = output.len();
        match self.learnt.get(number.wrapping_sub(self.rules.first)) {
            Some(&span) => output.copy_span(span)?,
            None if number >= self.rules.first => return Err(UNKNOWN_PHRASE),
            None if self.rules.sends_next_byte() => {}
            None => output.push(number as u8)?,
        }
        Ok(Span::new(start, output.len() - start + 1))
    }

    /// Ends a step, once all that it sent is in `output`.
    #[inline(always)]
    pub(super) fn learn(&mut self, phrase: Span, output: &Output) {
        match self.rules.when_full {
            _ if self.known() < self.rules.capacity => self.learnt.push(phrase),
            WhenFull::Reset => self.reset(),
            WhenFull::Freeze => {}
            WhenFull::Rebuild => self.rebuild(output.text()),
        }
    }

    #[cold]
    fn rebuild(&mut self, text: &[u8]) {
        self.reset();
        Parser::new(self.rules, &mut Trie::default(), text)
            .rebuild(text.len(), |span| self.learnt.push(span));
    }
}
