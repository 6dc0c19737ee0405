//! The repetitive corpus: translations of one text and revisions of one file, in which long
//! stretches recur with small changes.
//!
//! The translations come from a pinned crate, and the revisions from this project's history.
//! Published results depend on these bytes, so they never change. Nothing may be tuned on them.

use brotli_decompressor::BrotliDecompress;

use crate::File;

pub(crate) fn files() -> Vec<File> {
    let plain = |name: &str, text: &[u8]| File::in_memory(name, text, None);
    let packed = |name: &str, mut stream: &[u8]| {
        let mut text: Vec<u8> = Vec::new();
        BrotliDecompress(&mut stream, &mut text).expect("the built-in stream is sound");
        plain(name, &text)
    };
    vec![
        plain("translations.txt", include_bytes!(concat!(env!("OUT_DIR"), "/translations.txt"))),
        plain("parallel-verses.txt", include_bytes!(concat!(env!("OUT_DIR"), "/verses.txt"))),
        packed("docs-history.md", include_bytes!("../repetitive/docs-history.md.br")),
        packed("source-history.rs", include_bytes!("../repetitive/source-history.rs.br")),
    ]
}
