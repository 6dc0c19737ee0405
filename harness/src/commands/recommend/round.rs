//! One round of a search: some setups on one sample, and what that says of all the data.

use std::collections::BTreeMap;
use std::io;
use std::time::Duration;

use super::catalogue::{self, Entry};
use super::subject::Subject;
use crate::measuring::plan::{Input, Unit};
use crate::measuring::survey::{self, Costs};
use crate::reading::recipe::Recipe;
use crate::results::{Direction, Row, Run, Setup};

/// A setup that saves less than this share is not worth its trouble.
pub(super) const LEAST_SAVING: f64 = 0.02;

// The parts of an estimate's range, each as the logarithm of a factor.
/// Programs and versions differ by up to this much from the libraries that are measured.
const BETWEEN_PROGRAMS: f64 = 0.03;
/// Standard errors of the sample. Fewer are needed where the proxy has corrected for it.
const STANDARD_ERRORS: [f64; 2] = [3.0, 1.5];
/// Of the proxy's correction for distant repeats, as each codec finds its own share of them.
const OF_REPEATS: f64 = 0.15;
/// What a codec may yet gain each time that its input doubles. The proxy sees long matches only.
const EACH_DOUBLING: f64 = 0.025;
/// Of the share of the data that was not unpacked.
const OF_UNREAD: f64 = 0.3;

/// What is known of a sample before any setup runs on it.
pub(super) struct Sample {
    pub(super) bytes: u64,
    /// Whether it is all of the data that is not set aside for training.
    pub(super) is_whole: bool,
    /// Whether no earlier round chose on any of it.
    pub(super) is_held_out: bool,
    calls: u64,
    pub(super) longest_call: u64,
    error: f64,
    /// The proxy's, if the data was probed and this is only a part of it.
    costs: Option<Costs>,
    training_bytes: u64,
}

impl Sample {
    pub(super) fn of(
        input: &Input,
        subject: &Subject,
        is_whole: bool,
        is_held_out: bool,
    ) -> io::Result<Self> {
        let (parts, records) = (input.data.parts(), input.records.unwrap_or_default());
        let unseen: f64 = 1.0 - input.bytes as f64 / subject.data.bytes() as f64;
        Ok(Self {
            bytes: input.bytes,
            is_whole,
            is_held_out,
            calls: records.count,
            longest_call: records.longest,
            error: survey::sampling_error(parts)? * unseen.sqrt(),
            costs: (subject.repeats.is_some() && !is_whole)
                .then(|| Costs::of(parts))
                .transpose()?,
            training_bytes: input.training.as_ref().map_or(0, |it| it.data.bytes()),
        })
    }
}

pub(super) struct Round {
    pub(super) sample: Sample,
    /// A row for each setup that is worth having, as if its recipe had run on all of the data.
    pub(super) projected: Run,
    pub(super) gzip_bytes: Option<u64>,
    /// The seconds that each setup's job took for a byte.
    pub(super) paces: BTreeMap<Setup, f64>,
}

impl Round {
    pub(super) fn new(sample: Sample, subject: &Subject, jobs: &[(Row, Duration)]) -> Self {
        let [store, gzip] = catalogue::baselines();
        let size = |row: &Row| row.measured().map(|it| it.compressed_bytes);
        let mut rows: Vec<Row> =
            jobs.iter().filter_map(|it| project(&it.0, &sample, subject)).collect();
        let gzip_bytes: Option<u64> = rows.iter().find(|row| row.id.setup == gzip).and_then(size);
        let most = Some((subject.bytes() as f64 * (1.0 - LEAST_SAVING)) as u64);
        rows.retain(|row| row.id.setup == store || row.id.setup != gzip && size(row) < most);
        rows.sort_by(|a, b| a.id.cmp(&b.id));
        let pace = |(row, took): &(Row, Duration)| {
            (row.id.setup.clone(), took.as_secs_f64() / sample.bytes as f64)
        };
        let paces: BTreeMap<Setup, f64> =
            jobs.iter().filter(|it| it.0.outcome.is_ok()).map(pace).collect();
        Self { sample, projected: Run { rows, info: None }, gzip_bytes, paces }
    }

    pub(super) fn row(&self, setup: &Setup) -> Option<&Row> {
        self.projected.rows.iter().find(|row| row.id.setup == *setup)
    }

