//! A run's rows, arranged for reading: by corpus, the most telling corpus first.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::chart::Look;
use crate::results::{Build, Direction, Measured, Pass, Row, Run, Setup, Summary, Total};
use crate::units;

/// The corpora on which the constants of this project's models were chosen.
const TUNED_ON: [&str; 3] = ["calgary", "calgary18", "starter"];
const GENERATED: [&str; 2] = ["synthetic", "artificial"];

pub(super) struct Study<'a> {
    pub(super) run: &'a Run,
    /// Whole files only. The first one gives the headline.
    pub(super) corpora: Vec<Corpus<'a>>,
    pub(super) memory: Memory,
    /// False only if `run.json` says so.
    pub(super) is_optimised: bool,
    /// Of the run as it was stored.
    pub(super) timing_warnings: Vec<String>,
}

pub(super) struct Corpus<'a> {
    pub(super) name: &'a str,
    pub(super) data: Data,
    /// Each file's length.
    pub(super) files: BTreeMap<&'a str, u64>,
    pub(super) bytes: u64,
    /// Smallest first, then those without a total.
    pub(super) summaries: Vec<Summary<'a>>,
    /// The setups that have a size in bits per byte, smallest first.
    pub(super) ranked: Vec<Entry<'a>>,
    pub(super) memory: Memory,
    /// False only if `run.json` says so.
    pub(super) is_optimised: bool,
}

/// How much a result on a corpus says about other data, most first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Data {
    Real,
    TunedOn,
    Generated,
}

/// A setup that was verified on every file of a corpus.
pub(super) struct Entry<'a> {
    pub(super) setup: &'a Setup,
    /// By file name, and never empty.
    pub(super) rows: Vec<&'a Row>,
    pub(super) total: Total,
    pub(super) bits: f64,
    pub(super) memory: Option<u64>,
}

/// The measure of memory that the whole report uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Memory {
    Resident,
    /// Where the system gave no resident peak.
    Heap,
}

impl<'a> Study<'a> {
    pub(super) fn of(run: &'a Run) -> Self {
        let any_has = |memory: Memory| {
            run.rows.iter().filter_map(Row::measured).any(|m| memory.peak(m).is_some())
        };
        let only_heap = !any_has(Memory::Resident) && any_has(Memory::Heap);
        let memory = if only_heap { Memory::Heap } else { Memory::Resident };

        let is_optimised = run
            .info
            .as_ref()
            .is_none_or(|info| info.build.optimised || info.build == Build::default());

        let mut groups: BTreeMap<&str, Vec<Summary<'a>>> = BTreeMap::new();
        for summary in run.summaries() {
            if summary.rows.iter().any(|row| row.prefix_bytes.is_none()) {
                groups.entry(summary.corpus).or_default().push(summary);
            }
        }
        let mut corpora: Vec<_> = groups
            .into_iter()
            .map(|(name, all)| Corpus::new(name, all, memory, is_optimised))
            .collect();
        // The order never looks at who won.
        corpora.sort_by_key(|corpus| {
            let ran = |family: &str| corpus.summaries.iter().any(|s| s.rows[0].family == family);
            let asks_the_question = ran("dawg") && ran("markov");
            let is_generated = corpus.data == Data::Generated;
            (
                is_generated,
                !asks_the_question,
                corpus.ranked.is_empty(),
                corpus.data,
                Reverse(corpus.bytes),
            )
        });
        Self { run, corpora, memory, is_optimised, timing_warnings: Vec::new() }
    }
}

