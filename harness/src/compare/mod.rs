//! Judges a run against a baseline, job by job.

mod noise;
mod render;

use std::collections::{BTreeMap, BTreeSet};

use crate::config::{Metric, Thresholds};
use crate::results::{Direction, JobId, Measured, RSS_NOISE, Row, Run};
use crate::units;

pub(crate) use noise::{Noise, same_conditions};
pub(crate) use render::Format;

/// What became of a job, worst first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Failed,
    Vanished,
    Regressed,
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
            Self::InputChanged => "input-changed",
            Self::StillFailing => "still-failing",
            Self::Improved => "improved",
            Self::Fixed => "fixed",
            Self::New => "new",
        }
    }
}

struct Finding<'a> {
    id: &'a JobId,
    verdict: Verdict,
    /// Set for a regression or an improvement.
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
}

impl Change {
    /// Infinite if it grew from nothing.
    fn fraction(&self) -> f64 {
        (self.after as f64 - self.before as f64) / self.before as f64
    }
}

pub(crate) struct Comparison<'a> {
    /// Worst first.
    findings: Vec<Finding<'a>>,
    /// Every job of either run.
    jobs: Vec<&'a JobId>,
    /// What could not be judged, and why.
    notes: BTreeSet<String>,
}

impl<'a> Comparison<'a> {
    pub(crate) fn new(baseline: &'a Run, run: &'a Run, thresholds: &Thresholds) -> Self {
        let mut pairs: BTreeMap<&JobId, (Option<&Row>, Option<&Row>)> = BTreeMap::new();
        baseline.rows.iter().for_each(|row| pairs.entry(&row.id).or_default().0 = Some(row));
        run.rows.iter().for_each(|row| pairs.entry(&row.id).or_default().1 = Some(row));
        let timed_alike =
            pairs.values().filter_map(|&(before, after)| before.zip(after)).filter(|(a, b)| {
                a.same_input(b)
                    && a.reuse == b.reuse
                    && (thresholds.across_machines || same_conditions(a, b))
            });
        let figures: Vec<_> =
            timed_alike.filter_map(|(a, b)| a.measured().zip(b.measured())).collect();
        let noise = Direction::BOTH.map(|way| {
            let passes = figures.iter().map(|(a, b)| (a.pass(way), b.pass(way)));
            Noise::between(
                &passes.filter(|(a, b)| a.ns_mad.and(b.ns_mad).is_some()).collect::<Vec<_>>(),
            )
        });
        let mut judge = Judge {
            noise,
            thresholds,
            same_build_kind: baseline.same_build_kind(run),
            comparison: Self {
                findings: Vec::new(),
                jobs: pairs.keys().copied().collect(),
                notes: BTreeSet::new(),
            },
        };
        for (id, (before, after)) in pairs {
            judge.job(id, before, after);
        }
        let mut comparison = judge.comparison;
        let size =
            |finding: &Finding<'_>| finding.change.map_or(0.0, |change| change.fraction().abs());
        comparison
            .findings
            .sort_by(|a, b| a.verdict.cmp(&b.verdict).then(size(b).total_cmp(&size(a))));
        comparison
    }

    pub(crate) fn passes(&self) -> bool {
        !self.findings.iter().any(|finding| finding.verdict.fails())
    }
}

struct Judge<'a, 't> {
    thresholds: &'t Thresholds,
    same_build_kind: bool,
    /// For each direction.
    noise: [Noise; 2],
    comparison: Comparison<'a>,
}

