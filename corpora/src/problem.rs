//! How a file can differ from its manifest.

use std::fmt;

/// A file that is not as its manifest says.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// Its name in the manifest.
    pub file: String,
    /// What is wrong with it.
    pub flaw: Flaw,
}

/// What is wrong with a file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// It is not there.
    Missing,
    /// It cannot be read, for this reason.
    Unreadable(String),
    /// It is the right text with other line ends, which compresses differently.
    LineEnds,
    /// It has the first length, and should have the second.
    Length(u64, u64),
    /// It has the right length and other bytes.
    Checksum,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ", self.file)?;
        match &self.flaw {
            Flaw::Missing => f.write_str("is missing"),
            Flaw::Unreadable(why) => write!(f, "cannot be read ({why})"),
            Flaw::LineEnds => f.write_str("has had its line ends converted (CRLF and LF)"),
            Flaw::Length(found, expected) => write!(f, "has {found} bytes, not {expected}"),
            Flaw::Checksum => f.write_str("has the wrong checksum"),
        }
    }
}
