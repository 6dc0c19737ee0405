//! A bar on a terminal, and an occasional line elsewhere. It draws only when a job ends, so it
//! takes no time from the ones being measured.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::results::Row;
use crate::text::{self, printable};

const LINE_EVERY: Duration = Duration::from_secs(20);
const BAR_STEPS: u64 = 1000;

pub(super) struct Progress {
    bar: ProgressBar,
    phase: String,
    /// Jobs and their forecast cost: finished, and in all.
    done: (usize, f64),
    total: (usize, f64),
    last_line: Instant,
}

impl Progress {
    pub(super) fn new(phase: String, costs: impl ExactSizeIterator<Item = u64>) -> Self {
        let total = (costs.len(), costs.map(|cost| cost as f64).sum());
        let style =
            ProgressStyle::with_template("{bar:30} {wide_msg}").expect("the template is valid");
        let bar = ProgressBar::new(BAR_STEPS).with_style(style);
        bar.set_message(format!("{phase} 0/{} jobs", total.0));
        Self { bar, phase, done: (0, 0.0), total, last_line: Instant::now() }
    }

    pub(super) fn advance(&mut self, cost: u64) {
        self.done = (self.done.0 + 1, self.done.1 + cost as f64);
        let share = (self.done.1 / self.total.1).min(1.0);
        // Long jobs go first, so the count of jobs would promise far too much time.
        let left = self.bar.elapsed().as_secs_f64() * (1.0 - share) / share;
        let left = humantime::format_duration(Duration::from_secs(left.ceil() as u64));
        let status =
            format!("{} {}/{} jobs, about {left} left", self.phase, self.done.0, self.total.0);
        if self.bar.is_hidden() && self.last_line.elapsed() >= LINE_EVERY {
            text::note(&status);
            self.last_line = Instant::now();
        }
        self.bar.set_position((share * BAR_STEPS as f64) as u64);
        self.bar.set_message(status);
    }

    /// Tells of a failure as it happens.
    pub(super) fn mention(&self, row: &Row) {
        if let Err(failure) = &row.outcome {
            let line = format!("{}: {}: {}", row.status(), row.id, failure.cause);
            self.bar.suspend(|| text::note(printable(&line)));
        }
    }
}

impl Default for Progress {
    fn default() -> Self {
        Self {
            bar: ProgressBar::hidden(),
            phase: String::new(),
            done: (0, 0.0),
            total: (0, 0.0),
            last_line: Instant::now(),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
