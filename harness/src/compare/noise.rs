//! When a difference in time means something.
//!
//! A shared machine changes pace by tens of percent for seconds on end, and the samples of one job,
//! taken within a moment, do not show it. Two other things do: the yardstick that workers time
//! between samples, and how all the other jobs moved. Changes here are logarithms of ratios.

use crate::results::{Pass, Row};
use crate::stats::median;

/// How far past its noise a change must be, in standard deviations.
const DEVIATIONS: f64 = 3.0;
/// Samples taken in a row are not independent, so more than these add no confidence.
const MOST_SAMPLES: u64 = 20;
/// One job's yardstick strays this far from the others' by chance.
const YARDSTICK_NOISE: f64 = 0.1;
/// Fewer jobs say nothing of their scatter, and more add nothing.
const SCATTER_JOBS: std::ops::RangeInclusive<usize> = 6..=400;

/// Whether two rows were timed in one way, on one machine, with as much running beside them.
pub(crate) fn same_conditions(a: &Row, b: &Row) -> bool {
    a.machine == b.machine && a.concurrency == b.concurrency && a.reuse == b.reuse
}

/// What the jobs of two runs say together about the machine. The default knows nothing.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Noise {
    /// The typical change of the yardstick.
    pace: f64,
    /// The typical change of a job's median and of its minimum, as far as the yardstick bears them
    /// out. So code that slows every job is not mistaken for a slow machine.
    drift: [f64; 2],
    /// The standard deviation of the jobs' changes, in the steadier of the two.
    scatter: f64,
}

fn change(before: u64, after: u64) -> f64 {
    (after.max(1) as f64 / before.max(1) as f64).ln()
}

/// Of the median and of the minimum.
fn changes(before: &Pass, after: &Pass) -> [f64; 2] {
    [change(before.ns, after.ns), change(before.ns_min, after.ns_min)]
}

fn pace(before: &Pass, after: &Pass) -> f64 {
    before.yardstick_ns.zip(after.yardstick_ns).map_or(0.0, |(a, b)| change(a, b))
}

impl Noise {
    pub(super) fn between(passes: &[(&Pass, &Pass)]) -> Self {
        if passes.is_empty() {
            return Self::default();
        }
        let pace = median(&mut passes.iter().map(|(a, b)| pace(a, b)).collect::<Vec<_>>());
        let mut all: [Vec<f64>; 2] =
            [0, 1].map(|kind| passes.iter().map(|(a, b)| changes(a, b)[kind]).collect());
        let drift =
            all.each_mut().map(|changes| median(changes).clamp(pace.min(0.0), pace.max(0.0)));
        Self { pace, drift, scatter: scatter(&all[0]).min(scatter(&all[1])) }
    }

    /// The same, seen from the later run.
    pub(super) fn reversed(self) -> Self {
        Self { pace: -self.pace, drift: self.drift.map(|drift| -drift), ..self }
    }

    /// The least slowdown that the scatter lets through, as a fraction.
    pub(super) fn floor(self) -> f64 {
        (DEVIATIONS * self.scatter).exp_m1()
    }

    /// Whether `after` is slower than `before` by more than `percent` and more than the noise, once
    /// the machine's share is taken off. The median follows a busy neighbour and the minimum follows
    /// luck, but slower code lifts both.
    pub(crate) fn slower(self, before: &Pass, after: &Pass, percent: f64) -> bool {
        let spread = |pass: &Pass| Some(pass.ns_mad? as f64 / pass.ns.max(1) as f64);
        let Some((a, b)) = spread(before).zip(spread(after)) else { return false };
        let samples = before.samples.min(after.samples).clamp(1, MOST_SAMPLES) as f64;
        let error = (DEVIATIONS * a.hypot(b) / samples.sqrt()).max(a.max(b));
        let slow_spell = (pace(before, after) - self.pace - YARDSTICK_NOISE).max(0.0);
        let [middle, best] = changes(before, after);
        let (middle, best) = (middle - self.drift[0] - slow_spell, best - self.drift[1]);
        let least = (percent / 100.0).ln_1p().max(DEVIATIONS * self.scatter);
        after.ns > before.ns && middle > least.max(error) && best > least
    }
}

/// Rousseeuw and Croux's Qn, from the lower quartile of the distances between values. Jobs that
/// truly changed barely move it.
fn scatter(changes: &[f64]) -> f64 {
    if changes.len() < *SCATTER_JOBS.start() {
        return 0.0;
    }
    let values: Vec<f64> =
        changes.iter().copied().step_by(changes.len().div_ceil(*SCATTER_JOBS.end())).collect();
    let pairs = values
        .iter()
        .enumerate()
        .flat_map(|(at, a)| values[..at].iter().map(move |b| (a - b).abs()));
    let mut distances: Vec<f64> = pairs.collect();
    distances.sort_by(f64::total_cmp);
    2.22 * distances[distances.len() / 4]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Which jobs count as slower, given each one's time and yardstick where the baseline had 100.
    fn slower(jobs: &[(u64, u64)]) -> Vec<usize> {
        let pass = |&(ns, yardstick): &(u64, u64)| Pass {
            ns,
            ns_min: ns,
            ns_mad: Some(1),
            samples: 9,
            yardstick_ns: Some(yardstick),
            ..Pass::default()
        };
        let (before, after): (Pass, Vec<Pass>) =
            (pass(&(100, 100)), jobs.iter().map(pass).collect());
        let noise = Noise::between(&after.iter().map(|after| (&before, after)).collect::<Vec<_>>());
        (0..jobs.len()).filter(|&job| noise.slower(&before, &after[job], 15.0)).collect()
    }

    #[test]
    fn a_slow_machine_is_excused_and_slow_code_is_not() {
        assert_eq!(slower(&[(130, 140); 3]), [0usize; 0]);
        assert_eq!(slower(&[(130, 100); 3]), [0, 1, 2]);
        assert_eq!(slower(&[(100, 100), (100, 100), (130, 140)]), [0usize; 0]);
        assert_eq!(slower(&[(120, 150), (120, 150), (156, 150)]), [2]);
        assert_eq!(slower(&[(85, 70), (85, 70), (110, 70)]), [2]);
    }

    #[test]
    fn a_change_must_stand_out_from_the_other_jobs() {
        assert_eq!(slower(&[70, 80, 90, 100, 110, 120, 130].map(|ns| (ns, 100))), [0usize; 0]);
        assert_eq!(slower(&[98, 99, 100, 101, 102, 130, 131].map(|ns| (ns, 100))), [5, 6]);
    }
}
