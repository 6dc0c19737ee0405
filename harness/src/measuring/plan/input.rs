//! What one job codes: a file, several joined, the start of one, or records; and what it may train on.

use std::io;
use std::sync::Arc;

use super::data::{Data, RecordCount};
use super::part::{Member, Part};
use super::sample::Population;
use super::training::{self, Training};
use crate::config::{CorpusEntry, Records, Train};

/// The name of the one input that `records = "files"` makes of a corpus.
const ALL_FILES: &str = "(all files)";

pub(crate) struct Input {
    pub(crate) corpus: String,
    pub(crate) file: String,
    /// Without the training data.
    pub(crate) bytes: u64,
    pub(crate) prefix_bytes: Option<u64>,
    /// The size of the whole corpus, if this is part of a sample of it.
    pub(crate) sampled_from_bytes: Option<u64>,
    pub(crate) entropy_rate: Option<f64>,
    pub(crate) records: Option<RecordCount>,
    pub(crate) data: Data,
    pub(crate) training: Option<Arc<Training>>,
}

impl Input {
    pub(crate) fn new(
        corpus: &str,
        file: &str,
        data: Data,
        training: Option<Arc<Training>>,
    ) -> io::Result<Self> {
        Ok(Self {
            corpus: corpus.to_owned(),
            file: file.to_owned(),
            bytes: data.bytes(),
            prefix_bytes: None,
            sampled_from_bytes: None,
            entropy_rate: None,
            records: data.count_records()?,
            data,
            training,
        })
    }
}

/// Cuts `members` down to an entry's `sample`. If they were larger, it tells their former size.
pub(super) fn take_sample(
    members: &mut Vec<Member>,
    entry: &CorpusEntry,
) -> io::Result<Option<u64>> {
    let all: u64 = members.iter().map(|it| it.part.length()).sum();
    let Some(bytes) = entry.sample.filter(|&bytes| bytes < all) else { return Ok(None) };
    *members = Population::sample(std::mem::take(members), entry.records, bytes)?;
    Ok(Some(all))
}

/// The inputs that an entry makes of its files. `shared` is its training data, if that lies apart.
pub(super) fn expand(
    label: &str,
    members: &[Member],
    entry: &CorpusEntry,
    shared: Option<Arc<Training>>,
) -> Result<Vec<Input>, String> {
    let input = |file: &str, parts: Vec<Part>| {
        let make = || -> io::Result<Input> {
            let (mut parts, mut training) = (parts, shared.clone());
            if let Some(Train::Share(share)) = entry.train {
                let data =
                    Data::new(training::take_share(&mut parts, share, entry)?, entry.records);
                training = Some(Arc::new(Training { data, is_shared: false }));
            }
            Input::new(label, file, Data::new(parts, entry.records), training)
        };
        make().map_err(|error| format!("cannot read `{file}`: {error}"))
    };
    if entry.records == Some(Records::Files) {
        return Ok(vec![input(ALL_FILES, members.iter().map(|it| it.part.clone()).collect())?]);
    }
    let mut inputs: Vec<Input> = Vec::new();
    let wholes = if entry.join { vec![Member::joined(members)] } else { members.to_vec() };
    for Member { name, part, entropy_rate } in wholes {
        for &prefix in entry.prefixes.iter().filter(|&&prefix| prefix < part.length()) {
            let start: Input = input(&name, vec![part.slice(0..prefix)])?;
            let corpus = format!("{label}@{prefix}");
            inputs.push(Input { corpus, prefix_bytes: Some(prefix), entropy_rate, ..start });
        }
        inputs.push(Input { entropy_rate, ..input(&name, vec![part])? });
    }
    Ok(inputs)
}
