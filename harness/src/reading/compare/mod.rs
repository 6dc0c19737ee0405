//! Judges a run against a baseline, job by job and in total.

mod document;
mod judge;
mod machine;
mod noise;
mod pairing;

use std::collections::BTreeSet;

use crate::config::{Metric, Thresholds};
use crate::results::paired::{Estimate, Paired};
use crate::results::{Direction, JobId, Row, Run, Setup, Total};
use judge::Judge;

pub(crate) use noise::{Evidence, same_conditions};

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub(crate) enum Format {
    Text,
    Markdown,
    Json,
    Junit,
}

/// What became of a job, worst first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Failed,
    Vanished,
    Regressed,
    TooNoisy,
    InputChanged,
    StillFailing,
    Improved,
    Fixed,
    New,
}

impl Verdict {
    fn fails(self) -> bool {
        self <= Self::Regressed
    }

    fn name(self) -> &'static str {
        match self {
            Self::Failed => "failed",
            Self::Vanished => "vanished",
            Self::Regressed => "regressed",
            Self::TooNoisy => "too-noisy",
            Self::InputChanged => "input-changed",
            Self::StillFailing => "still-failing",
            Self::Improved => "improved",
            Self::Fixed => "fixed",
            Self::New => "new",
        }
    }
}

/// A job, or without a file, a setup's total on a corpus.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Subject<'a> {
    corpus: &'a str,
    file: Option<&'a str>,
    setup: &'a Setup,
}

impl<'a> From<&'a JobId> for Subject<'a> {
    fn from(id: &'a JobId) -> Self {
        Self { corpus: &id.corpus, file: Some(&id.file), setup: &id.setup }
    }
}

impl std::fmt::Display for Subject<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.file {
            Some(file) => write!(f, "{} on {}/{file}", self.setup, self.corpus),
            None => write!(f, "{} on {}, in total", self.setup, self.corpus),
        }
    }
}

struct Finding<'a> {
    subject: Subject<'a>,
    verdict: Verdict,
    /// Set if it is about a figure.
    change: Option<Change>,
    /// The cause of a failure, or what else there is to say.
    detail: String,
}

#[derive(Clone, Copy)]
struct Change {
    metric: Metric,
    /// `None` for the size, which has no direction.
    direction: Option<Direction>,
    before: u64,
    after: u64,
    /// From times taken in turns, which say more than the two figures do.
    estimate: Option<Estimate>,
}

impl Change {
    /// Infinite if it grew from nothing.
    fn fraction(&self) -> f64 {
        let raw = || (self.after as f64 - self.before as f64) / self.before as f64;
        match self.estimate {
            Some(estimate) => estimate.fraction(),
            None if self.before == self.after => 0.0,
            None => raw(),
        }
    }

    /// Its column in `results.csv`.
    fn column(&self) -> String {
        let suffix = match self.metric {
            Metric::Size | Metric::SizeTotal => "compressed_bytes",
            Metric::Heap => "peak_heap_bytes",
            Metric::Instructions => "instructions",
            Metric::Time => "ns",
            Metric::Rss => "peak_rss_bytes",
        };
        self.direction.map_or(suffix.to_owned(), |way| format!("{}_{suffix}", way.name()))
    }
}

/// How a subject's main figures moved, whether or not that is a finding.
struct Account<'a> {
    subject: Subject<'a>,
    files: usize,
    size: Change,
    /// For each direction; `None` where they do not compare.
    times: [Option<Change>; 2],
    memory: Option<Change>,
}

pub(crate) struct Comparison<'a> {
    /// Worst first.
    findings: Vec<Finding<'a>>,
    /// Every job of either run, with the seconds of its two calls.
    jobs: Vec<(Subject<'a>, f64)>,
    /// Of each setup on each corpus, over the files that compare.
    totals: Vec<Account<'a>>,
    /// Of each job, if the times were taken in turns.
    files: Vec<Account<'a>>,
    /// What could not be judged, and why.
    notes: BTreeSet<String>,
}

/// A job that both runs verified on the same input.
type Pair<'a> = (&'a Row, &'a Row);

impl<'a> Comparison<'a> {
    /// With `paired`, times are judged by it and not by the rows.
    pub(crate) fn new(
        baseline: &'a Run,
        run: &'a Run,
        thresholds: &Thresholds,
        paired: Option<&Paired>,
    ) -> Self {
        let mut judge = Judge::new((baseline, run), thresholds, paired);
        let (mut jobs, mut compared) = (Vec::new(), Vec::new());
        for (before, after) in pairing::pairs(baseline, run) {
            let Some(row) = after.or(before) else { continue };
            let nanos = after
                .and_then(Row::measured)
                .map_or(0.0, |it| it.compress.ns as f64 + it.decompress.ns as f64);
            jobs.push((Subject::from(&row.id), nanos / 1e9));
            compared.extend(judge.job(&row.id, before, after));
        }
        jobs.sort_by_key(|job| job.0);
        compared.sort_by_key(|(_, row)| (&row.id.corpus, &row.id.setup, &row.id.file));
        let (mut totals, mut files) = (Vec::new(), Vec::new());
        for pairs in compared
            .chunk_by(|a, b| (&a.1.id.corpus, &a.1.id.setup) == (&b.1.id.corpus, &b.1.id.setup))
        {
            let total = judge.account(Subject { file: None, ..(&pairs[0].1.id).into() }, pairs);
            total.iter().for_each(|total| judge.total(total));
            totals.extend(total);
            let each = pairs.iter().filter(|_| paired.is_some());
            files.extend(each.filter_map(|pair| judge.account((&pair.1.id).into(), &[*pair])));
        }
        let (mut findings, notes) = judge.finish();
        let size =
            |finding: &Finding<'_>| finding.change.map_or(0.0, |change| change.fraction().abs());
        let order = |finding: &Finding<'_>| (finding.verdict, finding.subject.file.is_some());
        findings.sort_by(|a, b| order(a).cmp(&order(b)).then(size(b).total_cmp(&size(a))));
        Self { findings, jobs, totals, files, notes }
    }

    /// Adds something that a reader should know.
    pub(crate) fn note(&mut self, note: String) {
        self.notes.insert(note);
    }

    /// A gate that looked at nothing must not pass for one that found nothing.
    fn is_empty(&self) -> bool {
        self.totals.is_empty() && self.findings.iter().all(|it| it.verdict != Verdict::Fixed)
    }

    pub(crate) fn passes(&self) -> bool {
        !self.is_empty() && !self.findings.iter().any(|finding| finding.verdict.fails())
    }

    fn is_too_noisy(&self) -> bool {
        self.passes() && self.findings.iter().any(|finding| finding.verdict == Verdict::TooNoisy)
    }

    pub(crate) fn render(&self, format: Format) -> String {
        match format {
            Format::Text => document::text(self),
            Format::Markdown => document::markdown(self),
            Format::Json => format!("{:#}\n", machine::json(self)),
            Format::Junit => machine::junit(self),
        }
    }
}

/// The totals of both sides.
fn totals(pairs: &[Pair<'_>]) -> Option<(Total, Total)> {
    let (before, after): (Vec<&Row>, Vec<&Row>) = pairs.iter().copied().unzip();
    Total::of(&before).zip(Total::of(&after))
}

#[cfg(test)]
mod tests;
