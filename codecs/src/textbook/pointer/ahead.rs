//! Decodes copies that may come from anywhere in the text.
//!
//! In a long text each such copy misses the cache. So a few phrases are read before any is written,
//! and their sources load side by side.

use super::parse::Match;
use crate::cpu::prefetch;
use crate::error::Error;
use crate::textbook::parts::bits::BitReader;
use crate::textbook::parts::stream;

/// Enough to cover the wait for memory.
const PHRASES_AHEAD: usize = 32;

/// Decodes a stream. `phrase(bits, at)` reads the copy, and perhaps the byte, that start at `at`.
#[inline]
pub(super) fn read(
    stream: &[u8],
    limit: usize,
    text: &mut Vec<u8>,
    phrase: impl Fn(&mut BitReader, usize) -> Result<(Match, Option<u8>), Error>,
) -> Result<(), Error> {
    let mut phrases = [(Match::NONE, None); PHRASES_AHEAD];
    stream::read(stream, limit, text, |bits, output| {
        let (mut at, end, mut count) = (output.len(), output.len() + output.remaining(), 0);
        while at < end && count < PHRASES_AHEAD {
            let (copy, byte) = phrase(bits, at)?;
            prefetch(output.text().as_ptr().wrapping_add(at.wrapping_sub(copy.distance)));
            at = at.saturating_add(copy.length).saturating_add(byte.is_some().into());
            phrases[count] = (copy, byte);
            count += 1;
        }
        phrases[..count].iter().try_for_each(|&(copy, byte)| {
            output.copy(copy.distance, copy.length)?;
            byte.map_or(Ok(()), |byte| output.push(byte))
        })
    })
}
