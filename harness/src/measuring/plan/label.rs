//! The name that a corpus may be reported under.

use std::collections::HashSet;

use super::part::Member;
use crate::config::{self, CorpusEntry, Origin, Train};

/// Readers compare figures under a well-known name with published ones, so only the whole,
/// unaltered corpus may have it.
pub(super) fn label(entry: &CorpusEntry, members: &[Member], notes: &mut Vec<String>) -> String {
    let [plain, part, local] = possible_labels(entry);
    let is_cut: bool = entry.sample.is_some() || matches!(entry.train, Some(Train::Share(_)));
    let is_part: bool = is_cut || !entry.files.is_empty() || !entry.exclude.is_empty();
    match (&entry.origin, config::reserved_corpus(&entry.name)) {
        (Origin::BuiltIn {} | Origin::Listed { path: None, .. }, _) if is_part => part,
        (Origin::BuiltIn {} | Origin::Listed { path: None, .. }, _) | (_, None) => plain,
        (_, Some(known)) => {
            match difference(&known, members) {
                None if is_cut => part,
                None => plain,
                Some(why) => {
                    notes.push(format!("corpus `{plain}` is reported as `{local}`, as it is not the known one: {why}"));
                    local
                }
            }
        }
    }
}

pub(super) fn possible_labels(entry: &CorpusEntry) -> [String; 3] {
    ["", "-part", "-local"].map(|suffix| format!("{}{suffix}", entry.name))
}

/// How a user's files differ from the known corpus whose name they took.
fn difference(known: &Origin, members: &[Member]) -> Option<String> {
    let names = members.iter().map(|file| file.name.as_str()).collect::<HashSet<_>>();
    match (known, members.first().and_then(|file| file.part.place())) {
        (Origin::Listed { manifest, .. }, Some((path, _)))
            if names == manifest.files().collect() =>
        {
            manifest.check(path.parent().unwrap_or(path)).first().map(ToString::to_string)
        }
        _ => Some("it has other files".to_owned()),
    }
}
