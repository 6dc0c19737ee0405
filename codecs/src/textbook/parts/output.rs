//! The text that a decoder has produced, which is also its dictionary.
//!
//! Every length and distance in a stream is checked here, and memory grows only with real output.

use crate::error::Error;

pub(crate) const UNKNOWN_PHRASE: Error = Error::Corrupt("a phrase number is not in the dictionary");

/// Short copies move this many bytes, whatever their length, so the buffer keeps them spare.
const BLOCK: usize = 16;

/// How far zeroing runs ahead of decoding: little enough to be in the cache when it is used.
const STRIDE: usize = 1 << 15;

/// A piece of the text. Phrase tables hold these in place of strings.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) length: u32,
}

impl Span {
    pub(crate) fn new(start: usize, length: usize) -> Self {
        Self { start: start as u32, length: length as u32 }
    }
}

/// Holds the caller's buffer, and gives it back with the text in it when dropped.
pub(crate) struct Output<'a> {
    home: &'a mut Vec<u8>,
    buffer: Vec<u8>,
    length: usize,
    most: usize,
    too_long: Error,
}

impl<'a> Output<'a> {
    /// For a stream that announced `length` bytes.
    pub(crate) fn announced(length: usize, home: &'a mut Vec<u8>) -> Self {
        Self::new(length, Error::Corrupt("the data runs past its announced length"), home)
    }

    /// For a stream that marks its own end.
    pub(crate) fn limited(limit: usize, home: &'a mut Vec<u8>) -> Self {
        Self::new(limit, Error::OutputTooLarge { limit }, home)
    }

    fn new(most: usize, too_long: Error, home: &'a mut Vec<u8>) -> Self {
        let mut buffer: Vec<u8> = std::mem::take(home);
        buffer.resize(BLOCK, 0);
        Self { home, buffer, length: 0, most, too_long }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.length
    }

    /// The bytes that may still come.
    #[inline]
    pub(crate) fn remaining(&self) -> usize {
        self.most - self.length
    }

    #[inline]
    pub(crate) fn text(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    #[inline]
    pub(crate) fn push(&mut self, byte: u8) -> Result<(), Error> {
        let at = self.advance(1)?;
        self.buffer[at] = byte;
        Ok(())
    }

    #[inline]
    pub(crate) fn extend(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let at: usize = self.advance(bytes.len())?;
        self.buffer[at..at + bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    #[inline]
    pub(crate) fn push_run(&mut self, byte: u8, length: usize) -> Result<(), Error> {
        let at = self.advance(length)?;
        if length <= BLOCK {
            self.buffer[at..at + BLOCK].fill(byte);
        } else {
            self.buffer[at..at + length].fill(byte);
        }
        Ok(())
    }

    /// Copies `length` bytes from `distance` back. A copy that overlaps itself repeats.
    #[inline(always)]
    pub(crate) fn copy(&mut self, distance: usize, length: usize) -> Result<(), Error> {
        if distance.wrapping_sub(1) >= self.length {
            let nowhere = || Error::Corrupt("a copy starts outside the text");
            return if length == 0 { Ok(()) } else { Err(nowhere()) };
        }
        let to = self.advance(length)?;
        let from = to - distance;
        if length > BLOCK {
            repeat(&mut self.buffer[from..to + length], distance);
        } else if length <= distance {
            self.buffer.copy_within(from..from + BLOCK, to);
        } else if distance == 1 {
            let byte = self.buffer[from];
            self.buffer[to..to + BLOCK].fill(byte);
        } else {
            (0..length).for_each(|index| self.buffer[to + index] = self.buffer[from + index]);
        }
        Ok(())
    }

    /// Copies a span. It may end in the bytes that it produces.
    #[inline(always)]
    pub(crate) fn copy_span(&mut self, span: Span) -> Result<(), Error> {
        self.copy(self.length - span.start as usize, span.length as usize)
    }

    /// Writes a phrase by its number: a single byte under 256, else its span, which must not be
    /// empty.
    #[inline(always)]
    pub(crate) fn copy_phrase(&mut self, number: usize, spans: &[Span]) -> Result<(), Error> {
        match spans.get(number) {
            _ if number < 256 => self.push(number as u8),
            Some(&span) if span.length > 0 => self.copy_span(span),
            _ => Err(UNKNOWN_PHRASE),
        }
    }

    /// Lengthens the text, and returns where the new bytes go.
    #[inline(always)]
    fn advance(&mut self, more: usize) -> Result<usize, Error> {
        if more > self.buffer.len() - BLOCK - self.length {
            self.grow(more)?;
        }
        self.length += more;
        Ok(self.length - more)
    }

    #[cold]
    fn grow(&mut self, more: usize) -> Result<(), Error> {
        if more > self.remaining() {
            return Err(self.too_long.clone());
        }
        let needed = self.length + more;
        let size = (needed + needed.clamp(256, STRIDE)).min(self.most) + BLOCK;
        if needed + BLOCK > self.buffer.capacity() {
            let doubled = self.buffer.capacity().saturating_mul(2).min(self.most + BLOCK);
            self.buffer.reserve_exact(size.max(doubled) - self.buffer.len());
        }
        self.buffer.resize(size.min(self.buffer.capacity()), 0);
        Ok(())
    }
}

impl Drop for Output<'_> {
    #[inline]
    fn drop(&mut self) {
        self.buffer.truncate(self.length);
        *self.home = std::mem::take(&mut self.buffer);
    }
}

/// Fills `bytes` with its first `period`, doubling what is done each time.
fn repeat(bytes: &mut [u8], period: usize) {
    let mut done = period;
    while done < bytes.len() {
        let more = done.min(bytes.len() - done);
        bytes.copy_within(..more, done);
        done += more;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_equals_one_made_byte_by_byte() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut text, mut expected) = (Vec::new(), Vec::new());
        let mut output = Output::limited(1 << 20, &mut text);
        for _ in 0..5000 {
            expected.push(rng.u8(..));
            output.push(expected[expected.len() - 1]).unwrap();
            let (distance, length) = (rng.usize(1..=expected.len().min(40)), rng.usize(..60));
            (0..length).for_each(|_| expected.push(expected[expected.len() - distance]));
            output.copy(distance, length).unwrap();
        }
        drop(output);
        assert!(text == expected);
    }

    #[test]
    fn copies_stay_inside_the_text_and_the_limit() {
        let mut text: Vec<u8> = Vec::new();
        let mut output = Output::limited(10, &mut text);
        output.push(1).unwrap();
        assert!(matches!(output.copy(0, 1), Err(Error::Corrupt(_))));
        assert!(matches!(output.copy(2, 1), Err(Error::Corrupt(_))));
        assert_eq!(output.copy(1, usize::MAX), Err(Error::OutputTooLarge { limit: 10 }));
        output.copy(1, 9).unwrap();
        assert_eq!(output.push(1), Err(Error::OutputTooLarge { limit: 10 }));
    }

    #[test]
    fn an_announced_length_takes_no_memory() {
        let mut text: Vec<u8> = Vec::new();
        Output::announced(1 << 30, &mut text).push(1).unwrap();
        assert!(text == [1] && text.capacity() < 1000);
    }
}
