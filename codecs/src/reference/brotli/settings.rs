//! What the C library and the port are both told.

pub(super) const STANDARD_WINDOW_LOG: u32 = 24;
/// The format keeps this much of its window for itself.
const WINDOW_GAP: usize = 16;

pub(super) struct Brotli {
    pub(super) level: u32,
    pub(super) window_log: u32,
}

impl Brotli {
    /// The smallest window that holds the input, as the `brotli` program chooses it.
    pub(super) fn window_log_for(&self, input_bytes: usize) -> u32 {
        (input_bytes + WINDOW_GAP).next_power_of_two().ilog2().clamp(10, self.window_log)
    }
}
