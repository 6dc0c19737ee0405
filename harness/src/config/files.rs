//! Opens a config, and finds the files that it names.

use std::path::{Path, PathBuf};

use anyhow::Result;
use toml::de::DeTable;

use super::field::{Source, Table};
use crate::text::{self, shown};

/// Hundreds of times the largest config that we ship.
pub(super) const MAX_CONFIG_BYTES: u64 = 4 << 20;

/// The text of a config or a manifest. TOML itself refuses lines that end in CR alone.
pub(super) fn read_toml(path: &Path, limit: u64) -> Result<String> {
    let text: String = text::read(path, limit)?;
    Ok(if text.contains('\n') { text } else { text.replace('\r', "\n") })
}

/// Parses the file at `path`, and hands its top level to `read`.
pub(super) fn with_document<T>(
    path: &Path,
    read: impl FnOnce(Table<'_>) -> Result<T>,
) -> Result<T> {
    let text: String = read_toml(path, MAX_CONFIG_BYTES)?;
    let source = Source::new(shown(path), &text);
    let document = DeTable::parse(&text).map_err(|error| {
        source.place(error.span().map_or(0, |span| span.start)).error(error.message())
    })?;
    let root = Table::new(&source, document.get_ref(), source.place(0));
    read(root.allow(&["name", "run", "corpus", "codec", "compare"])?)
}

/// Expands a leading `~`, as a shell would have.
pub(crate) fn expand_home(path: &str) -> PathBuf {
    match (Path::new(path).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.components().chain(rest.components()).collect(),
        _ => path.into(),
    }
}
