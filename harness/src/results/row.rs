//! One job's result: the unit that everything after measuring works on.

use serde::{Deserialize, Serialize};

use super::metrics::{Direction, Measured};
use super::{Failure, Fault};

/// A codec with its parameters and block size: one contender in a ranking.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Setup {
    pub(crate) codec: String,
    /// What the config set, sorted by key: `alpha=0.01;order=2`.
    pub(crate) params: String,
    /// `None` for a whole file.
    pub(crate) block_bytes: Option<u64>,
}

/// What tells a job from every other. Results are sorted by it.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct JobId {
    /// Prefixes of a corpus's files form corpora of their own, named like `synthetic@4096`.
    pub(crate) corpus: String,
    pub(crate) file: String,
    pub(crate) setup: Setup,
}

/// A line of `results.csv`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Row {
    pub(crate) id: JobId,
    pub(crate) family: String,
    pub(crate) codec_version: String,
    /// Like `params`, with the defaults filled in.
    pub(crate) all_params: String,
    pub(crate) input_bytes: u64,
    /// Empty if the input was never read.
    pub(crate) input_sha256: String,
    /// Set if the input is only the start of the file.
    pub(crate) prefix_bytes: Option<u64>,
    /// The size of the whole corpus, if the input is part of a sample of it.
    pub(crate) sampled_from_bytes: Option<u64>,
    /// The source's true entropy rate in bits per byte, where it is known.
    pub(crate) entropy_rate: Option<f64>,
    /// Set if the input is records, each coded alone.
    pub(crate) records: Option<u64>,
    /// Of the data that its dictionary came from; empty without one.
    pub(crate) train_sha256: String,
    /// Of the files that make up a user's codec; empty for a built-in one.
    pub(crate) code_sha256: String,
    /// Whether contexts and buffers were made outside the timer.
    pub(crate) reuse: bool,
    pub(crate) outcome: Result<Measured, Failure>,
    /// Jobs allowed at once while this one was timed.
    pub(crate) concurrency: u32,
    /// A key of [`RunInfo::machines`](super::RunInfo::machines).
    pub(crate) machine: String,
}

impl Row {
    /// A row to take column names from.
    pub(super) fn blank() -> Self {
        Self {
            id: JobId::default(),
            family: String::new(),
            codec_version: String::new(),
            all_params: String::new(),
            input_bytes: 0,
            input_sha256: String::new(),
            prefix_bytes: None,
            sampled_from_bytes: None,
            entropy_rate: None,
            records: None,
            train_sha256: String::new(),
            code_sha256: String::new(),
            reuse: false,
            outcome: Err(Fault::Error.because("")),
            concurrency: 0,
            machine: String::new(),
        }
    }

    /// A verified job on 1,000 bytes that took a millisecond each way.
    #[cfg(test)]
    pub(crate) fn example(file: &str, codec: &str, compressed_bytes: u64) -> Self {
        let figures = super::Figures {
            ns: 1_000_000,
            ns_min: 990_000,
            ns_mad: Some(5000),
            samples: 9,
            peak_rss_bytes: Some(8192),
            peak_heap_bytes: Some(4000),
            ..Default::default()
        };
        let setup = Setup { codec: codec.into(), ..Setup::default() };
        Self {
            id: JobId { corpus: "text".into(), file: file.into(), setup },
            family: "reference".into(),
            input_bytes: 1000,
            input_sha256: "ab".repeat(32),
            outcome: Ok(Measured {
                compressed_bytes,
                compress: figures,
                decompress: figures,
                ..Measured::default()
            }),
            concurrency: 1,
            machine: "box".into(),
            ..Self::blank()
        }
    }

    pub(crate) fn measured(&self) -> Option<&Measured> {
        self.outcome.as_ref().ok()
    }

    pub(crate) fn status(&self) -> &'static str {
        self.outcome.as_ref().map_or_else(|failure| failure.fault.name(), |_| "ok")
    }

    pub(crate) fn ratio(&self) -> Option<f64> {
        ratio(self.input_bytes, self.measured()?.compressed_bytes)
    }

    pub(crate) fn bits_per_byte(&self) -> Option<f64> {
        bits_per_byte(self.input_bytes, self.measured()?.compressed_bytes)
    }

    pub(crate) fn mb_s(&self, direction: Direction) -> Option<f64> {
        mb_s(self.input_bytes, self.measured()?.figures(direction).ns)
    }

    /// Whether two rows are of the same bytes, records and training data, as far as is known.
    pub(crate) fn same_input(&self, other: &Self) -> bool {
        let agree = |a: &str, b: &str| a == b || a.is_empty() || b.is_empty();
        (self.input_bytes, self.records) == (other.input_bytes, other.records)
            && agree(&self.input_sha256, &other.input_sha256)
            && agree(&self.train_sha256, &other.train_sha256)
    }

    /// The corpus that holds the whole file, of which this row may be a prefix.
    pub(crate) fn whole_corpus(&self) -> &str {
        let split = self.prefix_bytes.and_then(|_| self.id.corpus.rsplit_once('@'));
        split.map_or(&self.id.corpus, |(whole, _)| whole)
    }

    /// Whether it writes a standard format that common libraries read. Brotli's large windows are
    /// outside its standard, and few of its bindings take a dictionary.
    pub(crate) fn is_deployable(&self) -> bool {
        let number = |name: &str| self.param(name).map_or(0, |it| it.parse().unwrap_or(u64::MAX));
        self.family == "reference"
            && match self.id.setup.codec.as_str() {
                "ppmd" => false,
                "brotli" => number("window_log") <= 24 && number("dictionary") == 0,
                _ => true,
            }
    }

    /// A parameter's value, set or default.
    pub(crate) fn param(&self, name: &str) -> Option<&str> {
        let mut pairs = split_params(&self.id.setup.params).chain(split_params(&self.all_params));
        pairs.find(|(key, _)| *key == name).map(|(_, value)| value)
    }
}

/// The pairs in a `params` cell.
pub(crate) fn split_params(params: &str) -> impl Iterator<Item = (&str, &str)> {
    params.split(';').filter_map(|pair| pair.split_once('='))
}

pub(super) fn ratio(input_bytes: u64, compressed_bytes: u64) -> Option<f64> {
    (input_bytes > 0 && compressed_bytes > 0).then(|| input_bytes as f64 / compressed_bytes as f64)
}

pub(super) fn bits_per_byte(input_bytes: u64, compressed_bytes: u64) -> Option<f64> {
    (input_bytes > 0).then(|| 8.0 * compressed_bytes as f64 / input_bytes as f64)
}

pub(super) fn mb_s(input_bytes: u64, ns: u64) -> Option<f64> {
    (input_bytes > 0 && ns > 0).then(|| 1e3 * input_bytes as f64 / ns as f64)
}

pub(super) fn ns_per_record(records: Option<u64>, ns: u64) -> Option<f64> {
    Some(ns as f64 / records.filter(|&records| records > 0 && ns > 0)? as f64)
}
