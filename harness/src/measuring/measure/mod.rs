//! Runs jobs across the cores, each in worker processes, and turns them into rows.

mod alternate;
mod audit;
mod budget;
mod corpus_stats;
mod deadline;
mod dictionary;
mod forecast;
mod instructions;
mod launcher;
mod lock;
mod memo;
mod profiles;
mod progress;
mod round_trip;
mod schedule;
mod start;
pub(crate) mod streams;
mod supervise;

use std::path::PathBuf;
use std::sync::Mutex;

use anyhow::Result;

use crate::config::{Settings, Timing};
use crate::measuring::plan::Job;
use crate::measuring::worker::Sampling;
use crate::platform::{self, Interrupts};
use crate::results::{Failure, Fault, Journal, Measured, Row};
use dictionary::Dictionaries;
use launcher::Launcher;
use lock::lock;
use progress::{Phase, Progress, Queue, RoundSettings};
use round_trip::RoundTrip;
use schedule::schedule;
use start::Starts;

pub(crate) use alternate::Alternation;
pub(crate) use corpus_stats::evaluate;
pub(crate) use instructions::Valgrind;

/// What every job of a run shares.
pub(crate) struct Bench<'a> {
    settings: &'a Settings,
    machine: &'a str,
    /// Set if instructions are to be counted.
    valgrind: Option<Valgrind>,
    /// The folder to keep streams in.
    streams: Option<PathBuf>,
    dictionaries: Dictionaries,
    starts: Starts,
}

/// Stores whatever must be on disk before a job's row is.
pub(crate) type BeforeRow<'a> = &'a mut (dyn FnMut(&Job) -> Result<()> + Send);

/// Finished rows, each on disk before it is here.
struct Ledger<'a> {
    journal: Journal,
    before_row: BeforeRow<'a>,
    rows: &'a mut Vec<Row>,
    progress: Progress<'a>,
}

/// Why no further job should start.
enum Stop {
    Interrupted,
    Failed(anyhow::Error),
}

impl<'a> Bench<'a> {
    pub(crate) fn new(
        settings: &'a Settings,
        machine: &'a str,
        valgrind: Option<Valgrind>,
        streams: Option<PathBuf>,
    ) -> Self {
        let (dictionaries, starts) = Default::default();
        Self { settings, machine, valgrind, streams, dictionaries, starts }
    }

    /// Whether a job makes its round trip.
    pub(crate) fn passes(&self, job: &Job) -> Result<(), Failure> {
        self.trip(job, Sampling::ONCE).measure(None).map(drop)
    }

    /// Runs `jobs` in order, adding their rows to `rows`. An interrupt ends it early without error.
    pub(crate) fn run(
        &self,
        jobs: &[Job],
        journal: Journal,
        before_row: BeforeRow<'_>,
        rows: &mut Vec<Row>,
    ) -> Result<()> {
        let _interrupts = Interrupts::catch();
        let ledger =
            Mutex::new(Ledger { journal, before_row, rows, progress: Progress::new(jobs.len()) });
        match self.rounds(jobs, &ledger) {
            Ok(()) | Err(Stop::Interrupted) => Ok(()),
            Err(Stop::Failed(error)) => Err(error),
        }
    }

