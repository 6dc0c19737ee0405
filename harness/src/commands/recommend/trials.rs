//! Draws samples, and runs setups on them as ordinary jobs.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::catalogue;
use super::round::{Round, Sample};
use super::stage::Stage;
use super::subject::{LARGEST_RECORD, Subject};
use crate::config::Settings;
use crate::measuring::measure::Bench;
use crate::measuring::plan::ranges::{self, Ranges};
use crate::measuring::plan::{Data, Input, Job, Training};
use crate::results::{Row, Setup};
use crate::{text, units};

/// These bound the memory, however much data or time there is.
const LARGEST_SAMPLE: u64 = 32 << 20;
const MOST_RECORDS: u64 = 100_000;
const MOST_TRAINING: u64 = 16 << 20;
/// Training takes about a second for each million bytes, and there are several dictionaries to make.
const TRAINING_BYTES_A_SECOND: f64 = 100e3;

pub(super) struct Trials<'a> {
    pub(super) subject: Subject,
    pub(super) settings: &'a Settings,
    bench: Bench<'a>,
    pub(super) training: Option<Arc<Training>>,
    /// All but the training data.
    pool: Ranges,
    /// What no round has chosen on.
    unused: Ranges,
    /// Every job that has ended, and its row.
    pub(super) jobs: Vec<Job>,
    pub(super) rows: Vec<Row>,
}

impl<'a> Trials<'a> {
    pub(super) fn new(
        subject: Subject,
        settings: &'a Settings,
        machine: &'a str,
        time: Duration,
    ) -> Result<Self> {
        let all: Ranges = ranges::below(subject.data.bytes());
        let wanted: u64 = (TRAINING_BYTES_A_SECOND * time.as_secs_f64()) as u64;
        let wanted: u64 =
            wanted.min(MOST_TRAINING).min(most_bytes(&subject)).min(subject.data.bytes() / 3);
        let taken: Ranges = match subject.is_in_records {
            true => subject.data.draw(&all, wanted, LARGEST_RECORD)?,
            false => Ranges::new(),
        };
        // One record may be most of the data.
        let taken: Ranges =
            if 2 * ranges::total(&taken) > subject.data.bytes() { Ranges::new() } else { taken };
        let training = (!taken.is_empty()).then(|| {
            load(&subject, &taken).map(|data| Arc::new(Training { data, is_shared: true }))
        });
        let pool: Ranges = ranges::without(&all, &taken);
        Ok(Self {
            training: training.transpose()?,
            bench: Bench::new(settings, machine, None, None),
            unused: pool.clone(),
            jobs: Vec::new(),
            rows: Vec::new(),
            subject,
            settings,
            pool,
        })
    }

    /// The most bytes that a round can have.
    pub(super) fn largest_sample(&self) -> u64 {
        ranges::total(&self.pool).min(most_bytes(&self.subject))
    }

    /// Runs `setups`, in their order, on about `bytes`. Those that have not ended by the deadline are lost.
    pub(super) fn round(
        &mut self,
        stage: Stage,
        setups: &[Setup],
        bytes: u64,
        deadline: Instant,
    ) -> Result<Round> {
        let bytes: u64 = bytes.clamp(1, self.largest_sample());
        let is_held_out: bool = stage.confirms() && bytes <= ranges::total(&self.unused);
        let whole: u64 = if self.subject.is_in_records { LARGEST_RECORD } else { 0 };
        let from: &Ranges = if is_held_out { &self.unused } else { &self.pool };
        let drawn: Ranges = self.subject.data.draw(from, bytes, whole)?;
        let is_whole: bool = ranges::total(&drawn) == ranges::total(&self.pool);
        if !stage.confirms() {
            self.unused = ranges::without(&self.unused, &drawn);
        }
        let input = Input::new(
            &stage.to_string(),
            "(sample)",
            load(&self.subject, &drawn)?,
            self.training.clone(),
        )?;
        let sampled_from_bytes = Some(self.subject.bytes()).filter(|&all| input.bytes < all);
        let input: Arc<Input> = Arc::new(Input { sampled_from_bytes, ..input });
        let size: String = units::bytes(input.bytes);
        text::note(format!("{stage}: {} on {size}", units::count(setups.len(), "setup")));

        let sample = Sample::of(&input, &self.subject, is_whole, is_held_out)?;
        let jobs = setups.iter().map(|setup| {
            Job::of_built_in(setup, &catalogue::trainer(setup), &input, self.settings)
        });
        let mut jobs: Vec<Job> = jobs.collect::<Result<_>>()?;
        let ended: Vec<(Row, Duration)> = self.bench.run_until(&jobs, deadline)?;
        let round = Round::new(sample, &self.subject, &ended);
        jobs.retain(|job| ended.iter().any(|(row, _)| row.id == job.id()));
        self.jobs.extend(jobs);
        self.rows.extend(ended.into_iter().map(|it| it.0));
        Ok(round)
    }

    /// The dictionary that a setup was measured with, if it had one.
    pub(super) fn dictionary(&self, setup: &Setup) -> Result<Option<Vec<u8>>> {
        let job: Option<&Job> = self.jobs.iter().find(|job| job.id().setup == *setup);
        job.map_or(Ok(None), |job| self.bench.dictionary(job))
    }
}

fn most_bytes(subject: &Subject) -> u64 {
    let of_records = subject.inputs.typical_record_bytes.map(|bytes| bytes * MOST_RECORDS);
    of_records.unwrap_or(u64::MAX).min(LARGEST_SAMPLE)
}

fn load(subject: &Subject, sample: &Ranges) -> Result<Data> {
    let parts = subject.data.parts(sample).into_iter().map(|it| it.1);
    Data::in_memory(parts.collect(), Some(subject.records())).context("cannot read the data")
}
