//! A run's rows, arranged for reading: by corpus, the most telling corpus first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::tuning::{self, Data};
use crate::reading::chart::Tag;
use crate::reading::gzip;
use crate::reading::markers::Markers;
use crate::results::{
    Build, Direction, Figures, Measured, Metric, Row, Run, Setup, Summary, Total, UNAIDED,
    split_params,
};
use crate::text::listed;
use crate::units;

/// The `max_order` that stands for no cap.
const UNBOUNDED: u64 = 1_000_000_000;

/// What `bench` calls the corpus of the paths that it was given.
const UNNAMED: &str = "files";
/// More paths than this are only counted.
const MOST_PATHS: usize = 3;

pub(super) struct Study<'a> {
    pub(super) run: &'a Run,
    /// Whole files only. The first ones give the headline.
    pub(super) corpora: Vec<Corpus<'a>>,
    pub(super) markers: Markers<'a>,
    pub(super) memory: Metric,
    /// False only if `run.json` says so.
    pub(super) is_optimised: bool,
    /// Of the run as it was stored.
    pub(super) timing_warnings: Vec<String>,
}

pub(super) struct Corpus<'a> {
    pub(super) name: &'a str,
    pub(super) data: Data,
    /// Whether it is no built-in or public corpus.
    pub(super) is_users: bool,
    /// Where the config says that it is.
    paths: Option<String>,
    /// The user's codec that the verdict is about, if it ran here.
    pub(super) own: Option<&'a str>,
    /// Each file's length.
    pub(super) files: BTreeMap<&'a str, u64>,
    pub(super) bytes: u64,
    /// The original of each file that was tuned on, in a corpus that as a whole was not.
    pub(super) tuned_files: BTreeMap<&'a str, &'static str>,
    /// Smallest first, then those without a total.
    pub(super) summaries: Vec<Summary<'a>>,
    /// The setups that have a size in bits per byte, smallest first.
    pub(super) ranked: Vec<Entry<'a>>,
    pub(super) memory: Metric,
    /// False only if `run.json` says so.
    pub(super) is_optimised: bool,
}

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

impl<'a> Study<'a> {
    pub(super) fn of(run: &'a Run) -> Self {
        let memory = Metric::of_memory(run.rows.iter().filter_map(Row::measured));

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
        let markers: Markers<'a> = Markers::of(&[run]);
        let mut reach: BTreeMap<&Setup, usize> = BTreeMap::new();
        groups.values().flatten().for_each(|summary| *reach.entry(summary.setup).or_default() += 1);
        let mut corpora: Vec<_> = groups
            .into_iter()
            .map(|(name, all)| Corpus::new(run, name, all, &markers, &reach, memory, is_optimised))
            .collect();
        order(&mut corpora);
        Self { run, corpora, markers, memory, is_optimised, timing_warnings: Vec::new() }
    }
}

/// The most telling first. The order never looks at who won.
fn order(corpora: &mut [Corpus<'_>]) {
    let class = |corpus: &Corpus<'_>| {
        let ran = |family: &str| corpus.summaries.iter().any(|it| it.rows[0].family == family);
        let (is_generated, has_both) =
            (corpus.data == Data::Generated, ran("dawg") && ran("markov"));
        (corpus.own.is_none(), is_generated, !has_both, corpus.ranked.is_empty())
    };
    corpora.sort_by_key(|corpus| (class(corpus), corpus.data, Reverse(corpus.bytes)));
    // Ordinary data leads, as data chosen for its repeats flatters a DAWG. That comes second.
    for is_repetitive in [true, false] {
        let mut peers = corpora.iter().take_while(|corpus| class(corpus) == class(&corpora[0]));
        if let Some(at) = peers.position(|it| (it.data == Data::Repetitive) == is_repetitive) {
            corpora[..=at].rotate_right(1);
        }
    }
}

