//! Measures two revisions of the same jobs in turns on the same cores, until the difference is clear.

use std::collections::BTreeMap;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use super::Bench;
use super::audit::Audit;
use crate::config::Thresholds;
use crate::measuring::plan::Job;
use crate::measuring::side::Side;
use crate::measuring::worker::{Sampling, Turns};
use crate::results::paired::{self, ANALYSES, Estimate, Paired, Rounds};
use crate::results::{Direction, Failure, Fault, JobId, Measured, Metric, Row, Setup};
use crate::{platform, stats, text, units};

/// What a worker does when it has no rival to take turns with.
const ALONE: Sampling =
    Sampling { min_samples: 3, min_time: Duration::from_millis(50), max_time: None };

/// The baseline's side, and then the run's.
pub(crate) struct Alternation<'a> {
    pub(crate) sides: [&'a Side; 2],
    pub(crate) benches: [&'a Bench<'a>; 2],
    pub(crate) thresholds: &'a Thresholds,
    /// For each setup on a corpus. The first analysis is reached however long that takes.
    pub(crate) max_time: Duration,
}

/// A job's rounds so far. The first was alone, and gives its size, memory and instructions.
struct Attempts<'a> {
    job: &'a Job,
    rounds: Result<Vec<Measured>, Failure>,
}

/// One setup's jobs on a corpus, by file and side.
type Files<'a> = BTreeMap<String, [Option<&'a Job>; 2]>;

/// One job of both revisions. Either may lack it.
type Rivals<'a> = [Option<Attempts<'a>>; 2];

impl<'a> Attempts<'a> {
    /// Its job and first round, if it passed.
    fn first(&self) -> Option<(&'a Job, &Measured)> {
        Some((self.job, self.rounds.as_ref().ok()?.first()?))
    }
}