impl<'a> Judge<'a, '_> {
    fn job(&mut self, id: &'a JobId, before: Option<&Row>, after: Option<&Row>) {
        let (verdict, detail) = match (before, after.map(|row| (row, &row.outcome))) {
            (_, None) => (Verdict::Vanished, "it is not in the run".to_owned()),
            (_, Some((row, Err(failure)))) => {
                let failed_before = before.is_some_and(|row| row.outcome.is_err());
                let verdict = if failed_before { Verdict::StillFailing } else { Verdict::Failed };
                (verdict, format!("{}: {}", row.status(), failure.cause))
            }
            (None, Some(_)) => (Verdict::New, String::new()),
            (Some(before), Some((after, Ok(now)))) => match &before.outcome {
                Err(_) => (Verdict::Fixed, format!("it was {}", before.status())),
                Ok(_) if !before.same_input(after) => (
                    Verdict::InputChanged,
                    "the input, its records or its training data differ, so its figures are not compared".to_owned(),
                ),
                Ok(then) => return self.figures(id, (before, after), (then, now)),
            },
        };
        self.comparison.findings.push(Finding { id, verdict, change: None, detail });
    }

    fn figures(&mut self, id: &'a JobId, rows: (&Row, &Row), (then, now): (&Measured, &Measured)) {
        let versions = (&rows.0.codec_version, &rows.1.codec_version);
        for metric in Metric::ALL {
            let Some(percent) = self.thresholds.percent(&id.setup.codec, metric) else { continue };
            let directions =
                if metric == Metric::Size { &[None][..] } else { &Direction::BOTH.map(Some) };
            for &direction in directions {
                let way = direction.unwrap_or(Direction::Compress);
                let Some(before) = value(then, metric, way) else { continue };
                let after = value(now, metric, way).ok_or("the run did not measure it");
                let after = match after
                    .and_then(|after| self.obstacle(metric, rows, way).map_or(Ok(after), Err))
                {
                    Ok(after) => after,
                    Err(why) => {
                        self.comparison
                            .notes
                            .insert(format!("{metric} was not judged where {why}"));
                        continue;
                    }
                };
                let noise = self.noise[way as usize];
                if metric == Metric::Time && 100.0 * noise.floor() > percent {
                    let floor = units::percent(noise.floor());
                    let note = format!(
                        "{} times scatter so much that a change under {floor} goes unseen; more `rounds` narrow that",
                        way.name()
                    );
                    self.comparison.notes.insert(note);
                }
                let grew = |from: &Measured, to: &Measured, noise: Noise| match metric {
                    Metric::Time => noise.slower(from.pass(way), to.pass(way), percent),
                    _ => grew(from, to, metric, way, percent, allowance(metric, rows)),
                };
                let verdict = match (grew(then, now, noise), grew(now, then, noise.reversed())) {
                    (true, _) => Verdict::Regressed,
                    (_, true) => Verdict::Improved,
                    _ => continue,
                };
                let detail = match versions {
                    (old, new) if old != new => {
                        format!("the codec's version went from {old} to {new}")
                    }
                    _ => String::new(),
                };
                let change = Some(Change { metric, direction, before, after });
                self.comparison.findings.push(Finding { id, verdict, change, detail });
            }
        }
    }

    /// Why two figures cannot fairly be compared.
    fn obstacle(
        &self,
        metric: Metric,
        (before, after): (&Row, &Row),
        direction: Direction,
    ) -> Option<&'static str> {
        let no_spread =
            |row: &Row| row.measured().is_none_or(|m| m.pass(direction).ns_mad.is_none());
        match metric {
            Metric::Time if no_spread(before) || no_spread(after) => {
                Some("a single sample leaves the noise unknown")
            }
            Metric::Time | Metric::Instructions if before.reuse != after.reuse => Some(
                "one run kept contexts and buffers between calls and the other did not (`reuse`)",
            ),
            _ if self.thresholds.across_machines => None,
            Metric::Time | Metric::Instructions if !self.same_build_kind => {
                Some("the builds differ in target or optimisation (--across-machines judges it)")
            }
            Metric::Time if !same_conditions(before, after) => {
                Some("the machine or concurrency differs (--across-machines judges it)")
            }
            _ => None,
        }
    }
}

fn value(measured: &Measured, metric: Metric, direction: Direction) -> Option<u64> {
    let pass = measured.pass(direction);
    match metric {
        Metric::Size => Some(measured.compressed_bytes),
        Metric::Heap => pass.peak_heap_bytes,
        Metric::Instructions => pass.instructions,
        Metric::Time => Some(pass.ns),
        Metric::Rss => pass.peak_rss_bytes,
    }
}

/// How far a figure may move for reasons other than the codec.
fn allowance(metric: Metric, (before, after): (&Row, &Row)) -> u64 {
    const INSTANCE_BYTES: u64 = 64 << 10;
    // A buffer that grows by doubling and one that is lent count differently, by up to their length.
    let method = |row: &Row| (row.reuse, row.measured().map(|it| it.compress.ns_max.is_some()));
    let output = after.measured().map_or(0, |it| it.compressed_bytes).max(after.input_bytes);
    let buffers =
        if method(before) == method(after) { 0 } else { output.saturating_add(INSTANCE_BYTES) };
    match metric {
        Metric::Heap => buffers,
        Metric::Rss => buffers.saturating_add(RSS_NOISE),
        _ => 0,
    }
}

fn grew(
    from: &Measured,
    to: &Measured,
    metric: Metric,
    direction: Direction,
    percent: f64,
    noise: u64,
) -> bool {
    let values = value(from, metric, direction).zip(value(to, metric, direction));
    values.is_some_and(|(from, to)| {
        let growth = to.saturating_sub(from);
        growth > noise && 100.0 * growth as f64 > percent * from as f64
    })
}

#[cfg(test)]
mod tests;
