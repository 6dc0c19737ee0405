//! Runs a worker for one direction of a job.

use std::fs::File;
use std::os::fd::AsRawFd;
use std::sync::Mutex;

use super::instructions::Valgrind;
use super::lock::lock;
use super::supervise::{Launch, Limits, Stopwatch};
use crate::config::Settings;
use crate::measuring::plan::Job;
use crate::measuring::worker::{
    Action, AnyExecutor, Footprint, Layout, Request, Sampling, Task, Turns,
};
use crate::results::{Direction, Failure, Fault, Figures};
use crate::text::shown;

/// A file of blocks.
pub(super) type Blocks = (File, Layout);

/// How a job's workers are run.
#[derive(Clone, Copy)]
pub(super) struct Launcher<'a> {
    pub(super) job: &'a Job,
    pub(super) settings: &'a Settings,
    pub(super) sampling: Sampling,
    /// For each direction. A single pass has no use for them.
    pub(super) turns: Option<[Turns; 2]>,
    pub(super) dictionary: Option<&'a File>,
    pub(super) valgrind: Option<&'a Valgrind>,
    /// Runs in place of the job's own executor.
    pub(super) stand_in: Option<&'a AnyExecutor>,
    /// Takes in every file that the workers name, which is too slow for a timed run.
    pub(super) traced: Option<&'a Mutex<Footprint>>,
}

impl Launcher<'_> {
    /// The worker's figures, and what it wrote.
    pub(super) fn run(
        &self,
        direction: Direction,
        from: &Blocks,
        stopwatch: &Stopwatch,
    ) -> Result<(Figures, Blocks), Failure> {
        // Rounds in turns follow a run alone, which has shown what the codec loads.
        let is_recorded: bool = self.job.contender.properties().is_external && self.turns.is_none();
        let record: Option<File> = is_recorded.then(tempfile::tempfile).transpose()?;
        let footprint = record.as_ref().map(AsRawFd::as_raw_fd);
        let action = Action::Measure(Request { footprint, ..self.request(direction, from.1) });
        let (figures, to) = self
            .launch(action, &from.0, stopwatch)
            .map_err(|failure| failure.during(direction.name()))?;
        record.map_or(Ok(()), |record| self.take_in(Footprint::read(record)?))?;
        let layout = from.1.of_output(&to)?;
        Ok((figures, (to, layout)))
    }

    fn take_in(&self, footprint: Footprint) -> Result<(), Failure> {
        if let Some(mut all) = self.traced.map(lock) {
            all.is_traced &= footprint.is_traced;
            all.add(footprint.files);
            return Ok(());
        }
        self.job.contender.code.note(footprint.code()).map_err(|path| {
            Fault::Error.because(format!("`{}` changed during the run", shown(&path)))
        })
    }

    fn request(&self, direction: Direction, layout: Layout) -> Request {
        let contender = &self.job.contender;
        Request {
            direction,
            filter: contender.extras.filter.clone(),
            dictionary: self.dictionary.map(AsRawFd::as_raw_fd),
            footprint: None,
            is_traced: self.traced.is_some(),
            layout,
            sampling: self.sampling,
            longest_warm_up: self.job.longest_warm_up,
            turns: self
                .turns
                .filter(|_| !self.sampling.is_single_pass())
                .map(|both| both[direction as usize]),
            threads: contender.threads.map(|both| both[direction as usize]),
            reuse: self.job.reuse,
            counted: self.valgrind.is_some(),
            wrapper: Vec::new(),
            repeatable: contender.repeatable,
            room: room(self.job.largest_block()),
            spare_memory: usize::try_from(self.settings.memory_limit / 8).unwrap_or(usize::MAX),
        }
    }

    pub(super) fn launch(
        &self,
        action: Action,
        from: &File,
        stopwatch: &Stopwatch,
    ) -> Result<(Figures, File), Failure> {
        let limits = Limits {
            stopwatch,
            timeout: self.settings.timeout,
            memory: self.settings.memory_limit,
            // Room for a teaching codec that prints its bits as text.
            output: self.job.largest_block().saturating_mul(16).saturating_add(16 << 20),
        };
        // This file has no name, so it vanishes however we end, and no program can look it up.
        let to = tempfile::tempfile()?;
        let (env, valgrind) = (&self.job.contender.env[..], self.valgrind);
        let executor: AnyExecutor = self.stand_in.unwrap_or(&self.job.contender.executor).clone();
        let task = Task { executor, action };
        let figures: Figures = Launch { task, env, from, to: &to, limits, valgrind }.run()?;
        Ok((figures, to))
    }
}

/// Enough for a block of `bytes` and a decoder's wide copies, but too coarse to tell its length.
fn room(bytes: u64) -> usize {
    let least = bytes.saturating_add(256);
    let rounded = least.checked_next_multiple_of(1 << (least.ilog2() - 2));
    rounded.and_then(|room| room.try_into().ok()).unwrap_or(usize::MAX)
}

#[test]
fn room_is_ample_and_the_same_for_many_lengths() {
    assert_eq!([0, 1, 3841, 4864, 1_000_000].map(room), [256, 320, 5120, 5120, 1 << 20]);
}