impl Alternation<'_> {
    /// Each side's rows, and what their times say together. It refuses a side that runs other code than
    /// its revision's.
    pub(crate) fn run(&self) -> Result<([Vec<Row>; 2], Paired)> {
        // The thread is its own, so that later builds are not held to its cores.
        let outcome = thread::scope(|scope| scope.spawn(|| self.run_here()).join());
        let outcome = outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        ensure!(!platform::interrupted(), "interrupted");
        outcome
    }

    fn run_here(&self) -> Result<([Vec<Row>; 2], Paired)> {
        let cpus: Vec<usize> = platform::cores();
        let mut groups: BTreeMap<(String, Setup), Files<'_>> = BTreeMap::new();
        for (side, jobs) in self.sides.map(|side| &side.plan.jobs).into_iter().enumerate() {
            for job in jobs {
                let JobId { corpus, file, setup } = job.id();
                groups.entry((corpus, setup)).or_default().entry(file).or_default()[side] =
                    Some(job);
            }
        }
        // How many estimates are made of totals, and of files.
        let totals = Direction::BOTH.len() * groups.len();
        let singles = Direction::BOTH.len() * groups.values().map(Files::len).sum::<usize>();
        let (mut rows, mut paired) = ([Vec::new(), Vec::new()], Paired::default());
        for ((corpus, setup), files) in groups.iter().take_while(|_| !platform::interrupted()) {
            let cores = files.values().flatten().flatten().map(|job| job.contender.cores()).max();
            if let Some(own) =
                cpus.get(..cores.unwrap_or(1)).filter(|_| self.benches[0].settings.pin)
            {
                platform::pin_thread(own);
            }
            let mut all: Vec<Rivals<'_>> = files
                .values()
                .map(|jobs| [0, 1].map(|side| Some(self.check(side, jobs[side]?))))
                .collect();
            let needs_timing: bool = self.audit(&all, &mut paired)?;
            let start = Instant::now();
            let rounds = if needs_timing { self.sample(&mut all, setup, totals, start) } else { 0 };
            let (name, took) = (
                format!("{setup} on {corpus}"),
                units::duration(start.elapsed().as_nanos() as u64),
            );
            let what = if needs_timing {
                format!("{} in {took}", units::count(rounds, "round"))
            } else {
                "not timed".into()
            };
            text::note(format!("{}: {what}", text::printable(&name)));
            if let Some(total) = estimates(&all, totals) {
                paired.insert(corpus, None, setup, total);
            }
            for (file, rivals) in files.keys().zip(all) {
                if let Some(own) = estimates(std::slice::from_ref(&rivals), singles) {
                    paired.insert(corpus, Some(file), setup, own);
                }
                for (side, it) in rivals.into_iter().enumerate() {
                    rows[side].extend(it.map(|it| self.row(side, it)));
                }
            }
        }
        rows.iter_mut().for_each(|rows| rows.sort_by(|a, b| a.id.cmp(&b.id)));
        Ok((rows, paired))
    }

    /// Whether one setup has times that could differ.
    fn audit(&self, all: &[Rivals<'_>], paired: &mut Paired) -> Result<bool> {
        let both = || all.iter().filter_map(|[old, new]| Some([old.as_ref()?, new.as_ref()?]));
        let Some(first) = both().next() else { return Ok(false) };
        let mut audit = Audit::new(self.sides, self.benches, first.map(|it| &*it.job.contender));
        both()
            .filter_map(|[old, new]| Some([old.first()?, new.first()?]))
            .for_each(|it| audit.add(it));
        audit.conclude(paired)
    }

    fn check<'j>(&self, side: usize, job: &'j Job) -> Attempts<'j> {
        let bench = self.benches[side];
        Attempts {
            job,
            rounds: bench
                .trip(job, Sampling::ONCE)
                .measure(bench.valgrind.as_ref())
                .map(|first| vec![first]),
        }
    }

    /// Adds rounds until both directions' totals are clear, or time is up, and tells how many.
    fn sample(
        &self,
        all: &mut [Rivals<'_>],
        setup: &Setup,
        family: usize,
        start: Instant,
    ) -> usize {
        let percent = self.thresholds.percent(&setup.codec, Metric::Time);
        let is_clear = |estimate: &Estimate| {
            percent.is_none_or(|it| estimate.decide(it) != paired::Decision::Unclear)
        };
        let mut rounds = 0;
        for analysis in ANALYSES {
            while rounds < analysis {
                // The analysis that time forces takes the place of the one that was not reached.
                let is_late = rounds >= ANALYSES[0]
                    && start.elapsed() + start.elapsed() / rounds as u32 > self.max_time;
                if is_late || platform::interrupted() {
                    return rounds;
                }
                for (at, rivals) in all.iter_mut().enumerate() {
                    if let [Some(old), Some(new)] = rivals
                        && old.rounds.is_ok()
                        && new.rounds.is_ok()
                    {
                        self.round([old, new], (rounds + at) % 2);
                    }
                }
                rounds += 1;
            }
            if estimates(all, family).is_none_or(|both| both.iter().all(is_clear)) {
                break;
            }
        }
        rounds
    }

    /// One round trip on each side at once, in which the workers take turns.
    fn round(&self, sides: [&mut Attempts<'_>; 2], leader: usize) {
        let jobs = [sides[0].job, sides[1].job];
        let mut outcomes = self
            .together(jobs, leader)
            .unwrap_or_else(|failure| [Err(failure.clone()), Err(failure)]);
        if outcomes.iter().any(Result::is_err) && !platform::interrupted() {
            // A worker that hangs takes its rival's time too, so each gets a chance alone.
            let alone = [0, 1].map(|side| self.benches[side].trip(jobs[side], ALONE).measure(None));
            if alone.iter().any(Result::is_err) {
                outcomes = alone;
            } else if outcomes[1].is_err() {
                let [old, _] = alone;
                outcomes[0] = old;
            }
        }
        for (side, outcome) in sides.into_iter().zip(outcomes) {
            match (&mut side.rounds, outcome) {
                (Ok(rounds), Ok(round)) => rounds.push(round),
                (rounds, Err(failure)) => *rounds = Err(failure),
                (Err(_), Ok(_)) => {}
            }
        }
    }

    fn together(
        &self,
        jobs: [&Job; 2],
        leader: usize,
    ) -> Result<[Result<Measured, Failure>; 2], Failure> {
        let (compress, decompress) = (UnixStream::pair()?, UnixStream::pair()?);
        // A side's sockets close when it ends, however it does, which releases its rival.
        let run = |side: usize, sockets: [UnixStream; 2]| {
            let mut trip = self.benches[side].trip(jobs[side], ALONE);
            trip.launcher.turns = Some(
                sockets
                    .each_ref()
                    .map(|socket| Turns { socket: socket.as_raw_fd(), leads: side == leader }),
            );
            trip.measure(None)
        };
        thread::scope(|scope| {
            let old = scope.spawn(|| run(0, [compress.0, decompress.0]));
            let new = run(1, [compress.1, decompress.1]);
            Ok([old.join().map_err(|_| Fault::Crash.because("a thread panicked"))?, new])
        })
    }

    fn row(&self, side: usize, Attempts { job, rounds }: Attempts<'_>) -> Row {
        let bench = self.benches[side];
        let outcome =
            rounds.and_then(|rounds| bench.conclude(job, &rounds, usize::from(rounds.len() > 1)));
        job.row(outcome, 1, bench.machine)
    }
}

/// The change in the summed time of the jobs that both sides still pass, in each direction.
fn estimates(all: &[Rivals<'_>], family: usize) -> Option<[Estimate; 2]> {
    let passed: Vec<(&[Measured], &[Measured])> = (all.iter())
        .filter_map(|[old, new]| {
            Some((
                &old.as_ref()?.rounds.as_ref().ok()?[1..],
                &new.as_ref()?.rounds.as_ref().ok()?[1..],
            ))
        })
        .collect();
    let rounds = passed
        .iter()
        .map(|(old, new)| old.len().min(new.len()))
        .min()
        .filter(|&rounds| rounds > 0)?;
    Some(Direction::BOTH.map(|way| {
        // A worker whose rival left has no ratio, and that round then counts for no file.
        let ratio = |new: &[Measured], round: usize| new[round].figures(way).over_rival;
        let is_whole = |&round: &usize| passed.iter().all(|(_, new)| ratio(new, round).is_some());
        let whole: Vec<usize> = (0..rounds).filter(is_whole).collect();
        let typical = |side: &[Measured]| {
            let mut times: Vec<f64> =
                side.iter().map(|it| it.figures(way).quiet_ns().max(1) as f64).collect();
            stats::median(&mut times)
        };
        let file = |&(old, new): &(&[Measured], &[Measured])| Rounds {
            level: (typical(old) * typical(new)).sqrt(),
            ratios: whole.iter().filter_map(|&round| ratio(new, round)).collect(),
        };
        Estimate::of(&passed.iter().map(file).collect::<Vec<_>>(), family)
    }))
}