impl<'a> Corpus<'a> {
    fn new(
        run: &Run,
        name: &'a str,
        summaries: Vec<Summary<'a>>,
        markers: &Markers<'a>,
        reach: &BTreeMap<&Setup, usize>,
        memory: Metric,
        is_optimised: bool,
    ) -> Self {
        let rows = || summaries.iter().flat_map(|summary| summary.rows.iter().copied());
        let files: BTreeMap<_, _> =
            rows().map(|row| (row.id.file.as_str(), row.input_bytes)).collect();
        let bytes = files.values().fold(0, |sum, &bytes| bytes.saturating_add(sum));
        let data = Data::of(name, &rows().collect::<Vec<_>>());
        let tuned_files = (rows().filter(|_| data != Data::TunedOn))
            .filter_map(|row| Some((row.id.file.as_str(), tuning::tuned_original(row)?)))
            .collect();
        let entry = |summary: &Summary<'a>| {
            let total = summary.total.clone()?;
            let (bits, memory) = (total.bits_per_byte()?, total.measured.peak(memory));
            let (setup, rows) = (summary.setup, summary.rows.clone());
            // `all_params` comes last, as it spells equal values alike.
            let pairs = split_params(&setup.params).chain(split_params(&rows[0].all_params));
            let settings = pairs.filter(|pair| !UNAIDED.contains(pair)).collect();
            let (tag, reach) = (markers.tag(rows[0]), reach[setup]);
            Some(Entry { setup, tag, rows, total, bits, memory, reach, settings })
        };
        let ranked = summaries.iter().filter_map(entry).collect();
        let own = markers.own.filter(|own| rows().any(|row| row.id.setup.codec == *own));
        let paths: Option<String> = paths(run, name);
        let is_users: bool = paths.is_some() || !tuning::is_known(name);
        Self {
            name,
            data,
            is_users,
            paths,
            own,
            files,
            bytes,
            tuned_files,
            summaries,
            ranked,
            memory,
            is_optimised,
        }
    }

    /// Its name, or its paths if the user gave it none.
    pub(super) fn label(&self) -> String {
        clip(self.paths.as_deref().filter(|_| self.name == UNNAMED).unwrap_or(self.name))
    }

    /// `logs (data/logs)`, if it has both a name and paths.
    pub(super) fn title(&self) -> String {
        match self.paths.as_deref().map(clip).filter(|paths| *paths != self.label()) {
            Some(paths) => format!("{} ({paths})", self.label()),
            None => self.label(),
        }
    }

    /// Whether its reader thinks in bytes and in gzip, and not in bits per byte.
    pub(super) fn speaks_in_bytes(&self) -> bool {
        self.is_users || self.own.is_some()
    }

    /// The size of the whole, if this is a sample.
    pub(super) fn sampled_from(&self) -> Option<u64> {
        self.rows().find_map(|row| row.sampled_from_bytes)
    }

    /// The setup that stands for gzip beside `ours`.
    pub(super) fn gzip(&self, ours: &Entry<'_>) -> Option<&Entry<'a>> {
        let gzip: &Summary<'_> =
            gzip::by_block_size(&self.summaries).remove(&ours.setup.block_bytes)?;
        self.best(|entry| entry.setup == gzip.setup)
    }

    /// `calgary: 14 files, 3.00 MiB`.
    pub(super) fn summary(&self) -> String {
        let (files, size) = (units::count(self.files.len(), "file"), units::bytes(self.bytes));
        let aside = if self.data == Data::Generated { " of generated data" } else { "" };
        let records = self.ranked.first().and_then(|entry| entry.total.records);
        let records = records.map(|n| format!(" in {}", units::count(n as usize, "record")));
        let whole = self.sampled_from().map(units::bytes);
        let [records, whole] = [records, whole.map(|all| format!(", sampled from {all}"))]
            .map(Option::unwrap_or_default);
        format!("{}: {files}, {size}{aside}{records}{whole}", self.title())
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &'a Row> {
        self.summaries.iter().flat_map(|summary| summary.rows.iter().copied())
    }

    pub(super) fn is_own(&self, row: &Row) -> bool {
        row.family == "external" && self.own == Some(&row.id.setup.codec)
    }

    pub(super) fn best(&self, is_wanted: impl Fn(&Entry<'_>) -> bool) -> Option<&Entry<'a>> {
        self.ranked.iter().find(|entry| is_wanted(entry))
    }
}

impl Entry<'_> {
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

/// `a and b`, from the config's entry for the corpus `name`.
fn paths(run: &Run, name: &str) -> Option<String> {
    let entries = run.info.as_ref()?.config["corpus"].as_array()?;
    let paths = entries.iter().find(|entry| entry["name"] == name)?["paths"].as_array()?;
    let spell = |path: &str| if path == "-" { "standard input" } else { path }.to_owned();
    let mut all: Vec<String> = paths.iter().filter_map(|path| path.as_str().map(spell)).collect();
    if all.len() > MOST_PATHS {
        let others: usize = all.split_off(1).len();
        all.push(units::count(others, "other path"));
    }
    (!all.is_empty()).then(|| listed(all))
}

/// The heading for a measure of memory.
pub(super) fn peak_title(memory: Metric) -> String {
    format!("Peak {}", memory.noun())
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
