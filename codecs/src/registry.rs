//! The list of codecs, and what is known about each before it runs.

use crate::error::{ConfigError, deflate_wrapper};
use crate::spec::Spec;
use crate::suggest::best;
use crate::{context, reference, textbook};

/// Every codec in this build.
pub fn all() -> impl Iterator<Item = &'static Spec> {
    [context::SPECS, textbook::SPECS, reference::SPECS].into_iter().flatten()
}

/// The codec of this name, in any letter case.
pub fn find(name: &str) -> Result<&'static Spec, ConfigError> {
    all().find(|spec| spec.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let nearest: &str = match deflate_wrapper(name) {
            Some(_) => "deflate",
            None => best(name, all().map(|spec| spec.name)).unwrap_or_default(),
        };
        ConfigError::UnknownCodec { name: name.to_owned(), nearest }
    })
}

/// A short label for a codec that is a port, and over 15% slower than the library that its name
/// suggests. It goes by name and version, so that it also serves for stored results.
pub fn port_label(name: &str, version: &str) -> Option<&'static str> {
    const SLOW_PORTS: &[(&str, &str)] = &[
        ("brotli", "brotli 9.1.6"),
        // In small blocks only: it zeroes its tables for each, and the C library does not.
        ("bzip2", "bzip2 0.6.1"),
        // These two in decoding, on data with long matches.
        ("lz4", "lz4_flex 0.14.2"),
        ("snappy", "snap 1.1.2"),
    ];
    SLOW_PORTS.contains(&(name, version)).then_some("Rust port")
}
