//! Brotli (RFC 7932). Its built-in dictionary of web text helps it on small files.
//!
//! It comes from the C library, or from a port to Rust in a build without a C compiler. Their streams
//! differ, and so do their versions.

#[cfg_attr(not(feature = "c-codecs"), path = "port.rs")]
mod library;
mod settings;

use settings::{Brotli, STANDARD_WINDOW_LOG};

use crate::codec::{Estimate, Method};
use crate::instance::{Opened, Role};
use crate::param::Param;
use crate::spec::{Family, Spec};

pub(super) const SPEC: Spec = Spec {
    name: "brotli",
    family: Family::Reference,
    version: library::VERSION,
    summary: "Brotli, with a window fitted to the input.",
    params: &[
        Param::int(
            "level",
            0,
            11,
            11,
            "Higher searches longer; 10 and 11 far longer. A dictionary needs 5 or more.",
        ),
        Param::int(
            "window_log",
            10,
            30,
            STANDARD_WINDOW_LOG as i64,
            "The window grows to at most 2 to this power bytes. Over 24 is large-window Brotli, \
            which is outside the standard.",
        ),
    ],
    max_input: u64::MAX,
    build: |settings| {
        Ok(Box::new(Brotli {
            level: settings.int("level"),
            window_log: settings.int("window_log"),
        }))
    },
};

/// The match finders of lower levels do not search a dictionary.
const FIRST_DICTIONARY_LEVEL: u32 = 5;
/// A dictionary lies behind the window, and the standard's distances end at 64 MiB.
const LARGEST_DICTIONARY: usize = 48 << 20;

impl Method for Brotli {
    fn open<'a>(&'a self, role: Role, dictionary: &'a [u8]) -> Opened<'a> {
        library::open(self, role, dictionary)
    }

    fn takes_dictionary(&self) -> bool {
        cfg!(feature = "c-codecs") && self.level >= FIRST_DICTIONARY_LEVEL
    }

    fn reach(&self) -> usize {
        LARGEST_DICTIONARY
    }

    fn estimate(&self, input_bytes: u64) -> Estimate {
        let nanos: u64 = if self.level >= 10 { 1500 } else { 4 + 6 * u64::from(self.level) };
        let window: u64 = 1 << self.window_log.max(STANDARD_WINDOW_LOG);
        Estimate::new(input_bytes, nanos, (64 << 20) + 24 * input_bytes.min(window))
    }
}
