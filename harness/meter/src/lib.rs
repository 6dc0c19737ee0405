//! What the harness runs inside the timer, or over every byte between samples. It is private to the
//! harness, and is a crate so that the dev profile can optimise it and leave the rest.
//!
//! Generic and inlined code is compiled with its caller, so the ways in are plain functions, and
//! instances leave in boxes.

pub mod blocks;
pub mod calls;
pub mod checksum;
pub mod distances;
pub mod heap;
pub mod library;
pub mod window;
pub mod yardstick;

/// Whether all that is timed was built as `--release` builds it.
pub fn is_optimised() -> bool {
    [env!("OPT_LEVEL"), codecs::OPT_LEVEL] == ["3"; 2] && !cfg!(debug_assertions)
}
