//! Runs jobs against the clock, for a search that must answer in time.

use std::convert::Infallible;
use std::io::{Read, Seek};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::Bench;
use super::launcher::Launcher;
use super::lock::lock;
use super::round_trip::RoundTrip;
use super::schedule::schedule;
use crate::config::Settings;
use crate::measuring::plan::Job;
use crate::platform;
use crate::results::{Failure, Fault, Row};

impl Bench<'_> {
    /// Runs `jobs` in order. It gives the rows of those that end before the deadline and any interrupt,
    /// each with the time that it took apart from making its dictionary.
    pub(crate) fn run_until(
        &self,
        jobs: &[Job],
        deadline: Instant,
    ) -> Result<Vec<(Row, Duration)>> {
        let one = |job: &Job| {
            // Training has a timeout of its own, so it must not start the job's.
            let trained = self.before(deadline, job, |trip| trip.dictionary().map(drop))?;
            let start = Instant::now();
            let outcome =
                self.before(deadline, job, |trip| trained.and_then(|()| trip.measure(None)))?;
            Some((job.row(outcome, self.settings.concurrency(), self.machine), start.elapsed()))
        };
        let (work, ended) = (jobs.iter().map(|job| (job, ())).collect(), Mutex::new(Vec::new()));
        let Ok(()) = schedule(self.settings, self.settings.jobs, work, |_, job, ()| {
            let row: Option<(Row, Duration)> = one(job);
            lock(&ended).extend(row);
            Ok::<(), Infallible>(())
        })?;
        Ok(std::mem::take(&mut *lock(&ended)))
    }

    /// `None` if the deadline or an interrupt came first.
    fn before<T>(
        &self,
        deadline: Instant,
        job: &Job,
        work: impl FnOnce(RoundTrip<'_>) -> Result<T, Failure>,
    ) -> Option<Result<T, Failure>> {
        let timeout: Duration = deadline.checked_duration_since(Instant::now())?;
        let (settings, trip) =
            (&Settings { timeout, ..self.settings.clone() }, self.trip(job, self.sampling()));
        let trip = RoundTrip { launcher: Launcher { settings, ..trip.launcher }, ..trip };
        let is_cut_short = |it: &Failure| it.fault == Fault::Timeout || platform::interrupted();
        (!platform::interrupted())
            .then(|| work(trip))
            .filter(|it| !it.as_ref().is_err_and(is_cut_short))
    }

    /// The dictionary that a finished job had, if any.
    pub(crate) fn dictionary(&self, job: &Job) -> Result<Option<Vec<u8>>> {
        let made = self.trip(job, self.sampling()).dictionary();
        let Some((mut file, _)) = made.map_err(|failure| anyhow::Error::msg(failure.cause))? else {
            return Ok(None);
        };
        let mut bytes: Vec<u8> = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes))?;
        Ok(Some(bytes))
    }
}
