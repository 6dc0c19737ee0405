//! A run's rows, arranged for reading: by corpus, the most telling corpus first.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::entry::Entry;
use super::tuning::{self, Data};
use crate::reading::gzip;
use crate::reading::markers::Markers;
use crate::results::{Build, Measured, Metric, Row, Run, Setup, Summary};
use crate::text::{clip, listed};
use crate::units;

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
        let entry =
            |it: &Summary<'a>| Entry::of(it, markers.tag(it.rows[0]), reach[it.setup], memory);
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

    /// `starter (tuned on)`, for wherever a model's gain on it is given.
    pub(super) fn label_with_caveat(&self) -> String {
        self.label() + &self.data.caveat().map_or(String::new(), |it| format!(" ({it})"))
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
