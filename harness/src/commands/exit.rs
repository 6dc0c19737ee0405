//! How a command ends.

use std::fmt::Display;

use crate::text::{self, printable};

/// How a command ended. An `Err` from a command means status 2: its input was wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Success = 0,
    /// A job failed or a regression was found.
    Failure = 1,
    Interrupted = 130,
}

/// Says what went wrong.
pub(super) fn failure(message: impl Display) -> Exit {
    text::note(format!("error: {}", printable(&message.to_string())));
    Exit::Failure
}
