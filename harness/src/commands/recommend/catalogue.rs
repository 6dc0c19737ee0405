//! The deployable setups that a search tries.

use crate::config::Glob;
use crate::results::{Setup, split_params};

const KIB: u64 = 1 << 10;
const MIB: u64 = 1 << 20;
/// Only a filter is worth holding a larger input in memory for.
pub(super) const LARGEST_HELD: u64 = 256 * MIB;

pub(super) struct Entry {
    codec: &'static str,
    params: &'static str,
    /// It finds repeats up to about 2 to this power bytes back.
    pub(super) reach_log: u32,
    /// The memory of its program on an input that is longer than its reach, in MiB.
    pub(super) program_mib: u64,
    /// On shorter inputs it is the same as another entry, or its header outweighs it.
    least_input: u64,
    /// The largest dictionary to try with it.
    dictionary: u64,
}

const fn entry(
    codec: &'static str,
    params: &'static str,
    reach_log: u32,
    program_mib: u64,
) -> Entry {
    Entry { codec, params, reach_log, program_mib, least_input: 0, dictionary: 0 }
}

impl Entry {
    const fn from(self, least_input: u64) -> Self {
        Self { least_input, ..self }
    }

    const fn with_dictionary(self, dictionary: u64) -> Self {
        Self { dictionary, ..self }
    }

    /// The one that a setup was made from.
    pub(super) fn of(setup: &Setup) -> &'static Self {
        let is_own = |(key, _): &(&str, &str)| !["dictionary", "filter"].contains(key);
        let fits = |it: &&Self| {
            it.codec == setup.codec
                && split_params(it.params).eq(split_params(&setup.params).filter(is_own))
        };
        ENTRIES
            .iter()
            .chain([&GZIP])
            .find(fits)
            .expect("every setup of a search is from the catalogue")
    }

    fn setup(&self, aid: Aid<'_>) -> Setup {
        let aid: Option<String> = match aid {
            Aid::None => None,
            Aid::Filter(filter) => Some(format!("filter={filter}")),
            Aid::Dictionary(bytes) => Some(format!("dictionary={}", bytes.min(self.dictionary))),
        };
        let mut pairs: Vec<&str> =
            self.params.split_terminator(';').chain(aid.as_deref()).collect();
        pairs.sort_unstable();
        Setup { codec: self.codec.to_owned(), params: pairs.join(";"), block_bytes: None }
    }
}

const STORE: Entry = entry("store", "", 0, 2);
/// It gives only the size to compare with.
const GZIP: Entry = entry("deflate", "", 15, 2);
/// Filters and sizes of dictionary are compared on this one.
const PILOT: Entry = entry("zstd", "level=3", 21, 6).with_dictionary(MIB);

/// Memory is as `/usr/bin/time` shows it for Debian 12's programs, or for xz, as its manual gives it.
static ENTRIES: &[Entry] = &[
    STORE,
    entry("snappy", "", 16, 1),
    entry("liblz4", "level=1", 16, 10).with_dictionary(64 * KIB),
    entry("liblz4", "level=4", 16, 10),
    entry("liblz4", "level=9", 16, 10).with_dictionary(64 * KIB),
    entry("deflate", "level=2", 15, 2),
    entry("deflate", "level=6", 15, 2).with_dictionary(32 * KIB),
    entry("deflate", "level=9", 15, 2).with_dictionary(32 * KIB),
    entry("libdeflate", "level=1", 15, 2),
    entry("libdeflate", "level=6", 15, 2),
    entry("libdeflate", "level=9", 15, 2),
    entry("libdeflate", "level=12", 15, 10),
    entry("bzip2", "level=9", 19, 8).from(4 * KIB),
    entry("zstd", "level=1", 19, 4).with_dictionary(MIB),
    entry("zstd", "level=2", 20, 4).with_dictionary(MIB),
    PILOT,
    entry("zstd", "level=4", 21, 7).with_dictionary(MIB),
    entry("zstd", "level=5", 21, 8).with_dictionary(MIB),
    entry("zstd", "level=6", 21, 9).with_dictionary(MIB),
    entry("zstd", "level=7", 21, 12).with_dictionary(MIB),
    entry("zstd", "level=8", 21, 12).with_dictionary(MIB),
    entry("zstd", "level=9", 22, 19).with_dictionary(MIB),
    entry("zstd", "level=10", 22, 32).with_dictionary(MIB),
    entry("zstd", "level=12", 22, 55).with_dictionary(MIB),
    entry("zstd", "level=15", 22, 72).with_dictionary(MIB),
    entry("zstd", "level=16", 22, 40).with_dictionary(MIB),
    entry("zstd", "level=17", 23, 60).with_dictionary(MIB),
    entry("zstd", "level=19", 23, 92).with_dictionary(MIB),
    entry("zstd", "level=22", 27, 850).from(8 * MIB),
    entry("zstd", "level=1;long=true", 27, 140).from(MIB),
    entry("zstd", "level=3;long=true", 27, 145).from(MIB),
    entry("zstd", "level=6;long=true", 27, 150).from(2 * MIB),
    entry("zstd", "level=9;long=true", 27, 165).from(4 * MIB),
    entry("zstd", "level=19;long=true", 27, 280).from(8 * MIB),
    entry("brotli", "level=1", 17, 4),
    entry("brotli", "level=2", 20, 23),
    entry("brotli", "level=4", 21, 42),
    entry("brotli", "level=5", 21, 42),
    entry("brotli", "level=6", 21, 42),
    entry("brotli", "level=7", 22, 47),
    entry("brotli", "level=9", 23, 76),
    entry("brotli", "level=10", 24, 230),
    entry("brotli", "level=11", 24, 230),
    entry("xz", "level=1", 20, 11).from(4 * KIB),
    entry("xz", "level=3", 22, 34).from(4 * KIB),
    entry("xz", "level=6", 23, 96).from(4 * KIB),
    entry("xz", "extreme=true;level=6", 23, 96).from(4 * KIB),
    entry("xz", "level=9", 26, 676).from(8 * MIB),
    entry("xz", "extreme=true;level=9", 26, 676).from(8 * MIB),
];

