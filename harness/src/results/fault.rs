//! The ways in which a job can fail.

use std::fmt;

/// Why a job has no figures.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Failure {
    pub(crate) fault: Fault,
    pub(crate) cause: String,
}

/// Every `status` but `ok`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Fault {
    Mismatch,
    Error,
    Crash,
    Timeout,
    OutOfMemory,
    TooLarge,
}

impl Fault {
    pub(super) const ALL: [Self; 6] = [
        Self::Mismatch,
        Self::Error,
        Self::Crash,
        Self::Timeout,
        Self::OutOfMemory,
        Self::TooLarge,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Mismatch => "mismatch",
            Self::Error => "error",
            Self::Crash => "crash",
            Self::Timeout => "timeout",
            Self::OutOfMemory => "out-of-memory",
            Self::TooLarge => "too-large",
        }
    }

    pub(crate) fn because(self, cause: impl fmt::Display) -> Failure {
        Failure { fault: self, cause: cause.to_string() }
    }
}

impl Failure {
    /// The same, with the step in which it happened.
    pub(crate) fn during(self, step: &str) -> Self {
        self.fault.because(format!("{step}: {}", self.cause))
    }
}
