//! The best `alpha` for each order of `markov`, without coding the text.
//!
//! The model gives a byte (c + alpha) / (n + 256 alpha). Over a whole text these multiply to rising
//! factorials, which depend on the final counts alone. So one sort gives the cost at every `alpha`.

use std::collections::BTreeMap;

const MAX_ORDER: u32 = 8;

/// `alpha` has four decimals, and is at most 100.
const UNITS: f64 = 10_000.0;
const MAX_UNITS: u32 = 1_000_000;

/// A setup of `markov`, and what a text costs under it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The context's length in bytes.
    pub order: u32,
    /// The count that every byte starts with.
    pub alpha: f64,
    /// The summed costs, if the model never restarts or halves its counts.
    pub bits: f64,
}

/// Each order with its best `alpha` for `text`, when primed with `dictionary`; the cheapest first.
///
/// It takes 16 bytes for each byte of the two.
pub fn markov_fits(dictionary: &[u8], text: &[u8]) -> Vec<Fit> {
    let mut tallies: Vec<Tally> = (0..=MAX_ORDER).map(|_| Tally::default()).collect();
    for (parts, sign) in [([dictionary, text], 1), ([dictionary, &[]], -1)] {
        let events: Vec<(u64, u8)> = sorted_by_context(parts);
        (0..).zip(&mut tallies).for_each(|(order, tally)| tally.add(&events, order, sign));
    }
    let mut fits: Vec<Fit> = (0..).zip(&tallies).map(|(order, tally)| tally.fit(order)).collect();
    // Rounding must not choose among orders that cost the same.
    fits.sort_by_key(|fit| (fit.bits * 1000.0).round() as u64);
    fits
}

/// Each byte with the eight before it, the latest highest, so that every order's contexts are runs.
fn sorted_by_context(parts: [&[u8]; 2]) -> Vec<(u64, u8)> {
    let mut context: u64 = 0;
    let event = |&byte: &u8| {
        let before: u64 = context;
        context = context >> 8 | u64::from(byte) << 56;
        (before, byte)
    };
    let mut events: Vec<(u64, u8)> = parts[0].iter().chain(parts[1]).map(event).collect();
    events.sort_unstable_by_key(|event| event.0);
    events
}

/// For each count, how many contexts end with it, and how many bytes within a context.
#[derive(Default)]
struct Tally {
    contexts: BTreeMap<usize, i64>,
    bytes: BTreeMap<usize, i64>,
}

impl Tally {
    fn add(&mut self, events: &[(u64, u8)], order: u32, sign: i64) {
        let mask: u64 = !u64::MAX.unbounded_shr(8 * order);
        let mut counts: [usize; 256] = [0; 256];
        for run in events.chunk_by(|a, b| (a.0 ^ b.0) & mask == 0) {
            *self.contexts.entry(run.len()).or_default() += sign;
            run.iter().for_each(|&(_, byte)| counts[usize::from(byte)] += 1);
            for &(_, byte) in run {
                if let count @ 1.. = std::mem::take(&mut counts[usize::from(byte)]) {
                    *self.bytes.entry(count).or_default() += sign;
                }
            }
        }
    }

    fn bits(&self, alpha: f64) -> f64 {
        let sum = |tally: &BTreeMap<usize, i64>, start: f64| -> f64 {
            tally.iter().map(|(&count, &times)| times as f64 * ln_rising(start, count)).sum()
        };
        (sum(&self.contexts, 256.0 * alpha) - sum(&self.bytes, alpha)) / std::f64::consts::LN_2
    }

    /// Tries every `alpha` of one digit, and then takes each further digit that saves a bit.
    fn fit(&self, order: u32) -> Fit {
        let cheapest = |all: Vec<u32>| -> (f64, u32) {
            let priced = all.into_iter().map(|units| (self.bits(f64::from(units) / UNITS), units));
            let better = |a: (f64, u32), b: (f64, u32)| if b.0 < a.0 - 1e-6 { b } else { a };
            priced.fold((f64::INFINITY, 0), better)
        };
        let round = (0..6).flat_map(|power| (1..10).map(move |digit| digit * 10u32.pow(power)));
        // Where `alpha` makes no difference, Laplace's rule stays.
        let mut best: (f64, u32) =
            cheapest([UNITS as u32, MAX_UNITS].into_iter().chain(round).collect());
        let mut centre: u32 = best.1;
        for step in (0..centre.ilog10()).rev().map(|power| 10u32.pow(power)) {
            let (low, high) = (centre.saturating_sub(9 * step).max(step), centre + 9 * step);
            let finer = cheapest((low..=high.min(MAX_UNITS)).step_by(step as usize).collect());
            centre = finer.1;
            if finer.0 < best.0 - 1.0 {
                best = finer;
            }
        }
        Fit { order, alpha: f64::from(best.1) / UNITS, bits: best.0 }
    }
}

/// ln(x (x + 1) ... (x + n - 1)): the first factors as they are, and the rest by Stirling's series.
fn ln_rising(x: f64, n: usize) -> f64 {
    let stirling = |z: f64| (z - 0.5) * z.ln() - z + 1.0 / (12.0 * z) - 1.0 / (360.0 * z * z * z);
    let exact: usize = n.min(16);
    let head: f64 = (0..exact).map(|i| x + i as f64).product();
    head.ln() + if n > exact { stirling(x + n as f64) - stirling(x + exact as f64) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn real_bits(order: u32, alpha: f64, dictionary: &[u8], text: &[u8]) -> f64 {
        let (order, alpha) = (order.to_string(), alpha.to_string());
        let spec = crate::find("markov").unwrap();
        let codec = spec.configure(&[("order", &order), ("alpha", &alpha)]).unwrap();
        codec.costs_after(dictionary, text).unwrap().iter().sum()
    }

    #[test]
    fn each_fit_costs_what_the_model_does_and_no_other_alpha_is_cheaper() {
        let source: &[u8] = include_bytes!("naive.rs");
        let mut rng = fastrand::Rng::with_seed(1);
        let noise: Vec<u8> = (0..2000).map(|_| rng.u8(..)).collect();
        let cases: [(&[u8], &[u8]); 5] = [
            (b"", &source[..3000]),
            (&source[..2000], &source[2000..3000]),
            (b"", &noise),
            (b"", &[0; 500]),
            (b"ab", b""),
        ];
        for (dictionary, text) in cases {
            let fits: Vec<Fit> = markov_fits(dictionary, text);
            assert!(fits.is_sorted_by(|a, b| a.bits < b.bits + 0.01));
            for Fit { order, alpha, bits } in fits {
                assert!((real_bits(order, alpha, dictionary, text) - bits).abs() < 0.1);
                let near = [0.5, 0.9, 1.1, 2.0].map(|factor| alpha * factor);
                for other in near.into_iter().chain([0.0001, 0.01, 1.0, 100.0]) {
                    let other: f64 = other.clamp(0.0001, 100.0);
                    assert!(real_bits(order, other, dictionary, text) > bits - 1.1, "{other}");
                }
            }
        }
    }

    #[test]
    fn the_search_covers_all_that_markov_accepts() {
        let accepts = |key: &str, value: f64| {
            crate::find("markov").unwrap().configure(&[(key, &value.to_string())]).is_ok()
        };
        let (order, alpha) = (f64::from(MAX_ORDER), f64::from(MAX_UNITS) / UNITS);
        assert!(accepts("order", order) && !accepts("order", order + 1.0));
        assert!(accepts("alpha", alpha) && !accepts("alpha", alpha + 1.0));
        assert!(accepts("alpha", 1.0 / UNITS) && !accepts("alpha", 0.5 / UNITS));
    }
}
