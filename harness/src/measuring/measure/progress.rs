//! A bar on a terminal. Elsewhere, a line for each finished job and an occasional estimate. It
//! writes only when a job ends, so it takes no time from the ones being measured.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::forecast::{Forecast, Prior};
use crate::measuring::plan::Job;
use crate::measuring::worker::Sampling;
use crate::results::{Direction, Measured, Row};
use crate::text::{self, printable};
use crate::units;

const LINE_EVERY: Duration = Duration::from_secs(10);
const ESTIMATE_EVERY: Duration = Duration::from_millis(500);
/// Past this many, an even sample of the jobs stands for them all.
const JOBS_FORECAST: usize = 1000;
/// A line for each of more jobs than this would bury the answer in a log, so only the first get one.
const MANY_JOBS: usize = 500;
const FIRST_OF_MANY: usize = 5;
const BAR_STEPS: u64 = 1000;

/// How one round runs its jobs.
#[derive(Clone, Copy)]
pub(super) struct RoundSettings {
    pub(super) sampling: Sampling,
    pub(super) at_once: u32,
}

/// A round, and what follows it.
pub(super) struct Phase {
    pub(super) name: String,
    pub(super) round: RoundSettings,
    /// So many more rounds of this kind.
    pub(super) later: (usize, RoundSettings),
}

pub(super) struct Progress<'a> {
    bar: ProgressBar,
    forecast: Forecast<'a>,
    /// The time left, and when that was worked out.
    estimate: Option<(Duration, Instant)>,
    last_line: Instant,
    /// So many more jobs get a line if they succeed.
    mentions: usize,
}

/// The jobs of one phase, which start in order.
pub(super) struct Queue<'a> {
    phase: Phase,
    jobs: Vec<Prior<'a>>,
    running: BTreeMap<usize, Instant>,
    done: usize,
    began: Instant,
    /// Seconds that finished jobs took.
    spent: f64,
}

impl<'a> Queue<'a> {
    pub(super) fn new(phase: Phase, jobs: impl Iterator<Item = &'a Job>) -> Self {
        let prior = |job: &'a Job| Prior {
            codec: &job.contender.name,
            params: &job.contender.params,
            pass: job.pass as f64 / 1e9,
            longest_warm_up: job.longest_warm_up,
        };
        let jobs: Vec<Prior<'a>> = jobs.map(prior).collect();
        Self { phase, jobs, running: BTreeMap::new(), done: 0, began: Instant::now(), spent: 0.0 }
    }

    pub(super) fn start(&mut self, index: usize) {
        self.running.insert(index, Instant::now());
    }

    fn seconds_left(&self, forecast: &Forecast<'a>) -> f64 {
        let Phase { round, later: (rounds, later), .. } = self.phase;
        let work = |jobs: &[Prior<'a>], round: RoundSettings| -> f64 {
            let each = |like: &[Prior<'a>]| {
                like.len() as f64 * forecast.seconds(like[like.len() / 2], round.sampling)
            };
            jobs.chunks(jobs.len().div_ceil(JOBS_FORECAST).max(1)).map(each).sum()
        };
        let (mut spent, mut left, mut longest) = (self.spent, 0.0, 0.0_f64);
        for (&index, since) in &self.running {
            let so_far: f64 = since.elapsed().as_secs_f64();
            let rest: f64 = (forecast.seconds(self.jobs[index], round.sampling) - so_far).max(0.0);
            (spent, left, longest) = (spent + so_far, left + rest, longest.max(rest));
        }
        left += work(&self.jobs[self.done + self.running.len()..], round);
        // The budget can keep jobs waiting.
        let at_once: f64 = (spent / self.began.elapsed().as_secs_f64()).min(round.at_once.into());
        let next: f64 = if rounds == 0 { 0.0 } else { work(&self.jobs, later) };
        longest.max(left / at_once) + rounds as f64 * next / at_once.min(later.at_once.into())
    }
}

impl<'a> Progress<'a> {
    pub(super) fn new(jobs: usize) -> Self {
        let style =
            ProgressStyle::with_template("{bar:30} {wide_msg}").expect("the template is valid");
        let bar = ProgressBar::new(BAR_STEPS).with_style(style);
        bar.set_message(format!("0/{jobs} jobs"));
        let mentions: usize = if jobs > MANY_JOBS { FIRST_OF_MANY } else { usize::MAX };
        Self {
            bar,
            forecast: Forecast::default(),
            estimate: None,
            last_line: Instant::now(),
            mentions,
        }
    }

    /// The job at `index` has ended, with the seconds of a pass each way unless it failed.
    pub(super) fn advance(
        &mut self,
        queue: &mut Queue<'a>,
        index: usize,
        passes: Option<[f64; 2]>,
    ) {
        let took: f64 = queue.running.remove(&index).map_or(0.0, |at| at.elapsed().as_secs_f64());
        (queue.done, queue.spent) = (queue.done + 1, queue.spent + took);
        if let Some(passes) = passes {
            self.forecast.learn(queue.jobs[index], queue.phase.round.sampling, passes, took);
        }
        self.estimate.take_if(|(_, at)| at.elapsed() >= ESTIMATE_EVERY);
        let (left, _) = *self.estimate.get_or_insert_with(|| {
            let seconds = queue.seconds_left(&self.forecast).ceil() as u64;
            (Duration::from_secs(seconds), Instant::now())
        });
        let status = format!(
            "{} {}/{} jobs, about {} left",
            queue.phase.name,
            queue.done,
            queue.jobs.len(),
            humantime::format_duration(left)
        );
        if self.bar.is_hidden() && self.last_line.elapsed() >= LINE_EVERY {
            text::note(&status);
            self.last_line = Instant::now();
        }
        let past: f64 = self.bar.elapsed().as_secs_f64();
        self.bar.set_position((BAR_STEPS as f64 * past / (past + left.as_secs_f64())) as u64);
        self.bar.set_message(status);
    }

    /// Tells of a failure as it happens, and of any other row if there is no bar to watch.
    pub(super) fn mention(&mut self, row: &Row) {
        let what: String = match &row.outcome {
            Err(failure) => failure.cause.clone(),
            Ok(measured) if self.bar.is_hidden() && self.mentions > 0 => {
                self.mentions -= 1;
                let last: &str = if self.mentions == 0 {
                    "; from here on, only failures are listed"
                } else {
                    ""
                };
                figures(row, measured) + last
            }
            Ok(_) => return,
        };
        let line = format!("{}: {}: {what}", row.status(), row.id);
        self.bar.suspend(|| text::note(printable(&line)));
    }
}

fn figures(row: &Row, measured: &Measured) -> String {
    let [compress, decompress] = [Direction::Compress, Direction::Decompress]
        .map(|way| units::duration(measured.figures(way).ns));
    let [from, to] = [row.input_bytes, measured.compressed_bytes].map(units::grouped);
    format!("{from} to {to} bytes in {compress}, and back in {decompress}")
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