    /// Runs every job once for each round. Exclusive timing adds a round before them, which
    /// checks in parallel. A job's row is written when it fails, or ends its last round.
    fn rounds<'j>(&self, jobs: &'j [Job], ledger: &Mutex<Ledger<'j>>) -> Result<(), Stop> {
        let untimed = usize::from(self.settings.timing == Timing::Exclusive);
        let last = untimed + self.settings.rounds as usize - 1;
        let mut work: Vec<(&Job, Vec<Measured>)> =
            jobs.iter().map(|job| (job, Vec::new())).collect();
        let timed =
            RoundSettings { sampling: self.sampling(), at_once: self.settings.concurrency() };
        let checking = RoundSettings { sampling: Sampling::ONCE, at_once: self.settings.jobs };
        for round in 0..=last {
            let (name, how) = match round {
                _ if round < untimed => ("checking".to_owned(), checking),
                _ if last == untimed => ("measuring".to_owned(), timed),
                _ => (format!("round {}:", round + 1 - untimed), timed),
            };
            let phase = Phase { name, round: how, later: (last - round, timed) };
            let valgrind = self.valgrind.as_ref().filter(|_| round == 0);
            let going_on = Mutex::new(Vec::new());
            self.spread(phase, work, ledger, |job, mut so_far| {
                let measured = match self.trip(job, how.sampling).measure(valgrind) {
                    Ok(measured) => measured,
                    Err(failure) => return self.record(job, Err(failure), ledger).map(|()| None),
                };
                let passes =
                    [measured.compress.ns, measured.decompress.ns].map(|ns| ns as f64 / 1e9);
                so_far.push(measured);
                if round == last {
                    self.record(job, self.conclude(job, &so_far, untimed), ledger)?;
                } else {
                    lock(&going_on).push((job, so_far));
                }
                Ok(Some(passes))
            })?;
            work = std::mem::take(&mut *lock(&going_on));
            // Every other round runs backwards, so that a drift in pace favours no job.
            work.sort_by_key(|(job, _)| std::ptr::from_ref(*job));
            if (round + 1 - untimed) % 2 == 1 {
                work.reverse();
            }
        }
        Ok(())
    }

    /// Calls `each` on every job, and shows the progress. It returns the seconds of a pass each way,
    /// unless the job failed.
    fn spread<'j, T: Send>(
        &self,
        phase: Phase,
        work: Vec<(&'j Job, T)>,
        ledger: &Mutex<Ledger<'j>>,
        each: impl Fn(&'j Job, T) -> Result<Option<[f64; 2]>, Stop> + Sync,
    ) -> Result<(), Stop> {
        let at_once: u32 = phase.round.at_once;
        let queue = Mutex::new(Queue::new(phase, work.iter().map(|(job, _)| *job)));
        let outcome = schedule(self.settings, at_once, work, |index, job, extra| {
            if platform::interrupted() {
                return Err(Stop::Interrupted);
            }
            lock(&queue).start(index);
            let passes = each(job, extra)?;
            lock(ledger).progress.advance(&mut lock(&queue), index, passes);
            Ok(())
        });
        outcome.map_err(Stop::Failed)?
    }

    fn sampling(&self) -> Sampling {
        let Settings { min_samples, min_time, max_time, .. } = *self.settings;
        Sampling { min_samples, min_time, max_time }
    }

    fn trip<'j>(&'j self, job: &'j Job, sampling: Sampling) -> RoundTrip<'j> {
        let settings = self.settings;
        let launcher = Launcher {
            job,
            settings,
            sampling,
            turns: None,
            dictionary: None,
            valgrind: None,
            stand_in: None,
            traced: None,
        };
        RoundTrip { launcher, dictionaries: &self.dictionaries, streams: self.streams.as_deref() }
    }

    /// A job's figures, from those of its rounds.
    fn conclude(
        &self,
        job: &Job,
        rounds: &[Measured],
        untimed: usize,
    ) -> Result<Measured, Failure> {
        let differs = |round: &Measured| round.compressed_bytes != rounds[0].compressed_bytes;
        if job.contender.repeatable && rounds.iter().any(differs) {
            return Err(Fault::Mismatch.because(
                "two rounds gave different streams; if that is meant, set `repeatable = false`",
            ));
        }
        let mut measured = Measured::over_rounds(rounds, untimed);
        if job.contender.properties().starts_each_call {
            self.starts.annotate(
                self.trip(job, self.sampling()).launcher,
                self.valgrind.as_ref(),
                &mut measured,
            );
        }
        Ok(measured)
    }

    fn record(
        &self,
        job: &Job,
        outcome: Result<Measured, Failure>,
        ledger: &Mutex<Ledger<'_>>,
    ) -> Result<(), Stop> {
        // What an interrupt cut short did not fail.
        if outcome.is_err() && platform::interrupted() {
            return Err(Stop::Interrupted);
        }
        let row = job.row(outcome, self.settings.concurrency(), self.machine);
        let mut ledger = lock(ledger);
        (ledger.before_row)(job).map_err(Stop::Failed)?;
        ledger.journal.append(&row).map_err(Stop::Failed)?;
        ledger.progress.mention(&row);
        ledger.rows.push(row);
        Ok(())
    }
}
