//! A codec at work: the one seam behind which built-in codecs, filters and users' libraries stand.

use crate::error::Error;

/// What a codec keeps between blocks: its context, its tables and its loaded dictionary.
///
/// Every block is coded alone, so a stream never depends on the calls before it. Both calls replace
/// the contents of `output`, and grow it only if its capacity falls short.
pub trait Instance {
    /// Writes the whole stream for `input`.
    fn compress(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error>;

    /// Decodes a stream, or fails once it would pass `limit` bytes.
    fn decompress(
        &mut self,
        stream: &[u8],
        limit: usize,
        output: &mut Vec<u8>,
    ) -> Result<(), Error>;
}

/// What an [`Instance`] is set up for. It holds no memory for the other direction until asked to go
/// that way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Compression.
    Compress,
    /// Decompression.
    Decompress,
}