impl<'a> Corpus<'a> {
    fn new(name: &'a str, summaries: Vec<Summary<'a>>, memory: Memory, is_optimised: bool) -> Self {
        let rows = || summaries.iter().flat_map(|summary| summary.rows.iter().copied());
        let files: BTreeMap<_, _> =
            rows().map(|row| (row.id.file.as_str(), row.input_bytes)).collect();
        let bytes = files.values().fold(0, |sum, &bytes| bytes.saturating_add(sum));
        // Part of a corpus, or an altered copy, is data of the same kind.
        let origin = name.trim_end_matches("-part").trim_end_matches("-local").to_lowercase();
        let data = if GENERATED.contains(&&*origin) || rows().any(|row| row.entropy_rate.is_some())
        {
            Data::Generated
        } else if TUNED_ON.contains(&&*origin) {
            Data::TunedOn
        } else {
            Data::Real
        };
        let entry = |summary: &Summary<'a>| {
            let total = summary.total.clone()?;
            let (bits, memory) = (total.bits_per_byte()?, memory.peak(&total.measured));
            Some(Entry { setup: summary.setup, rows: summary.rows.clone(), total, bits, memory })
        };
        let ranked = summaries.iter().filter_map(entry).collect();
        Self { name, data, files, bytes, summaries, ranked, memory, is_optimised }
    }

    pub(super) fn label(&self) -> String {
        clip(self.name)
    }

    /// `calgary: 14 files, 3.00 MiB`.
    pub(super) fn summary(&self) -> String {
        let (files, size) = (units::count(self.files.len(), "file"), units::bytes(self.bytes));
        let aside = if self.data == Data::Generated { " of generated data" } else { "" };
        let records = self.ranked.first().and_then(|entry| entry.total.records);
        let records = records.map(|n| format!(" in {}", units::count(n as usize, "record")));
        format!("{}: {files}, {size}{aside}{}", self.label(), records.unwrap_or_default())
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &'a Row> {
        self.summaries.iter().flat_map(|summary| summary.rows.iter().copied())
    }

    pub(super) fn best(&self, is_wanted: impl Fn(&Entry<'_>) -> bool) -> Option<&Entry<'a>> {
        self.ranked.iter().find(|entry| is_wanted(entry))
    }
}

impl Entry<'_> {
    pub(super) fn label(&self) -> String {
        let port = self.rows[0].port().map(|port| format!(" ({port})"));
        clip(&self.setup.to_string()) + &port.unwrap_or_default()
    }

    pub(super) fn family(&self) -> &str {
        &self.rows[0].family
    }

    pub(super) fn look(&self) -> Look {
        Look::of(self.family())
    }

    pub(super) fn param(&self, name: &str) -> Option<&str> {
        self.rows[0].param(name)
    }

    /// True of this project's own codec, and not of a command that borrows its name.
    pub(super) fn is(&self, codec: &str) -> bool {
        self.setup.codec == codec && self.family() != "external"
    }

    /// The dictionary and the filter that help it.
    pub(super) fn given(&self) -> [Option<&str>; 2] {
        ["dictionary", "filter"]
            .map(|key| self.param(key).filter(|value| !["0", "none"].contains(value)))
    }

    pub(super) fn pass(&self, direction: Direction) -> &Pass {
        self.total.measured.pass(direction)
    }
}

impl Memory {
    /// The greater of the two directions' peaks.
    pub(super) fn peak(self, measured: &Measured) -> Option<u64> {
        let peak = |pass: &Pass| match self {
            Self::Resident => pass.peak_rss_bytes,
            Self::Heap => pass.peak_heap_bytes,
        };
        Some(peak(&measured.compress)?.max(peak(&measured.decompress)?))
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Resident => "Peak memory",
            Self::Heap => "Peak heap",
        }
    }
}

pub(super) fn lacks_spread(measured: &Measured) -> bool {
    measured.compress.ns > 0 && measured.compress.ns_mad.and(measured.decompress.ns_mad).is_none()
}

/// A name short enough for a sentence. Tables give it whole.
pub(super) fn clip(name: &str) -> String {
    const END: usize = 50;
    match (name.char_indices().nth(END), name.char_indices().nth_back(END)) {
        (Some((head, _)), Some((tail, _))) if head < tail => {
            format!("{}…{}", &name[..head], &name[tail..])
        }
        _ => name.to_owned(),
    }
}
