//! One codec setup on one input.

use std::fs::File;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Error, Result};

use super::{Contender, Input, Training};
use crate::config::Settings;
use crate::measuring::worker::{COLD_START, Layout, Properties};
use crate::results::{Failure, JobId, Measured, Row, Setup, split_params};

/// Starting two workers, in nanoseconds.
const JOB_OVERHEAD: u64 = 2_000_000;

pub(crate) struct Job {
    pub(crate) input: Arc<Input>,
    pub(crate) contender: Arc<Contender>,
    /// What makes its dictionary, which is its own contender unless a search shares one among levels.
    pub(crate) trainer: Arc<Contender>,
    pub(crate) block_bytes: Option<u64>,
    /// Never true of a command, which starts afresh for each call.
    pub(crate) reuse: bool,
    /// A cold first pass that takes less than this is no sample.
    pub(crate) longest_warm_up: Duration,
    /// Forecasts in nanoseconds, the same on every machine: of one pass, and of the whole job.
    pub(crate) pass: u64,
    pub(crate) cost: u64,
}

impl Job {
    pub(super) fn new(
        input: &Arc<Input>,
        contender: &Arc<Contender>,
        block_bytes: Option<u64>,
        run: &Settings,
    ) -> Self {
        let Properties { is_external, starts_each_call, .. } = contender.properties();
        // A user's codec may compile code or build tables in its first call, for any length of
        // time. Only the timeout keeps it from a second pass.
        let longest_warm_up: Duration = if is_external && !starts_each_call {
            COLD_START.max(run.timeout / 10)
        } else {
            COLD_START
        };
        let mut job = Self {
            input: input.clone(),
            contender: contender.clone(),
            trainer: contender.clone(),
            block_bytes,
            reuse: run.reuse && !starts_each_call,
            longest_warm_up,
            pass: 0,
            cost: 0,
        };
        let typical =
            if input.records.is_some() { input.bytes / job.blocks() } else { job.largest_block() };
        let pass = contender.nanos(typical).saturating_mul(job.blocks());
        let most = run.max_time.map_or(u64::MAX, |most| pass.max(most.as_nanos() as u64));
        let direction = pass
            .saturating_mul(run.min_samples.into())
            .min(most)
            .max(run.min_time.as_nanos() as u64);
        job.pass = pass;
        job.cost = direction.saturating_mul(2).saturating_add(JOB_OVERHEAD);
        job
    }

    pub(crate) fn of_built_in(
        setup: &Setup,
        trainer: &Setup,
        input: &Arc<Input>,
        run: &Settings,
    ) -> Result<Self> {
        let job = Self::new(input, &Arc::new(built_in(setup)?), setup.block_bytes, run);
        Ok(Self { trainer: Arc::new(built_in(trainer)?), ..job })
    }

    /// A built-in codec's own estimate of its pace.
    pub(crate) fn seconds_a_byte(setup: &Setup) -> Result<f64> {
        const BYTES: u64 = 1 << 20;
        Ok(built_in(setup)?.nanos(BYTES) as f64 / 1e9 / BYTES as f64)
    }

    pub(super) fn key(&self) -> (&str, &str, &str, &str, Option<u64>) {
        let (input, contender) = (&self.input, &self.contender);
        (&input.corpus, &input.file, &contender.name, &contender.params, self.block_bytes)
    }

    pub(crate) fn id(&self) -> JobId {
        let (corpus, file, codec, params, block_bytes) = self.key();
        let setup = Setup { codec: codec.to_owned(), params: params.to_owned(), block_bytes };
        JobId { corpus: corpus.to_owned(), file: file.to_owned(), setup }
    }

    pub(crate) fn row(
        &self,
        outcome: Result<Measured, Failure>,
        concurrency: u32,
        machine: &str,
    ) -> Row {
        let (input, contender) = (&self.input, &self.contender);
        Row {
            id: self.id(),
            family: contender.family.to_owned(),
            codec_version: contender.version.clone(),
            all_params: contender.all_params.clone(),
            input_bytes: input.bytes,
            input_sha256: input.data.known_sha256().to_owned(),
            prefix_bytes: input.prefix_bytes,
            sampled_from_bytes: input.sampled_from_bytes,
            entropy_rate: input.entropy_rate,
            records: input.records.map(|records| records.count),
            train_sha256: self.training().map_or("", |it| it.data.known_sha256()).to_owned(),
            code_sha256: contender.code.sha256.clone(),
            reuse: self.reuse,
            outcome,
            concurrency,
            machine: machine.to_owned(),
        }
    }

    /// The input, as a worker reads it.
    pub(crate) fn open(&self) -> io::Result<(File, Layout)> {
        self.input.data.open(self.block_bytes)
    }

    /// What its dictionary is made from, if it has one.
    pub(crate) fn training(&self) -> Option<&Training> {
        self.input.training.as_deref().filter(|_| self.contender.extras.dictionary > 0)
    }

    /// The most that the codec is given in one call.
    pub(crate) fn largest_block(&self) -> u64 {
        let most = self.input.records.map(|records| records.longest).or(self.block_bytes);
        self.input.bytes.min(most.unwrap_or(u64::MAX))
    }

    /// The calls in one pass.
    pub(crate) fn blocks(&self) -> u64 {
        let of_size = self.block_bytes.map(|block| self.input.bytes.div_ceil(block));
        self.input.records.map(|records| records.count).or(of_size).unwrap_or(1).max(1)
    }

    /// A forecast of the worker's peak.
    pub(crate) fn memory(&self) -> u64 {
        let kept = self
            .training()
            .map_or(0, |it| it.data.bytes().min(self.contender.extras.dictionary as u64));
        self.contender.memory(self.largest_block().saturating_add(kept))
    }
}

fn built_in(Setup { codec, params, .. }: &Setup) -> Result<Contender> {
    let params = split_params(params).map(|(key, value)| (key.to_owned(), value.to_owned()));
    Contender::built_in(codecs::find(codec)?, &params.collect()).map_err(Error::msg)
}