    /// Where the size of all the data should lie, for one of its projected rows.
    pub(super) fn range(&self, row: &Row, subject: &Subject) -> [u64; 2] {
        let Some(measured) = row.measured() else { return [0; 2] };
        let (sample, size) = (&self.sample, measured.compressed_bytes as f64);
        let unread: f64 = OF_UNREAD * subject.unread_bytes() as f64 / subject.bytes() as f64;
        let reach_log: u32 = Entry::of(&row.id.setup).reach_log;
        let mut errors: Vec<f64> = vec![unread];
        let mut gain: f64 = 0.0;
        if row.id.setup.codec != "store" {
            let standard_errors: f64 = STANDARD_ERRORS[usize::from(sample.costs.is_some())];
            errors.extend([BETWEEN_PROGRAMS, standard_errors * sample.error]);
            if let Some((repeats, costs)) = subject.repeats.as_ref().zip(sample.costs) {
                let [all, own] = [repeats.costs, costs].map(|it| it.left_at(reach_log).ln());
                let unprobed: f64 = 1.0 - repeats.read_bytes as f64 / subject.data.bytes() as f64;
                errors.extend([OF_REPEATS * (all - own), OF_REPEATS * all * unprobed]);
            }
            let context: u64 = subject.data.typical_unit().min(1 << reach_log);
            gain = EACH_DOUBLING * (context as f64 / sample.longest_call as f64).log2().max(0.0);
        }
        let error: f64 = errors.iter().map(|it| it * it).sum::<f64>().sqrt();
        // The estimate is for new records. Those that were trained on are partly in the dictionary.
        let trained_on: f64 = size * sample.training_bytes as f64 / subject.bytes() as f64;
        let recalled: f64 = trained_on.min(measured.dictionary_bytes.unwrap_or(0) as f64);
        [((size - recalled) * (-error - gain).exp()) as u64, (size * error.exp()).ceil() as u64]
    }
}

fn project(row: &Row, sample: &Sample, subject: &Subject) -> Option<Row> {
    let (entry, recipe) = (Entry::of(&row.id.setup), Recipe::of(row, subject.inputs, "")?);
    let scale: f64 = subject.bytes() as f64 / sample.bytes as f64;
    let mut measured = row.measured()?.scaled(scale);
    let correction: f64 = (subject.repeats.as_ref().zip(sample.costs))
        .map_or(1.0, |(repeats, own)| repeats.costs.at(entry.reach_log) / own.at(entry.reach_log));
    let calls: f64 = sample.calls as f64 * scale;
    // Bytes that do not compress stay as they are, whatever the proxy makes of the rest.
    let corrected: f64 = (measured.compressed_bytes as f64 * correction)
        .min(measured.compressed_bytes.max(subject.bytes()) as f64);
    measured.compressed_bytes = match row.id.setup.codec.as_str() {
        "store" => subject.bytes(),
        _ => (corrected + recipe.framing_bytes as f64 * calls).round() as u64,
    };
    // A sample fills neither a large window nor the tables that go with it.
    let longest: u64 = subject.inputs.longest_bytes;
    let filled: f64 = (longest as f64 / (1u64 << entry.reach_log) as f64).min(1.0);
    let copies: u64 =
        if recipe.streams { 0 } else { 2 + 2 * u64::from(row.param("filter").is_some()) };
    let [on_sample, buffer] =
        [measured.compress.peak_heap_bytes?, row.measured()?.compressed_bytes];
    let own: u64 = on_sample.saturating_sub(buffer.min(sample.longest_call));
    let memory: u64 =
        own.max((filled * (entry.program_mib << 20) as f64) as u64) + copies * longest;
    for way in Direction::BOTH {
        let figures = measured.figures_mut(way);
        (figures.peak_rss_bytes, figures.peak_heap_bytes) = (Some(memory), None);
    }
    let mut row: Row = row.clone();
    (row.input_bytes, row.records) = (subject.bytes(), Some(calls.round() as u64));
    (row.id.corpus, row.sampled_from_bytes, row.outcome) = ("files".to_owned(), None, Ok(measured));
    Some(row)
}

/// The size of the blocks that a setup was measured in, which its rows have as records.
pub(super) fn block_bytes(subject: &Subject) -> Option<u64> {
    match subject.data.unit {
        Unit::Block(bytes) => Some(bytes),
        Unit::File | Unit::Line => None,
    }
}

/// A row's streams and its dictionary.
pub(super) fn stored_bytes(row: &Row) -> u64 {
    row.measured().map_or(u64::MAX, |it| it.compressed_bytes + it.dictionary_bytes.unwrap_or(0))
}