/// What the harness puts around a codec.
#[derive(Clone, Copy)]
pub(super) enum Aid<'a> {
    None,
    Filter(&'a str),
    Dictionary(u64),
}

/// What narrows the catalogue.
pub(super) struct Scope<'a> {
    pub(super) codecs: &'a [Glob],
    pub(super) is_for_web: bool,
    pub(super) typical_input: u64,
    pub(super) longest_input: u64,
}

/// The codecs that a search may try.
pub(super) fn codecs(is_for_web: bool) -> Vec<&'static str> {
    let is_decoded_by_browsers = |codec: &&str| ["brotli", "deflate", "libdeflate"].contains(codec);
    ENTRIES
        .iter()
        .map(|it| it.codec)
        .filter(|it| !is_for_web || is_decoded_by_browsers(it))
        .collect()
}

/// Not compressing, and gzip. Every answer is held against them.
pub(super) fn baselines() -> [Setup; 2] {
    [STORE, GZIP].map(|it| it.setup(Aid::None))
}

pub(super) fn pilot(aid: Aid<'_>) -> Setup {
    PILOT.setup(aid)
}

/// The setup whose dictionary `setup` uses. As with `zstd --train`, one serves all of zstd's levels, since
/// training for a high one takes ten times as long.
pub(super) fn trainer(setup: &Setup) -> Setup {
    let size = split_params(&setup.params)
        .find(|(key, _)| *key == "dictionary")
        .and_then(|it| it.1.parse().ok());
    size.filter(|_| setup.codec == PILOT.codec)
        .map_or(setup.clone(), |it| pilot(Aid::Dictionary(it)))
}

impl Scope<'_> {
    pub(super) fn admits(&self, codec: &str) -> bool {
        Glob::admits(self.codecs, codec) && codecs(self.is_for_web).contains(&codec)
    }

    pub(super) fn setups(&self, aid: Aid<'_>) -> Vec<Setup> {
        let suits = |it: &&Entry| match aid {
            // The programs in its recipe are far slower than the library that is measured.
            Aid::None | Aid::Filter(_) if it.codec == GZIP.codec => !self.codecs.is_empty(),
            Aid::None => {
                self.longest_input <= LARGEST_HELD || !["snappy", "libdeflate"].contains(&it.codec)
            }
            Aid::Filter(_) => it.codec != STORE.codec,
            Aid::Dictionary(_) => it.dictionary > 0,
        };
        let admitted = || ENTRIES.iter().filter(|it| self.admits(it.codec)).filter(suits);
        // Whoever asks for a codec by name gets it on any input.
        let least: u64 = self.typical_input.max(if self.codecs.is_empty() { 0 } else { 4 * KIB });
        admitted().filter(|it| it.least_input <= least).map(|it| it.setup(aid)).collect()
    }
}
