//! One setup's total on one corpus, and how it differs from another's.

use std::collections::{BTreeMap, BTreeSet};

use crate::reading::chart::Tag;
use crate::results::{
    Direction, Figures, Metric, Row, Setup, Summary, Total, UNAIDED, split_params,
};
use crate::text::clip;

/// The `max_order` that stands for no cap.
const UNBOUNDED: u64 = 1_000_000_000;

/// A setup that was verified on every file of a corpus.
pub(super) struct Entry<'a> {
    pub(super) setup: &'a Setup,
    pub(super) tag: Tag,
    /// By file name, and never empty.
    pub(super) rows: Vec<&'a Row>,
    pub(super) total: Total,
    pub(super) bits: f64,
    pub(super) memory: Option<u64>,
    /// The number of corpora that the setup ran on.
    pub(super) reach: usize,
    /// Its parameters, defaults included.
    settings: BTreeMap<&'a str, &'a str>,
}

impl<'a> Entry<'a> {
    /// `None` if it has no size in bits per byte.
    pub(super) fn of(
        summary: &Summary<'a>,
        tag: Tag,
        reach: usize,
        memory: Metric,
    ) -> Option<Self> {
        let total: Total = summary.total.clone()?;
        let (bits, memory) = (total.bits_per_byte()?, total.measured.peak(memory));
        let (setup, rows) = (summary.setup, summary.rows.clone());
        // `all_params` comes last, as it spells equal values alike.
        let pairs = split_params(&setup.params).chain(split_params(&rows[0].all_params));
        let settings = pairs.filter(|pair| !UNAIDED.contains(pair)).collect();
        Some(Self { setup, tag, rows, total, bits, memory, reach, settings })
    }

    pub(super) fn label(&self) -> String {
        let port = self.rows[0].port().map(|port| format!(" ({port})"));
        clip(&self.tag.setup) + &port.unwrap_or_default()
    }

    /// Its compressed bytes.
    pub(super) fn size(&self) -> u64 {
        self.total.measured.compressed_bytes
    }

    pub(super) fn has_match_model(&self) -> bool {
        self.param("match_model") == Some("true")
    }

    pub(super) fn family(&self) -> &str {
        &self.rows[0].family
    }

    pub(super) fn param(&self, name: &str) -> Option<&str> {
        self.rows[0].param(name)
    }

    /// True of this project's own codec, and not of a command that borrows its name.
    pub(super) fn is(&self, codec: &str) -> bool {
        self.setup.codec == codec && self.family() != "external"
    }

    /// The longest context of a DAWG model, if `max_order` limits it.
    pub(super) fn cap(&self) -> Option<u64> {
        let order: u64 = self.settings.get("max_order")?.parse().ok()?;
        (self.family() == "dawg" && order < UNBOUNDED).then_some(order)
    }

    pub(super) fn is_unbounded_dawg(&self) -> bool {
        self.family() == "dawg" && self.cap().is_none()
    }

    /// Whether its model restarted on any file. Its size then says more of its memory than of it.
    pub(super) fn forgot(&self) -> bool {
        self.rows.iter().any(|row| row.forgot())
    }

    /// Whether it is `ours` with a cap on its context, and no other difference.
    pub(super) fn is_capped_twin_of(&self, ours: &Entry<'_>) -> bool {
        self.is(&ours.setup.codec)
            && self.cap().is_some()
            && ours.cap().is_none()
            && self.is_given_the_same(ours)
            && ours.differences(self).iter().all(|[key, ..]| *key == "max_order")
    }

    /// Whether it codes each input whole and as it is, with no dictionary.
    pub(super) fn is_unaided(&self) -> bool {
        self.setup.block_bytes.is_none()
            && UNAIDED.iter().all(|(key, _)| !self.settings.contains_key(key))
    }

    /// Whether both have the same dictionary, filter and block size.
    pub(super) fn is_given_the_same(&self, other: &Entry<'_>) -> bool {
        let agree = |key: &&str| self.settings.get(key) == other.settings.get(key);
        self.setup.block_bytes == other.setup.block_bytes
            && UNAIDED.map(|pair| pair.0).iter().all(agree)
    }

    /// Each setting in which they differ, with both values. Two codecs differ only in what both have.
    pub(super) fn differences<'s>(&'s self, other: &'s Entry<'_>) -> Vec<[&'s str; 3]> {
        let is_same_codec = self.setup.codec == other.setup.codec;
        let keys: BTreeSet<&str> =
            self.settings.keys().chain(other.settings.keys()).copied().collect();
        let both = |key: &'s str| {
            let value = |entry: &'s Entry<'_>| -> Option<&'s str> {
                entry.settings.get(key).copied().or(is_same_codec.then_some("unset"))
            };
            Some([key, value(self)?, value(other)?])
        };
        let versions = ["version", &self.rows[0].codec_version, &other.rows[0].codec_version];
        let all = keys.into_iter().filter_map(both).chain(is_same_codec.then_some(versions));
        all.filter(|[_, ours, theirs]| ours != theirs).collect()
    }

    pub(super) fn figures(&self, direction: Direction) -> &Figures {
        self.total.measured.figures(direction)
    }
}
