//! The yes-or-no questions that a byte is coded as.

/// [`Coder::bit`](crate::range::Coder::bit) behind a pointer, so that the large model is compiled once
/// for all coders.
pub(super) type Decide<'a> = &'a mut dyn FnMut(f32, bool) -> bool;

#[derive(Clone, Copy)]
pub(super) enum Question {
    /// Is it this byte?
    Guess(u8),
    /// Is the next bit a one? The `partial` byte is a one followed by the bits so far, and `left`
    /// more bits come after this one.
    Bit { partial: u32, left: u32 },
}

impl Question {
    /// What a source that expects `byte` would answer: 1 for no, 2 for yes, or 0 if it is already wrong.
    #[inline(always)]
    pub(super) fn answer_for(self, byte: Option<u8>) -> u32 {
        let whole = byte.map_or(0, |byte| 256 + u32::from(byte));
        match self {
            Self::Guess(guess) => u32::from(whole > 0) + u32::from(whole == 256 + u32::from(guess)),
            Self::Bit { partial, left } => {
                let next = whole >> left;
                u32::from(next >> 1 == partial) * (1 + next % 2)
            }
        }
    }
}
