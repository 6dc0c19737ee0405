//! A fixed piece of work, timed between samples to show the machine's pace at that moment.
//!
//! It keeps the integer units full, so it feels a lower clock or a busy twin thread at least as much
//! as a codec does. It fits in a few words, so it leaves the codec's data in the cache.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::stats::median;

/// It takes this fraction of the time that the samples do.
const SHARE: u32 = 16;
const LONGEST_LOOK: Duration = Duration::from_millis(5);

#[derive(Default)]
pub(super) struct Yardstick {
    /// Sampled time that no look has answered yet.
    owed: Duration,
    /// Nanoseconds for one piece of work, at each look.
    looks: Vec<f64>,
}

impl Yardstick {
    /// Called after each sample.
    pub(super) fn follow(&mut self, sample: Duration) {
        self.owed += sample;
        if self.owed < Duration::from_millis(1) && !self.looks.is_empty() {
            return;
        }
        let length = (std::mem::take(&mut self.owed) / SHARE).min(LONGEST_LOOK);
        let (start, mut pieces) = (Instant::now(), 0.0);
        while pieces == 0.0 || start.elapsed() < length {
            black_box(work(black_box(20_000)));
            pieces += 1.0;
        }
        self.looks.push(start.elapsed().as_nanos() as f64 / pieces);
    }

    pub(super) fn nanos(mut self) -> Option<u64> {
        (!self.looks.is_empty()).then(|| median(&mut self.looks).round() as u64)
    }
}

/// Changing this changes what stored yardsticks mean.
#[inline(never)]
fn work(steps: u64) -> [u64; 6] {
    let [mut a, mut b, mut c, mut d, mut e, mut f]: [u64; 6] = black_box([1, 2, 3, 4, 5, 6]);
    for step in 0..steps {
        a = a.wrapping_add(b ^ step);
        b ^= c.wrapping_add(step);
        c = c.wrapping_add(d >> 1);
        d ^= e.wrapping_add(1);
        e = e.wrapping_add(f ^ 3);
        f = f.wrapping_add(a >> 7);
    }
    [a, b, c, d, e, f]
}
