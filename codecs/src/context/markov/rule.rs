//! What the two tables agree on.

/// A context's counts are halved when they add up to this, which keeps the coder's rounding small.
pub(super) const MAX_TOTAL: u32 = (1 << 24) - 1;

/// The order, and alpha as the fraction `prior / unit`.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub(super) order: u32,
    pub(super) prior: u64,
    pub(super) unit: u64,
}

impl Rule {
    pub(super) fn new(order: u32, alpha: f64) -> Self {
        let (mut prior, mut unit) = ((alpha * 10_000.0 + 0.5) as u64, 10_000);
        while unit > 1 && prior.is_multiple_of(10) {
            (prior, unit) = (prior / 10, unit / 10);
        }
        Self { order, prior, unit }
    }

    /// The share of so many byte values, which have been seen `count` times in all.
    #[inline(always)]
    pub(super) fn share(self, values: u64, count: u32) -> u64 {
        values * self.prior + u64::from(count) * self.unit
    }

    /// The context after `byte`. The text is taken to start with zeros.
    #[inline(always)]
    pub(super) fn next(self, context: u64, byte: u8) -> u64 {
        (context << 8 | u64::from(byte)) & ((1u128 << (8 * self.order)) - 1) as u64
    }
}
