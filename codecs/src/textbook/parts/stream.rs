//! The usual stream: the text's length, then bit fields until that many bytes are decoded.

use super::bits::{BitReader, BitWriter};
use super::output::Output;
use crate::error::Error;
use crate::frame;

/// The longest text. Positions and counts are 32 bits wide, with room for a window before them.
pub(crate) const MAX_INPUT: u64 = (4 << 30) - (32 << 20);

/// Writes the length of `input`, then whatever `body` does. An empty text has no body.
pub(crate) fn write(input: &[u8], stream: &mut Vec<u8>, body: impl FnOnce(&mut BitWriter)) {
    frame::put(input.len(), stream);
    if !input.is_empty() {
        let mut bits = BitWriter::after(std::mem::take(stream));
        body(&mut bits);
        *stream = bits.finish();
    }
}

/// Decodes a stream by calling `step`, which must produce a byte or more, until the text is whole.
#[inline]
pub(crate) fn read(
    stream: &[u8],
    limit: usize,
    text: &mut Vec<u8>,
    mut step: impl FnMut(&mut BitReader, &mut Output) -> Result<(), Error>,
) -> Result<(), Error> {
    read_with_header(stream, limit, text, |_| Ok(()), |(), bits, output| step(bits, output))
}

/// As [`read`], for a body that opens with something that each step needs.
#[inline]
pub(crate) fn read_with_header<H>(
    stream: &[u8],
    limit: usize,
    text: &mut Vec<u8>,
    header: impl FnOnce(&mut BitReader) -> Result<H, Error>,
    mut step: impl FnMut(&H, &mut BitReader, &mut Output) -> Result<(), Error>,
) -> Result<(), Error> {
    let (length, body) = frame::open(stream, limit)?;
    if length == 0 {
        return Ok(());
    }
    let (mut bits, mut output) = (BitReader::new(body), Output::announced(length, text));
    let header = header(&mut bits)?;
    while output.remaining() > 0 {
        step(&header, &mut bits, &mut output)?;
    }
    Ok(())
}
