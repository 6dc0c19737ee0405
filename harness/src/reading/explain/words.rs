//! Text as an explanation shows it.

use crate::text::printable;

/// A paragraph for a terminal, with a line for each sentence.
pub(super) fn sentence_lines(text: &str) -> String {
    printable(text).replace(". ", ".\n") + "\n"
}

/// Bytes in quotes, as printable ASCII.
pub(super) fn quoted(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.escape_ascii())
}
