//! Where input bytes come from: built-in data, generators, public corpora and users' files.
//!
//! Every way in gives a [`Corpus`]: [`built_in`], [`scan`], or [`Store::find`] with a [`Manifest`].
//!
//! ```
//! let synthetic = corpora::built_in("synthetic").unwrap();
//! let noise = synthetic.files.iter().find(|file| file.name == "random").unwrap();
//! assert_eq!(noise.entropy_rate, Some(8.0));
//! ```

mod archive;
mod check;
mod error;
mod manifest;
mod name;
mod repetitive;
mod scan;
mod starter;
mod store;
mod synthetic;

use std::path::PathBuf;
use std::sync::Arc;

pub use check::{Flaw, Problem};
pub use error::Error;
pub use manifest::Manifest;
pub use scan::{MAX_FILES, scan};
pub use store::Store;

/// The corpora that need no files, each with a description.
pub const BUILT_IN: &[(&str, &str)] = &[
    ("starter", "Real data of five kinds, built into the program"),
    ("synthetic", "Seeded sources, some with a known entropy rate"),
    ("repetitive", "Translations and revisions, on which nothing was tuned"),
];

/// A named set of inputs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Corpus {
    /// Sorted by name, and no name twice.
    pub files: Vec<File>,
    /// What was passed over and why, a sentence each.
    pub skipped: Vec<String>,
}

/// One input.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct File {
    /// Its path within the corpus. A byte that is not UTF-8 is spelt `\xff`, and a backslash `\\`.
    pub name: String,
    /// Its length when it was found.
    pub bytes: u64,
    /// The bits per byte that its source truly produces, where that is known.
    pub entropy_rate: Option<f64>,
    /// Where its bytes are.
    pub content: Content,
}

/// Where a file's bytes are.
#[derive(Debug, Clone)]
pub enum Content {
    /// Built in or generated.
    Memory(Arc<[u8]>),
    /// On disk, and not read yet.
    Disk(PathBuf),
}

/// One of [`BUILT_IN`]. Its bytes are the same on every machine and in every release.
pub fn built_in(name: &str) -> Option<Corpus> {
    let files = match name {
        "starter" => starter::files(),
        "synthetic" => synthetic::files(),
        "repetitive" => repetitive::files(),
        _ => return None,
    };
    Some(Corpus::new(files, Vec::new()))
}

impl Corpus {
    fn new(mut files: Vec<File>, skipped: Vec<String>) -> Self {
        files.sort_by(|a, b| a.name.cmp(&b.name));
        files.dedup_by(|a, b| a.name == b.name);
        Self { files, skipped }
    }
}

impl File {
    fn in_memory(name: &str, data: &[u8], entropy_rate: Option<f64>) -> Self {
        let (bytes, content) = (data.len() as u64, Content::Memory(data.into()));
        Self { name: name.to_owned(), bytes, entropy_rate, content }
    }

    fn on_disk(name: String, bytes: u64, path: PathBuf) -> Self {
        Self { name, bytes, entropy_rate: None, content: Content::Disk(path) }
    }
}
