//! What each `level` trades. Both mixing codecs have the same levels.

#[derive(Clone, Copy)]
pub(super) struct Level {
    /// The groups of eight side contexts that keep followers, and that keep bit histories.
    pub(super) sparse: usize,
    pub(super) dense: usize,
    /// The contexts in use in a group that keeps followers.
    pub(super) lanes: usize,
    /// The weight sets that are picked at once: 2, 4 or 8.
    pub(super) selectors: usize,
    /// A guess that is right this often is asked about first, which saves eight questions if it is.
    pub(super) ask: f32,
    /// A guess, or a bit, skips the mixer if the high orders alone are wrong less often than this.
    pub(super) sure_guess: f32,
    pub(super) sure_bit: f32,
    /// The mixer does not learn from a smaller error.
    pub(super) negligible: f32,
    /// The hashed contexts' table may take this for each input byte.
    pub(super) bytes_per_byte: u64,
    /// Rough time for each byte of text.
    pub(super) nanos: u64,
}

pub(super) const LEVELS: [Level; 3] = [
    Level {
        sparse: 1,
        dense: 0,
        lanes: 5,
        selectors: 2,
        ask: 0.0,
        sure_guess: 0.17,
        sure_bit: 0.1,
        negligible: 0.05,
        bytes_per_byte: 12,
        nanos: 800,
    },
    Level {
        sparse: 1,
        dense: 1,
        lanes: 8,
        selectors: 4,
        ask: 0.3,
        sure_guess: 0.07,
        sure_bit: 0.03,
        negligible: 0.025,
        bytes_per_byte: 32,
        nanos: 1300,
    },
    Level {
        sparse: 2,
        dense: 4,
        lanes: 8,
        selectors: 8,
        ask: 0.995,
        sure_guess: 0.0005,
        sure_bit: 0.0005,
        negligible: 0.001,
        bytes_per_byte: 124,
        nanos: 7000,
    },
];
