//! Coders of single bytes, of blocks and of runs, which use no context.

pub(super) mod huffman;
pub(super) mod huffman_adaptive;
mod huffman_blocks;
pub(super) mod rle;
pub(super) mod sfe;
