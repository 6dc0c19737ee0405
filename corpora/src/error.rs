//! Why a corpus could not be had.

use std::io;
use std::path::{Path, PathBuf};

use crate::problem::Problem;

/// Why a corpus could not be had.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No folder holds the corpus.
    #[error("it is not in HARNESS_CORPORA or the cache")]
    Absent,
    /// A folder has the corpus's name, but not its bytes.
    #[error("the copy in {} is not the published one: {}", folder.display(), list(problems))]
    Differs {
        /// The nearest thing to a copy.
        folder: PathBuf,
        /// Never empty.
        problems: Vec<Problem>,
    },
    /// A path or glob names no file.
    #[error("`{pattern}` {reason}")]
    NoFiles {
        /// As the user gave it.
        pattern: String,
        /// What it names instead.
        reason: String,
    },
    /// A scan passed [`MAX_FILES`](crate::MAX_FILES).
    #[error("it has more than {} files and folders, which is the limit", crate::MAX_FILES)]
    TooManyFiles,
    /// A manifest is malformed.
    #[error("{0}")]
    Manifest(String),
    /// An archive is damaged, unsafe or not of this corpus.
    #[error("the archive was refused: {0}")]
    Archive(String),
    /// The file system failed.
    #[error("{}: {cause}", path.display())]
    Io {
        /// What was being read or written.
        path: PathBuf,
        /// The system's error.
        cause: io::Error,
    },
}

impl Error {
    pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { path: path.to_owned(), cause }
    }
}

/// The first few problems, in a line.
pub(crate) fn list(problems: &[Problem]) -> String {
    const SHOWN: usize = 4;
    let mut parts: Vec<String> = problems.iter().take(SHOWN).map(Problem::to_string).collect();
    if problems.len() > SHOWN {
        parts.push(format!("and {} more", problems.len() - SHOWN));
    }
    parts.join("; ")
}
