//! Two workers on one core, taking turns, so that whatever slows the one slows the other.
//!
//! Each runs a lap and sends its time, which is the other's cue. Both thus know every time, and make
//! the same decisions without a third party. The leader has the first lap and the last.

use std::io::Write;
use std::os::fd::{OwnedFd, RawFd};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::clock::Lap;
use super::sampler::{LARGEST_BATCH, LONGEST_WARM_UP, Samples};
use super::socket::{Socket, number};
use crate::platform;
use crate::results::{Failure, Pass};
use crate::stats::median;

/// How long two processes are compared. More is gained from fresh ones than from further laps.
const LENGTH: Duration = Duration::from_millis(16);

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Turns {
    /// Lent by the harness.
    pub(crate) socket: RawFd,
    pub(crate) leads: bool,
}

impl Turns {
    /// As [`Sampling::repeat`](super::Sampling::repeat). If the rival leaves, there is no ratio.
    pub(super) fn take(
        self,
        shortest: Duration,
        first: Lap,
        mut passes: impl FnMut(u32) -> Result<Lap, Failure>,
    ) -> Result<Pass, Failure> {
        let mut rival = Socket(OwnedFd::from(platform::borrow(self.socket)?).into());
        let (mut samples, mut batch, mut laps) = (Samples::default(), 1, Vec::<Duration>::new());
        // Hearing of the other's first pass shows that it is ready.
        let other = tell(&mut rival, first.wall).and_then(|_| hear(&mut rival));
        let mut is_warm = other.is_some_and(|other| other.max(first.wall) >= LONGEST_WARM_UP);
        while other.is_some() {
            let wall = if (laps.len() % 2 == 0) == self.leads {
                let lap = passes(batch)?;
                samples.push(lap, batch);
                tell(&mut rival, lap.wall)
            } else {
                hear(&mut rival)
            };
            let Some(wall) = wall else { break };
            laps.push(wall);
            match laps[..] {
                [a, b]
                    if !is_warm
                        || a.min(b) < shortest
                            && a.max(b) < LENGTH / 4
                            && batch < LARGEST_BATCH =>
                {
                    batch = if is_warm { 2 * batch + 1 } else { batch };
                    (is_warm, samples) = (true, Samples::default());
                    laps.clear();
                }
                [_, _, _, ..] if laps.len() % 2 == 1 && laps.iter().sum::<Duration>() >= LENGTH => {
                    let ratio = follower_over_leader(&laps);
                    let over_rival = Some(if self.leads { 1.0 / ratio } else { ratio });
                    return Ok(Pass { over_rival, ..samples.summarise() });
                }
                _ => {}
            }
        }
        samples.push(first, 1);
        Ok(samples.summarise())
    }
}

fn tell(rival: &mut Socket, time: Duration) -> Option<Duration> {
    let nanos = time.as_nanos() as u64;
    rival.0.write_all(&nanos.to_le_bytes()).ok().map(|()| time)
}

fn hear(rival: &mut Socket) -> Option<Duration> {
    number(rival).ok().map(Duration::from_nanos)
}

/// Each of the follower's laps is held against the one before it and the one after, so that a
/// drift in pace cancels. The median leaves out those that something interrupted.
fn follower_over_leader(laps: &[Duration]) -> f64 {
    let log = |lap: Duration| (lap.as_nanos().max(1) as f64).ln();
    let signs = [1.0, -1.0].into_iter().cycle();
    let changes = laps.array_windows().zip(signs).map(|(&[a, b], sign)| sign * (log(b) - log(a)));
    median(&mut changes.collect::<Vec<_>>()).exp()
}

#[test]
fn neither_a_drift_nor_an_interruption_moves_the_ratio() {
    let ratio = |micros: &[u64]| {
        follower_over_leader(&micros.iter().map(|&n| Duration::from_micros(n)).collect::<Vec<_>>())
    };
    assert!((ratio(&[100, 200, 400]) - 1.0).abs() < 1e-9);
    assert!((ratio(&[100, 110, 100, 900, 100, 110, 100]) - 1.1).abs() < 1e-9);
}
