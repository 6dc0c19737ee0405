//! Values that flags of several commands take.

use anyhow::{Context, Result};

/// Reads a flag's number of bytes.
pub(super) fn size(text: &str) -> Result<u64> {
    codecs::parse_size(text).filter(|&bytes| bytes > 0).context("write a size such as 64KiB")
}
